"""Which columns are series, and their cells as numbers."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell
from hsbqr_core.sources.files.date_column import CALENDAR_NAMES, is_plainly_date
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.numbers import is_missing, is_number, is_text, parse_column

_PLACEHOLDERS = (-999, -9999, -99999)


def why_not_a_series(name: str, cells: Sequence[Cell]) -> str | None:
    first = next((cell for cell in cells if not is_missing(cell)), None)
    if first is None:
        return "no values"
    if name.casefold() in CALENDAR_NAMES:
        return "parts of the date"
    if is_plainly_date(first) and len(list(islice(filter(is_plainly_date, cells), 2))) > 1:
        return "dates"
    return "text" if not is_number(first) and is_text(cells) else None


def numbers_of(series: DatedSeries, decimal: str) -> np.ndarray:
    numbers = parse_column(series.name, series.cells, series.rows, decimal)
    suspect = (numbers[:, None] == _PLACEHOLDERS).any(axis=1)
    if suspect.any() and not (numbers[~suspect] < -100).any():
        position = int(suspect.argmax())
        raise InputError(
            f"Column '{series.name}', row {series.rows[position]}: {numbers[position]:g} looks like a code "
            "for a missing value. Leave such cells blank."
        )
    return numbers
