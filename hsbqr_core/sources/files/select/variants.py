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
    keys = _telling([column for column in series if not column.is_named])
    distinct = [column if column.is_named else _from_labels(column, keys, filters) for column in series]
    distinct = _qualified(distinct, "name", "code")
    data = [at for at, column in enumerate(distinct) if not why_not_a_series(column.name, column.cells)]
    for group in (group for group in grouped(data, lambda at: distinct[at].name.casefold()) if group[1:]):
        # An item under two headings goes by its row, and a column under a repeated heading by its title.
        extras = [distinct[at].title if distinct[at].is_named else series[at].name for at in group]
        if len(set(extras)) < len(extras):
            raise InputError(f"Two columns are named '{distinct[group[1]].name}'. Rename or remove one.")
        for at, extra in zip(group, extras, strict=True):
            distinct[at] = replace(distinct[at], name=f"{distinct[at].name}, {extra}")
    return _qualified(distinct, "title", "text")


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def with_subjects(series: list[DatedSeries]) -> list[DatedSeries]:
    """Where codes or units alone tell the series apart, the label that says which is GDP joins the titles."""
    texts = {label.text for column in series for label in column.labels.values()}
    if not any(map(is_gdp_itself, texts)) or any(is_gdp_itself(column.text) for column in series):
        return series
    shared = set.intersection(*({label.text for label in column.labels.values()} for column in series))
    telling = {text for text in texts - shared if not text.isupper()} | set(filter(is_gdp_itself, texts))

    def title(column: DatedSeries) -> str:
        more = (label.text for label in column.labels.values() if label.text in telling)
        return ", ".join([*(text for text in more if text not in column.text), column.title or column.name])

    return [replace(column, title=title(column)) for column in series]


def _telling(series: Sequence[DatedSeries], without: str | None = None) -> list[str]:
    """The fewest labels that tell the series apart, those that say most first."""
    labels = [item for column in series for item in column.labels.items()]
    roles = {name: label.role for name, label in labels if label.role in _ORDER and label.role != without}
    dimensions = {name for name, label in labels if label.is_dimension}

    def count(keys: list[str]) -> int:
        return len({tuple(column.labels.get(key, _NONE).code for key in keys) for column in series})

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
    if not labels or (labels[0].role in ("country", *VARIANT_ROLES) and not series.name.startswith("Row ")):
        parts.insert(0, series.name)
    titles = [label.text for label in series.having("title")][:1] or [label.text for label in labels]
    if labels and labels[0].role == "id" and not series.having("title"):  # a key says less than a filter
        asked = (label_in(series, condition.dimension) for condition in filters)
        titles = [
            label.text for label in asked if label and not label.role and label.text != label.code
        ] or titles
    name = (", " if any(" " in part for part in parts) else "_").join(parts)
    return replace(series, name=name, title=", ".join(titles))


def _qualified(series: list[DatedSeries], field: str, part: str) -> list[DatedSeries]:
    """Where several share a name or title, it gains that part of the labels which tell them apart."""
    changed: dict[DatedSeries, DatedSeries] = {}
    alike = grouped(
        (column for column in series if getattr(column, field)),
        lambda column: getattr(column, field).casefold(),
    )
    for group in (group for group in alike if group[1:]):
        keys = _telling(group, without="id") or _telling(group)
        for member in group:
            parts = [getattr(member, field), *(getattr(member.labels.get(key, _NONE), part) for key in keys)]
            change: dict[str, Any] = {field: ", ".join(filter(None, parts))}
            changed[member] = replace(member, **change)
    return [changed.get(column, column) for column in series]


def by_place(series: Sequence[DatedSeries], place: str) -> list[DatedSeries]:
    """Beside other sheets or files, a column that is only called `value` goes by the name of its own."""
    return [replace(column, name=place) if role_of(column.name) == "value" else column for column in series]


def by_labels(
    series: Sequence[DatedSeries], filters: Sequence[Filter], target: str | None
) -> tuple[list[DatedSeries], Notes]:
    """One of the series that differ only in unit, adjustment or the like, unless a filter names more."""
    chosen = _vintage_called(target, series) if target else {}

    def subject(column: DatedSeries) -> Hashable:
        if column.is_named and not any(label.is_dimension for label in column.having("vintage")):
            return column
        free = ["vintage"] if column.is_named else VARIANT_ROLES
        codes = [
            label.code for label in column.labels.values() if label.is_dimension and label.role not in free
        ]
        return column.is_named and column.name, *codes, *_asked(column, filters)

    kept = []
    taken = []
    for group in grouped(series, subject):
        if asked := [chosen[column] for column in group if column in chosen]:
            kept += asked
            continue
        best = max(group, key=_merit) if group[1:] else group[0]
        same = [column for column in group if _variant(column) == _variant(best)]
        kept += [_completed(best, group)] if group[1:] and best.having("vintage") and not same[1:] else same
        for name, label in best.labels.items():
            if label.role in VARIANT_ROLES and any(column.labels.get(name) != label for column in group):
                meaning = "" if label.code == label.text else f" ({label.text})"
                taken.append(f"{name} {label.code}{meaning}")
    note = "Of a series' units, adjustments, frequencies and vintages, one was taken (--filter): {}."
    return kept, noted(note, taken)


def by_names(series: list[DatedSeries], options: ReadOptions) -> tuple[list[DatedSeries], Notes]:
    """One of the series whose names differ only in such words or in a date, and any that an option names."""
    filters = options.parsed_filters

    def subject(column: DatedSeries) -> Hashable:
        stem = _STAMP.sub("", _VERSION.sub("", _spaced(column.title or column.name))).split()
        codes = [label.code for label in column.having("country", "unit", "prices")]
        return *stem, *codes, *_asked(column, filters)

    copies = [column for group in grouped(series, subject) if group[1:] for column in _lesser(group, options)]
    # A trend is smoothed with later data, so it goes even where the file has no other version of it.
    gdp = [column for column in series if vocabulary.is_gdp_itself(column.text)]
    for among in (gdp, [column for column in series if column not in gdp]):
        texts = {column: column.full_text if among is gdp else column.detail for column in among}
        trends = [column for column in among if vocabulary.adjustment(texts[column]) == -2]
        copies += [column for column in trends if trends != among and not any(_asked(column, filters))]
    names = [column.name for column in copies if column.name.casefold() not in options.named]
    note = "Left out as unadjusted, a trend, the year so far or an older vintage: {}. Name one to keep it."
    return [column for column in series if column.name not in names], noted(note, names)


def _vintage_called(name: str, series: Sequence[DatedSeries]) -> dict[DatedSeries, DatedSeries]:
    """A vintage in a long table can be asked for by the name that tells it from the other vintages."""
    vintages = {label.code for column in series for label in column.having("vintage") if label.is_dimension}
    if len(vintages) < 2 or not any(folded(code) in folded(name) for code in vintages):
        return {}
    called = [
        column
        for column, full in zip(series, with_subjects(named(series)), strict=True)
        if folded(name) in (folded(full.name), *(folded(label.code) for label in column.having("vintage")))
    ]
    return {} if called[1:] else {column: replace(column, name=name, is_named=True) for column in called}


def _asked(series: DatedSeries, filters: Sequence[Filter]) -> list[Label | None]:
    return [label_in(series, condition.dimension) for condition in filters if not condition.excludes]


def _lesser(group: list[DatedSeries], options: ReadOptions) -> list[DatedSeries]:
    """The lesser versions of one series. Dummies have dates in their names too, but end together."""
    stamps = {column: _STAMP.search(_spaced(column.title or column.name)) for column in group}
    ends = {column: _end(column) for column in group if any(stamps.values())}
    are_vintages = ends and (len(set(ends.values())) > 1 or vocabulary.is_gdp_itself(group[0].text))
    unwanted = {folded(value) for dimension, value in options.filters if dimension.endswith("!")}

    def rank(column: DatedSeries) -> tuple[object, ...]:
        text = f"{column.text} {column.detail}"
        stamp = stamps[column]
        return (
            column.name.casefold() == folded(options.target or ""),
            column.name.casefold() not in unwanted,
            not re.search(rf"\b({SO_FAR})\b", _spaced(text)),
            vocabulary.adjustment(text),
            are_vintages and (ends[column], not stamp, stamp and _when(stamp[0])),
        )

    best = max(map(rank, group))
    return [column for column in group if rank(column) != best]


def _completed(newest: DatedSeries, group: list[DatedSeries]) -> DatedSeries:
    """A table of revisions has a row only where a value changed, so each date takes its latest."""
    vintages = [vintage for vintage in group if _variant(vintage)[:-1] == _variant(newest)[:-1]]
    vintages.sort(key=lambda vintage: _when(_variant(vintage)[-1]))
    cells = {
        date: cell for vintage in vintages for date, cell in zip(vintage.dates, vintage.cells, strict=True)
    }
    rows = {date: row for vintage in vintages for date, row in zip(vintage.dates, vintage.rows, strict=True)}
    if 2 * len(newest.dates) > len(cells):
        return newest
    return replace(newest, dates=[*cells], cells=[*cells.values()], rows=[*rows.values()])


def _variant(series: DatedSeries) -> list[str]:
    return [label.code for role in VARIANT_ROLES for label in series.having(role)]


def _merit(series: DatedSeries) -> tuple[object, ...]:
    detail = series.detail
    end = _end(series)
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
    """The series' last year, and how many values that has."""
    dates = (spell(series.dates[at]) for at, cell in enumerate(series.cells) if not is_missing(cell))
    years = [1940 + (date.year - 40) % 100 if date.year < 100 else date.year for date in dates if date]
    return max(years, default=0), years.count(max(years, default=0))


def _when(stamp: str) -> tuple[object, ...]:
    spelled = spell(stamp.removeprefix("v"))
    return (spelled[1:] if spelled else (), [int(number) for number in re.findall(r"\d+", stamp)])


def _spaced(text: str) -> str:
    return re.sub(r"[\W_]+", " ", text.casefold())
