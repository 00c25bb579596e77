"""A distinct name for each series, and one of its units, adjustments, frequencies and vintages."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import folded, words
from hsbqr_core.sources.files.date_spellings import spell
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.notes import Notes, noted
from hsbqr_core.sources.files.numbers import is_missing
from hsbqr_core.sources.files.select.filters import label_in
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES, role_of
from hsbqr_core.sources.files.vocabulary import SO_FAR, is_gdp_itself
from hsbqr_core.sources.options import Filter, ReadOptions

Item = TypeVar("Item")

_ORDER = ("subject", "", "id", "title", "country", *VARIANT_ROLES)  # of the roles that may name a series
_NONE = Label("", "")
_FREQUENCIES = ("daily", "weekly", "monthly", "quarterly")  # the best last
_DERIVED = {"capita", "deflator", "contribution", "gdp", "previous"}  # words of a unit that is no plain level
_VERSION = re.compile(
    rf"\b({SO_FAR}|(current|single) (quarter|month|period)|(no[nt]? |neither |un)?(season|ad?just)\w*|"
    r"(and |nor )?[ck]alend[ae]r( und)?|trend( cycle)?|n?sa|sca|swda|saar|cvs|brutes?|x\d\d( jdemetra)?|"
    r"dat[aio]s?|series|actual|values|(original|saison|desestacional|destag|grezz)\w*)\b"
)
_STAMP = re.compile(
    r"(?<!\d)(v(intage)? ?|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* ?)?"
    r"((19[6-9]|20[0-3])\d( ?[mq]\d\d?| ?(0[1-9]|1[0-2])( ?[0-3]\d)?)?|\d\d[mq]\d\d?)\b"
)


def named(series: Sequence[DatedSeries], filters: Sequence[Filter] = ()) -> list[DatedSeries]:
    keys = _telling([each for each in series if not each.is_named])
    made = [each if each.is_named else _from_labels(each, keys, filters) for each in series]
    made = _qualified(made, "name", "code")
    data = [at for at, each in enumerate(made) if not why_not_a_series(each.name, each.cells)]
    for group in (group for group in grouped(data, lambda at: made[at].name.casefold()) if group[1:]):
        # An item under two headings goes by its row, and a column under a repeated heading by its title.
        extras = [made[at].title if made[at].is_named else series[at].name for at in group]
        if len(set(extras)) < len(extras):
            raise InputError(f"Two columns are named '{made[group[1]].name}'. Rename or remove one.")
        for at, extra in zip(group, extras, strict=True):
            made[at] = replace(made[at], name=f"{made[at].name}, {extra}")
    return _qualified(made, "title", "text")


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups = defaultdict(list)
    for each in items:
        groups[key(each)].append(each)
    return list(groups.values())


def with_subjects(series: list[DatedSeries]) -> list[DatedSeries]:
    """Where codes or units alone tell the series apart, the label that says which is GDP joins the titles."""
    texts = {label.text for each in series for label in each.labels.values()}
    if not any(map(is_gdp_itself, texts)) or any(is_gdp_itself(each.text) for each in series):
        return series
    shared = set.intersection(*({label.text for label in each.labels.values()} for each in series))
    telling = {text for text in texts - shared if not text.isupper()} | set(filter(is_gdp_itself, texts))

    def title(each: DatedSeries) -> str:
        more = (label.text for label in each.labels.values() if label.text in telling)
        return ", ".join([*(text for text in more if text not in each.text), each.title or each.name])

    return [replace(each, title=title(each)) for each in series]


def _telling(series: Sequence[DatedSeries], without: str | None = None) -> list[str]:
    """The fewest labels that tell the series apart, those that say most first."""
    labels = [item for each in series for item in each.labels.items()]
    roles = {name: label.role for name, label in labels if label.role in _ORDER and label.role != without}
    dimensions = {name for name, label in labels if label.is_dimension}

    def count(keys: list[str]) -> int:
        return len({tuple(each.labels.get(key, _NONE).code for key in keys) for each in series})

    keys: list[str] = []
    for key in sorted(roles, key=lambda key: (key not in dimensions, _ORDER.index(roles[key]))):
        if count([*keys, key]) > count(keys):
            keys.append(key)
    return keys


def _from_labels(series: DatedSeries, keys: list[str], filters: Sequence[Filter]) -> DatedSeries:
    labels = [series.labels[key] for key in keys if series.labels.get(key, _NONE).code]
    unknown = [label for label in series.having("") if label.is_dimension]
    subject = series.having("subject") or (unknown if len(unknown) == 1 else [])
    if not any(label.role in ("subject", "id", "title") or label in subject for label in labels):
        labels = (subject or ([] if labels else series.having("id") or series.having("title")))[:1] + labels
    # A code such as A or 12 says nothing by itself.
    parts = [
        label.text if len(label.code) < 2 or (label.code.isdigit() and not label.role) else label.code
        for label in labels
    ]
    if not labels or labels[0].role in ("country", *VARIANT_ROLES):
        parts = [series.name] * (not labels or not series.name.startswith("Row ")) + parts
    titles = [label.text for label in series.having("title")][:1] or [label.text for label in labels]
    if labels and labels[0].role == "id" and not series.having("title"):  # a key says less than a filter
        asked = (label_in(series, each.dimension) for each in filters)
        titles = [each.text for each in asked if each and not each.role and each.text != each.code] or titles
    name = (", " if any(" " in part for part in parts) else "_").join(parts)
    return replace(series, name=name, title=", ".join(titles))


def _qualified(series: list[DatedSeries], field: str, part: str) -> list[DatedSeries]:
    """Where several share a name or title, it gains that part of the labels which tell them apart."""
    changed: dict[DatedSeries, DatedSeries] = {}
    alike = grouped(
        (each for each in series if getattr(each, field)), lambda each: getattr(each, field).casefold()
    )
    for group in (group for group in alike if group[1:]):
        keys = _telling(group, without="id") or _telling(group)
        for each in group:
            parts = [getattr(each, field), *(getattr(each.labels.get(key, _NONE), part) for key in keys)]
            change: dict[str, Any] = {field: ", ".join(filter(None, parts))}
            changed[each] = replace(each, **change)
    return [changed.get(each, each) for each in series]


def by_place(series: Sequence[DatedSeries], place: str) -> list[DatedSeries]:
    """Beside other sheets or files, a column that is only called `value` goes by the name of its own."""
    return [replace(each, name=place) if role_of(each.name) == "value" else each for each in series]


def by_labels(
    series: Sequence[DatedSeries], filters: Sequence[Filter], target: str | None
) -> tuple[list[DatedSeries], Notes]:
    """One of those that differ only in such labels, unless a filter names several."""
    chosen = _vintage_called(target, series) if target else {}

    def subject(each: DatedSeries) -> Hashable:
        if each.is_named and not any(label.is_dimension for label in each.having("vintage")):
            return each
        free = ["vintage"] if each.is_named else VARIANT_ROLES
        codes = [
            label.code for label in each.labels.values() if label.is_dimension and label.role not in free
        ]
        return each.is_named and each.name, *codes, *_asked(each, filters)

    kept, taken = [], []
    for group in grouped(series, subject):
        if asked := [chosen[each] for each in group if each in chosen]:
            kept += asked
            continue
        best = max(group, key=_merit) if group[1:] else group[0]
        same = [each for each in group if _variant(each) == _variant(best)]
        kept += [_completed(best, group)] if group[1:] and best.having("vintage") and not same[1:] else same
        for name, label in best.labels.items():
            if label.role in VARIANT_ROLES and any(each.labels.get(name) != label for each in group):
                taken.append(f"{name} {label.code}" + f" ({label.text})" * (label.code != label.text))
    note = "Of a series' units, adjustments, frequencies and vintages, one was taken (--filter): {}."
    return kept, noted(note, taken)


def by_names(series: list[DatedSeries], options: ReadOptions) -> tuple[list[DatedSeries], Notes]:
    """One of those whose names differ only in such words or in a date, and any that an option names."""
    filters = options.parsed_filters

    def subject(each: DatedSeries) -> Hashable:
        stem = _STAMP.sub("", _VERSION.sub("", _spaced(each.title or each.name))).split()
        codes = [label.code for label in each.having("country", "unit", "prices")]
        return *stem, *codes, *_asked(each, filters)

    copies = [each for group in grouped(series, subject) if group[1:] for each in _lesser(group, options)]
    # A trend is smoothed with later data, so it goes even where the file has no other version of it.
    gdp = [each for each in series if vocabulary.is_gdp_itself(each.text)]
    for among in (gdp, [each for each in series if each not in gdp]):
        texts = {each: f"{each.text * (among is gdp)} {each.detail}" for each in among}
        trends = [each for each in among if vocabulary.adjustment(texts[each]) == -2]
        copies += [each for each in trends if trends != among and not any(_asked(each, filters))]
    names = [each.name for each in copies if each.name.casefold() not in options.named]
    note = "Left out as unadjusted, a trend, the year so far or an older vintage: {}. Name one to keep it."
    return [each for each in series if each.name not in names], noted(note, names)


def _vintage_called(name: str, series: Sequence[DatedSeries]) -> dict[DatedSeries, DatedSeries]:
    """A vintage in a long table can be asked for by the name that tells it from the other vintages."""
    vintages = {label.code for each in series for label in each.having("vintage") if label.is_dimension}
    if len(vintages) < 2 or not any(folded(code) in folded(name) for code in vintages):
        return {}
    called = [
        each
        for each, full in zip(series, with_subjects(named(series)), strict=True)
        if folded(name) in (folded(full.name), *(folded(label.code) for label in each.having("vintage")))
    ]
    return {} if called[1:] else {each: replace(each, name=name, is_named=True) for each in called}


def _asked(series: DatedSeries, filters: Sequence[Filter]) -> list[Label | None]:
    return [label_in(series, each.dimension) for each in filters if not each.excludes]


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
            not re.search(rf"\b({SO_FAR})\b", _spaced(text)),
            vocabulary.adjustment(text),
            are_vintages and (ends[each], not stamp, stamp and _when(stamp[0])),
        )

    best = max(map(rank, group))
    return [each for each in group if rank(each) != best]


def _completed(newest: DatedSeries, group: list[DatedSeries]) -> DatedSeries:
    """A table of revisions has a row only where a value changed, so each date takes its latest."""
    vintages = [each for each in group if _variant(each)[:-1] == _variant(newest)[:-1]]
    vintages.sort(key=lambda each: _when(_variant(each)[-1]))
    cells = {date: cell for each in vintages for date, cell in zip(each.dates, each.cells, strict=True)}
    rows = {date: row for each in vintages for date, row in zip(each.dates, each.rows, strict=True)}
    if 2 * len(newest.dates) > len(cells):
        return newest
    return replace(newest, dates=[*cells], cells=[*cells.values()], rows=[*rows.values()])


def _variant(series: DatedSeries) -> list[str]:
    return [label.code for role in VARIANT_ROLES for label in series.having(role)]


def _merit(series: DatedSeries) -> tuple[object, ...]:
    detail, end = series.detail, _end(series)
    frequency = " ".join(label.text for label in series.having("frequency")).casefold()
    rank = max((at for at, name in enumerate(_FREQUENCIES, 1) if name in frequency), default=0)
    return (
        end[0] > 0 and (rank > 0 or not frequency),
        not re.search(rf"\b({SO_FAR})\b", _spaced(detail)),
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
    dates = (spell(series.dates[at]) for at, cell in enumerate(series.cells) if not is_missing(cell))
    years = [1940 + (each.year - 40) % 100 if each.year < 100 else each.year for each in dates if each]
    return max(years, default=0), years.count(max(years, default=0))


def _when(stamp: str) -> tuple[object, ...]:
    spelled = spell(stamp.removeprefix("v"))
    return (spelled[1:] if spelled else (), [int(number) for number in re.findall(r"\d+", stamp)])


def _spaced(text: str) -> str:
    return re.sub(r"[\W_]+", " ", text.casefold())
