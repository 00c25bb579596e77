"""The standardised regression at one origin, built from nothing later than that origin."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.sample import Known, Sample, Snapshot
from hsbqr_core.sampling.scaling import Scaling

CLIP = 5.0


@dataclass(frozen=True, eq=False)
class Design:
    sample: Snapshot  # for names and dates; every number comes from `known`
    origin: pd.Period
    known: Known
    scaling: Scaling
    y_mean: float
    y_spread: float

    @property
    def rows(self) -> np.ndarray:
        return self.known.rows

    @property
    def used(self) -> np.ndarray:
        """The sample's columns that enter the regression."""
        return self.known.observed[self.scaling.varies]

    @property
    def columns(self) -> list[str]:
        """The series behind each predictor. With news, a series may stand twice."""
        return [self.sample.columns[index] for index in self.used]

    @property
    def newest(self) -> np.ndarray:
        """The place among the predictors of each series' latest reading: its news, if it has any."""
        return np.array(sorted({name: place for place, name in enumerate(self.columns)}.values()), dtype=int)

    @property
    def y(self) -> np.ndarray:
        return (self.known.outcomes - self.y_mean) / self.y_spread

    @property
    def x(self) -> np.ndarray:
        return self.x_in(self.rows)

    def x_at(self, quarter: pd.Period) -> np.ndarray:
        return self.x_in(np.array([self.sample.row(quarter)]))[0]

    def carried_to(self, sample: Snapshot, origin: pd.Period) -> "Design":
        """A later origin's rows on this design's scale. Both must have the same predictors."""
        return replace(self, sample=sample, origin=origin, known=sample.known(origin))

    def doubt_at_origin(self) -> np.ndarray:
        """By predictor, the standard deviation of what was filled in at the origin: √(1 - ρ^2k), or 0."""
        doubt = np.zeros(len(self.known.observed))
        row = np.array([self.sample.row(self.origin)])
        for column in np.flatnonzero(np.isnan(self.known.predictors[row[0], self.known.observed])):
            doubt[column] = np.sqrt(max(0, 1 - self._expected(column, row)[1][0] ** 2))
        return doubt[self.scaling.varies]

    def in_target_units(self, standardised: np.ndarray) -> np.ndarray:
        return self.y_mean + self.y_spread * standardised

    def x_in(self, rows: np.ndarray) -> np.ndarray:
        """The standardised predictors in these rows of the sample, with their gaps filled."""
        values = self.known.predictors[np.ix_(rows, self.known.observed)]
        missing = np.isnan(values)
        for column in np.flatnonzero(missing.any(axis=0) & self.scaling.varies):
            values[missing[:, column], column] = self._expected(column, rows[missing[:, column]])[0]
        return self.scaling.apply(values)

    def _expected(self, column: np.integer, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A missing value is mean + ρ^k (last - mean), k quarters after the last one. Also gives ρ^k."""
        series = self.known.predictors[:, self.known.observed[column]]
        mean = np.nanmean(series[self.rows])
        pairs = np.array([series[self.rows[:-1]], series[self.rows[1:]]])[:, np.diff(self.rows) == 1]
        before, after = pairs[:, np.isfinite(pairs).all(axis=0)] - mean
        persistence = before @ after / (np.sqrt((before @ before) * (after @ after)) or 1)
        last = np.maximum.accumulate(np.where(np.isnan(series), -1, np.arange(len(series))))[rows]
        weight = np.where(last < 0, 0, persistence ** (rows - last))
        return mean + weight * np.nan_to_num(series[last] - mean), weight


def build_design(sample: Sample, origin: pd.Period) -> Design:
    """Those on a vintage of their own are not kept, since each would hold that vintage in memory."""
    return (_design if sample.settings.real_time else _kept_design)(sample.view(origin), origin)


def _design(sample: Snapshot, origin: pd.Period) -> Design:
    known = sample.known(origin)
    scaling = Scaling.of(
        known.predictors[np.ix_(known.rows, known.observed)], CLIP if known.clips else np.inf
    )
    if np.ptp(known.outcomes) == 0:
        raise InputError(
            f"The target does not vary in the window that ends in {origin}. Choose a longer window."
        )
    return Design(sample, origin, known, scaling, float(known.outcomes.mean()), float(known.outcomes.std()))


_kept_design = lru_cache(maxsize=1024)(_design)
