"""A column of cells to dates, settling what single cells leave open."""

from collections.abc import Sequence
from datetime import date

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, quoted
from hsbqr_core.sources.files.date_spellings import Spelled, spell, spell_decimal_year, spell_serial
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.options import DATE_ORDERS


def is_date(cell: Cell) -> bool:
    return bool(spell(cell) or spell_decimal_year(cell))


def parse_dates(
    cells: Sequence[Cell], row_numbers: Sequence[int], order: str | None, found: Findings
) -> list[date]:
    """A month or a quarter becomes its first day."""
    spelled = _spell_column(cells, row_numbers)
    if all(each.kind == "year" for each in spelled):
        raise InputError(
            f"Column '{found.date_column}' holds years, so the data are annual. "
            "Use quarterly, monthly, weekly or daily data."
        )
    is_ambiguous = any(each.kind == "either-order" for each in spelled)
    orders = DATE_ORDERS if is_ambiguous and order is None else (order,)
    readings = {each: _reading(spelled, each) for each in orders}
    order = max(readings, key=lambda each: _plausibility(readings[each]))
    dates = readings[order]
    if None in dates:
        position = dates.index(None)
        how = f" when read {order}" if spelled[position].kind == "either-order" else ""
        raise _not_a_date(cells[position], row_numbers[position], how)
    for other in readings.values():
        if other != dates and _plausibility(other) == _plausibility(dates):
            position = next(position for position, day in enumerate(dates) if day != other[position])
            raise InputError(
                f"Row {row_numbers[position]} has the date {quoted(cells[position])}, which can be read two "
                "ways. Set the date order (--date-order) to day-first or month-first."
            )
    valid = [day for day in dates if day]
    if is_ambiguous:
        found.date_order = order
        found.notes.append(f"Dates were read {order}.")
    if any(each.year < 100 for each in spelled):
        found.notes.append(f"Two-digit years were read as {min(valid).year} to {max(valid).year}.")
    return valid


def _spell_column(cells: Sequence[Cell], row_numbers: Sequence[int]) -> list[Spelled]:
    distinct = set(cells)
    spellings = {cell: spell(cell) for cell in distinct}
    kinds = {each and each.kind for each in spellings.values()}
    # 2008.5 is May on its own and 20083 a quarter, but not in a column of decimal years or of day counts.
    if kinds not in ({"period"}, {"year"}):
        for special in (spell_decimal_year, spell_serial):
            if all(map(special, distinct)):
                spellings = {cell: special(cell) for cell in distinct}
    spelled = []
    for cell, number in zip(cells, row_numbers, strict=True):
        each = spellings[cell]
        if each is None:
            raise _not_a_date(cell, number)
        spelled.append(each)
    return spelled


def _reading(spelled: list[Spelled], order: str | None) -> list[date | None]:
    periods = {each.first for each in spelled if each.kind == "period"}
    periods_are_quarters = max(periods, default=0) <= 4
    latest_year = date.today().year + 5
    dates: list[date | None] = []
    for kind, year, month, day in spelled:
        if kind == "quarter" or (kind == "period" and periods_are_quarters):
            month = 3 * month - 2
        elif kind == "either-order" and order == "day-first":
            month, day = day, month
        if year < 100:
            year = latest_year - (latest_year - year) % 100
        try:
            dates.append(None if kind == "year" else date(year, month, day))
        except ValueError:
            dates.append(None)
    return dates


def _plausibility(dates: list[date | None]) -> tuple[int, int]:
    """The wrong order gives impossible dates, or crowds each year's rows into January."""
    return -dates.count(None), len({(day.year, (day.month - 1) // 3) for day in dates if day})


def _not_a_date(cell: Cell, number: int, how: str = "") -> InputError:
    return InputError(f"Row {number}: {quoted(cell)} is not a date{how}. Write it like 2008Q3 or 2008-09-30.")
