"""Numbers as spreadsheets and statistical offices write them."""

import math
import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, quoted

_MISSING = {
    *("", ".", "..", "...", "…", "-", "--", "–", "—", ":", "na", "n/a", "n.a.", "n.a", "nd", "n.d.", "nan"),
    *("null", "none", "<na>", "\\n", "#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#div/0!", "#value!", "#num!"),
}
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark, and the thousands mark beside it
_TO_ASCII = str.maketrans("−–－０１２３４５６７８９．，％", "---0123456789.,%")
_DRESSING = re.compile(r"^'|[$€£¥] ?| ?[$€£¥%]$")
# Status letters such as p for provisional. None is a scale: 5 m, 5 k and 5 bn are not flagged numbers.
_FLAG = re.compile(r"(?<=\d)( (?!bn)[bcdefinprsuvz]{1,3}| ?[(\[][a-z]{1,3}[)\]]| ?\*{1,3})$", re.IGNORECASE)
_ORDINARY = re.compile(r"-?\d{1,20}(\.\d+)?", re.ASCII)
_FLAGGED_GAP = re.compile(r": ?\(?[a-z@]{1,3}\)?|\[[a-z]\]", re.IGNORECASE)


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    )
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {name: _pattern(*marks) for name, marks in _MARKS.items()}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.casefold() in _MISSING or bool(_FLAGGED_GAP.fullmatch(cell)))


def has_flags(cells: Sequence[Cell]) -> bool:
    if _are_plain_text(cells):
        return False
    return any(isinstance(cell, str) and _FLAG.search(cell) for cell in cells)


def is_number(cell: Cell) -> bool:
    """Under either decimal mark."""
    if isinstance(cell, str) and _ORDINARY.fullmatch(cell):
        return True
    return any(parse_number(cell, decimal) is not None for decimal in _MARKS)


def parse_number(cell: Cell, decimal: str) -> float | None:
    """None unless the cell is a finite number. A percent sign is dropped: 2.5% is 2.5."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) and math.isfinite(cell) else None
    text = _FLAG.sub("", cell.translate(_TO_ASCII))
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    text = _DRESSING.sub("", text)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    mark, thousands = _MARKS[decimal]
    number = float(re.sub(f"[{thousands} '’]", "", text).replace(mark, "."))
    return number if math.isfinite(number) else None


def is_text(cells: Sequence[Cell]) -> bool:
    """Whether a column holds words. One that mostly holds digits is a series, however badly typed."""
    filled = list(islice((cell for cell in cells if not is_missing(cell)), 50))
    numeric = [cell for cell in filled if is_number(cell) or re.match(r"\W{0,2}\d", str(cell))]
    return len(numeric) < len(filled) / 2


def parse_column(
    name: str, cells: Sequence[Cell], row_numbers: Sequence[int | str], decimal: str
) -> np.ndarray:
    """NaN where missing. Anything else that is not a number is an error."""
    if decimal == "point" and (plain := _plain(cells)) is not None:
        return plain
    numbers = np.full(len(cells), np.nan)
    for position, cell in enumerate(cells):
        if is_missing(cell):
            continue
        number = parse_number(cell, decimal)
        if number is None:
            fix = "Correct it or leave it blank."
            if is_number(cell):
                fix = (
                    f"The column was read with a decimal {decimal}: correct it, or set the mark (--decimal)."
                )
            raise InputError(
                f"Column '{name}', row {row_numbers[position]}: {quoted(cell)} is not a number. {fix}"
            )
        numbers[position] = number
    _check_percent_signs(name, cells, row_numbers, numbers)
    _check_stray_thousands(name, cells, row_numbers, numbers, decimal)
    return numbers


def _check_percent_signs(
    name: str, cells: Sequence[Cell], row_numbers: Sequence[int | str], numbers: np.ndarray
) -> None:
    signed = np.array([str(cell).endswith(("%", "%)")) for cell in cells])
    unsigned = np.isfinite(numbers) & (numbers != 0) & ~signed
    if signed.any() and unsigned.any():
        raise InputError(
            f"Column '{name}' has a percent sign in row {row_numbers[int(signed.argmax())]} but not in row "
            f"{row_numbers[int(unsigned.argmax())]}, so its scale is unclear. Write the whole column one way."
        )


def _check_stray_thousands(
    name: str, cells: Sequence[Cell], row_numbers: Sequence[int | str], numbers: np.ndarray, decimal: str
) -> None:
    """1,234 between 1.21 and 1.25 is more likely a slip of the finger than a thousand."""
    known = np.flatnonzero(np.isfinite(numbers)).tolist()
    for place, position in enumerate(known):
        if isinstance(cells[position], str) and _MARKS[decimal][1] in cells[position]:
            around = [
                abs(numbers[other]) for other in known[max(0, place - 2) : place + 3] if other != position
            ]
            if len(around) > 1 and 0 < max(around) < abs(numbers[position]) / 200:
                raise InputError(
                    f"Column '{name}', row {row_numbers[position]}: {quoted(cells[position])} reads as "
                    f"{numbers[position]:g}, far from its neighbours. Write it with a decimal {decimal} "
                    "and no thousands mark."
                )


def _are_plain_text(cells: Sequence[Cell]) -> bool:
    try:
        return not "".join(cells).encode().translate(None, b"-+.0123456789eE")
    except (TypeError, UnicodeError):
        return False


def _plain(cells: Sequence[Cell]) -> np.ndarray | None:
    """The fast path for a column of ordinary numbers and blanks."""
    try:
        numbers = np.array([math.nan if cell == "" else float(cell) for cell in cells])
    except (TypeError, ValueError):
        return None
    # Python also takes "inf" and "1_000" for numbers.
    odd = np.isinf(numbers).any() or (
        not _are_plain_text(cells) and any(isinstance(cell, str) and "_" in cell for cell in cells)
    )
    return None if odd else numbers
