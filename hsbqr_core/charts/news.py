"""How the running quarter's forecast moved as its months came in, and what moved it."""

from collections.abc import Sequence

from hsbqr_core.analysis.news import Step
from hsbqr_core.analysis.risk import level_column
from hsbqr_core.charts.blocks import at_risk_dots, fan_bands, fan_quantiles, padded
from hsbqr_core.charts.drivers import series_chart, split_chart
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.report.chart import Axis, Chart
from hsbqr_core.wording.headline import amount
from hsbqr_core.wording.news import step_name


def steps_chart(steps: Sequence[Step], height: int = 280) -> Chart:
    """A fan whose axis is the news, not time: every point forecasts the same quarter."""
    sample, names = steps[-1].sample, [step_name(step) for step in steps]
    quantiles = fan_quantiles([step.forecast.distribution for step in steps], names, sample.settings.level)
    limits, gar = padded(quantiles, 0.18), quantiles[sample.settings.level]
    at_risk = at_risk_dots(gar, [amount(value, sample) for value in gar], limits, sample)
    return Chart(
        f"The forecast of {steps[-1].forecast.origin + 1} as the months came in",
        [*fan_bands(quantiles, model_colour(sample.settings.prior)), at_risk],
        Axis(categories=names, limits=(-0.25, len(names) - 0.75)),
        Axis(sample.target.unit, limits),
        quantiles.rename(columns=level_column).rename_axis("step").reset_index(),
        "Each step refits the model with one more month of the same data.",
        height=height,
    )


def mover_charts(step: Step) -> list[Chart]:
    """By group and, unless that says the same, by series."""
    split, name = step.split, step_name(step)
    assert split is not None, "the first step has no move"
    charts = [split_chart(f"{name}: the move by group", split, "Whole move")]
    if len(split.series) > len(split.groups):
        charts.append(series_chart(f"{name}: the move by series", split, None))
    return charts
