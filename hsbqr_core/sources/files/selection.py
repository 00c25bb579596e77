"""Which of a file's series to use: by the user's filters and country, then one variant of each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing, quoted, tidy, words
from hsbqr_core.sources.files.countries import country_name
from hsbqr_core.sources.files.date_spellings import spell
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dimensions import VARIANT_ROLES
from hsbqr_core.sources.files.findings import Findings, Question
from hsbqr_core.sources.files.interpret import vocabulary
from hsbqr_core.sources.files.numbers import is_missing, is_text
from hsbqr_core.sources.options import Filter

_FREQUENCIES = ("daily", "weekly", "monthly", "quarterly")  # the best last
_DERIVED = {"capita", "deflator", "contribution", "gdp", "previous"}  # words of a unit that is no plain level


def dimensions_of(files: Iterable[Sequence[DatedSeries]]) -> dict[str, dict[str, Label]]:
    """What can be filtered on: by code, the labels of each dimension that has several within one file."""
    dimensions: dict[str, dict[str, Label]] = defaultdict(dict)
    for series in files:
        values: dict[str, dict[str, Label]] = defaultdict(dict)
        for name, label in (item for each in series for item in each.labels.items()):
            if label.code and (label.is_dimension or label.role in VARIANT_ROLES):
                values[name][label.code] = label
        for name in (name for name in values if len(values[name]) > 1):
            dimensions[name] |= values[name]
    return dict(dimensions)


def check_filter(wanted: Filter, series: Sequence[DatedSeries]) -> None:
    labels = [label for each in series if (label := _label(each, wanted.dimension))]
    if not labels:
        names = ["series", *dict.fromkeys(name for each in series for name in each.labels)]
        raise InputError(f"There is no dimension {quoted(wanted.dimension)}. Filter on {listing(names, 20)}.")
    for value in wanted.values:
        if not any(_matches(label, [value]) for label in labels):
            codes = listing(dict.fromkeys(label.code for label in labels), 20)
            raise InputError(f"No series has {wanted.dimension} {quoted(value)}. Choose from {codes}.")


def filtered(series: list[DatedSeries], filters: Sequence[Filter]) -> list[DatedSeries]:
    """A filter passes over a file that lacks its dimension or values: it is meant for another file."""
    kept = series
    for wanted in filters:
        hits = {
            each: _matches(label, wanted.values)
            for each in series
            if (label := _label(each, wanted.dimension))
        }
        if any(hits.values()):
            kept = [each for each in kept if each not in hits or hits[each] != wanted.excludes]
    if not kept:
        raise InputError("No series passes all the filters (--filter). Leave one out.")
    return kept


def countries_of(series: Iterable[DatedSeries]) -> list[str]:
    return sorted({codes[0].code for each in series if (codes := _countries(each))}, key=str.casefold)


def shared_countries(files: Iterable[Sequence[DatedSeries]]) -> list[str]:
    """Those that every file with several has, as the first of them spells them."""
    lists = sorted(map(countries_of, files), key=lambda countries: -min(len(countries), 2))
    others = [set(map(country_name, countries)) for countries in lists[1:] if len(countries) > 1]
    return [code for code in lists[0] if all(country_name(code) in names for names in others)] or lists[0]


def is_of(series: DatedSeries, country: str) -> bool:
    return any(_matches(label, [country]) for label in _countries(series))


def one_country(
    series: list[DatedSeries], wanted: str | None, filters: Sequence[Filter], found: Findings
) -> list[DatedSeries]:
    """Several stay only if a filter asks for them by name."""
    countries = countries_of(series)
    if not countries:
        return series
    if len(countries) > 1 and not wanted:
        first = next(each for each in series if _countries(each))
        if any(_label(first, each.dimension) in _countries(first) and not each.excludes for each in filters):
            return series
        column = next(name for name, label in first.labels.items() if label == _countries(first)[0])
        where = column if re.fullmatch(r"(Column|Row) \w+", column) else f"Column '{column}'"
        raise Question(
            f"{where} holds several countries. Choose the country (--country): {listing(countries, 50)}.",
            country=countries[0],
        )
    if wanted and len(countries) > 1:
        series = [each for each in series if is_of(each, wanted) or not _countries(each)]
        if not countries_of(series):
            raise InputError(
                f"The file has no country {quoted(wanted)}. Choose from {listing(countries, 50)}."
            )
    found.notes.append(f"The series are those of {countries_of(series)[0]}.")
    return series


def preferred(series: list[DatedSeries], filters: Sequence[Filter], found: Findings) -> list[DatedSeries]:
    """One of the units, adjustments and frequencies in which a series comes, unless a filter names them."""
    rivals: dict[object, list[DatedSeries]] = defaultdict(list)
    for each in series:
        asked = [_label(each, wanted.dimension) for wanted in filters if not wanted.excludes]
        dimensions = {name: label for name, label in each.labels.items() if label.is_dimension}
        subject = [
            (name, label.code)
            for name, label in dimensions.items()
            if label.role not in VARIANT_ROLES or label in asked
        ]
        rivals[each if each.is_named else tuple(subject)].append(each)
    kept, choices = [], defaultdict(list)
    for group in rivals.values():
        best = max(group, key=_merit) if len(group) > 1 else group[0]
        kept += [each for each in group if _variant(each) == _variant(best)]
        for name, label in best.labels.items():
            if label.role in VARIANT_ROLES and any(each.labels.get(name) != label for each in group):
                choices[name].append(
                    label.code if label.code == label.text else f"{label.code} ({label.text})"
                )
    if choices:
        taken = "; ".join(f"{name} {listing(dict.fromkeys(codes), 3)}" for name, codes in choices.items())
        found.notes.append(
            "Where a series comes in several units, adjustments or frequencies, a real and seasonally "
            f"adjusted one was preferred. Taken: {taken}. Another can be set (--filter)."
        )
    return kept


def by_name(series: list[DatedSeries], filters: Sequence[Filter]) -> list[DatedSeries]:
    """Apply the filters on `series`, which stands for a series' own name."""
    for wanted in filters:
        names = {each: replace(each, labels={"series": Label(each.name, each.title)}) for each in series}
        hits = {each for each in series if _matches(names[each].labels["series"], wanted.values)}
        if not wanted.excludes:
            check_filter(wanted, list(names.values()))
        series = [each for each in series if (each in hits) != wanted.excludes]
    return series


def is_label(wanted: Filter, series: Iterable[DatedSeries]) -> bool:
    """Whether some series has one of the filter's values in its dimension."""
    return any(_matches(label, wanted.values) for each in series if (label := _label(each, wanted.dimension)))


def _variant(series: DatedSeries) -> list[str]:
    return [label.code for label in series.having(*VARIANT_ROLES)]


def _merit(series: DatedSeries) -> tuple[int, ...]:
    detail = series.detail
    frequency = " ".join(label.text for label in series.having("frequency")).casefold()
    rank = max((at for at, name in enumerate(_FREQUENCIES, 1) if name in frequency), default=0)
    dates = [date for date, cell in zip(series.dates, series.cells, strict=True) if not is_missing(cell)]
    last_year = max((spelled.year for date in dates if (spelled := spell(date))), default=0)
    return (
        bool(dates) and (rank > 0 or not frequency),
        vocabulary.realness(detail),
        vocabulary.adjustment(detail),
        not (vocabulary.says_growth(detail) or _DERIVED & set(words(detail))),
        last_year,
        rank,
        "and calendar" in detail.casefold() or "calendar and" in detail.casefold(),
        vocabulary.says_percent(detail),
        len(dates),
    )


def _countries(series: DatedSeries) -> list[Label]:
    """The labels that name the country, then those that number it."""
    return sorted(series.having("country"), key=lambda label: not is_text([label.code]))


def _label(series: DatedSeries, dimension: str) -> Label | None:
    wanted = tidy(dimension).casefold()
    named = (
        label
        for name, label in series.labels.items()
        if wanted in (name.casefold(), label.heading.casefold())
    )
    return next(named, None)


def _matches(label: Label, values: Iterable[str]) -> bool:
    def key(text: str) -> str:
        return (country_name(text) if label.role == "country" else text).casefold()

    return bool({key(label.code), key(label.text)} & {key(tidy(value)) for value in values})
