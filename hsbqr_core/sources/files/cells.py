"""Cells and rows: text from a CSV, or typed values from a workbook."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from hsbqr_core.errors import InputError

Cell = Any  # text without padding ("" when empty), a number, a boolean or a date

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad\x1a"))


class Percent(float):
    """A fraction that its workbook shows as a percentage."""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]

    @property
    def is_empty(self) -> bool:
        return self.cells.count("") == len(self.cells)


def tidy(text: str) -> str:
    """The text without padding, line breaks or invisible characters."""
    if text.isalnum() and text.isascii():
        return text
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def folded(text: str) -> str:
    """The text in the form in which names are compared."""
    return tidy(text).casefold()


def as_text(cell: Cell) -> str:
    """A cell as it would be typed: 2008.0 is 2008."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def words(name: str) -> list[str]:
    """The lower-case words of a column name: real, gdp and yoy for RealGDP_yoy."""
    return re.findall(r"[^\W\d_]+|%", re.sub(r"(?<=[a-z])(?=[A-Z]{2}|[A-Z][a-z])", " ", name).casefold())


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few names, as in "a, b and 3 more"."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def column_letter(position: int) -> str:
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def padded(rows: Sequence[Row]) -> list[Row]:
    width = max((len(row.cells) for row in rows), default=0)
    return [
        row if len(row.cells) == width else Row(row.number, row.cells + [""] * (width - len(row.cells)))
        for row in rows
    ]


def filled_forward(cells: Sequence[Cell]) -> list[Cell]:
    """The cells with each blank filled from the one before, as merged cells are meant."""
    return list(accumulate(cells, lambda last, cell: last if cell == "" else cell))


def choose(wanted: str, choices: Sequence[str], what: str) -> str:
    """The choice that a user means, whatever its case or padding."""
    for choice in choices:
        if folded(choice) == folded(wanted):
            return choice
    raise InputError(f"The file has no {what} {quoted(wanted)}. Choose from {listing(choices, 12)}.")
