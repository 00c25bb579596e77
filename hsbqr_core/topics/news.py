"""How the running quarter's forecast moved as its months came in."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.news import Step
from hsbqr_core.analysis.risk import level_column
from hsbqr_core.charts.blocks import at_risk_dots, fan_bands, fan_quantiles, padded
from hsbqr_core.charts.drivers import series_chart, split_chart
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.wording.headline import amount, decimals, number
from hsbqr_core.wording.moves import as_reported, pushes
from hsbqr_core.wording.news import SAME_QUARTER, news_move, step_name


def needs(briefing: Briefing) -> list[Run | None]:
    return [briefing.model.runs.news]


def sections(briefing: Briefing) -> list[Section]:
    if not (steps := briefing.model.news):
        return []
    months = month_by_month(briefing)
    digits = decimals(briefing.sample)
    moves = pd.concat(
        as_reported(step.split).table().assign(step=step_name(step)) for step in steps if step.split
    )
    data = [
        Table("News", months.charts[0].numbers, digits=digits + 1),
        Table("News drivers", moves[["step", *moves.columns[:-1]]], digits=digits + 3),
    ]
    return [replace(months, data=data), replace(one_step(steps), sheet="Summary")]


def month_by_month(briefing: Briefing) -> Section:
    """For a briefing whose news is ready."""
    model = briefing.model
    chart = _steps_chart(model.news)
    whose = "These are the model's own forecasts, without the house view." if briefing.house_view else ""
    is_provisional = model.result(model.runs.news) is None
    text = (
        range_sentence(chart.numbers, model.news[-1].sample),
        SAME_QUARTER,
        whose,
        PROVISIONAL if is_provisional else "",
    )
    return Section("Monthly news", text, charts=[chart])


def one_step(steps: Sequence[Step]) -> Section:
    """What the last of `steps` did to the figure: by group and, unless that says the same, by series."""
    split = steps[-1].split
    name = step_name(steps[-1])
    assert split is not None, "the first step has no move"
    charts = [split_chart(f"{name}: the move by group", split, "Whole move")]
    if len(split.series) > len(split.groups):
        charts.append(series_chart(f"{name}: the move by series", split, None))
    return Section(news_move(steps), [pushes(split)], charts=charts)


def range_sentence(numbers: pd.DataFrame, sample: Sample) -> str:
    """What became of the 90% range from the first step to the last. `numbers` are the chart's."""
    widths = (numbers["q0.95"] - numbers["q0.05"]).iloc[[0, -1]].round(decimals(sample))
    first, last = (number(width, decimals(sample)) for width in widths)
    change = f"{'narrowed' if widths.iloc[1] < widths.iloc[0] else 'widened'} from {first} to {last}"
    unit = " points" if sample.target.suffix else ""
    return f"The range that holds 90% has {f'stayed at {last}' if first == last else change}{unit}."


def _steps_chart(steps: Sequence[Step]) -> Chart:
    """A fan whose axis is the news, not time: every point forecasts the same quarter."""
    sample = steps[-1].sample
    names = [step_name(step) for step in steps]
    quantiles = fan_quantiles([step.forecast.distribution for step in steps], names, sample.settings.level)
    limits = padded(quantiles, 0.18)
    gar = quantiles[sample.settings.level]
    at_risk = at_risk_dots(gar, [amount(value, sample) for value in gar], limits, sample)
    return Chart(
        f"The forecast of {steps[-1].forecast.origin + 1} as the months came in",
        [*fan_bands(quantiles, model_colour(sample.settings.prior)), at_risk],
        Axis(categories=names, limits=(-0.25, len(names) - 0.75)),
        Axis(sample.target.unit, limits),
        quantiles.rename(columns=level_column).rename_axis("step").reset_index(),
        "Each step refits the model with one more month of the same data.",
        height=280,
    )
