"""Numbers that stand for "no value": codes such as 99999 or -99, and zeros. They are read as blanks.

A cell is judged by earlier values alone, or near a series' start by its first few, so nothing looks ahead.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.information.jumps import PLAIN, SUSPECT
from hsbqr_core.information.settings import SHORTEST_WINDOW
from hsbqr_core.sources.panel import Panel

_NINES = [float(f"{'9' * whole}.{'9' * part}") for whole in range(2, 13) for part in range(5)]
_CODES = np.sort([*_NINES, *(int(d * n + last) for d, last in ("98", "97", "88", "77") for n in range(2, 9))])
_FIRST_MOVES, _FEWEST_MOVES = 12, 4
_LOCKDOWN = pd.Period("2020Q2")
_COINCIDENCE = 1e-4  # the chance of a row of true zeros


@dataclass(frozen=True)
class Placeholder:
    column: str
    value: float
    periods: tuple[pd.Period, ...]  # quarters or months in a row


@lru_cache(maxsize=16)
def find_placeholders(panel: Panel) -> tuple[Placeholder, ...]:
    """Each run of them. A quarter that is an average of months is judged by its months."""
    monthly = panel.monthly
    averaged = monthly.values.columns if monthly and monthly.makes_quarters else []
    quarterly = panel.values.drop(columns=averaged, errors="ignore")
    return (*_in_table(quarterly), *(_in_table(monthly.values) if monthly else ()))


@lru_cache(maxsize=16)
def without_placeholders(panel: Panel) -> Panel:
    """The panel as it would be had those cells been left blank."""
    if not (placeholders := find_placeholders(panel)):
        return panel
    values, monthly = panel.values.copy(), panel.monthly
    monthly = monthly and replace(monthly, values=monthly.values.copy())
    for placeholder in placeholders:
        periods = pd.PeriodIndex(placeholder.periods)
        if monthly and periods.freqstr == "M":
            monthly.values.loc[periods, placeholder.column] = np.nan
            if not monthly.makes_quarters or placeholder.column not in values:
                continue
        values.loc[values.index.isin(periods.asfreq("Q")), placeholder.column] = np.nan
    return replace(panel, values=values, monthly=monthly)


def chance_of_zero(values: np.ndarray) -> float:
    """How often a series like these known values would be exactly zero, given how finely it is written."""
    steps = (10.0**-digits for digits in range(7) if np.allclose(values, values.round(digits), 0, 1e-9))
    by_rounding = next(steps, 1e-7) / (np.sqrt(2 * np.pi) * values.std() or 1e-7)
    return float(min(1, max(by_rounding, np.mean(values == 0))))


def runs_of(is_marked: np.ndarray) -> list[np.ndarray]:
    """The positions of each unbroken run of True."""
    places = np.flatnonzero(is_marked)
    return np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else []


def _in_table(values: pd.DataFrame) -> Iterator[Placeholder]:
    raw = values.to_numpy(dtype=float)
    if not raw.size:
        return
    is_known = np.isfinite(raw)
    is_suspect = (raw == 0) | _are_codes(np.abs(raw).round(4))
    opening = np.take_along_axis(raw, np.minimum(is_known.argmax(0) + np.arange(3)[:, None], len(raw) - 1), 0)
    is_placeholder = np.zeros(raw.shape, dtype=bool)
    for column in np.flatnonzero(is_suspect.any(axis=0) | (opening == opening[0]).all(axis=0)):
        rows = np.flatnonzero(is_known[:, column])
        is_placeholder[rows, column] = _far_off(
            raw[rows, column], is_suspect[rows, column], values.index, rows
        )
    for row in _zero_rows(raw):
        is_placeholder[row] = is_known[row]
    for column in np.flatnonzero(is_placeholder.any(axis=0)):
        for value in dict.fromkeys(raw[is_placeholder[:, column], column]):
            for rows in runs_of(is_placeholder[:, column] & (raw[:, column] == value)):
                yield Placeholder(values.columns[column], value, tuple(values.index[rows]))


def _are_codes(sizes: np.ndarray) -> np.ndarray:
    """`np.isin`, without sorting every cell of the panel."""
    nearest = np.searchsorted(_CODES, sizes).clip(max=len(_CODES) - 1)
    return _CODES[nearest] == sizes


def _far_off(series: np.ndarray, is_suspect: np.ndarray, periods: pd.Index, rows: np.ndarray) -> np.ndarray:
    """Which suspects lie far from the last other value. So may any one number that pads the start."""
    padding = int(np.argmax(series != series[0]))
    is_padding = np.arange(len(series)) < (padding if padding >= 3 else 0)
    others = np.flatnonzero(~is_suspect & ~is_padding)
    moves, is_far = np.abs(np.diff(series[others])), np.zeros(len(series), dtype=bool)
    if len(moves) < _FEWEST_MOVES:
        return is_far
    for at in np.flatnonzero(is_suspect | is_padding):
        value = series[at]
        if at and value == series[at - 1]:
            is_far[at] = is_far[at - 1]
            continue
        before = max(0, int(np.searchsorted(others, at)) - 1)
        # One neighbour may be a typing error. And the way may have led through suspects that were real.
        beside = series[others[max(0, before - 2) :][:3]]
        beside = np.append(beside, series[at - 1]) if at > others[0] and not is_far[at - 1] else beside
        neighbour = beside[np.abs(beside - value).argmin()]
        distance, earlier = abs(value - neighbour), moves[: max(before, _FIRST_MOVES)]
        least = SUSPECT if is_suspect[at] else PLAIN
        # An index may well fall to 99, and in a lockdown a flow may fall to nothing.
        if distance < least * earlier[-4:].mean() or (0 < value < 100 and distance < 0.3 * abs(neighbour)):
            continue
        usual = np.sort(earlier)[int(0.95 * (len(earlier) - 1))]
        is_shut = value == 0 and periods[rows[at]].asfreq("Q") == _LOCKDOWN
        is_far[at] = distance > least * usual > 0 and not is_shut
    return is_far


def _zero_rows(raw: np.ndarray) -> Iterator[int]:
    """Rows of nothing but zeros, where two series or more make that no coincidence."""
    is_known = np.isfinite(raw)
    is_empty = ((raw == 0) | ~is_known).all(axis=1)
    real = np.flatnonzero(~is_empty)
    for row in np.flatnonzero(is_empty & (is_known.sum(axis=1) > 1)):
        seen = raw[real[: max(SHORTEST_WINDOW, int(np.searchsorted(real, row)))]][:, is_known[row]]
        past = (series[np.isfinite(series)] for series in seen.T)
        chances = np.array([chance_of_zero(series) for series in past if len(series) > _FEWEST_MOVES])
        if (chances < 0.2).sum() > 1 and chances.prod() < _COINCIDENCE:
            yield int(row)
