"""A column of cells to dates, settling what single cells leave open."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, quoted
from hsbqr_core.sources.files.date_spellings import (
    Spelled,
    is_year_span,
    spell,
    spell_decimal_year,
    spell_serial,
)
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.options import DATE_ORDERS

_LATE_IN_UTC = re.compile(r"[t ]((1[3-9]|2[0-3]):(00|15|30)[:.0]* ?(z|utc|gmt|\+00:?00)|2[23]:00:00)$", re.I)


class TooCoarseError(InputError):
    """Annual or half-yearly data, which may be left out if there are others."""


def is_coarse(cells: Sequence[Cell]) -> bool:
    """Whether there are at most two dates a year."""
    return len(set(cells)) <= 2 * len({spelled.year for spelled in map(spell, set(cells)) if spelled})


def same_periods(left: Sequence[Cell], right: Sequence[Cell]) -> bool:
    """Whether two columns spell the same dates, as 2008-09-30 and 2008Q3 do."""
    agreed = False
    for one, other in zip(map(_months, left), map(_months, right), strict=True):
        if (one or other) and not one & other:
            return False
        agreed = agreed or bool(one)
    return agreed


@lru_cache(maxsize=2**12, typed=True)
def _months(cell: Cell) -> set[tuple[int, int]]:
    """Each month that a cell may mean, by its year of the century."""
    months = set()
    for kind, year, first, second in filter(None, (spell(cell), spell_decimal_year(cell))):
        quarter = range(3 * first - 2, 3 * first + 1)
        meant = {"year": (), "either-order": (first, second), "quarter": quarter, "period": (first, *quarter)}
        months |= {(year % 100, month) for month in meant.get(kind, (first,))}
    return months


def parse_dates(
    cells: Sequence[Cell], rows: Sequence[int | str], order: str | None = None
) -> tuple[list[date], Notes]:
    """A month or a quarter becomes its first day. A fiscal quarter stays where its label puts it."""
    spelled = spell_column(cells, rows)
    notes = []
    if all(date.kind == "year" for date in spelled):
        raise TooCoarseError(
            f"Dates such as {quoted(cells[0])} make the data annual or half-yearly. "
            "Use quarterly, monthly, weekly or daily data."
        )
    is_ambiguous = any(date.kind == "either-order" for date in spelled)
    readings = {
        candidate: _reading(spelled, candidate)
        for candidate in (DATE_ORDERS if is_ambiguous and not order else [order])
    }
    order = max(readings, key=lambda candidate: _plausibility(readings[candidate]))
    if None in readings[order]:
        at = readings[order].index(None)
        when = f" when read {order}" if spelled[at].kind == "either-order" else ""
        raise _not_a_date(cells[at], rows[at], when)
    dates = list(filter(None, readings[order]))
    for other in readings.values():
        if other != dates and _plausibility(other) == _plausibility(dates):
            at = next(at for at, day in enumerate(dates) if day != other[at])
            question = (
                f"Row {rows[at]} has the date {quoted(cells[at])}, which can be read two ways. "
                "Set the date order (--date-order) to day-first or month-first."
            )
            notes.append(Note(question, asks="date_order"))
    if is_ambiguous:
        notes.append(Note(f"Dates were read {order}."))
    if any(date.year < 100 for date in spelled):
        notes.append(Note(f"Two-digit years were read as {min(dates).year} to {max(dates).year}."))
    if all(_LATE_IN_UTC.search(str(cell)) for cell in cells) and (dates[0] + timedelta(1)).day == 1:
        dates = [day + timedelta(1) for day in dates]
        warning = (
            f"Times such as {quoted(cells[-1])} were taken for midnight in a time zone east of UTC, so "
            f"that one is {dates[-1]}. If not, write the dates without times."
        )
        notes.append(Note(warning, code="guessed-time-zone"))
    _check_turn_of_year(dates, rows)
    return dates, tuple(notes)


def in_calendar(quarters: list[date], last: Cell, first_month: int | None) -> tuple[list[date], Notes]:
    """Each fiscal quarter becomes its middle month. `last` is the label of the last one."""
    if not first_month:
        question = (
            f"Dates such as {quoted(last)} are fiscal quarters. Name the month in which the fiscal year "
            "starts (--fiscal-year-start), such as April, or January for calendar years."
        )
        return quarters, (Note(question, asks="fiscal_year_start"),)
    months = [12 * (day.year - (first_month > 1)) + first_month + day.month - 1 for day in quarters]
    note = (
        f"The fiscal quarter {quoted(last)} is {months[-1] // 12}Q{months[-1] % 12 // 3 + 1}. A fiscal year "
        "is taken to be named after the year in which it ends; if it is not, write both, as in 2012-13 Q1."
    )
    return [date(month // 12, month % 12 + 1, 1) for month in months], (Note(note),)


def _check_turn_of_year(dates: list[date], rows: Sequence[int | str]) -> None:
    """Where April to March all stand under one year, sorting by date would shuffle them."""
    pairs = enumerate(pairwise(dates), 1)
    turns = [at for at, (one, other) in pairs if one.year == other.year and one.month - other.month >= 9]
    if len(turns) > 2 and all(later - at in (4, 12) for at, later in pairwise(turns)):
        raise InputError(
            f"Row {rows[turns[0]]} starts a new calendar year but keeps the old year's number, as in a "
            "fiscal year. Date the rows by calendar year."
        )


def spell_column(cells: Sequence[Cell], rows: Sequence[int | str]) -> list[Spelled]:
    """Each cell's date, read in the light of the whole column."""
    distinct = set(cells)
    spellings = {cell: spell(cell) for cell in distinct}
    kinds = {date and date.kind for date in spellings.values()}
    # 2008.5 is May on its own and 20083 a quarter, but not in a column of decimal years or of day counts.
    if kinds not in ({"period"}, {"year"}):
        for special in (spell_decimal_year, spell_serial):
            if all(map(special, distinct)):
                spellings = {cell: special(cell) for cell in distinct}
    # 2008-09 is September among months, and a fiscal year where all such dates span two years.
    periods = {cell: date for cell, date in spellings.items() if date and date.kind == "period"}
    if all(map(is_year_span, periods)) and sum(map(is_year_span, distinct)) > 1:
        spellings |= {cell: Spelled("year", date.year + 1) for cell, date in periods.items()}
    spelled = [spellings[cell] for cell in cells]
    if None in spelled:
        raise _not_a_date(cells[spelled.index(None)], rows[spelled.index(None)])
    return list(filter(None, spelled))


def _reading(spelled: list[Spelled], order: str | None) -> list[date | None]:
    periods = {date.first for date in spelled if date.kind == "period"}
    periods_are_quarters = max(periods, default=0) <= 4
    latest_year = date.today().year + 5
    dates: list[date | None] = []
    for kind, year, month, day in spelled:
        if kind in ("quarter", "fiscal") or (kind == "period" and periods_are_quarters):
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


def _plausibility(dates: Sequence[date | None]) -> tuple[int, int]:
    """The wrong order gives impossible dates, or crowds each year's rows into January."""
    return -dates.count(None), len({(day.year, (day.month - 1) // 3) for day in dates if day})


def _not_a_date(cell: Cell, number: int | str, how: str = "") -> InputError:
    return InputError(f"Row {number}: {quoted(cell)} is not a date{how}. Write it like 2008Q3 or 2008-09-30.")
