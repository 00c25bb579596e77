"""What-if forecasts: move the predictors at the origin, and read the same posterior draws again."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.analysis.shocks import Shock, direct_moves, with_co_movement
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.design import Design
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models import COMBINED, survey
from hsbqr_core.forecasting.models.regression import fitted_by_level
from hsbqr_core.forecasting.recipes import apply_recipe
from hsbqr_core.sampling.posterior import Draws
from hsbqr_core.sources.benchmark_data import BenchmarkData

SPF_MEDIAN = "spf"
_ANCHORS = (0.05, 0.5, 0.95)


@dataclass(frozen=True)
class Scenario:
    shocks: tuple[Shock, ...] = ()
    replay: pd.Period | None = None  # start from this quarter's conditions instead of the origin's
    co_move: bool = True
    centre: float | str | None = None  # the baseline's median: a house forecast, or SPF_MEDIAN


@dataclass(frozen=True, eq=False)
class Outcome:
    baseline: Distribution
    scenario: Distribution
    moves: pd.DataFrame  # by column: `move` in standard deviations, and whether it was `shocked` directly
    clipped: int  # series held at the edge of the range that the model was fitted on


def play(
    scenario: Scenario, design: Design, draws: Draws, baseline: Distribution, data: BenchmarkData
) -> Outcome:
    now = design.x_at(design.origin)
    direct = direct_moves(scenario.shocks, design)
    moves = with_co_movement(direct, design.x) if scenario.co_move else np.nan_to_num(direct)
    wanted = _conditions(scenario.replay, design) + moves
    x = np.clip(wanted, -design.scaling.clip, design.scaling.clip)

    shocked = _distribution(design, draws, x)
    if design.sample.settings.prior == COMBINED:
        # The benchmarks cannot be asked what if, so the horseshoe's whole response is carried over.
        response = shocked.quantile(_ANCHORS) - _distribution(design, draws, now).quantile(_ANCHORS)
        shocked = baseline.stretched_to(*(baseline.quantile(_ANCHORS) + response))

    shift = _centre(scenario.centre, design, baseline, data) - baseline.median
    table = pd.DataFrame({"move": x - now, "shocked": np.isfinite(direct)}, design.columns)
    return Outcome(baseline.shifted(shift), shocked.shifted(shift), table, int((x != wanted).sum()))


def _distribution(design: Design, draws: Draws, x: np.ndarray) -> Distribution:
    settings = design.sample.settings
    return apply_recipe(settings.recipe, fitted_by_level(design, draws, x), settings.quantiles)


def _conditions(replay: pd.Period | None, design: Design) -> np.ndarray:
    first = design.sample.quarters[0]
    if replay is not None and not first <= replay <= design.origin:
        raise InputError(f"Cannot replay {replay}. Choose a quarter from {first} to {design.origin}.")
    return design.x_at(replay or design.origin)


def _centre(centre: float | str | None, design: Design, baseline: Distribution, data: BenchmarkData) -> float:
    if centre != SPF_MEDIAN:
        return baseline.median if centre is None else float(centre)
    median = survey.median(design.sample, data, design.origin)
    if median is None:
        absent = f"No SPF median is stored for the survey of {design.origin + 1}. {survey.HOW_TO_GET}"
        raise InputError(survey.mismatch(design.sample) or absent)
    return median
