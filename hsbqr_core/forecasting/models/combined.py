"""The combined forecast: average the members' quantiles, then correct coverage from past errors.

The correction stretches each half of the distribution by the factor that would have put 5% of the
outcomes known at the origin beyond it. With n such outcomes the factor counts for n / (n + patience).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.base import (
    FittedModel,
    ForecastRequest,
    Forecasts,
    Model,
    Selectable,
)
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings

_ANCHORS = (0.05, 0.5, 0.95)
_TAIL = 0.05
# These, and the use of every benchmark, were chosen on outcomes before 2000 by benchmarks/combination.py.
HORSESHOE_WEIGHT = 0.5
PATIENCE = 100


@dataclass(frozen=True)
class Combination(Selectable):
    regression: Selectable
    benchmarks: tuple[Model, ...] = ()

    needs_backtest = True
    borrows_scenario_response = True

    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        sample = request.sample
        both = joined([self._averaged(request), self._averaged(request.past(sample.settings.horizon))])
        return both.then(lambda parts: correct_coverage(parts[0], parts[1], sample))

    def posterior(self, request: ForecastRequest) -> Run[FittedModel]:
        return self.regression.posterior(request).then(lambda own: _CombinedFit(own.design, own))

    def has_coarse_grid(self, settings: Settings) -> bool:
        return self.regression.has_coarse_grid(settings)

    def _averaged(self, request: ForecastRequest) -> Run[Forecasts]:
        usable = [each for each in self.benchmarks if not each.unavailable(request.sample, request.data)]
        members = joined([model.forecasts(request) for model in (self.regression, *usable)])
        return members.then(lambda found: average(found[0], found[1:]))


@dataclass(frozen=True, eq=False)
class _CombinedFit(FittedModel):
    """The benchmarks cannot be asked what if, so the regression's whole response is carried over."""

    own: FittedModel

    def under(self, x: np.ndarray, baseline: Distribution) -> Distribution:
        now = self.design.x_at(self.design.origin)
        moved, unmoved = (self.own.under(each, baseline).quantile(_ANCHORS) for each in (x, now))
        return baseline.stretched_to(*(baseline.quantile(_ANCHORS) + (moved - unmoved)))

    def slope_draws(self) -> list[np.ndarray]:
        return self.own.slope_draws()


def average(
    regressions: Sequence[Forecast],
    benchmarks: Sequence[Sequence[Forecast]],
    weight: float = HORSESHOE_WEIGHT,
) -> Forecasts:
    """The horseshoe has `weight`, and the benchmarks with a forecast from that origin share the rest."""
    by_origin = [{forecast.origin: forecast for forecast in forecasts} for forecasts in benchmarks]
    averaged = []
    for own in regressions:
        others = [found[own.origin].distribution.knots for found in by_origin if own.origin in found]
        share = weight if others else 1.0
        knots = share * own.distribution.knots + sum((1 - share) / len(others) * other for other in others)
        fit = own.fit and replace(own.fit, gar_error=share * own.fit.gar_error)
        drivers = own.drivers and replace(own.drivers, share=share)
        averaged.append(Forecast(own.origin, Distribution(knots), None, fit, drivers))
    return tuple(averaged)


def correct_coverage(
    forecasts: Sequence[Forecast], history: Sequence[Forecast], sample: Sample, patience: float = PATIENCE
) -> Forecasts:
    """Correct each of `forecasts` by the part of the uncorrected `history` that could train at its origin."""
    past = np.full((len(sample.quarters), 3), np.nan)
    for each in history:
        past[sample.row(each.origin)] = each.distribution.quantile([0.5, _TAIL, 1 - _TAIL])
    medians, reach = past[:, :1], past[:, 1:] - past[:, :1]
    corrected = []
    for forecast in forecasts:
        # How far each outcome went towards each tail quantile: 1 is on it.
        known = (sample.known_outcomes(forecast.origin)[:, None] - medians) / reach
        known = known[np.isfinite(known[:, 0])]
        stretch = np.ones(2)
        if len(known):
            wanted = np.maximum(np.quantile(known, 1 - _TAIL, axis=0), 0)
            stretch += (wanted - 1) * len(known) / (len(known) + patience)
        low, median, high = forecast.distribution.quantile([_TAIL, 0.5, 1 - _TAIL])
        low, high = median + stretch * (np.array([low, high]) - median)
        corrected.append(
            replace(forecast, distribution=forecast.distribution.stretched_to(low, median, high))
        )
    return tuple(corrected)
