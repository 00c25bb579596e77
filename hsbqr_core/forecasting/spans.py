"""Outcomes that span several quarters, read from any model's single-quarter forecasts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.copula import correlation_factor
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.base import ForecastRequest, Forecasts, Model
from hsbqr_core.forecasting.results import Drivers, Fit, Forecast, Paths
from hsbqr_core.forecasting.smoothing import from_paths
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample


def answer(model: Model, request: ForecastRequest) -> Run[Forecasts]:
    """The model's forecasts of the sample's outcome, whichever that is."""
    sample = request.sample
    if reason := model.unavailable(sample, request.data):
        raise InputError(reason)
    if _reads_paths(model, sample):
        run = paths_run(model, request, sample.settings.horizon)
        forecasts = run.then(lambda by_origin: tuple(summed(paths, sample) for paths in by_origin))
        return forecasts.remembered((model.key, sample, request.uses_backtest, len(request.origins)))
    if sample.settings.outcome == "level" or sample.adds_known_quarters:
        run_of_averages = answer(model, request.replace(sample=of_average(sample)))
        return run_of_averages.then(lambda averages: tuple(from_average(mean, sample) for mean in averages))
    return model.forecasts(request)


def _reads_paths(model: Model, sample: Sample) -> bool:
    """A benchmark forecasts an average directly, so it joins quarters only where they weigh unequally."""
    if model.joins_paths:
        return sample.uses_paths
    return sample.adds_known_quarters and bool(np.ptp(sample.quarter_weights) > 0)


def paths_run(model: Model, request: ForecastRequest, length: int) -> Run[list[Paths]]:
    """Paths of `length` quarters, from each origin whose quarters are all forecast."""
    singles = [request.sample.single(horizon) for horizon in range(1, length + 1)]

    def join(by_horizon: Sequence[Forecasts]) -> list[Paths]:
        quarters = [{forecast.origin: forecast for forecast in forecasts} for forecasts in by_horizon]
        return [
            Paths(
                tuple(by_origin[origin] for by_origin in quarters),
                correlation_factor(singles[0].known_outcomes(origin), length),
            )
            for origin in quarters[0]
            if all(origin in by_origin for by_origin in quarters)
        ]

    return joined([model.forecasts(request.replace(sample=single)) for single in singles]).then(join)


def summed(paths: Paths, sample: Sample) -> Forecast:
    """The forecast of the sample's outcome: its known part, plus the weighted quarters of each path."""
    weights = sample.quarter_weights
    start = sample.known_part(paths.origin)
    quarters = paths.quarters
    forecast = Forecast(paths.origin, _sum_of(paths, weights).shifted(start), paths=paths)
    fits = [quarter.fit for quarter in quarters if quarter.fit]
    accounts = [quarter.drivers for quarter in quarters if quarter.drivers]
    if not accounts:  # a benchmark's
        return forecast
    fitted = [quarter.fitted for quarter in quarters if quarter.fitted is not None]
    value, centre = weights @ np.array([(account.value, account.centre) for account in accounts])
    # Each quarter has predictors of its own, so the slopes stay with the quarters.
    drivers = Drivers(start + value, np.empty(0), centre, accounts[0].share)
    return replace(
        forecast,
        fitted=weights @ np.array(fitted) if fitted else None,
        fit=Fit.of_sum(fits, weights),
        drivers=drivers,
    )


def _sum_of(paths: Paths, weights: np.ndarray) -> Distribution:
    if len(weights) == 1:  # nothing to join, so every quantile is the quarter's own
        return Distribution(weights[0] * paths.quarters[0].distribution.knots)
    return from_paths((paths.draws() * weights).sum(axis=1))


def of_average(sample: Sample) -> Sample:
    """The sample of the average quarter up to the horizon, for an outcome whose quarters weigh alike."""
    horizon = sample.settings.horizon
    outcome = "average" if horizon > 1 else "quarter"
    return sample.single(horizon).replace(outcome=outcome, averaging=sample.settings.averaging)


def from_average(average: Forecast, sample: Sample) -> Forecast:
    """The forecast of the sample's outcome, from that of `of_average`."""
    start = sample.known_part(average.origin)
    scale = float(sample.quarter_weights.sum())
    fit = average.fit
    account = average.drivers
    return replace(
        average,
        distribution=Distribution(start + scale * average.distribution.knots),
        fit=fit and replace(fit, gar_error=scale * fit.gar_error),
        drivers=account
        and Drivers(
            start + scale * account.value, scale * account.slopes, scale * account.centre, account.share
        ),
    )


def members_of(forecast: Forecast, sample: Sample) -> dict[str, Distribution]:
    """A blend's members' forecasts of the same outcome, by model. Their paths share the blend's copula."""
    paths = forecast.paths
    if paths is None:
        scale = sample.settings.horizon if sample.settings.outcome == "level" else 1
        unshifted = {key: Distribution(scale * member.knots) for key, member in forecast.members.items()}
    else:
        unshifted = {
            key: _sum_of(
                paths.with_margins([quarter.members[key] for quarter in paths.quarters]),
                sample.quarter_weights,
            )
            for key in paths.quarters[0].members
        }
    return {key: member.shifted(sample.known_part(forecast.origin)) for key, member in unshifted.items()}
