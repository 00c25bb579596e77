"""Month by month: accuracy through a quarter, and the forecasts through an episode."""

from collections.abc import Sequence

import pandas as pd

from hsbqr_core.analysis.episodes import MonthForecast
from hsbqr_core.charts.theme import GREY, MODEL_COLOURS, RISK, ZERO_LINE, Chart, ink, new_figure, translucent
from hsbqr_core.evaluation.months import NEWS
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import percent, short_risk_name
from hsbqr_core.wording.months import BASIS_NAMES, MONTH_SCORES, NEWS_NAMES
from hsbqr_core.wording.statistics import score


def accuracy_by_month(scores: pd.DataFrame, key: str, model: str) -> Chart:
    """`scores` is from `month_scores`."""
    figure, colour = (
        new_figure(y_title=f"{MONTH_SCORES[key]} (lower is better)", height=300),
        MODEL_COLOURS[model],
    )
    is_pair = scores["real_time"].nunique() > 1
    for is_real_time, rows in scores.groupby("real_time", sort=False):
        figure.add_bar(
            x=rows["months"].map(NEWS_NAMES),
            y=rows[key],
            name=BASIS_NAMES[bool(is_real_time)],
            marker_color=translucent(colour, 0.35) if is_pair and not is_real_time else colour,
            text=rows[key].map(score),
            textposition="outside",
            cliponaxis=False,
        )
    figure.update_xaxes(
        type="category", categoryorder="array", categoryarray=[NEWS_NAMES[news] for news in NEWS]
    )
    figure.update_yaxes(range=[0, 1.12 * scores[key].max()]).update_layout(showlegend=True)
    title = "In the tail" if key == "quantile_score" else "Overall"
    return Chart(title, figure, scores[["real_time", "months", "n", key]])


def forecasts_by_month(steps: Sequence[MonthForecast], chosen: pd.Period, sample: Sample) -> Chart:
    level, colour = sample.settings.level, MODEL_COLOURS[sample.settings.prior]
    levels = {"q0.05": 0.05, "median": 0.5, "q0.95": 0.95, "gar": level}
    numbers = pd.DataFrame(
        {"as_of": str(step.month), "target_date": str(step.quarter), "actual": step.actual}
        | dict(zip(levels, step.distribution.quantile(list(levels.values())), strict=True))
        for step in steps
    )
    x = [step.month.ordinal for step in steps]
    figure = new_figure("Data as of, and the quarter being forecast", sample.target.unit, 380)
    figure.add_bar(
        x=x,
        y=numbers["q0.95"] - numbers["q0.05"],
        base=numbers["q0.05"],
        name="90% range",
        marker_color=[translucent(colour, 0.65 if step.month == chosen else 0.25) for step in steps],
        width=0.6,
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=x, y=numbers["median"], name="Median", mode="markers", marker={"color": colour, "size": 9}
    )
    at_risk = f"{short_risk_name(sample)} ({percent(level)})"
    figure.add_scatter(x=x, y=numbers["gar"], name=at_risk, mode="markers", marker={"color": RISK, "size": 8})
    figure.add_scatter(
        x=x,
        y=numbers["actual"],
        marker_symbol="diamond",
        marker_size=10,
        **ink("Outcome") | {"mode": "markers"},
    )
    ticks = [step.month.strftime("%b") for step in steps]
    for _, rows in numbers.groupby("target_date"):
        ticks[rows.index[len(rows) // 2]] += f"<br><b>{rows['target_date'].iloc[0]}</b>"
        if rows.index[0]:
            figure.add_vline(x[rows.index[0]] - 0.5, line={"color": GREY, "width": 1, "dash": "dot"})
    figure.update_xaxes(tickvals=x, ticktext=ticks, tickangle=0).update_yaxes(**ZERO_LINE)
    caption = f"Outcomes are from the {sample.settings.release} release. The darker bar is the month chosen."
    return Chart("The months around it", figure, numbers, caption)
