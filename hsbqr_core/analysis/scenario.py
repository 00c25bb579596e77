"""What-if forecasts: move the predictors at the origin, and read the same posterior draws again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.analysis.shocks import Shock, direct_moves, with_co_movement
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.results import Forecast, Paths
from hsbqr_core.forecasting.spans import summed
from hsbqr_core.information.design import Design
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData

SPF_MEDIAN = "spf"


@dataclass(frozen=True)
class Scenario:
    shocks: tuple[Shock, ...] = ()
    replay: pd.Period | None = None  # start from this quarter's conditions instead of the origin's
    co_move: bool = True
    centre: float | str | None = None  # the baseline's median: a house forecast, or SPF_MEDIAN
    house_view: HouseView | None = None  # that it was saved with; it takes the place of `centre`


@dataclass(frozen=True, eq=False)
class ScenarioResult:
    baseline: Distribution
    scenario: Distribution
    moves: pd.DataFrame  # by column: `move` in standard deviations, and whether it was `shocked` directly
    clipped: int  # series held at the edge of the range that the model was fitted on
    shift: float = 0.0  # what centring added to both distributions

    @property
    def cases(self) -> dict[str, Distribution]:
        return {"Baseline": self.baseline, "Scenario": self.scenario}

    def shifted(self, amount: float) -> "ScenarioResult":
        """Both distributions moved alike, in the outcome's units."""
        both = {name: getattr(self, name).shifted(amount) for name in ("baseline", "scenario")}
        return replace(self, **both, shift=self.shift + amount)


def play_forecast(
    scenario: Scenario,
    sample: Sample,
    baseline: Forecast,
    posteriors: Sequence[FittedModel],
    data: BenchmarkData,
) -> ScenarioResult:
    """`posteriors` are the fits behind `baseline`: one, or one for each quarter of its paths."""
    if baseline.paths is not None:
        result = summed(play_paths(scenario, baseline.paths, posteriors), sample).distribution
    else:  # one fit, which for a rate's level is of the average change
        start = sample.known_part(baseline.origin)
        scale = sample.quarter_weights.sum()
        unshocked = Distribution((baseline.distribution.knots - start) / scale)
        result = Distribution(start + scale * _respond(scenario, posteriors[0], unshocked).knots)

    design = posteriors[0].design
    direct, wanted, x = moved_predictors(scenario, design)
    moves = pd.DataFrame(
        {"move": x - design.x_at(design.origin), "shocked": np.isfinite(direct)}, design.columns
    )
    before = baseline.distribution
    shift = _centre(scenario.centre, sample, baseline, data) - before.median
    clipped = int((x != wanted)[design.newest].sum())
    return ScenarioResult(before, result, moves.iloc[design.newest], clipped).shifted(shift)


def play_paths(scenario: Scenario, paths: Paths, posteriors: Sequence[FittedModel]) -> Paths:
    """Every quarter responds through its own fit, and the quarters stay joined as before."""
    pairs = zip(posteriors, paths.quarters, strict=True)
    return paths.with_margins(
        [_respond(scenario, posterior, quarter.distribution) for posterior, quarter in pairs]
    )


def centred(paths: Paths, outcome: ScenarioResult, sample: Sample) -> Paths:
    """Every quarter shifted alike, by as much as gives the outcome its centring."""
    step = outcome.shift / sample.quarter_weights.sum()
    return paths.with_margins([quarter.distribution.shifted(step) for quarter in paths.quarters])


def moved_predictors(scenario: Scenario, design: Design) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The direct shocks, the predictors that the scenario asks for, and those that the model accepts."""
    direct, newest = direct_moves(scenario.shocks, design), design.newest
    moves = np.nan_to_num(direct)
    if scenario.co_move:  # a quarter that news has overtaken is past, and stays as it was
        moves[newest] = with_co_movement(direct[newest], design.x[:, newest])
    wanted = _conditions(scenario.replay, design) + moves
    return direct, wanted, np.clip(wanted, -design.scaling.clip, design.scaling.clip)


def _respond(scenario: Scenario, posterior: FittedModel, baseline: Distribution) -> Distribution:
    return posterior.under(moved_predictors(scenario, posterior.design)[2], baseline)


def _conditions(replay: pd.Period | None, design: Design) -> np.ndarray:
    first = design.sample.quarters[0]
    if replay is not None and not first <= replay <= design.origin:
        raise InputError(f"Cannot replay {replay}. Choose a quarter from {first} to {design.origin}.")
    return design.x_at(replay or design.origin)


def _centre(centre: float | str | None, sample: Sample, baseline: Forecast, data: BenchmarkData) -> float:
    if centre != SPF_MEDIAN:
        return baseline.distribution.median if centre is None else float(centre)
    median = survey.median(sample, data, baseline.origin)
    if median is None:
        absent = f"No SPF median is stored for the survey of {baseline.origin + 1}. {survey.HOW_TO_GET}"
        raise InputError(survey.mismatch(sample, baseline.origin) or absent)
    return median
