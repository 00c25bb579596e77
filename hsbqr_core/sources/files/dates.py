"""A column of cells to dates, settling what single cells leave open."""

from collections.abc import Sequence
from datetime import date

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, quoted
from hsbqr_core.sources.files.date_spellings import Spelled, spell, spell_decimal_year, spell_serial
from hsbqr_core.sources.files.findings import Findings, Question
from hsbqr_core.sources.options import DATE_ORDERS


class TooCoarseError(InputError):
    """Annual or half-yearly data, which may be left out if there are others."""


def is_date(cell: Cell) -> bool:
    return bool(spell(cell) or spell_decimal_year(cell))


def same_periods(left: Sequence[Cell], right: Sequence[Cell]) -> bool:
    """Whether two columns spell the same dates, as 2008-09-30 and 2008Q3 do."""
    agreed = False
    for cells in zip(left, right, strict=True):
        one, other = map(_spans, cells)
        if one or other:
            if not any(a[0] <= b[1] and b[0] <= a[1] for a in one for b in other):
                return False
            agreed = True
    return agreed


def _spans(cell: Cell) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """The first and last day of each period that a cell may mean. The century is left out."""
    spans = []
    for kind, year, first, second in filter(None, (spell(cell), spell_decimal_year(cell))):
        days = {"day": [(first, second)], "either-order": [(first, second), (second, first)]}.get(kind, [])
        ends = [(day, day) for day in days]
        ends += [((first, 1), (first, 31))] * (kind in ("month", "period"))
        ends += [((3 * first - 2, 1), (3 * first, 31))] * (kind in ("quarter", "period"))
        spans += [((year % 100, *start), (year % 100, *end)) for start, end in ends]
    return list(spans)


def parse_dates(
    cells: Sequence[Cell], row_numbers: Sequence[int | str], order: str | None, found: Findings
) -> list[date]:
    """A month or a quarter becomes its first day."""
    spelled = spell_column(cells, row_numbers)
    if all(each.kind == "year" for each in spelled):
        raise TooCoarseError(
            f"Dates such as {quoted(cells[0])} make the data annual or half-yearly. "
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
            raise Question(
                f"Row {row_numbers[position]} has the date {quoted(cells[position])}, which can be read two "
                "ways. Set the date order (--date-order) to day-first or month-first.",
                date_order=DATE_ORDERS[0],
            )
    valid = [day for day in dates if day]
    if is_ambiguous:
        found.date_order = order
        found.notes.append(f"Dates were read {order}.")
    if any(each.year < 100 for each in spelled):
        found.notes.append(f"Two-digit years were read as {min(valid).year} to {max(valid).year}.")
    return valid


def spell_column(cells: Sequence[Cell], row_numbers: Sequence[int | str]) -> list[Spelled]:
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


def _not_a_date(cell: Cell, number: int | str, how: str = "") -> InputError:
    return InputError(f"Row {number}: {quoted(cell)} is not a date{how}. Write it like 2008Q3 or 2008-09-30.")
