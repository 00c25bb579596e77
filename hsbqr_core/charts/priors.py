"""How each prior shrinks: in theory, on the data, and on simulated data whose coefficients are known."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import slopes_at_level
from hsbqr_core.charts.blocks import UNLISTED, band, dots, line, model_line, padded
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, PRIORS
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Axis, Chart, Series
from hsbqr_core.sampling.shrinkage import shrinkage_density
from hsbqr_core.studies.designs import LEVELS
from hsbqr_core.studies.simulation import Simulation
from hsbqr_core.wording.headline import percent

_MEDIAN = LEVELS.index(0.5)
_ZEROS_SHOWN = 15  # after the last slope that matters; hundreds more would squeeze those out of sight


def shrinkage_factors(priors: Sequence[str]) -> Chart:
    """Each prior's density of the share by which it shrinks a coefficient."""
    table = pd.DataFrame({prior: shrinkage_density(prior) for prior in priors})
    series, numbers = [model_line(*each) for each in table.items()], table.rename(columns=MODEL_NAMES)
    x = Axis("Shrinkage factor: 0 keeps a coefficient, 1 removes it")
    y = Axis("Density", (0, 1.05 * table.max(axis=None)))
    caption = (
        "What each prior expects before seeing data, at a global scale of 1. The horseshoe's U, "
        "which gives it its name, says that a predictor is either kept whole or removed."
    )
    return Chart("How each prior shrinks", series, x, y, numbers.reset_index(), caption)


def coefficient_sizes(forecasts: Mapping[str, Forecast], sample: Sample) -> Chart:
    """Each fit's slopes at the at-risk level, from the largest to the smallest."""
    table = pd.DataFrame({prior: slopes_at_level(forecast, sample) for prior, forecast in forecasts.items()})
    series = []
    for prior, values in table.items():
        sizes = values.abs().sort_values(ascending=False).set_axis(range(1, len(table) + 1))
        series += [
            model_line(prior, sizes, 1.8),
            dots(MODEL_NAMES[prior], sizes, model_colour(prior), size=4, **UNLISTED),
        ]
    marks = {float(rank): str(rank) for rank in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)}
    x = Axis("Predictors, from largest coefficient to smallest", is_log=True, marks=marks)
    y = Axis("Size per standard deviation", (0, 1.05 * table.abs().max(axis=None)))
    numbers = table.rename(columns=MODEL_NAMES).rename_axis("code").reset_index()
    caption = "Posterior means in the latest fit, without their signs. A steep line leans on few predictors."
    return Chart(
        f"Fitted coefficients at the {percent(sample.settings.level)} quantile",
        series,
        x,
        y,
        numbers,
        caption,
    )


def simulated_profile(title: str, simulations: Sequence[Simulation], index: int) -> Chart:
    """Coefficient `index` (0 is the intercept) against the quantile level."""
    prior, levels = simulations[0].prior, pd.Index(LEVELS, name="level")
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
    x, y = Axis("Predictor", (0.5, shown + 0.5)), Axis("Slope", padded([0, *np.ravel(numbers.iloc[:, 1:])]))
    return Chart("Slopes at the median", lines, x, y, numbers, caption, height=330)


def _against_truth(
    x: pd.Index, simulations: Sequence[Simulation], part: tuple, size: float
) -> tuple[list[Series], pd.DataFrame]:
    """Lines of `part` of each prior's mean coefficients and of the true ones, and their numbers."""
    means = {each.prior: each.coefficients.mean(axis=0, dtype=float)[part] for each in simulations}
    table = pd.DataFrame({"true": simulations[0].design.true_coefficients()[part], **means}, index=x)
    lines = [model_line(prior, table[prior], size) for prior in means]
    return [*lines, line("True", table["true"], size=2.4, dash="dash")], table.reset_index()
