"""Estimated against true coefficients, for priors on one simulated design."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.charts.theme import MODEL_COLOURS, ZERO_LINE, Chart, ink, model_line, new_figure, translucent
from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.studies.designs import LEVELS
from hsbqr_core.studies.simulation import Simulation

_MEDIAN = LEVELS.index(0.5)
_ZEROS_SHOWN = 15  # after the last slope that matters; hundreds more would squeeze those out of sight


def profile_chart(title: str, simulations: Sequence[Simulation], index: int) -> Chart:
    """Coefficient `index` (0 is the intercept) against the quantile level."""
    first = simulations[0]
    low, high = np.quantile(first.coefficients[:, :, index], [0.05, 0.95], axis=0)
    figure = new_figure("Quantile", "Coefficient", 330)
    figure.add_scatter(
        x=[*LEVELS, *LEVELS[::-1]],
        y=[*low, *high[::-1]],
        mode="none",
        fill="toself",
        fillcolor=translucent(MODEL_COLOURS[first.prior], 0.18),
        hoverinfo="skip",
        showlegend=False,
    )
    numbers = _add_lines(figure, pd.Index(LEVELS, name="level"), simulations, np.s_[:, index])
    figure.update_xaxes(tickformat=".0%", tickvals=LEVELS)
    # Three names a row, so that the legend of a half-width chart takes two rows.
    figure.update_layout(legend={"entrywidthmode": "fraction", "entrywidth": 0.32})
    caption = f"Lines: averages. Band: 90% of the {PRIORS[first.prior].lower()}'s repeats."
    band = {f"{first.prior}_low": low, f"{first.prior}_high": high}
    return Chart(title, figure, numbers.assign(**band), caption)


def slopes_chart(simulations: Sequence[Simulation]) -> Chart:
    truth = simulations[0].design.true_coefficients()[_MEDIAN, 1:]
    shown = min(np.flatnonzero(truth.round(6))[-1] + 1 + _ZEROS_SHOWN, len(truth))
    figure = new_figure("Predictor", "Slope", 330)
    predictors = pd.RangeIndex(1, len(truth) + 1, name="predictor")
    numbers = _add_lines(figure, predictors, simulations, np.s_[_MEDIAN, 1:], width=1.4)
    figure.update_xaxes(range=[0.5, shown + 0.5]).update_yaxes(rangemode="tozero", **ZERO_LINE)
    caption = "Averages over the repeats. A line nearer to zero than the truth shows shrinkage."
    if shown < len(truth):
        caption += (
            f" The first {shown} of {len(truth)} predictors are in view; the other true slopes are zero."
        )
    return Chart("Slopes at the median", figure, numbers, caption)


def _add_lines(
    figure: go.Figure, x: pd.Index, simulations: Sequence[Simulation], part: tuple, width: float = 2.4
) -> pd.DataFrame:
    """Draws `part` of each prior's mean coefficients and of the true ones, and returns what it drew."""
    means = {each.prior: each.coefficients.mean(axis=0, dtype=float)[part] for each in simulations}
    truth = simulations[0].design.true_coefficients()[part]
    for prior, values in means.items():
        figure.add_scatter(x=x, y=values, **model_line(prior, width))
    figure.add_scatter(x=x, y=truth, legendrank=1, line_dash="dash", **ink("True", 2.4))
    return pd.DataFrame({"true": truth, **means}, index=x).reset_index()
