"""One of the units, adjustments, frequencies and vintages of a series. The rest never predict it."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from hsbqr_core.sources.files.cells import folded, words
from hsbqr_core.sources.files.date_spellings import spell
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.interpret import vocabulary
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.numbers import is_missing
from hsbqr_core.sources.files.select.filters import label_in
from hsbqr_core.sources.files.select.naming import named
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES
from hsbqr_core.sources.options import ReadOptions

_FREQUENCIES = ("daily", "weekly", "monthly", "quarterly")  # the best last
_DERIVED = {"capita", "deflator", "contribution", "gdp", "previous"}  # words of a unit that is no plain level
_SO_FAR = r"accumulated|cumulat\w+|cumul\w?|cum|acumulad\w|kumuliert|ytd|year to date"
_VERSION = re.compile(
    rf"\b({_SO_FAR}|(current|single) (quarter|month|period)|(not |non |neither )?seasonally|data|"
    r"(and |nor )?calendar|(un)?adjusted|original|trend( cycle)?|n?sa|sca|swda|saar|cvs|brutes?|"
    r"saisonbereinigt|desestacionalizado)\b"
)
_STAMP = re.compile(
    r"(?<!\d)(v(intage)? ?|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* ?)?"
    r"((19|20)\d\d( ?[mq]?\d\d?){0,2}|\d\d[mq]\d\d?)(?!\d)"
)


def one_of_each(series: Sequence[DatedSeries], options: ReadOptions) -> tuple[list[DatedSeries], Notes]:
    """Named. Labels tell most copies apart, and names the rest. A copy that the user asks for stays."""

    def asked(each: DatedSeries) -> tuple[Label | None, ...]:
        return tuple(label_in(each, one.dimension) for one in options.parsed_filters if not one.excludes)

    def but_for(roles: Sequence[str], each: DatedSeries) -> Hashable:
        codes = [
            label.code for label in each.labels.values() if label.is_dimension and label.role not in roles
        ]
        is_alone = each.is_named and not any(label.is_dimension for label in each.having("vintage"))
        return each if is_alone else (each.is_named and each.name, *codes, *asked(each))

    def subject(each: DatedSeries) -> Hashable:
        codes = [
            label.code
            for label in each.having("country", "unit", "prices")
            if label.role != "unit" or each.is_named
        ]
        return (
            *_STAMP.sub("", _VERSION.sub("", _spaced(each.title or each.name))).split(),
            *codes,
            *asked(each),
        )

    kept, notes = [], []
    for group in _grouped(
        series, lambda each: but_for(["vintage"] if each.is_named else VARIANT_ROLES, each)
    ):
        best = max(group, key=_merit) if group[1:] else group[0]
        same = [each for each in group if _variant(each) == _variant(best)]
        kept += [_completed(best, group)] if group[1:] and best.having("vintage") and not same[1:] else same
        notes += [
            Note(
                "Where a series comes in several units, adjustments, frequencies or vintages, one was "
                "taken: {}. Another can be set (--filter).",
                f"{name} {label.code}" + f" ({label.text})" * (label.code != label.text),
            )
            for name, label in best.labels.items()
            if label.role in VARIANT_ROLES and any(each.labels.get(name) != label for each in group)
        ]
    kept = named(kept)
    copies = [each for group in _grouped(kept, subject) if group[1:] for each in _lesser(group, options)]
    # A trend is smoothed with later data, so it goes even where the file has no other version of it.
    trends = [each for each in kept if vocabulary.adjustment(each.detail) == -2 and not any(asked(each))]
    wanted = {options.target or "", *options.predictors, *dict(options.transforms), *dict(options.groups)}
    wanted = set(map(folded, wanted | {value for _, value in options.filters}))
    dropped = dict.fromkeys(
        each for each in copies + trends * (trends != kept) if each.name.casefold() not in wanted
    )
    note = (
        "Left out for being unadjusted, a trend, the year so far or an older vintage: {}. "
        "One can be taken by its name (--target, --predictors)."
    )
    return [each for each in kept if each not in dropped], (
        *notes,
        *(Note(note, each.name) for each in dropped),
    )


def _grouped(
    series: Sequence[DatedSeries], key: Callable[[DatedSeries], Hashable]
) -> list[list[DatedSeries]]:
    groups = defaultdict(list)
    for each in series:
        groups[key(each)].append(each)
    return list(groups.values())


def _lesser(group: list[DatedSeries], options: ReadOptions) -> list[DatedSeries]:
    """Of series with one name but for such words and dates. Dummies have dates too, but end together."""
    stamps = {each: _STAMP.search(_spaced(each.title or each.name)) for each in group}
    ends = {each: _end(each) for each in group if any(stamps.values())}
    are_vintages = ends and (len(set(ends.values())) > 1 or vocabulary.is_gdp_itself(group[0].text))
    unwanted = {folded(value) for dimension, value in options.filters if dimension.endswith("!")}

    def rank(each: DatedSeries) -> tuple[object, ...]:
        text, stamp = f"{each.text} {each.detail}", stamps[each]
        return (
            each.name.casefold() == folded(options.target or ""),
            each.name.casefold() not in unwanted,
            not re.search(rf"\b({_SO_FAR})\b", _spaced(text)),
            vocabulary.adjustment(text),
            are_vintages and (ends[each], not stamp, stamp and _when(stamp[0])),
        )

    best = max(map(rank, group))
    return [each for each in group if rank(each) != best]


def _completed(newest: DatedSeries, group: list[DatedSeries]) -> DatedSeries:
    """A table of revisions has a row only where a value changed, so each date takes its latest."""
    vintages = [each for each in group if _variant(each)[:-1] == _variant(newest)[:-1]]
    vintages.sort(key=lambda each: _when(_variant(each)[-1]))
    latest = {
        date: rest for each in vintages for date, *rest in zip(each.dates, each.cells, each.rows, strict=True)
    }
    cells, rows = zip(*latest.values(), strict=True)
    return (
        newest
        if 2 * len(newest.dates) > len(latest)
        else replace(newest, dates=[*latest], cells=cells, rows=rows)
    )


def _variant(series: DatedSeries) -> list[str]:
    return [label.code for role in VARIANT_ROLES for label in series.having(role)]


def _merit(series: DatedSeries) -> tuple[object, ...]:
    detail, end = series.detail, _end(series)
    frequency = " ".join(label.text for label in series.having("frequency")).casefold()
    rank = max((at for at, name in enumerate(_FREQUENCIES, 1) if name in frequency), default=0)
    return (
        end[0] > 0 and (rank > 0 or not frequency),
        not re.search(rf"\b({_SO_FAR})\b", _spaced(detail)),
        vocabulary.realness(detail),
        vocabulary.adjustment(detail),
        not (vocabulary.says_growth(detail) or _DERIVED & set(words(detail))),
        end[0],
        rank,
        [(end, _when(label.code)) for label in series.having("vintage") if label.is_dimension],
        "and calendar" in detail.casefold() or "calendar and" in detail.casefold(),
        vocabulary.says_percent(detail),
        sum(not is_missing(cell) for cell in series.cells),
    )


def _end(series: DatedSeries) -> tuple[int, int]:
    """Its last year, and how many values that has."""
    dates = (
        spell(date) for date, cell in zip(series.dates, series.cells, strict=True) if not is_missing(cell)
    )
    years = [each.year + 100 * (19 + (each.year < 40)) * (each.year < 100) for each in dates if each]
    return max(years, default=0), years.count(max(years, default=0))


def _when(stamp: str) -> tuple[object, ...]:
    spelled = spell(stamp.removeprefix("v"))
    return (spelled[1:] if spelled else (), [int(number) for number in re.findall(r"\d+", stamp)])


def _spaced(text: str) -> str:
    return re.sub(r"[\W_]+", " ", text.casefold())
