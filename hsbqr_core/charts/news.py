"""How the running quarter's forecast moved as its months came in, and what moved it."""

from collections.abc import Sequence

import pandas as pd

from hsbqr_core.analysis.news import Step
from hsbqr_core.analysis.risk import level_column
from hsbqr_core.charts.drivers import series_chart, split_chart
from hsbqr_core.charts.fans import FAN_LEVELS, add_at_risk, add_bands
from hsbqr_core.charts.theme import ZERO_LINE, Chart, new_figure
from hsbqr_core.wording.headline import amount
from hsbqr_core.wording.news import step_name


def steps_chart(steps: Sequence[Step], height: int = 280) -> Chart:
    """A fan whose axis is the news, not time: every point forecasts the same quarter."""
    sample, names = steps[-1].sample, [step_name(step) for step in steps]
    levels = sorted({*FAN_LEVELS, sample.settings.level})
    quantiles = pd.DataFrame([step.forecast.distribution.quantile(levels) for step in steps], names, levels)
    figure = new_figure(y_title=sample.target.unit, height=height)
    add_bands(figure, names, quantiles[list(FAN_LEVELS)].to_numpy(), sample.settings.prior)
    low, high = quantiles.min(axis=None), quantiles.max(axis=None)
    limits = (low - 0.18 * (high - low), high + 0.18 * (high - low))
    at_risk = quantiles[sample.settings.level]
    add_at_risk(figure, at_risk, [amount(value, sample) for value in at_risk], limits, sample)
    figure.update_xaxes(
        type="category", categoryarray=names, tickvals=names, range=[-0.25, len(names) - 0.75]
    )
    figure.update_yaxes(range=limits, **ZERO_LINE)
    return Chart(
        f"The forecast of {steps[-1].forecast.origin + 1} as the months came in",
        figure,
        quantiles.rename(columns=level_column).rename_axis("step").reset_index(),
        "Each step refits the model with one more month of the same data.",
    )


def mover_charts(step: Step) -> list[Chart]:
    """By group and, unless that says the same, by series."""
    split, name = step.split, step_name(step)
    assert split is not None, "the first step has no move"
    charts = [split_chart(f"{name}: the move by group", split, "Whole move")]
    if len(split.series) > len(split.groups):
        charts.append(series_chart(f"{name}: the move by series", split, None))
    return charts
