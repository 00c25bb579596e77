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
    sample, horizon = request.sample, request.sample.settings.horizon
    if reason := model.unavailable(sample, request.data):
        raise InputError(reason)
    if sample.settings.outcome == "level":
        changes = answer(model, request.replace(sample=of_changes(sample)))
        return changes.then(lambda found: tuple(as_level(each, sample) for each in found))
    if not (sample.settings.uses_paths and model.joins_paths):
        return model.forecasts(request)
    run = paths_run(model, request, horizon).then(lambda found: tuple(map(averaged, found)))
    return run.remembered((model.key, sample, request.uses_backtest, len(request.origins)))


def paths_run(model: Model, request: ForecastRequest, length: int) -> Run[list[Paths]]:
    """Paths of `length` quarters, from each origin whose quarters are all forecast."""
    singles = [request.sample.single(horizon) for horizon in range(1, length + 1)]

    def join(found: Sequence[Forecasts]) -> list[Paths]:
        by_origin = [{each.origin: each for each in forecasts} for forecasts in found]
        return [
            Paths(
                tuple(each[origin] for each in by_origin),
                correlation_factor(singles[0].known_outcomes(origin), length),
            )
            for origin in by_origin[0]
            if all(origin in each for each in by_origin)
        ]

    return joined([model.forecasts(request.replace(sample=single)) for single in singles]).then(join)


def of_changes(sample: Sample) -> Sample:
    """The sample behind the outcome "level": the average change up to the horizon."""
    return sample.replace(outcome="average" if sample.settings.horizon > 1 else "quarter")


def averaged(paths: Paths) -> Forecast:
    """Each quarter has predictors of its own, so the slopes stay with the quarters."""
    fitted = [each.fitted for each in paths.quarters if each.fitted is not None]
    fit = Fit.of_mean([each.fit for each in paths.quarters if each.fit])
    parts = [each.drivers for each in paths.quarters if each.drivers]
    value, centre = np.mean([(part.value, part.centre) for part in parts], axis=0)
    drivers = Drivers(value, np.empty(0), centre, parts[0].share)
    distribution = from_paths(paths.draws().mean(axis=1))
    return Forecast(
        paths.origin, distribution, np.mean(fitted, axis=0) if fitted else None, fit, drivers, paths
    )


def as_level(change: Forecast, sample: Sample) -> Forecast:
    """The level at the origin, plus the horizon times the average change."""
    start, steps = sample.level_at(change.origin), sample.settings.horizon
    fit, own = change.fit, change.drivers
    return replace(
        change,
        distribution=Distribution(start + steps * change.distribution.knots),
        fit=fit and replace(fit, gar_error=steps * fit.gar_error),
        drivers=own and Drivers(start + steps * own.value, steps * own.slopes, steps * own.centre, own.share),
    )


def members_of(forecast: Forecast, sample: Sample) -> dict[str, Distribution]:
    """A blend's members' forecasts of the same outcome, by model. Their paths share the blend's copula."""
    paths, found = forecast.paths, {}
    for key, own in (paths.quarters[0] if paths else forecast).members.items():
        if paths:
            own = from_paths(
                paths.with_margins([each.members[key] for each in paths.quarters]).draws().mean(axis=1)
            )
        is_level = sample.settings.outcome == "level"
        found[key] = as_level(Forecast(forecast.origin, own), sample).distribution if is_level else own
    return found
