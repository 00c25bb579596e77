"""The standardised regression at one origin, built from nothing later than that origin."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.sampling.scaling import Scaling

CLIP = 5.0


@dataclass(frozen=True, eq=False)
class Design:
    sample: Sample
    origin: pd.Period
    rows: np.ndarray  # the sample's rows that train
    observed: np.ndarray  # the sample's columns that are observed in the first of them
    scaling: Scaling
    y_mean: float
    y_spread: float

    @property
    def used(self) -> np.ndarray:
        """The sample's columns that enter the regression."""
        return self.observed[self.scaling.varies]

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
        return (self.sample.outcome[self.rows] - self.y_mean) / self.y_spread

    @property
    def x(self) -> np.ndarray:
        return self._standardised(self.rows)

    def x_at(self, quarter: pd.Period) -> np.ndarray:
        return self._standardised(np.array([self.sample.row(quarter)]))[0]

    def doubt_at_origin(self) -> np.ndarray:
        """By predictor, the standard deviation of what was filled in at the origin: √(1 - ρ^2k), or 0."""
        doubt = np.zeros(len(self.observed))
        row = np.array([self.sample.row(self.origin)])
        for column in np.flatnonzero(np.isnan(self.sample.predictors[row[0], self.observed])):
            doubt[column] = np.sqrt(max(0, 1 - self._expected(column, row)[1][0] ** 2))
        return doubt[self.scaling.varies]

    def in_target_units(self, standardised: np.ndarray) -> np.ndarray:
        return self.y_mean + self.y_spread * standardised

    def _standardised(self, rows: np.ndarray) -> np.ndarray:
        values = self.sample.predictors[np.ix_(rows, self.observed)]
        missing = np.isnan(values)
        for column in np.flatnonzero(missing.any(axis=0) & self.scaling.varies):
            values[missing[:, column], column] = self._expected(column, rows[missing[:, column]])[0]
        return self.scaling.apply(values)

    def _expected(self, column: np.integer, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A missing value is mean + ρ^k (last - mean), k quarters after the last one. Also gives ρ^k."""
        series = self.sample.predictors[:, self.observed[column]]
        mean = np.nanmean(series[self.rows])
        pairs = np.array([series[self.rows[:-1]], series[self.rows[1:]]])[:, np.diff(self.rows) == 1]
        before, after = pairs[:, np.isfinite(pairs).all(axis=0)] - mean
        persistence = before @ after / (np.sqrt((before @ before) * (after @ after)) or 1)
        last = np.maximum.accumulate(np.where(np.isnan(series), -1, np.arange(len(series))))[rows]
        weight = np.where(last < 0, 0, persistence ** (rows - last))
        return mean + weight * np.nan_to_num(series[last] - mean), weight


def build_design(sample: Sample, origin: pd.Period) -> Design:
    """Those on a vintage of their own are not kept, since each would hold that vintage in memory."""
    seen = sample.view(origin)
    return _kept_design(seen, origin) if sample.vintages is None else _design(seen, origin)


def _design(sample: Sample, origin: pd.Period) -> Design:
    rows = sample.training_rows(origin)
    observed = np.flatnonzero(_is_observed(sample, rows))
    clip = CLIP if sample.settings.outliers == "clip" else np.inf
    scaling = Scaling.of(sample.predictors[np.ix_(rows, observed)], clip)
    outcome = sample.outcome[rows]
    if np.ptp(outcome) == 0:
        raise InputError(
            f"The target does not vary in the window that ends in {origin}. Choose a longer window."
        )
    return Design(sample, origin, rows, observed, scaling, float(outcome.mean()), float(outcome.std()))


_kept_design = lru_cache(maxsize=1024)(_design)


def _is_observed(sample: Sample, rows: np.ndarray) -> np.ndarray:
    """A cell that was set aside as a typing error does not cost its series its place."""
    first = sample.quarters[rows[0]]
    excused = {
        jump.column for jump in sample.jumps if jump.is_typo and 0 <= (first - jump.period.asfreq("Q")).n <= 2
    }
    observed = np.isfinite(sample.predictors[rows[0]])
    if excused:
        observed |= np.isin(sample.columns, list(excused)) & np.isfinite(sample.predictors[rows[:4]]).any(
            axis=0
        )
    return observed
