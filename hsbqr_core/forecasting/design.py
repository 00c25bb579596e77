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
        return [self.sample.columns[index] for index in self.used]

    @property
    def y(self) -> np.ndarray:
        return (self.sample.outcome[self.rows] - self.y_mean) / self.y_spread

    @property
    def x(self) -> np.ndarray:
        return self.scaling.apply(self.sample.predictors[np.ix_(self.rows, self.observed)])

    def x_at(self, quarter: pd.Period) -> np.ndarray:
        return self.scaling.apply(self.sample.predictors[self.sample.row(quarter), self.observed])

    def in_target_units(self, standardised: np.ndarray) -> np.ndarray:
        return self.y_mean + self.y_spread * standardised


@lru_cache(maxsize=512)
def build_design(sample: Sample, origin: pd.Period) -> Design:
    sample = sample.view(origin)
    rows = sample.training_rows(origin)
    observed = np.flatnonzero(np.isfinite(sample.predictors[rows[0]]))
    clip = CLIP if sample.settings.outliers == "clip" else np.inf
    scaling = Scaling.of(sample.predictors[np.ix_(rows, observed)], clip)
    outcome = sample.outcome[rows]
    if np.ptp(outcome) == 0:
        raise InputError(
            f"The target does not vary in the window that ends in {origin}. Choose a longer window."
        )
    return Design(sample, origin, rows, observed, scaling, float(outcome.mean()), float(outcome.std()))
