"""The series that pass the user's filters, and those of one country."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import folded, listing, quoted, tidy
from hsbqr_core.sources.files.countries import country_name, is_listed
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.numbers import is_text
from hsbqr_core.sources.files.table.dimensions import VARIANT_ROLES
from hsbqr_core.sources.options import Filter


def dimensions_of(files: Iterable[Sequence[DatedSeries]]) -> dict[str, dict[str, Label]]:
    """What can be filtered on: by code, the labels of each dimension that has several within one file."""
    dimensions: dict[str, dict[str, Label]] = defaultdict(dict)
    for series in files:
        values: dict[str, dict[str, Label]] = defaultdict(dict)
        for name, label in (item for column in series for item in column.labels.items()):
            if label.code and (label.is_dimension or label.role in VARIANT_ROLES):
                values[name][label.code] = label
        for name in (name for name in values if len(values[name]) > 1):
            dimensions[name] |= values[name]
    return dict(dimensions)


def split_filters(
    filters: Sequence[Filter], series: Sequence[DatedSeries]
) -> tuple[list[Filter], list[Filter]]:
    """The filters on labels, which must fit some series, and those on `series`, which means its name."""
    on_labels = []
    on_names = []
    for wanted in filters:
        labels = [label for column in series if (label := label_in(column, wanted.dimension))]
        if wanted.dimension.casefold() == "series" and not any(
            _matches(label, wanted.values) for label in labels
        ):
            on_names.append(wanted)
            continue
        if not labels:
            names = ["series", *dict.fromkeys(name for column in series for name in column.labels)]
            raise InputError(
                f"There is no dimension {quoted(wanted.dimension)}. Filter on {listing(names, 20)}."
            )
        _check_values(wanted, labels)
        on_labels.append(wanted)
    return on_labels, on_names


def filtered(series: Sequence[DatedSeries], filters: Sequence[Filter]) -> Sequence[DatedSeries]:
    """A filter passes over a file that lacks its dimension or values: it is meant for another file."""
    kept = series
    for wanted in filters:
        hits = {
            column: _matches(label, wanted.values)
            for column in series
            if (label := label_in(column, wanted.dimension))
        }
        if any(hits.values()):
            kept = [column for column in kept if hits.get(column) != wanted.excludes]
    if not kept:
        raise InputError("No series passes all the filters (--filter). Leave one out.")
    return kept


def by_name(titles: Mapping[str, str], filters: Sequence[Filter]) -> list[str]:
    labels = [Label(name, title) for name, title in titles.items()]
    for wanted in filters:
        if not wanted.excludes:
            _check_values(wanted, labels)
        labels = [label for label in labels if _matches(label, wanted.values) != wanted.excludes]
    return [label.code for label in labels]


def countries_of(series: Iterable[DatedSeries]) -> list[str]:
    return sorted({codes[0].code for column in series if (codes := _countries(column))}, key=str.casefold)


def shared_countries(files: Iterable[Sequence[DatedSeries]]) -> list[str]:
    """The countries that every file with several has, as the first of them spells them."""
    lists = sorted(map(countries_of, files), key=lambda countries: -min(len(countries), 2))
    others = [set(map(country_name, countries)) for countries in lists[1:] if len(countries) > 1]
    return [code for code in lists[0] if all(country_name(code) in names for names in others)] or lists[0]


def check_country(series: Sequence[DatedSeries], wanted: str | None) -> None:
    if wanted and not any(_is_of(column, wanted) for column in series):
        countries = listing(countries_of(series), 50)
        fix = f"Choose from {countries}." if countries else "Leave the country (--country) unset."
        raise InputError(
            f"The file has no {f'country {quoted(wanted)}' if countries else 'column of countries'}. {fix}"
        )


def one_country(
    series: Sequence[DatedSeries], wanted: str | None, filters: Sequence[Filter]
) -> tuple[Sequence[DatedSeries], Notes]:
    """Several stay only if a filter asks for them by name."""
    countries = countries_of(series)
    notes = list[Note]()
    if len(countries) > 1:
        first = next(column for column in series if _countries(column))
        if not wanted and any(
            label_in(first, condition.dimension) in _countries(first) and not condition.excludes
            for condition in filters
        ):
            return series, ()
        column = next(name for name, label in first.labels.items() if label == _countries(first)[0])
        where = column if re.fullmatch(r"(Column|Row) \w+", column) else f"Column '{column}'"
        question = (
            f"{where} holds several countries. Choose the country (--country): {listing(countries, 50)}."
        )
        if not wanted:
            notes.append(Note(question, asks="country"))
            wanted = countries[0]
        check_country(series, wanted)
        series = [column for column in series if _is_of(column, wanted) or not _countries(column)]
    return series, (
        *notes,
        *(Note("The series are those of {}.", country) for country in countries_of(series)),
    )


def country_of_target(target: DatedSeries, wanted: str | None) -> str | None:
    """Another country's file may lend predictors, but its target must not pass for the chosen country's."""
    country = next(iter(countries_of([target])), "")
    if wanted and is_listed(wanted) and is_listed(country) and not _is_of(target, wanted):
        raise InputError(
            f"The target '{target.name}' is that of {country_name(country)}, not {country_name(wanted)}. "
            "Choose another country (--country) or target (--target)."
        )
    return country or wanted


def label_in(series: DatedSeries, dimension: str) -> Label | None:
    wanted = folded(dimension)
    labels = series.labels.items()
    return next(
        (label for name, label in labels if wanted in (name.casefold(), label.heading.casefold())), None
    )


def _check_values(wanted: Filter, labels: Sequence[Label]) -> None:
    for value in wanted.values:
        if not any(_matches(label, [value]) for label in labels):
            codes = listing(dict.fromkeys(label.code for label in labels), 20)
            raise InputError(f"No series has {wanted.dimension} {quoted(value)}. Choose from {codes}.")


def _is_of(series: DatedSeries, country: str) -> bool:
    return any(_matches(label, [country]) for label in series.having("country"))


def _countries(series: DatedSeries) -> list[Label]:
    """The labels that name the country, then those that number it."""
    return sorted(series.having("country"), key=lambda label: not is_text([label.code]))


def _matches(label: Label, values: Iterable[str]) -> bool:
    def key(text: str) -> str:
        return (country_name(text) if label.role == "country" else text).casefold()

    return bool({key(label.code), key(label.text)} & {key(tidy(value)) for value in values})
