"""Models side by side through time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.charts.theme import MODEL_COLOURS, Chart, ink, model_line
from hsbqr_core.charts.timeline import add_outcomes, calm_range, known_recessions, labels, timeline
from hsbqr_core.evaluation.diagnostics import cumulative_differences
from hsbqr_core.evaluation.records import Record
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.sources.benchmark_data import BenchmarkData

SCORE_NAMES = {"quantile_score": "Tail score", "crps": "CRPS", "log_score": "Log score"}


def quantile_paths(title: str, backtests: Sequence[Backtest], level: float) -> Chart:
    sample = backtests[0].sample
    lines = pd.DataFrame(
        {each.model: pd.Series(each.quantiles(level), each.target_dates) for each in backtests}
    )
    outcomes = pd.Series(backtests[0].actual, backtests[0].target_dates, name="actual")
    figure = timeline(lines.index, sample.target.unit, known_recessions(sample), ticks=5)
    limits = calm_range([(lines.index, lines.to_numpy()), (outcomes.index, outcomes.to_numpy())])
    add_outcomes(figure, outcomes.index, outcomes.to_numpy(), limits, sample)
    figure.update_traces(line_width=1, selector={"name": "Outcome"})
    _add_lines(figure, lines)
    return Chart(
        title, figure, _numbers(lines.join(outcomes)), "Forecasts are drawn at the date of their outcome."
    )


def cumulative_scores(records: Sequence[Record], score: str) -> Chart:
    lines, first = cumulative_differences(records, score), records[0]
    figure = timeline(
        lines.index, f"{SCORE_NAMES[score]} lost to {first.name}", known_recessions(first.sample)
    )
    _add_lines(figure, lines)
    caption = (
        f"A line rises in quarters when {first.name} scored better than that model, "
        "and falls when it scored worse."
    )
    return Chart(
        "When the differences arose", figure.update_layout(showlegend=True), _numbers(lines), caption
    )


def chances_of_fall(backtest: Backtest, data: BenchmarkData) -> Chart:
    sample, dates = backtest.sample, backtest.target_dates
    own = [float(forecast.distribution.cdf(0)) for forecast in backtest.forecasts]
    asked = np.array(
        [survey.chance_of_fall(sample, data, origin) for origin in backtest.origins], dtype=float
    )
    figure = timeline(dates, "Chance that GDP falls", known_recessions(sample))
    figure.add_scatter(x=labels(dates), y=own, **model_line(backtest.model, 2))
    figure.add_scatter(
        x=labels(dates), y=asked, name="SPF's own chance", mode="lines", line_color=MODEL_COLOURS["spf"]
    )
    fell = backtest.actual < 0
    figure.add_scatter(
        x=labels(dates[fell]),
        y=[1.03] * fell.sum(),
        **ink("GDP fell") | {"mode": "markers", "hoverinfo": "skip"},
    )
    figure.update_yaxes(range=[0, 1.07], tickformat=".0%", hoverformat=".0%")
    numbers = _numbers(pd.DataFrame({backtest.model: own, "SPF": asked, "actual": backtest.actual}, dates))
    caption = (
        "The survey also asks each respondent for the chance of a fall (RECESS). The line is their average."
    )
    return Chart("The chance that GDP falls", figure, numbers, caption)


def _add_lines(figure: go.Figure, lines: pd.DataFrame) -> None:
    for model, values in lines.items():
        figure.add_scatter(x=labels(lines.index), y=values, **model_line(model, 1.8))


def _numbers(lines: pd.DataFrame) -> pd.DataFrame:
    return (
        lines.rename(columns=MODEL_NAMES)
        .set_axis(labels(lines.index))
        .rename_axis("target_date")
        .reset_index()
    )
