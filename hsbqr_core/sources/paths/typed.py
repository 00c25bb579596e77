"""What people type, or hand over from Python, as the cells that a file would hold."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from numbers import Real

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, quoted, tidy
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.files.numbers import parse_number
from hsbqr_core.sources.paths.conventions import VIEW_EXAMPLE, Figures
from hsbqr_core.sources.paths.figures import dated_figures
from hsbqr_core.sources.paths.table_dates import unmarked
from hsbqr_core.sources.paths.tables import Observation

PATH_EXAMPLE = "-8.9, -6.7, -8.0"
_VALUE_THEN_DATE = re.compile(r"\s*([^\s,;]*(?:,\d{1,3}(?=[,;\s%]))?(?: ?%)?)\s*[,;\s]\s*(\S.*)", re.S)


def pairs_in(text: str) -> list[tuple[str, str]]:
    """The dates and figures in text such as `VIEW_EXAMPLE`. Decimal commas and semicolons are understood."""
    if "=" not in text:
        raise InputError(f"Cannot read {quoted(text)} as a house view. Write it like {VIEW_EXAMPLE}.")
    pairs = [part.split("=") for part in text.split(";")]
    if all(len(pair) == 2 for pair in pairs):
        return [(tidy(when), tidy(value).rstrip(",")) for when, value in pairs]
    first, *middle, last = text.split("=")
    dates, values = [first], []
    for part in middle:
        if not (parts := _VALUE_THEN_DATE.fullmatch(part)):
            raise InputError(f"Cannot read {quoted(part)} in the house view. Write it like {VIEW_EXAMPLE}.")
        values.append(parts[1])
        dates.append(parts[2])
    values.append(last.rstrip(",; \n"))
    return [(tidy(when), tidy(value)) for when, value in zip(dates, values, strict=True)]


def observations_of(pairs: Iterable[tuple[object, object]]) -> list[Observation]:
    """From dates and figures of any type."""
    return [Observation(unmarked(_as_cell(when)), _as_cell(value)) for when, value in pairs]


def figures_of(pairs: Iterable[tuple[object, object]]) -> Figures:
    """The figures of a stored view, whose dates are quarters and years."""
    return dated_figures(observations_of(pairs)).figures


def numbers_in(given: str | Sequence[float]) -> list[float]:
    """The figures of a path without dates, from text or from numbers."""
    text = (given if isinstance(given, str) else " ".join(map(str, given))).strip(" \n\t,;[]")
    # Beside another separator, a comma between digits is a decimal mark.
    has_other = re.search(r"[;\t\n%]|,\s|\d\s+[-−+\d]", text) and "." not in text
    text = re.sub(r"\s*%[,;]?", " ", text).strip()
    cells = re.split(r",?\s*;\s*|,?\s+" if has_other else r"\s*[,;]\s*|\s+", text)
    numbers = []
    for count, cell in enumerate(cells, 1):
        if (number := parse_number(cell.replace(",", "."), "point")) is None:
            fault = f", {quoted(cell)}, is not a number" if cell else " is missing"
            raise InputError(f"Quarter {count} of the path{fault}. Write growth rates, as in {PATH_EXAMPLE}.")
        numbers.append(number)
    return numbers


def as_file(table: pd.DataFrame, name: str = "") -> File:
    return File(name, table.to_csv(index=not isinstance(table.index, pd.RangeIndex)).encode())


def _as_cell(value: object) -> Cell:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    return value if isinstance(value, date) else tidy(str(value))
