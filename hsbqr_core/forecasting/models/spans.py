"""Outcomes that span several quarters, read from any model's single-quarter forecasts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.copula import correlation_factor, normal_scores
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.base import Forecasts, Question
from hsbqr_core.forecasting.results import Fit, Forecast, Paths
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.smoothing import from_paths
from hsbqr_core.forecasting.work import Run, joined


def paths_run(question: Question, length: int, learned: int) -> Run[list[Paths]]:
    """Paths of `length` quarters, whose first `learned` are joined as their past errors were."""
    singles = [question.sample.single(horizon) for horizon in range(1, length + 1)]
    asked = [question.but(sample=single) for single in singles]
    past = asked[learned - 1].past(learned)
    history = [past.but(sample=single) for single in singles[:learned]]
    parts = joined([each.run() for each in (*asked, *history)])
    return parts.then(lambda found: _join(singles, found[:length], found[length:]))


def average_run(question: Question) -> Run[Forecasts]:
    horizon = question.sample.settings.horizon
    run = paths_run(question, horizon, horizon).then(lambda found: tuple(map(averaged, found)))
    return run.remembered((question.model, question.sample, question.learns, len(question.origins)))


def level_run(question: Question) -> Run[Forecasts]:
    sample = question.sample
    changes = question.but(sample=of_changes(sample)).run()
    return changes.then(lambda found: tuple(as_level(each, sample) for each in found))


def of_changes(sample: Sample) -> Sample:
    """The sample behind the outcome "level": the average change up to the horizon."""
    return sample.but(outcome="average" if sample.settings.horizon > 1 else "quarter")


def averaged(paths: Paths) -> Forecast:
    fitted = [each.fitted for each in paths.quarters if each.fitted is not None]
    fit = _averaged_fit([each.fit for each in paths.quarters if each.fit])
    distribution = from_paths(paths.draws().mean(axis=1))
    return Forecast(paths.origin, distribution, np.mean(fitted, axis=0) if fitted else None, fit, paths)


def as_level(change: Forecast, sample: Sample) -> Forecast:
    """The level at the origin, plus the horizon times the average change."""
    start, steps, fit = sample.level_at(change.origin), sample.settings.horizon, change.fit
    return replace(
        change,
        distribution=Distribution(start + steps * change.distribution.knots),
        fit=fit
        and replace(
            fit,
            means=start + steps * fit.means,
            coefficients=steps * fit.coefficients,
            gar_error=steps * fit.gar_error,
        ),
    )


def _averaged_fit(fits: Sequence[Fit]) -> Fit:
    """The worst of the diagnostics. Each quarter has predictors of its own, so it keeps its coefficients."""
    return Fit(
        means=np.mean([fit.means for fit in fits], axis=0),
        coefficients=np.empty((len(fits[0].means), 0)),
        effective_size=np.min([fit.effective_size for fit in fits], axis=0),
        r_hat=np.max([fit.r_hat for fit in fits], axis=0),
        gar_error=float(np.linalg.norm([fit.gar_error for fit in fits]) / len(fits)),
        share=fits[0].share,
    )


def _join(singles: Sequence[Sample], asked: Sequence[Forecasts], history: Sequence[Forecasts]) -> list[Paths]:
    by_origin = [{each.origin: each for each in forecasts} for forecasts in asked]
    knots = [_knots_by_row(forecasts, singles[0]) for forecasts in history]
    paths = []
    for origin in by_origin[0]:
        if all(origin in found for found in by_origin):
            scores = _past_scores(singles, knots, origin)
            factor = correlation_factor(singles[0].known_outcomes(origin), scores, len(singles))
            paths.append(Paths(tuple(found[origin] for found in by_origin), factor, len(scores)))
    return paths


def _knots_by_row(forecasts: Forecasts, sample: Sample) -> np.ndarray:
    knots = np.full((len(sample.quarters), len(LEVELS)), np.nan)
    for each in forecasts:
        knots[sample.row(each.origin)] = each.distribution.knots
    return knots


def _past_scores(singles: Sequence[Sample], knots: Sequence[np.ndarray], origin: pd.Period) -> np.ndarray:
    """One row for each past origin whose outcomes were all published at `origin`."""
    pairs = zip(singles, knots, strict=False)
    scores = np.column_stack([normal_scores(past, single.known_outcomes(origin)) for single, past in pairs])
    return scores[np.isfinite(scores).all(axis=1)]
