"""One country's rows, from a file that stacks several."""

from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, as_text, choose, listing, tidy, words
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.layout import Table
from hsbqr_core.sources.files.numbers import is_text

_COUNTRY_WORDS = {
    "country",
    "iso",
    "ifs",
    "geo",
    "economy",
    "location",
    "area",
    "pais",
    "país",
    "pays",
    "land",
}
_ID_WORDS = {"id", "code", "name", "n", "no", "num", "number", "ref"}


def one_country(table: Table, wanted: str | None, found: Findings) -> Table:
    """Columns that identify the country are taken out, numeric ones too: none is a predictor."""
    labels = _label_columns(table)
    if not labels:
        if wanted:
            raise InputError("The file has no column of countries. Leave the country (--country) unset.")
        return table
    main = next(iter(labels))
    found.countries = list({label.casefold(): label for label in reversed(labels[main]) if label}.values())
    found.countries.sort(key=str.casefold)
    if len(found.countries) > 1 and "" in labels[main]:
        row = table.row_numbers[labels[main].index("")]
        raise InputError(f"Column '{main}' is blank in row {row}. Fill it in on every row.")
    if len(found.countries) > 1 and not wanted:
        raise InputError(
            f"Column '{main}' holds several countries. "
            f"Choose the country (--country): {listing(found.countries, 12)}."
        )
    positions = list(range(len(table.dates)))
    found.country = found.countries[0]
    if wanted:
        positions = _rows_of(wanted, labels) or _rows_of(choose(wanted, found.countries, "country"), labels)
        found.country = labels[main][positions[0]]
    found.notes.append(
        f"The rows are those of {found.country}. Not predictors, since they identify it: {listing(labels)}."
    )
    kept = table.keeping(positions)
    return replace(kept, columns={name: cells for name, cells in kept.columns.items() if name not in labels})


def _rows_of(wanted: str, labels: dict[str, list[str]]) -> list[int]:
    key = tidy(wanted).casefold()
    for column in labels.values():
        if positions := [position for position, label in enumerate(column) if label.casefold() == key]:
            return positions
    return []


def _label_columns(table: Table) -> dict[str, list[str]]:
    """Those that name the country first, then those that number it."""
    is_stacked = len(table.dates) > 1.2 * len(set(table.dates))
    labels = {}
    for name, cells in table.columns.items():
        is_named = bool(_COUNTRY_WORDS & set(words(name))) and set(words(name)) <= _COUNTRY_WORDS | _ID_WORDS
        is_few = (is_named or is_stacked) and set(cells) != {""} and len(set(cells)) <= max(1, len(cells) / 4)
        if is_few and (is_named or _separates(cells, table.dates)):
            labels[name] = [as_text(cell) for cell in cells]
    return dict(sorted(labels.items(), key=lambda item: not is_text(item[1])))


def _separates(cells: list[Cell], dates: list[Cell]) -> bool:
    """Whether the labels make the dates all but unique; a stray duplicate gets its own message later."""
    return len(set(zip(cells, dates, strict=True))) >= 0.98 * len(dates)
