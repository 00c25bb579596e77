"""What a model hands back: one forecast, or one for every origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hsbqr_core.forecasting.copula import draw_paths
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.information.sample import Sample


@dataclass(frozen=True, eq=False)
class Fit:
    """How well a sampler settled. Arrays have an entry for each quantity that it watched."""

    effective_size: np.ndarray
    r_hat: np.ndarray
    gar_error: float  # Monte Carlo standard error of the Growth-at-Risk

    @classmethod
    def of_sum(cls, fits: Sequence["Fit"], weights: np.ndarray) -> "Fit":
        """The diagnostics of a weighted sum of independent fits."""
        sizes = np.concatenate([fit.effective_size for fit in fits])
        r_hats = np.concatenate([fit.r_hat for fit in fits])
        return cls(sizes, r_hats, float(np.linalg.norm(weights * [fit.gar_error for fit in fits])))


@dataclass(frozen=True, eq=False)
class Drivers:
    """A model's account of its at-risk figure: `value` is a starting point plus slopes × predictors."""

    value: float  # may differ from the distribution's quantile, by the model's remainder
    slopes: np.ndarray  # in target units per standard deviation of each predictor of the design
    centre: float  # of the distribution when every predictor is at its average
    share: float = 1.0  # the weight of this account, where the rest of a mix has none


@dataclass(frozen=True, eq=False)
class Forecast:
    """One model's forecast from one origin, in the target's units."""

    origin: pd.Period
    distribution: Distribution
    fitted: np.ndarray | None = None  # of a quantile regression: its forecast at each level, unsorted
    fit: Fit | None = None
    drivers: Drivers | None = None
    paths: "Paths | None" = None  # where the distribution is read from them
    members: Mapping[str, Distribution] = field(default_factory=dict)  # of a blend; see `spans.members_of`
    carried_from: pd.Period | None = None  # the earlier origin whose fit it rests on, if it has none itself

    @property
    def is_refitted(self) -> bool:
        """Whether every fit behind it was made at its own origin."""
        quarters = self.paths.quarters if self.paths else (self,)
        return all(quarter.carried_from is None for quarter in quarters)


@dataclass(frozen=True, eq=False)
class Paths:
    """Single-quarter forecasts from one origin, at horizons 1, 2, ..., and how they move together."""

    quarters: tuple[Forecast, ...]
    factor: np.ndarray  # the Cholesky factor of the copula's correlation

    @property
    def origin(self) -> pd.Period:
        return self.quarters[0].origin

    def draws(self) -> np.ndarray:
        """The paths, of shape (paths, quarters), in the units of a single quarter's outcome."""
        return draw_paths([quarter.distribution for quarter in self.quarters], self.factor)

    def first(self, count: int) -> "Paths":
        """The paths of the first `count` quarters alone."""
        return replace(self, quarters=self.quarters[:count], factor=self.factor[:count, :count])

    def with_margins(self, margins: Sequence[Distribution]) -> "Paths":
        """The same dependence, with another distribution for each quarter."""
        pairs = zip(self.quarters, margins, strict=True)
        return replace(
            self, quarters=tuple(replace(quarter, distribution=margin) for quarter, margin in pairs)
        )


@dataclass(frozen=True, eq=False)
class Backtest:
    """One model's forecasts, oldest origin first. A benchmark may skip origins for which it lacks data."""

    model: str
    sample: Sample
    forecasts: tuple[Forecast, ...]

    @cached_property
    def origins(self) -> pd.PeriodIndex:
        return pd.PeriodIndex([forecast.origin for forecast in self.forecasts], freq="Q")

    @property
    def target_dates(self) -> pd.PeriodIndex:
        return self.origins + self.sample.settings.horizon

    @cached_property
    def actual(self) -> np.ndarray:
        """The outcome of each forecast; NaN while unknown."""
        return self.sample.outcome[self.sample.quarters.get_indexer(self.origins)]

    def quantiles(self, levels: ArrayLike) -> np.ndarray:
        """The forecasts' quantiles, of shape (origins,) for one level and (origins, levels) for several."""
        values = [forecast.distribution.quantile(levels) for forecast in self.forecasts]
        return np.array(values).reshape(len(values), *np.shape(levels))

    def until_first_gap(self) -> "Backtest":
        """The forecasts before the first that is missing. A chart would bridge the gap to later ones."""
        pairs = zip(self.forecasts, self.sample.origins, strict=False)
        return replace(self, forecasts=tuple(forecast for forecast, due in pairs if forecast.origin == due))

    def at(self, origin: pd.Period) -> Forecast | None:
        """The forecast from `origin`, or None where there is none."""
        return next((forecast for forecast in self.forecasts if forecast.origin == origin), None)
