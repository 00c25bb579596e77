"""Dated observations to complete quarters."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.dates import TooCoarseError
from hsbqr_core.sources.files.join.join import trimmed
from hsbqr_core.sources.files.notes import Note, Notes

_LONGEST_STEP = {"daily": 4, "weekly": 20, "monthly": 45, "quarterly": 135, "half-yearly": 270}  # in days
_FEWEST_DAYS = {1: 14, 3: 50}  # that make one month, or three, complete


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
    averages, monthly, notes = {}, {}, [Note("The {} rows were averaged to quarters.", frequency)]
    in_month = _months(days)
    for name, numbers in ((name, numbers[order]) for name, numbers in series.items()):
        known = np.flatnonzero(np.isfinite(numbers))
        moves = np.diff(numbers[known]) != 0
        if (own := _filled_from(in_month[known], moves)) is not None:
            known, moves = known[own], np.zeros(own.sum() - 1, dtype=bool)
            notes.append(Note("Taken for quarterly values that repeat into the next quarter: {}.", name))
        observed = days[known], in_month[known], numbers[known], _step(days[known])
        averages[name], partial = _average(*observed, quarters)
        ends = np.flatnonzero(partial | np.isfinite(averages[name]))
        if cut := dict.fromkeys(quarters[at] for at in (*ends[:1], *ends[-1:]) if partial[at]):
            notes.append(Note("Incomplete in their first or last quarter: {}.", f"{name} ({listing(cut)})"))
        # A quarter's value copied into each of its months would be news from the future.
        if observed[-1] <= _LONGEST_STEP["monthly"] and (moves & (np.diff(in_month[known] // 3) == 0)).any():
            monthly[name] = pd.Series(_average(*observed, months)[0], index=months)
    return Quarterly(trimmed(pd.DataFrame(averages, index=quarters)), monthly, tuple(notes))


def _months(days: np.ndarray) -> np.ndarray:
    """As pandas numbers them, from January 1970."""
    return days.astype("datetime64[M]").astype(int)


def _step(days: np.ndarray) -> float:
    return float(np.median(np.diff(days).astype(int))) if len(days) > 1 else 91


def _frequency(step: float) -> str:
    return next((name for name, longest in _LONGEST_STEP.items() if step <= longest), "annual")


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
    months, length = (1 if periods.freqstr == "M" else 3), len(periods)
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
