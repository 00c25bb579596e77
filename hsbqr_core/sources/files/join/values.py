"""Each series' cells as complete quarters and months. Its dates may mix years, quarters and months."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import as_text, listing
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import (
    TooCoarseError,
    in_calendar,
    parse_dates,
    same_periods,
    spell_column,
)
from hsbqr_core.sources.files.join.join import Column, side_by_side, trimmed
from hsbqr_core.sources.files.notes import Note, Notes, noted
from hsbqr_core.sources.files.numbers import decimal_marks, flags_in, parse_column
from hsbqr_core.sources.files.table.date_column import why_not_a_series
from hsbqr_core.sources.options import ReadOptions

_LONGEST_STEP = {"daily": 4, "weekly": 20, "monthly": 45, "quarterly": 135, "half-yearly": 270}  # in days
_FEWEST_DAYS = {1: 14, 3: 50}  # that make one month, or three, complete
_QUARTER_STEP = 91
_SHORTEST_STRETCH = 4  # quarters at one frequency; fewer may be gaps
_QUARTERS_KEPT = (
    "The frequency changes, to or from one value a quarter: {}. That value is taken for the quarter's "
    "average, and the series gives no monthly news."
)
_QUARTERS_LEFT_OUT = "The frequency changes, and the earlier quarters with only one value were left out: {}."
# In words, or among up to three letters, as in Eurostat's "bp".
_FORECAST = re.compile(r"forecast|projec|prognose|pr[eé]vision|^\W*[bdepr]{0,2}f[bdepr]?\W*$", re.IGNORECASE)
_BREAK = re.compile(r"break|bruch|rupture|^\W*[defpr]?b[cdefinprsuz]{0,2}\W*$", re.IGNORECASE)


class Quarterly(NamedTuple):
    values: pd.DataFrame
    monthly: Mapping[str, pd.Series]  # of the series that have months
    notes: Notes = ()


def to_quarters(
    dates: Sequence[date],
    series: Mapping[str, np.ndarray],
    row_numbers: Sequence[int | str] | None = None,
    may_skip: bool = False,
) -> Quarterly:
    """Each series is averaged at its own frequency, so quarterly GDP may sit among monthly rows."""
    days = np.datetime64("0000-12-31") + np.array([day.toordinal() for day in dates])
    order = np.argsort(days, kind="stable")
    days = days[order]
    rows = None if row_numbers is None else np.array(row_numbers)[order]
    frequency = _frequency(_step(np.unique(days)))
    if frequency in ("half-yearly", "annual"):
        raise TooCoarseError(
            f"The data are {frequency}: {days[0]} is followed by {np.unique(days)[1]}. "
            "Use quarterly, monthly, weekly or daily data."
        )
    _check_calendar(days, frequency, rows, may_skip)
    first, last = _months(days[[0, -1]])
    quarters = pd.PeriodIndex.from_ordinals(np.arange(first // 3, last // 3 + 1), freq="Q")
    months = pd.PeriodIndex.from_ordinals(np.arange(first, last + 1), freq="M")
    if frequency == "quarterly":
        numbers = np.full((len(quarters), len(series)), np.nan)
        numbers[_months(days) // 3 - first // 3] = np.column_stack(list(series.values()))[order]
        return Quarterly(pd.DataFrame(numbers, index=quarters, columns=list(series)), {})
    averages = {}
    monthly = {}
    notes = [Note("The {} rows were averaged to quarters.", frequency)]
    in_month = _months(days)
    for name, numbers in ((name, numbers[order]) for name, numbers in series.items()):
        known = np.flatnonzero(np.isfinite(numbers))
        moves = np.diff(numbers[known]) != 0
        if (is_source := _filled_from(in_month[known], moves)) is not None:
            known = known[is_source]
            moves = np.zeros(is_source.sum() - 1, dtype=bool)
            notes.append(Note("Taken for quarterly values that repeat into the next quarter: {}.", name))
        observed = days[known], in_month[known], numbers[known]
        step = _step(days[known])
        averages[name], partial = _average(*observed, step, quarters)
        # A quarter's value copied into each of its months would be news from the future.
        has_months = step <= _LONGEST_STEP["monthly"] and (moves & (np.diff(in_month[known] // 3) == 0)).any()
        is_coarse, is_fine = _frequency_by_quarter(in_month[known] // 3 - first // 3, len(quarters))
        if is_coarse.any() and is_fine.any():
            ends_coarse = np.flatnonzero(is_coarse)[-1] > np.flatnonzero(is_fine)[-1]
            # A series that is mostly monthly, and is so today, is worth more for its news.
            keeps_months = has_months and not ends_coarse
            if not keeps_months:
                averages[name][is_coarse] = _average(*observed, _QUARTER_STEP, quarters)[0][is_coarse]
            span = f"{name} ({quarters[is_coarse][0]} to {quarters[is_coarse][-1]})"
            notes.append(Note(_QUARTERS_LEFT_OUT if keeps_months else _QUARTERS_KEPT, span))
            has_months = keeps_months
            partial &= ~is_coarse
        ends = np.flatnonzero(partial | np.isfinite(averages[name]))
        if cut := dict.fromkeys(quarters[at] for at in (*ends[:1], *ends[-1:]) if partial[at]):
            notes.append(Note("Incomplete in their first or last quarter: {}.", f"{name} ({listing(cut)})"))
        if has_months:
            monthly[name] = pd.Series(_average(*observed, step, months)[0], index=months)
    return Quarterly(trimmed(pd.DataFrame(averages, index=quarters)), monthly, tuple(notes))


def _months(days: np.ndarray) -> np.ndarray:
    """The days' months as pandas numbers them, from January 1970."""
    return days.astype("datetime64[M]").astype(int)


def _step(days: np.ndarray) -> float:
    return float(np.median(np.diff(days).astype(int))) if len(days) > 1 else _QUARTER_STEP


def _frequency(step: float) -> str:
    return next((name for name, longest in _LONGEST_STEP.items() if step <= longest), "annual")


def _frequency_by_quarter(slots: np.ndarray, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Which quarters lie in a stretch with one value each, and which in one with three or more.

    `slots` holds each value's quarter, counted from 0.
    """

    def in_stretch(is_marked: np.ndarray) -> np.ndarray:
        runs = np.cumsum(~is_marked)
        return is_marked & (np.bincount(runs, weights=is_marked)[runs] >= _SHORTEST_STRETCH)

    counts = np.bincount(slots, minlength=length)
    return in_stretch(counts == 1), in_stretch(counts >= 3)


def _check_calendar(days: np.ndarray, frequency: str, rows: np.ndarray | None, may_skip: bool) -> None:
    def between(position: int) -> str:
        return "" if rows is None else f" (rows {rows[position]} and {rows[position + 1]})"

    unit = {"quarterly": "Q", "monthly": "M"}.get(frequency, "D")
    periods = pd.DatetimeIndex(days).to_period(unit)
    for position in np.flatnonzero(np.diff(periods.asi8) == 0)[:1]:
        raise InputError(f"{periods[position]} appears twice{between(position)}. Keep one row for it.")
    periods = periods.asfreq("Q") if unit == "D" else periods
    for position in np.flatnonzero(np.diff(periods.asi8) > 1)[: 0 if may_skip else 1]:
        raise InputError(
            f"{periods[position] + 1} is missing: {periods[position]} is followed by {periods[position + 1]}"
            f"{between(position)}. Correct the dates, or add the missing rows, blank if need be."
        )


def _average(
    days: np.ndarray, in_month: np.ndarray, numbers: np.ndarray, step: float, periods: pd.PeriodIndex
) -> tuple[np.ndarray, np.ndarray]:
    """Each month's or quarter's mean, NaN unless it is complete, and which are only part covered."""
    months = 1 if periods.freqstr == "M" else 3
    length = len(periods)
    first = periods.asi8[0]
    slots = in_month // months - first
    counts = np.bincount(slots, minlength=length)
    frequency = _frequency(step)
    if frequency in ("daily", "weekly"):
        starts = ((first + np.arange(length + 1)) * months).astype("datetime64[M]").astype("datetime64[D]")
        # Holidays open and close some periods; a week's observation is missing only if it fell due.
        opening = (days - starts[slots]).astype(int) <= max(step, 7)
        closing = (starts[slots + 1] - days).astype(int) <= max(step, 4)
        complete = counts >= (_FEWEST_DAYS[months] if frequency == "daily" else 28 * months // step)
        for edge in (opening, closing):
            complete &= np.bincount(slots, weights=edge, minlength=length) > 0
    else:
        complete = counts >= (months if frequency == "monthly" else 1)
    sums = np.bincount(slots, weights=numbers, minlength=length)
    return np.where(complete, sums / np.maximum(counts, 1), np.nan), ~complete & (counts > 0)


def _filled_from(months: np.ndarray, moves: np.ndarray) -> np.ndarray | None:
    """Where each quarter's own value is, if a series only ever moves in the second month, or the third."""
    places = months[1:][moves] % 3
    if len(places) < 8 or not places[0] or (places != places[0]).any() or (np.diff(months) > 1).all():
        return None
    return (months % 3 == places[0]) & (np.diff(months, append=months[-1] + 1) > 0)


def to_columns(
    series: Sequence[DatedSeries], origin: str, options: ReadOptions
) -> tuple[list[Column[DatedSeries]], Notes]:
    """A series' fault is returned with it, since it may not be needed."""
    notes = []
    columns = {}
    calendars = defaultdict(list)
    for dated in series:
        reason = (
            "dates" if same_periods(dated.dates, dated.cells) else why_not_a_series(dated.name, dated.cells)
        )
        if reason:
            notes.append(Note(f"Left out for holding {reason}: {{}}.", dated.name))
        else:
            columns[dated.name] = Column(dated.name, origin, dated)
            calendars[dated.is_fiscal, *dated.dates].append(dated)
    if not columns:
        raise InputError("No column holds numbers. The file needs a column for each series beside the dates.")
    cells = {name: column.source.cells for name, column in columns.items()}
    marks, more = decimal_marks(cells, options.decimal, series[0].separator)
    flags = {name: flags_in(written) for name, written in cells.items()}
    flagged = (name for name in flags if flags[name])
    notes += more + noted("Flags after values, such as p for provisional, were dropped: {}.", flagged)
    for alike in calendars.values():
        numbers = {}
        for dated in alike:
            try:
                numbers[dated.name] = parse_column(dated.name, dated.cells, dated.rows, marks[dated.name])
                if ahead := _forecasts(dated, numbers[dated.name], flags[dated.name]):
                    numbers[dated.name][ahead] = np.nan
                    dates = listing((as_text(dated.dates[at]) for at in ahead), 4)
                    notes.append(
                        Note(f"Left out for being flagged as forecasts, in {dates}: {{}}.", dated.name)
                    )
            except InputError as error:
                columns[dated.name] = columns[dated.name]._replace(fault=error)
        try:
            values, months, more = _on_quarters(alike[0], numbers, options)
        except InputError as error:
            columns |= {name: columns[name]._replace(fault=error) for name in numbers}
            continue
        notes += more
        for name, quarters in values.loc[:, values.notna().any()].items():
            breaks = _breaks(columns[name].source, flags[name], options)
            columns[name] = columns[name]._replace(quarters=quarters, months=months.get(name), breaks=breaks)
    return list(columns.values()), tuple(notes)


def _flagged(series: DatedSeries, in_cells: Mapping[int, str], kind: re.Pattern[str]) -> list[int]:
    apart = {at: series.flags.get(row, "") for at, row in enumerate(series.rows if series.flags else ())}
    return [at for at, flag in (apart | dict(in_cells)).items() if kind.search(flag)]


def _forecasts(series: DatedSeries, numbers: np.ndarray, in_cells: Mapping[int, str]) -> list[int]:
    """The positions of the values that are flagged as forecasts and follow the outcomes.

    Before the outcomes, f stands for "final"; without any, the forecasts are the series.
    """
    flagged = [at for at in _flagged(series, in_cells, _FORECAST) if np.isfinite(numbers[at])]
    if not flagged:
        return []
    years = np.array([spelling.year for spelling in spell_column(series.dates, series.rows)])
    others = np.delete(years, flagged)[np.isfinite(np.delete(numbers, flagged))]
    return flagged if len(others) and years[flagged].min() >= others.max() else []


def _breaks(series: DatedSeries, in_cells: Mapping[int, str], options: ReadOptions) -> tuple[pd.Period, ...]:
    flagged = _flagged(series, in_cells, _BREAK)
    if not 0 < len(flagged) < len(series.cells) / 4:  # so often, B is a grade of quality
        return ()
    shares = _on_quarters(series, {"": np.isin(range(len(series.cells)), flagged) * 1.0}, options).values[""]
    return tuple(shares.index[shares > 0])


def _on_quarters(like: DatedSeries, numbers: Mapping[str, np.ndarray], options: ReadOptions) -> Quarterly:
    """`numbers` all have the dates of `like`. Quarters and months are read apart where they overlap."""
    spelled = spell_column(like.dates, like.rows)
    years = {at: spelling.year for at, spelling in enumerate(spelled) if spelling.kind == "year"}
    years = years if 1 < len(years) < len(spelled) else {}  # a single one is a slip
    quarters = {
        at: spelling[1:3] for at, spelling in enumerate(spelled) if spelling.kind in ("quarter", "fiscal")
    }
    finer = {at: spelling for at, spelling in enumerate(spelled) if at not in years and at not in quarters}
    months = {
        (spelling.year, (spelling.first + 2) // 3)
        for spelling in finer.values()
        if spelling.kind in ("month", "period")
    }
    groups = [[*quarters], [*finer]] if len(months & {*quarters.values()}) > 2 else [sorted(quarters | finer)]
    parts = []
    notes = noted("Annual values were left out: {}.", years.values())
    for positions in groups:
        cells = [like.dates[at] for at in positions]
        rows = [like.rows[at] for at in positions]
        dates, more = parse_dates(cells, rows, options.date_order)
        is_by_quarter = all(spelled[at].kind in ("quarter", "fiscal", "period") for at in positions)
        if like.is_fiscal and is_by_quarter and all(day.month % 3 == 1 for day in dates):
            dates, more = in_calendar(dates, cells[-1], options.fiscal_month)
        if not numbers or any(note.asks for note in more):
            return Quarterly(pd.DataFrame(), {}, more)
        in_group = {name: column[positions] for name, column in numbers.items()}
        # A publisher's long table simply has no row for a missing value.
        parts.append(to_quarters(dates, in_group, rows, may_skip=not like.is_named))
        notes += more
    whole = _merged(*parts) if parts[1:] else parts[0]
    return whole._replace(notes=notes + whole.notes)


def _merged(quarters: Quarterly, months: Quarterly) -> Quarterly:
    """Published quarters win. Months are kept only where those are their averages, and not their sums."""
    values = {}
    monthly = {}
    for name in quarters.values:
        stated = quarters.values[name]
        averaged = months.values[name]
        both = pd.concat([stated, averaged], axis="columns").dropna().to_numpy()
        agree = not len(both) or np.abs(both[:, 0] - both[:, 1]).mean() <= 0.01 * np.abs(both).mean()
        values[name] = stated.combine_first(averaged) if agree else stated
        if agree and name in months.monthly:
            monthly[name] = months.monthly[name]
    note = Note("Where a series has both quarters and months, its published quarters were used.")
    return Quarterly(side_by_side(values), monthly, (note,))
