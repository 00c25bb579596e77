"""Which column or row dates a short table. It may hold one date, or years beside quarters."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date, spell
from hsbqr_core.sources.files.numbers import is_number
from hsbqr_core.sources.files.table.date_column import (
    find_dates,
    is_date_name,
    is_period,
    is_release_name,
    is_year,
    with_years,
)

# As in 2026f, 2026 (proj.) and CY2026.
_MARKED = re.compile(r"(?:cy ?|year )?(.*?\d) ?(?:\(?(?:f|fc|p|e|forecast|proj\w*|est\w*)\.?\)?|\*+)?", re.I)
_HEADER_ROWS = 30


class Strength(NamedTuple):
    """How much a line of cells looks like a table's dates. Only dates beside a number count."""

    finer: int  # quarters or days, unless they are scattered as numbers that pass for dates are
    years: int  # that follow one another
    dates: int


class Dates(NamedTuple):
    positions: list[int]  # of the column, or those of the year and the quarter
    cells: list[Cell]  # for each row
    strength: Strength


def unmarked(cell: Cell) -> Cell:
    """A date without its mark of a forecast. Any other cell is as it was."""
    marked = _MARKED.fullmatch(cell) if isinstance(cell, str) and len(cell) < 25 else None
    if marked and marked[1] != cell and (is_year(marked[1]) or is_plainly_date(marked[1])):
        return marked[1]
    return cell


def columns_of(rows: Sequence[Row]) -> list[tuple[Cell, ...]]:
    return list(zip(*(row.cells for row in rows), strict=True))


def dates_down(rows: Sequence[Row]) -> Dates:
    """The likeliest dates among the columns of padded rows."""
    numbers = [sum(map(is_number, row.cells)) for row in rows]
    best = Dates([], [], Strength(0, 0, 0))
    for positions, cells in _candidates(rows):
        beside_numbers = {
            cell
            for cell, row, count in zip(cells, rows, numbers, strict=True)
            if count > sum(is_number(row.cells[at]) for at in positions)
        }
        if (strength := _strength(beside_numbers)) > best.strength:
            best = Dates(positions, cells, strength)
    return best


def run_across(down: Dates, across: Dates) -> bool:
    """Years that head the table outrank a column of years in it, such as each row's last actual year."""
    if across.strength.years > 1 and not down.strength.finer:
        first_down = next((at for at, cell in enumerate(down.cells) if is_year(cell)), 0)
        if across.positions[-1] < first_down:
            return True
    return across.strength > down.strength


def holds_dates(column: Sequence[Cell]) -> bool:
    """Whether a column beside the table's own dates holds dates too."""
    distinct = set(column) - {""}
    if sum(is_plainly_date(cell) and not is_year(cell) for cell in distinct) > 1:
        return True
    dates = sum(is_year(cell) or is_plainly_date(cell) for cell in distinct)
    return 0 < dates >= len(distinct) - 1 and any(map(is_date_name, column[:_HEADER_ROWS]))


def _candidates(rows: Sequence[Row]) -> Iterator[tuple[list[int], list[Cell]]]:
    columns = columns_of(rows)
    with suppress(InputError, StopIteration):  # it expects most of the rows to be dated
        positions, cells = find_dates(rows, None)
        # Quarters that have their own years need no column of years, so that one dates another table.
        are_whole = any(
            is_plainly_date(cell) and not is_year(cell) for at in positions for cell in columns[at]
        )
        if len(positions) == 1 or not are_whole:
            yield positions, cells
    for at, column in enumerate(columns):
        distinct = set(column)
        if any(map(is_release_name, column[:_HEADER_ROWS])):
            continue
        if not any(is_year(cell) or is_plainly_date(cell) for cell in distinct):
            continue
        yield [at], with_years(column) if any(map(is_period, distinct)) else list(column)
        beside = columns[at + 1] if at + 1 < len(columns) else ()
        is_named = any(as_text(cell).casefold() in ("quarter", "qtr", "q") for cell in beside[:_HEADER_ROWS])
        if is_named or any(map(is_period, set(beside))):
            yield [at, at + 1], with_years(beside, column)


def _strength(cells: set[Cell]) -> Strength:
    years = {spelled.year for cell in cells if is_year(cell) and (spelled := spell(cell))}
    finer = [cell for cell in cells if is_date(cell) and not is_year(cell)]
    their_years = [spelled.year for spelled in map(spell, finer) if spelled]
    is_dense = len(finer) > max(1, max(their_years, default=0) - min(their_years, default=0))
    return Strength(
        len(finer) if is_dense else 0,
        sum(year + 1 in years or year - 1 in years for year in years),
        len(years) + sum(map(is_plainly_date, finer)),
    )
