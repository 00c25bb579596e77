"""How the forecast moved month by month, on the data as then published."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.episodes import MonthForecast, as_of
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import UNLISTED, band, dots, line
from hsbqr_core.charts.densities import models_density
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.checks import data_checks
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart
from hsbqr_core.report.section import Section
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.recessions import hindsight
from hsbqr_core.wording.news import month_name

_MONTHS_SHOWN = 11
_UNLEARNED = (
    "To spare a backtest for every month, these forecasts do not learn from past errors. "
    "As of, in the sidebar, gives one month's forecast that does."
)


def months_around(briefing: Briefing, chosen: pd.Period, months: Sequence[pd.Period]) -> Section | None:
    """For a real-time sample, whose vintages are those of `months`. None until the chosen one is ready."""
    record = briefing.sample.replace(end=None)
    settings = record.settings
    steps = {}
    for month in sorted(months, key=lambda month: abs(month.ordinal - chosen.ordinal))[:_MONTHS_SHOWN]:
        then = as_of(record, month)
        origin = then.origins[-1]
        quarter = origin + settings.horizon
        if forecast := briefing.get(selected_forecast(then, briefing.data, origin, uses_backtest=False)):
            steps[month] = MonthForecast(month, quarter, forecast.distribution, record.outcome_dated(quarter))
    if chosen not in steps:
        return None
    step = steps[chosen]
    then = as_of(record, chosen)
    name = f"{step.quarter} as of {month_name(chosen)}"
    charts = [
        forecasts_by_month([steps[month] for month in sorted(steps)], chosen, record),
        models_density(
            name, then, {settings.prior: step.distribution}, step.actual, mark_gar=True, height=380
        ),
    ]
    title, detail = hindsight(then, step.quarter, step.distribution, step.actual)
    notes = [_UNLEARNED] if model_of(settings).needs_backtest else []
    return Section(title, [detail], charts=charts, checks=data_checks(briefing.sample), notes=notes)


def forecasts_by_month(steps: Sequence[MonthForecast], chosen: pd.Period, sample: Sample) -> Chart:
    """Each month's forecast as a floating bar, with the outcome that it was about."""
    levels = {"q0.05": 0.05, "median": 0.5, "q0.95": 0.95, "gar": sample.settings.level}
    numbers = pd.DataFrame(
        {"as_of": str(step.month), "target_date": str(step.quarter), "actual": step.actual}
        | dict(zip(levels, step.distribution.quantile(list(levels.values())), strict=True))
        for step in steps
    )
    table = numbers.set_axis([step.month.ordinal for step in steps])
    colour = model_colour(sample.settings.prior)
    every = replace(band("90% range", table["q0.05"], table["q0.95"], colour, 0.25), kind="bars")
    darker = replace(every, y=table["q0.95"].where(table.index == chosen.ordinal).to_numpy(), opacity=0.55)
    series = [
        every,
        replace(darker, **UNLISTED),
        dots("Median", table["median"], colour, size=9),
        dots(blocks.at_risk_name(sample), table["gar"], RISK),
        dots("Outcome", table["actual"], size=10, symbol="diamond"),
    ]
    marks = {step.month.ordinal: step.month.strftime("%b") for step in steps}
    limits = blocks.padded(table[[*levels, "actual"]])
    for quarter, rows in table.groupby("target_date"):
        marks[rows.index[len(rows) // 2]] += f"\n{quarter}"
        if rows.index[0] > table.index[0]:
            divider = pd.Series(limits, [rows.index[0] - 0.5] * 2)
            series.append(line("New quarter", divider, GREY, size=1, dash="dot", **UNLISTED))
    x = Axis("Data as of, and the quarter being forecast", marks=marks)
    y = Axis(sample.target.unit, limits)
    caption = f"Outcomes are from the {sample.settings.release} release. The darker bar is the month chosen."
    return Chart("The months around it", series, x, y, numbers, caption, height=380)
