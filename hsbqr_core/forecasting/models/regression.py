"""A forecast from the Bayesian quantile regressions at one origin."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.design import Design, build_design
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.keys import origin_keys
from hsbqr_core.forecasting.models.base import AtOrigin, Forecaster, Forecasts, Question, task_per_origin
from hsbqr_core.forecasting.recipes import apply_recipe, paper_error, pooled_error
from hsbqr_core.forecasting.results import Fit, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.settings import Settings
from hsbqr_core.forecasting.work import Entry, Run, Task
from hsbqr_core.sampling.diagnostics import convergence
from hsbqr_core.sampling.posterior import Draws, sample_posterior
from hsbqr_core.sampling.schedule import EFFORTS

_ERROR_LEVELS = np.array([0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99])
_MOST_NUMBERS = 12_000_000  # kept coefficient draws; past this, very wide data are thinned harder


class Posterior(NamedTuple):
    design: Design
    draws: Draws


class Regression(Forecaster):
    """Serves every prior: the model's key names its module in `sampling.priors`."""

    def run(self, question: Question) -> Run[Forecasts]:
        sample = question.sample.but(prior=question.model, effort=question.effort)
        keys = origin_keys("summary", sample, question.origins)
        read = partial(from_summary, settings=sample.settings)
        return task_per_origin(sample, question.origins, keys, _fit, read)


FORECASTER = Regression()


def draws_task(sample: Sample, origin: pd.Period) -> Task:
    """The very draws behind that origin's forecast. They are large, so they are kept only on request."""
    return Task(origin_keys("draws", sample, [origin])[0], AtOrigin(_draw, sample, origin))


def _fit(sample: Sample, origin: pd.Period, threads: int) -> Entry:
    design = build_design(sample, origin)
    return summarise(design, draw_posterior(design, threads))


def _draw(sample: Sample, origin: pd.Period, threads: int) -> Entry:
    return vars(draw_posterior(build_design(sample, origin), threads))


def draw_posterior(design: Design, threads: int) -> Draws:
    """Each origin starts afresh on its own random stream, so no result depends on what else was run."""
    settings = design.sample.settings
    schedule, levels = EFFORTS[settings.effort], np.array(settings.quantiles)
    while len(levels) * schedule.chains_per_level * schedule.kept * len(design.used) > _MOST_NUMBERS:
        if schedule.kept % 4 or schedule.kept < 32:
            break
        schedule = replace(schedule, thin=2 * schedule.thin, kept=schedule.kept // 2)
    seed = [settings.seed, settings.horizon, design.origin.year, design.origin.quarter]
    return sample_posterior(
        design.y, design.x, levels, settings.prior, schedule, seed, settings.sampler, threads
    )


def fitted_by_level(design: Design, draws: Draws, x: np.ndarray) -> list[np.ndarray]:
    """Draws of each fitted quantile at the standardised predictors `x`, in the target's units."""
    return draws.by_level(design.in_target_units(draws.fitted(x)))


def summarise(design: Design, draws: Draws) -> Entry:
    """What is kept of a fit. It covers both recipes, so switching between them costs nothing."""
    levels = design.sample.settings.quantiles
    by_level = fitted_by_level(design, draws, design.x_at(design.origin))
    sizes, r_hats = convergence(by_level)
    pooled = apply_recipe("pooled", by_level, levels)
    summary = {
        "fitted": np.array([chains.mean() for chains in by_level]),
        "coefficients": (design.y_spread * draws.mean_coefficients()[:, 1:]).astype(np.float32),
        "effective_size": sizes,
        "r_hat": r_hats,
        "pooled": pooled.knots,
        "pooled_error": pooled_error(pooled, by_level, levels, _ERROR_LEVELS),
    }
    if len(levels) > 1:
        paper = apply_recipe("paper", by_level, levels)
        summary |= {"paper": paper.knots, "paper_error": paper_error(paper, by_level, sizes, _ERROR_LEVELS)}
    return summary


def from_summary(summary: Entry, origin: pd.Period, settings: Settings) -> Forecast:
    error = float(np.interp(settings.level, _ERROR_LEVELS, summary[f"{settings.recipe}_error"]))
    fit = Fit(summary["fitted"], summary["coefficients"], summary["effective_size"], summary["r_hat"], error)
    return Forecast(origin, Distribution(summary[settings.recipe]), summary["fitted"], fit)
