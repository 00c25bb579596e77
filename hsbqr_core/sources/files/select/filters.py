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
        for name, label in (item for each in series for item in each.labels.items()):
            if label.code and (label.is_dimension or label.role in VARIANT_ROLES):
                values[name][label.code] = label
        for name in (name for name in values if len(values[name]) > 1):
            dimensions[name] |= values[name]
    return dict(dimensions)


def split_filters(
    filters: Sequence[Filter], series: Sequence[DatedSeries]
) -> tuple[list[Filter], list[Filter]]:
    """Those on labels, which must fit some series, and those on `series`, which means its own name."""
    on_labels, on_names = [], []
    for wanted in filters:
        labels = [label for each in series if (label := label_in(each, wanted.dimension))]
        if wanted.dimension.casefold() == "series" and not any(
            _matches(each, wanted.values) for each in labels
        ):
            on_names.append(wanted)
            continue
        if not labels:
            names = ["series", *dict.fromkeys(name for each in series for name in each.labels)]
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
            each: _matches(label, wanted.values)
            for each in series
            if (label := label_in(each, wanted.dimension))
        }
        if any(hits.values()):
            kept = [each for each in kept if hits.get(each) != wanted.excludes]
    if not kept:
        raise InputError("No series passes all the filters (--filter). Leave one out.")
    return kept


def by_name(titles: Mapping[str, str], filters: Sequence[Filter]) -> list[str]:
    labels = [Label(name, title) for name, title in titles.items()]
    for wanted in filters:
        if not wanted.excludes:
            _check_values(wanted, labels)
        labels = [each for each in labels if _matches(each, wanted.values) != wanted.excludes]
    return [each.code for each in labels]


def countries_of(series: Iterable[DatedSeries]) -> list[str]:
    return sorted({codes[0].code for each in series if (codes := _countries(each))}, key=str.casefold)


def shared_countries(files: Iterable[Sequence[DatedSeries]]) -> list[str]:
    """Those that every file with several has, as the first of them spells them."""
    lists = sorted(map(countries_of, files), key=lambda countries: -min(len(countries), 2))
    others = [set(map(country_name, countries)) for countries in lists[1:] if len(countries) > 1]
    return [code for code in lists[0] if all(country_name(code) in names for names in others)] or lists[0]


def check_country(series: Sequence[DatedSeries], wanted: str | None) -> None:
    if wanted and not any(_is_of(each, wanted) for each in series):
        countries = listing(countries_of(series), 50)
        fix = f"Choose from {countries}." if countries else "Leave the country (--country) unset."
        raise InputError(
            f"The file has no {f'country {quoted(wanted)}' if countries else 'column of countries'}. {fix}"
        )


def one_country(
    series: Sequence[DatedSeries], wanted: str | None, filters: Sequence[Filter]
) -> tuple[Sequence[DatedSeries], Notes]:
    """Several stay only if a filter asks for them by name."""
    countries, notes = countries_of(series), list[Note]()
    if len(countries) > 1:
        first = next(each for each in series if _countries(each))
        if not wanted and any(
            label_in(first, each.dimension) in _countries(first) and not each.excludes for each in filters
        ):
            return series, ()
        column = next(name for name, label in first.labels.items() if label == _countries(first)[0])
        where = column if re.fullmatch(r"(Column|Row) \w+", column) else f"Column '{column}'"
        question = (
            f"{where} holds several countries. Choose the country (--country): {listing(countries, 50)}."
        )
        notes += [Note(question, asks="country")] * (not wanted)
        check_country(series, wanted := wanted or countries[0])
        series = [each for each in series if _is_of(each, wanted) or not _countries(each)]
    return series, (*notes, *(Note("The series are those of {}.", each) for each in countries_of(series)))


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
    wanted, labels = folded(dimension), series.labels.items()
    return next((each for name, each in labels if wanted in (name.casefold(), each.heading.casefold())), None)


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
