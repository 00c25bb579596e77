"""A table's columns as numeric series."""

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, listing
from hsbqr_core.sources.files.date_column import CALENDAR_NAMES, is_plainly_date
from hsbqr_core.sources.files.decimal_marks import decimal_marks
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.layout import Table
from hsbqr_core.sources.files.numbers import is_missing, is_number, is_text, parse_column
from hsbqr_core.sources.options import ReadOptions

_PLACEHOLDERS = (-999, -9999, -99999)


def numeric_columns(table: Table, options: ReadOptions, found: Findings) -> dict[str, np.ndarray]:
    kept, left_out = {}, {}
    for name, cells in table.columns.items():
        if reason := _why_not_a_series(name, cells):
            left_out[name] = reason
        else:
            kept[name] = cells
        if reason == "dates" and cells != table.dates and len(set(cells)) > 2 and not options.date_column:
            raise InputError(
                f"Columns '{found.date_column}' and '{name}' both hold dates. Choose the date column "
                "(--date-column) that applies to every series."
            )
    for reason in dict.fromkeys(left_out.values()):
        names = [name for name in left_out if left_out[name] == reason]
        found.notes.append(f"Left out for holding {reason}: {listing(names)}.")
    if not kept:
        raise InputError("No column holds numbers. The file needs a column for each series beside the dates.")

    marks = decimal_marks(kept, options.decimal, found.separator)
    with_comma = [name for name in kept if marks[name] == "comma"]
    found.decimal = "comma" if len(with_comma) > len(kept) / 2 else "point"
    if with_comma:
        found.notes.append(f"Read with a decimal comma: {listing(with_comma)}.")
    series = {name: parse_column(name, cells, table.row_numbers, marks[name]) for name, cells in kept.items()}
    for name, numbers in series.items():
        _check_placeholders(name, numbers, table.row_numbers)
    return series


def _why_not_a_series(name: str, cells: list[Cell]) -> str | None:
    first = next((cell for cell in cells if not is_missing(cell)), None)
    if first is None:
        return "no values"
    if name.casefold() in CALENDAR_NAMES:
        return "parts of the date"
    if is_plainly_date(first) and sum(map(is_plainly_date, cells)) > 1:
        return "dates"
    return "text" if not is_number(first) and is_text(cells) else None


def _check_placeholders(name: str, numbers: np.ndarray, row_numbers: list[int]) -> None:
    suspect = (numbers[:, None] == _PLACEHOLDERS).any(axis=1)
    if suspect.any() and not (numbers[~suspect] < -100).any():
        position = int(suspect.argmax())
        raise InputError(
            f"Column '{name}', row {row_numbers[position]}: {numbers[position]:g} looks like a code for a "
            "missing value. Leave such cells blank."
        )
