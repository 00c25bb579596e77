"""What a simulation shows, in sentences and charts. Errors here are RMCB over all levels together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hsbqr_core.charts.blocks import UNLISTED, band, line, model_line, padded
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, PRIORS
from hsbqr_core.report.chart import Axis, Chart, Series
from hsbqr_core.studies.designs import LEVELS
from hsbqr_core.studies.simulation import Simulation
from hsbqr_core.studies.simulation_scores import rmcb_of_no_slopes
from hsbqr_core.wording.headline import percent
from hsbqr_core.wording.statistics import decimal

_MOST_CHAIN_NOISE = 0.1  # of the squared error, which is 5% of RMCB
_MEDIAN = LEVELS.index(0.5)
_ZEROS_SHOWN = 15  # after the last slope that matters; hundreds more would squeeze those out of sight


def simulation_verdict(simulations: Sequence[Simulation]) -> tuple[str, str]:
    """The answer and its detail, for priors on one design."""
    best, *others = sorted(simulations, key=_error)
    name = PRIORS[best.prior]
    error = decimal(_error(best))
    mark = f"Setting every slope to zero would miss by {decimal(rmcb_of_no_slopes(best.design))}."
    if not others:
        return f"{name} misses a typical coefficient by {error}.", mark
    second = others[0]
    gap = "unlikely to be luck" if _is_clear_gap(best, second) else "small enough to be luck"
    return (
        f"{name} comes closest to the truth, missing a typical coefficient by {error}.",
        f"{PRIORS[second.prior]} is next at {decimal(_error(second))}; over {best.repeats} repeats that gap "
        f"is {gap}. {mark}",
    )


def chain_warning(scores: pd.DataFrame) -> str | None:
    """For a frame from `score_simulations`."""
    noise = scores["chain_noise"].max()
    if noise <= _MOST_CHAIN_NOISE:
        return None
    return (
        f"Up to {noise:.0%} of the squared coefficient error is noise from short chains. "
        "More effort would lower it."
    )


def _error(simulation: Simulation) -> float:
    return float(np.sqrt(simulation.coefficient_loss.mean()))


def _is_clear_gap(best: Simulation, second: Simulation) -> bool:
    """A paired t-test at 5%, since both priors met the same data sets."""
    gaps = (second.coefficient_loss - best.coefficient_loss).mean(axis=1)
    return bool(gaps.mean() > stdtrit(len(gaps) - 1, 0.975) * gaps.std(ddof=1) / np.sqrt(len(gaps)))


def simulated_profile(title: str, simulations: Sequence[Simulation], index: int) -> Chart:
    """Coefficient `index` (0 is the intercept) against the quantile level."""
    prior = simulations[0].prior
    levels = pd.Index(LEVELS, name="level")
    low, high = np.quantile(simulations[0].coefficients[:, :, index], [0.05, 0.95], axis=0)
    lines, numbers = _against_truth(levels, simulations, np.s_[:, index], 2.4)
    shade = band(MODEL_NAMES[prior], low, pd.Series(high, levels), model_colour(prior), 0.18, **UNLISTED)
    x = Axis("Quantile", is_percent=True, marks={level: percent(level) for level in LEVELS})
    caption = f"Lines: averages. Band: 90% of the {PRIORS[prior].lower()}'s repeats."
    numbers = numbers.assign(**{f"{prior}_low": low, f"{prior}_high": high})
    return Chart(
        title, [shade, *lines], x, Axis("Coefficient"), numbers, caption, height=330, legend_columns=3
    )


def simulated_slopes(simulations: Sequence[Simulation]) -> Chart:
    """Every slope at the median."""
    truth = simulations[0].design.true_coefficients()[_MEDIAN, 1:]
    shown = min(np.flatnonzero(truth.round(6))[-1] + 1 + _ZEROS_SHOWN, len(truth))
    predictors = pd.RangeIndex(1, len(truth) + 1, name="predictor")
    lines, numbers = _against_truth(predictors, simulations, np.s_[_MEDIAN, 1:], 1.4)
    caption = "Averages over the repeats. A line nearer to zero than the truth shows shrinkage."
    if shown < len(truth):
        caption += (
            f" The first {shown} of {len(truth)} predictors are in view; the other true slopes are zero."
        )
    x = Axis("Predictor", (0.5, shown + 0.5))
    y = Axis("Slope", padded([0, *np.ravel(numbers.iloc[:, 1:])]))
    return Chart("Slopes at the median", lines, x, y, numbers, caption, height=330)


def _against_truth(
    x: pd.Index, simulations: Sequence[Simulation], part: tuple, size: float
) -> tuple[list[Series], pd.DataFrame]:
    """Lines of `part` of each prior's mean coefficients and of the true ones, and their numbers."""
    means = {
        simulation.prior: simulation.coefficients.mean(axis=0, dtype=float)[part]
        for simulation in simulations
    }
    table = pd.DataFrame({"true": simulations[0].design.true_coefficients()[part], **means}, index=x)
    lines = [model_line(prior, table[prior], size) for prior in means]
    return [*lines, line("True", table["true"], size=2.4, dash="dash")], table.reset_index()
