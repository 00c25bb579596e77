"""A series' cells as numbers by quarter or calendar year."""

import datetime
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Percent, as_text, quoted
from hsbqr_core.sources.files.date_spellings import Spelled, is_year_span, spell
from hsbqr_core.sources.files.dates import parse_dates, spell_column
from hsbqr_core.sources.files.numbers import is_missing, parse_number, shows_percent
from hsbqr_core.sources.paths.conventions import Figures, in_order
from hsbqr_core.sources.paths.tables import Observation

_HALF_YEAR = re.compile(r"[sh][12]\b", re.IGNORECASE)


class FiscalYearsError(InputError):
    """Another series of the file may have calendar dates."""

    def __init__(self, evidence: str) -> None:
        super().__init__(
            f"{evidence} is a fiscal year or quarter, and not a calendar quarter or year. "
            "Give calendar quarters or years, like 2026Q2 or 2027."
        )


class Dated(NamedTuple):
    figures: Figures  # in order of date
    marks: dict[pd.Period, bool]  # whether a date is past, where the file says
    blanks: list[pd.Period]  # dates that are listed without a figure
    doubtful_day: Cell | None  # one of dates such as 2026-01-01, if they may as well stand for years

    def as_years(self) -> "Dated":
        """With each doubtful day standing for its year."""
        figures = {quarter.asfreq("Y"): value for quarter, value in self.figures.items()}
        marks = {quarter.asfreq("Y"): is_past for quarter, is_past in self.marks.items()}
        return Dated(figures, marks, [quarter.asfreq("Y") for quarter in self.blanks], None)


def dated_figures(observations: Sequence[Observation]) -> Dated:
    """A blank is a gap, and fiscal years beside calendar dates only sum them up. Any other fault raises."""
    for date, _, place, _ in observations:
        if spell(date) is None or _HALF_YEAR.search(as_text(date)):
            row = f"Row {place}: " if place else ""
            raise InputError(
                f"{row}{quoted(date)} is not a calendar quarter or year. Write it like 2026Q2 or 2027."
            )
    spelled = spell_column([seen.date for seen in observations], [seen.place for seen in observations])
    calendar = [
        (seen, date) for seen, date in zip(observations, spelled, strict=True) if not _is_fiscal(seen, date)
    ]
    if observations and not calendar:
        raise FiscalYearsError(quoted(observations[0].date))
    if len(calendar) < len(observations) and not observations[0].place:  # typed, so each one was meant
        raise FiscalYearsError(
            quoted(next(seen.date for seen in observations if _is_fiscal(seen, spell(seen.date))))
        )
    periods, doubtful_day = _periods(calendar)
    given = [
        (period, seen)
        for period, (seen, _) in zip(periods, calendar, strict=True)
        if not is_missing(seen.value)
    ]
    places: dict[pd.Period, int | str] = {}
    for period, seen in given:
        if period in places:
            rows = f", in rows {places[period]} and {seen.place}" if seen.place else ""
            raise InputError(f"It gives {period} twice{rows}. Keep one figure for each quarter or year.")
        places[period] = seen.place
    marks = {period: seen.is_past for period, seen in given if seen.is_past is not None}
    blanks = [period for period in periods if period not in places]
    return Dated(in_order(_numbers(given)), marks, blanks, doubtful_day)


def _is_fiscal(seen: Observation, date: Spelled | None) -> bool:
    if date is None:
        return False
    is_fiscal_year = is_year_span(seen.date) or "fy" in as_text(seen.date).casefold()
    return date.kind == "fiscal" or (date.kind == "year" and is_fiscal_year)


def _periods(calendar: Sequence[tuple[Observation, Spelled]]) -> tuple[list[pd.Period], Cell | None]:
    finer = [(seen, date) for seen, date in calendar if date.kind != "year"]
    days, notes = (
        parse_dates([seen.date for seen, _ in finer], [seen.place for seen, _ in finer])
        if finer
        else ([], ())
    )
    quarters = iter(pd.Period(day, "Q") for day in days)
    periods = [_year(date) if date.kind == "year" else next(quarters) for _, date in calendar]
    if any(note.asks for note in notes):
        raise InputError(
            f"Dates such as {quoted(finer[-1][0].date)} can be read day first or month first. "
            "Write them like 2026Q2."
        )
    if len({day.year for day in days}) == 1 and _may_be_months(finer, days):
        raise InputError(
            f"Dates such as {quoted(finer[-1][0].date)} may be months or quarters. Give calendar quarters, "
            "like 2026Q2."
        )
    are_days = len(finer) == len(calendar) and all(date.kind != "quarter" for _, date in finer)
    months = {day.month for day in days}
    may_be_years = are_days and len(months) == 1 and (len(set(days)) > 1 or months <= {1, 12})
    if may_be_years and len(set(days)) > 1 and not months <= {1, 12}:
        raise InputError(
            f"Dates such as {quoted(finer[0][0].date)} are a year apart, so they may mean quarters or fiscal "
            "years. Write them like 2026Q2 or 2027."
        )
    return periods, finer[0][0].date if may_be_years else None


def _may_be_months(finer: Sequence[tuple[Observation, Spelled]], days: Iterable[datetime.date]) -> bool:
    """Whether 2026-02 was taken for a second quarter. Only a step from 04 to 01 would bear that out."""
    return any(
        date.kind == "period" and date.first != day.month and as_text(seen.date).endswith(f"-0{date.first}")
        for (seen, date), day in zip(finer, days, strict=True)
    )


def _year(date: Spelled) -> pd.Period:
    return pd.Period(year=date.year if date.year > 99 else 2000 + date.year, freq="Y")


def _numbers(given: Sequence[tuple[pd.Period, Observation]]) -> Figures:
    """Where 1,234 could be either, a growth rate has decimals, and a level's scale does not matter."""
    cells = [seen.value for _, seen in given]
    with_commas = [cell for cell in cells if isinstance(cell, str) and "," in cell]
    readable = {
        mark: sum(parse_number(cell, mark) is not None for cell in cells) for mark in ("point", "comma")
    }
    is_all_commas = len(with_commas) == len(cells)
    is_comma = readable["comma"] > readable["point"] or (
        is_all_commas and readable["comma"] == readable["point"]
    )
    marks = ("comma", "point") if is_comma else ("point", "comma")
    are_fractions = shows_percent(cells)
    figures = {}
    for period, (_, cell, place, _) in given:
        readings = (parse_number(cell, mark) for mark in marks)
        if (value := next((number for number in readings if number is not None), None)) is None:
            row = f", in row {place}" if place else ""
            raise InputError(f"It gives {quoted(cell)} for {period}, which is not a number{row}.")
        is_fraction = isinstance(cell, Percent) or (are_fractions and isinstance(cell, float))
        figures[period] = round(100 * value, 10) if is_fraction else value
    return figures
