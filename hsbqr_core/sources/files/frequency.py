"""Dated observations to complete quarters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError

_LONGEST_STEP = {"daily": 4, "weekly": 20, "monthly": 45, "quarterly": 135, "half-yearly": 270}  # in days


@dataclass(frozen=True)
class Quarterly:
    values: pd.DataFrame
    frequency: str  # of the rows that came in
    incomplete: dict[str, list[pd.Period]]  # quarters left blank because a series covers only part of them


def to_quarters(
    dates: Sequence[date], series: Mapping[str, np.ndarray], row_numbers: Sequence[int] | None = None
) -> Quarterly:
    """Each series is averaged at its own frequency, so quarterly GDP may sit among monthly rows."""
    days = np.array(dates, dtype="datetime64[D]")
    order = np.argsort(days, kind="stable")
    days = days[order]
    rows = None if row_numbers is None else np.array(row_numbers)[order]
    frequency = _frequency(np.unique(days))
    if frequency in ("half-yearly", "annual"):
        raise InputError(
            f"The data are {frequency}: {days[0]} is followed by {np.unique(days)[1]}. "
            "Use quarterly, monthly, weekly or daily data."
        )
    _check_calendar(days, frequency, rows)
    quarters = _quarters(days)
    index = pd.PeriodIndex.from_ordinals(np.arange(quarters[0], quarters[-1] + 1), freq="Q")
    if frequency == "quarterly":
        numbers = np.column_stack(list(series.values()))[order]
        return Quarterly(pd.DataFrame(numbers, index=index, columns=list(series)), frequency, {})
    averages, incomplete = {}, {}
    for name, numbers in series.items():
        known = np.isfinite(numbers[order])
        averages[name], partial = _average(days[known], numbers[order][known], quarters[0], len(index))
        if partial.any():
            incomplete[name] = list(index[partial])
    values = pd.DataFrame(averages, index=index)
    return Quarterly(
        values.loc[values.first_valid_index() : values.last_valid_index()], frequency, incomplete
    )


def _quarters(days: np.ndarray) -> np.ndarray:
    """As pandas numbers them, from 1970Q1."""
    return days.astype("datetime64[M]").astype(int) // 3


def _frequency(days: np.ndarray) -> str:
    step = np.median(np.diff(days).astype(int)) if len(days) > 1 else 91
    return next((name for name, longest in _LONGEST_STEP.items() if step <= longest), "annual")


def _check_calendar(days: np.ndarray, frequency: str, rows: np.ndarray | None) -> None:
    def between(position: int) -> str:
        return "" if rows is None else f" (rows {rows[position]} and {rows[position + 1]})"

    unit = {"quarterly": "Q", "monthly": "M"}.get(frequency, "D")
    periods = pd.DatetimeIndex(days).to_period(unit)
    for position in np.flatnonzero(np.diff(periods.asi8) == 0)[:1]:
        raise InputError(f"{periods[position]} appears twice{between(position)}. Keep one row for it.")
    periods = periods.asfreq("Q") if unit == "D" else periods
    for position in np.flatnonzero(np.diff(periods.asi8) > 1)[:1]:
        raise InputError(
            f"{periods[position] + 1} is missing: {periods[position]} is followed by {periods[position + 1]}"
            f"{between(position)}. Correct the dates, or add the missing rows, blank if need be."
        )


def _average(days: np.ndarray, numbers: np.ndarray, first: int, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Each quarter's mean, NaN unless the quarter is complete, and which quarters are only part covered."""
    slots = _quarters(days) - first
    counts = np.bincount(slots, minlength=length)
    frequency = _frequency(days)
    if frequency in ("daily", "weekly"):
        step = np.median(np.diff(days).astype(int))
        starts = ((first + np.arange(length + 1)) * 3).astype("datetime64[M]").astype("datetime64[D]")
        # Holidays open and close some quarters; a week's observation is missing only if it fell due.
        opening = (days - starts[slots]).astype(int) <= max(step, 7)
        closing = (starts[slots + 1] - days).astype(int) <= max(step, 4)
        complete = counts >= (50 if frequency == "daily" else 84 // step)
        for edge in (opening, closing):
            complete &= np.bincount(slots, weights=edge, minlength=length) > 0
    else:
        complete = counts >= (3 if frequency == "monthly" else 1)
    sums = np.bincount(slots, weights=numbers, minlength=length)
    return np.where(complete, sums / np.maximum(counts, 1), np.nan), ~complete & (counts > 0)
