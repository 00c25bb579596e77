"""A file's own history beside the data: which convention it follows, and where it ends."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.paths.conventions import (
    COMPOUNDED,
    LOG,
    YEAR,
    Figures,
    Rates,
    change_in,
    changes_of,
)

REVISION = 0.0025  # in logs a quarter: a point at an annual rate, by which history may differ from the data
_ROUNDING = 0.0005  # in logs: half the last digit of a percentage with one decimal


class Overlap(NamedTuple):
    """The opening figures for which the data have a value too, as changes in the log."""

    dates: list[pd.Period]
    own: np.ndarray
    gaps: np.ndarray  # from the data's
    quarters: np.ndarray  # that each change spans
    rounding: float

    @property
    def near(self) -> int:
        """How many are within a revision of the data. No one figure rules the others out."""
        merit = np.maximum(1 - np.abs(self.gaps / self.quarters) / REVISION, -2)
        return int(np.argmax(np.append(0, np.cumsum(merit))))

    @property
    def tracking(self) -> int:
        """How many follow the data's ups and downs. A smooth baseline near them does not."""
        count = self.near
        if count < 2:
            return 0
        own, gaps = self.own[:count], self.gaps[:count]
        is_same = np.abs(gaps).mean() < self.rounding
        follows = count > 2 and gaps.std() < (0.6 if count >= YEAR else 0.3) * own.std()
        return count if is_same or follows else 0

    @property
    def is_telling(self) -> bool:
        """Whether so many track the data, or such varied ones, that it cannot be chance."""
        count = self.tracking
        return count >= YEAR or (count > 0 and bool(np.ptp(self.own[:count]) > 6 * self.rounding))


def overlap(figures: Figures, convention: str, log_level: pd.Series | None) -> Overlap:
    """`figures` are all quarters or all years."""
    dates, rows = [], []
    for date, change in changes_of(figures, Rates(convention, convention)).items():
        in_data = np.nan if log_level is None else change_in(log_level, change.period, change.since)
        if np.isfinite(in_data):
            dates.append(date)
            rows.append((change.logs, change.logs - in_data, change.quarters))
    own, gaps, quarters = np.array(rows).reshape(-1, 3).T
    rounding = _ROUNDING / YEAR if convention in (COMPOUNDED, LOG) else _ROUNDING
    return Overlap(dates, own, gaps, quarters, rounding)


def matching(figures: Figures, conventions: Iterable[str], log_level: pd.Series | None) -> list[str]:
    """The conventions under which the figures open with the data's own history; empty if none does."""
    overlaps = {}
    for convention in conventions:
        try:
            overlaps[convention] = overlap(figures, convention, log_level)
        except InputError:  # a negative figure is no level
            continue
    count = max((seen.tracking for seen in overlaps.values() if seen.is_telling), default=0)
    # In units of the last digit, so that conventions can be compared.
    misses = {
        convention: np.abs(seen.gaps[:count]).mean() / seen.rounding
        for convention, seen in overlaps.items()
        if count and len(seen.gaps) >= max(1, count - 1)
    }
    best = min((misses[key] for key in misses if overlaps[key].is_telling), default=0)
    return [key for key, miss in misses.items() if miss <= 1.5 * best + 0.5]
