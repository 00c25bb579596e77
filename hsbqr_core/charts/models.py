"""Models side by side through time."""

from collections.abc import Sequence

import pandas as pd

from hsbqr_core.charts.blocks import (
    by_quarter,
    calm_range,
    dots,
    known_recessions,
    model_line,
    outcomes,
    timeline,
)
from hsbqr_core.evaluation.diagnostics import cumulative_differences
from hsbqr_core.evaluation.records import Record
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.report.chart import Axis, Chart, Series
from hsbqr_core.sources.benchmark_data import BenchmarkData

SCORE_NAMES = {"quantile_score": "Tail score", "crps": "CRPS", "log_score": "Log score"}


def quantile_paths(title: str, backtests: Sequence[Backtest], level: float) -> Chart:
    """Each model's quantile at `level`, and the outcomes."""
    sample, actual = (
        backtests[0].sample,
        pd.Series(backtests[0].actual, backtests[0].target_dates, name="actual"),
    )
    lines = pd.DataFrame(
        {each.model: pd.Series(each.quantiles(level), each.target_dates) for each in backtests}
    )
    limits, caption = calm_range(lines, actual), "Forecasts are drawn at the date of their outcome."
    series, y = [*outcomes(actual, limits, sample, size=1), *_lines(lines)], Axis(sample.target.unit, limits)
    return timeline(title, series, y, _numbers(lines.join(actual)), caption, known_recessions(sample), 5)


def cumulative_scores(records: Sequence[Record], score: str) -> Chart:
    """The running sum of each model's score less the first's."""
    lines, first = cumulative_differences(records, score), records[0]
    caption = (
        f"A line rises in quarters when {first.name} scored better than that model, "
        "and falls when it scored worse."
    )
    y, recessions = Axis(f"{SCORE_NAMES[score]} lost to {first.name}"), known_recessions(first.sample)
    return timeline("When the differences arose", _lines(lines), y, _numbers(lines), caption, recessions)


def chances_of_fall(backtest: Backtest, data: BenchmarkData) -> Chart:
    """The model's chance that GDP falls, beside the survey's."""
    sample, model = backtest.sample, backtest.model
    own = [float(forecast.distribution.cdf(0)) for forecast in backtest.forecasts]
    asked = [survey.chance_of_fall(sample, data, origin) for origin in backtest.origins]
    table = pd.DataFrame(
        {model: own, "SPF": asked, "actual": backtest.actual}, backtest.target_dates, dtype=float
    )
    series = [
        model_line(model, table[model], 2),
        model_line("spf", table["SPF"], 2, "SPF's own chance"),
        dots("GDP fell", pd.Series(1.03, table.index[table["actual"] < 0]), size=6, hover=False),
    ]
    caption = (
        "The survey also asks each respondent for the chance of a fall (RECESS). The line is their average."
    )
    y = Axis("Chance that GDP falls", (0, 1.07), is_percent=True)
    return timeline(
        "The chance that GDP falls", series, y, _numbers(table), caption, known_recessions(sample)
    )


def _lines(lines: pd.DataFrame) -> list[Series]:
    return [model_line(model, values, 1.8) for model, values in lines.items()]


def _numbers(lines: pd.DataFrame) -> pd.DataFrame:
    return by_quarter(lines.rename(columns=MODEL_NAMES), "target_date")
