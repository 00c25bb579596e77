"""Month by month: accuracy through a quarter, and the forecasts through an episode."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.episodes import MonthForecast
from hsbqr_core.charts.blocks import UNLISTED, at_risk_name, band, bars, dots, line, padded
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.evaluation.months import NEWS
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart
from hsbqr_core.wording.months import BASIS_NAMES, MONTH_SCORES, NEWS_NAMES
from hsbqr_core.wording.statistics import score


def accuracy_by_month(scores: pd.DataFrame, key: str, model: str) -> Chart:
    """`scores` is from `month_scores`."""
    is_pair, series = scores["real_time"].nunique() > 1, []
    for is_real_time, rows in scores.groupby("real_time", sort=False):
        name, values = BASIS_NAMES[bool(is_real_time)], rows[key].set_axis(rows["months"].map(NEWS_NAMES))
        texts = {at: (score(value), "above") for at, value in enumerate(values)}
        opacity = 0.35 if is_pair and not is_real_time else 1
        series.append(bars(name, values, model_colour(model), opacity=opacity, labels=texts))
    x = Axis(categories=[NEWS_NAMES[news] for news in NEWS])
    y = Axis(f"{MONTH_SCORES[key]} (lower is better)", (0, 1.12 * scores[key].max()))
    title = "In the tail" if key == "quantile_score" else "Overall"
    return Chart(title, series, x, y, scores[["real_time", "months", "n", key]], height=300)


def forecasts_by_month(steps: Sequence[MonthForecast], chosen: pd.Period, sample: Sample) -> Chart:
    levels = {"q0.05": 0.05, "median": 0.5, "q0.95": 0.95, "gar": sample.settings.level}
    numbers = pd.DataFrame(
        {"as_of": str(step.month), "target_date": str(step.quarter), "actual": step.actual}
        | dict(zip(levels, step.distribution.quantile(list(levels.values())), strict=True))
        for step in steps
    )
    table, colour = (
        numbers.set_axis([step.month.ordinal for step in steps]),
        model_colour(sample.settings.prior),
    )
    every = replace(band("90% range", table["q0.05"], table["q0.95"], colour, 0.25), kind="bars")
    darker = replace(every, y=table["q0.95"].where(table.index == chosen.ordinal).to_numpy(), opacity=0.55)
    series = [
        every,
        replace(darker, **UNLISTED),
        dots("Median", table["median"], colour, size=9),
        dots(at_risk_name(sample), table["gar"], RISK),
        dots("Outcome", table["actual"], size=10, symbol="diamond"),
    ]
    marks, limits = (
        {step.month.ordinal: step.month.strftime("%b") for step in steps},
        padded(table[[*levels, "actual"]]),
    )
    for quarter, rows in table.groupby("target_date"):
        marks[rows.index[len(rows) // 2]] += f"\n{quarter}"
        if rows.index[0] > table.index[0]:
            divider = pd.Series(limits, [rows.index[0] - 0.5] * 2)
            series.append(line("New quarter", divider, GREY, size=1, dash="dot", **UNLISTED))
    x, y = Axis("Data as of, and the quarter being forecast", marks=marks), Axis(sample.target.unit, limits)
    caption = f"Outcomes are from the {sample.settings.release} release. The darker bar is the month chosen."
    return Chart("The months around it", series, x, y, numbers, caption, height=380)
