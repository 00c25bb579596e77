"""Numbers as spreadsheets and statistical offices write them, with a decimal point or comma."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Percent, quoted
from hsbqr_core.sources.files.notes import Note, Notes, noted
from hsbqr_core.sources.options import DECIMALS

_MISSING = {
    *("", "x", "na", "(na)", "n/a", "n.a.", "n.a", "nd", "n.d.", "n/d", "s/d", "n/e", "nc"),  # of publishers
    *("nan", "null", "none", "<na>", "\\n"),  # of programs
    *("#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#div/0!", "#value!", "#num!"),  # of spreadsheets
}
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark, and the thousands mark beside it
_TO_ASCII = str.maketrans("−–－０１２３４５６７８９．，％", "---0123456789.,%")
_DRESSING = re.compile(r"^'|[$€£¥] ?| ?[$€£¥%]$")
# Status letters such as p for provisional. None is a scale: 5 m, 5 k and 5 bn are not flagged numbers.
_FLAG = re.compile(r"(?<=\d)( (?!bn)[bcdefinprsuvz]{1,3}| ?[(\[][a-z]{1,3}[)\]]| ?\*{1,3})$", re.IGNORECASE)
_ORDINARY = re.compile(r"-?\d{1,20}(\.\d+)?", re.ASCII)
_DIGIT = re.compile(r"\d")
_GAP = re.compile(r"[-.:/*_…–—·• ]+|: ?\(?[a-z@]{1,3}\)?|\[[a-z]\]", re.IGNORECASE)  # with or without a flag
_PLACEHOLDERS = (-999, -9999, -99999)
_VOTES_TO_SETTLE = 3


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    digits = rf"(?:{western}|{indian}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {name: _pattern(*marks) for name, marks in _MARKS.items()}


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or one of the marks that stand for no value."""
    return isinstance(cell, str) and (cell.casefold() in _MISSING or bool(_GAP.fullmatch(cell)))


def flags_in(cells: Sequence[Cell]) -> dict[int, str]:
    """The flags that follow a value in its own cell, by position."""
    texts = () if _are_plain_text(cells) else enumerate(cells)
    return {at: flag[0] for at, cell in texts if isinstance(cell, str) and (flag := _FLAG.search(cell))}


def shows_percent(cells: Sequence[Cell]) -> bool:
    """Whether a workbook shows most of these as percentages. A few may have lost the format."""
    kinds = list(map(type, cells))
    return kinds.count(Percent) > kinds.count(float)


@lru_cache(maxsize=2**12, typed=True)
def is_number(cell: Cell) -> bool:
    """Under either decimal mark."""
    if isinstance(cell, float) or (isinstance(cell, str) and _ORDINARY.fullmatch(cell)):
        return True
    return cell != "" and any(parse_number(cell, decimal) is not None for decimal in _MARKS)


def parse_number(cell: Cell, decimal: str) -> float | None:
    """The cell's finite number, or None. A percent sign is dropped: 2.5% is 2.5."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) and math.isfinite(cell) else None
    if decimal == "point" and _ORDINARY.fullmatch(cell):
        return float(cell)
    if not _DIGIT.search(cell):
        return None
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


def parse_column(name: str, cells: Sequence[Cell], rows: Sequence[int | str], decimal: str) -> np.ndarray:
    """The numbers, with NaN where missing. Any other text, or a number on another scale, is an error."""
    if shows_percent(cells):
        cells = [f"{100 * cell:.13g}%" if isinstance(cell, float) else cell for cell in cells]
        decimal = "point"
    numbers = _plain(cells) if decimal == "point" else None
    faults: Iterable[tuple[int, str]] = ()
    if numbers is None:
        numbers = np.array([parse_number(cell, decimal) for cell in cells], dtype=float)
        faults = _faults(cells, numbers, decimal)
    for at, fault in chain(faults, _placeholders(numbers)):
        raise InputError(f"Column '{name}', row {rows[at]}: {fault}")
    return numbers


def _faults(cells: Sequence[Cell], numbers: np.ndarray, decimal: str) -> Iterator[tuple[int, str]]:
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        if not is_missing(cells[at]):
            other_mark = (
                f"The column was read with a decimal {decimal}: correct it, or set the mark (--decimal)."
            )
            fix = other_mark if is_number(cells[at]) else "Correct it or leave it blank."
            yield at, f"{quoted(cells[at])} is not a number. {fix}"
    known = np.flatnonzero(np.isfinite(numbers)).tolist()
    signs = [(at, str(cells[at]).endswith(("%", "%)"))) for at in known if numbers[at]]
    for at in (at for at, has_sign in signs if has_sign != signs[0][1]):
        yield at, "only some cells have a percent sign, so the scale is unclear. Write the column one way."
    # 1,234 between 1.21 and 1.25 is more likely a slip of the finger than a thousand.
    for place, at in enumerate(known):
        if isinstance(cells[at], str) and _MARKS[decimal][1] in cells[at]:
            around = [abs(numbers[other]) for other in known[max(0, place - 2) : place + 3] if other != at]
            if len(around) > 1 and 0 < max(around) < abs(numbers[at]) / 200:
                fix = f"Write it with a decimal {decimal} and no thousands mark."
                yield at, f"{quoted(cells[at])} reads as {numbers[at]:g}, far from its neighbours. {fix}"


def _placeholders(numbers: np.ndarray) -> Iterator[tuple[int, str]]:
    suspect = (numbers[:, None] == _PLACEHOLDERS).any(axis=1)
    if suspect.any() and not (numbers[~suspect] < -100).any():
        at = int(suspect.argmax())
        yield at, f"{numbers[at]:g} looks like a code for a missing value. Leave such cells blank."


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


def decimal_marks(
    columns: Mapping[str, Sequence[Cell]], chosen: str | None, separator: str | None
) -> tuple[dict[str, str], Notes]:
    """A column's own cells decide where they can, and the other columns where they cannot.

    Marks can differ within a file: a spreadsheet saves the columns that it took for text unchanged.
    """
    if chosen:
        return dict.fromkeys(columns, chosen), ()
    texts = {name: [cell for cell in cells if isinstance(cell, str)] for name, cells in columns.items()}
    if separator == "," and not any("," in "".join(cells) for cells in texts.values()):
        return dict.fromkeys(columns, "point"), ()
    polls = {name: _poll(cells) for name, cells in texts.items()}
    settled = {
        name: mark for name, (votes, _) in polls.items() for mark in votes if votes[mark] == _VOTES_TO_SETTLE
    }
    in_use = Counter(settled.values()) or sum((votes for votes, _ in polls.values()), Counter())
    usual = max(DECIMALS, key=in_use.__getitem__)
    marks = {name: settled.get(name, usual) for name in columns}
    for name, (_, doubtful) in polls.items():
        if doubtful and name not in settled and len(in_use) != 1:
            question = (
                f"Column '{name}' has {quoted(doubtful)}, which could be decimals or thousands. "
                "Set the decimal mark (--decimal) to point or comma."
            )
            return marks, (Note(question, asks="decimal"),)
    return marks, noted("Read with a decimal comma: {}.", (name for name in marks if marks[name] == "comma"))


def _poll(cells: list[str]) -> tuple[Counter[str], str | None]:
    """The votes of the cells that fit only one mark, and the first cell, such as 1.234, that fits both."""
    votes: Counter[str] = Counter()
    doubtful = None
    for cell in islice((cell for cell in cells if "." in cell or "," in cell), 300):
        fitting = [mark for mark in DECIMALS if parse_number(cell, mark) is not None]
        if len(fitting) == 1:
            votes.update(fitting)
            if votes[fitting[0]] == _VOTES_TO_SETTLE:
                break
        elif fitting:
            doubtful = doubtful or cell
    return votes, doubtful
