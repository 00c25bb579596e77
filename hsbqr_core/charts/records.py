"""Several models side by side through time."""

from collections.abc import Sequence

import pandas as pd

from hsbqr_core.charts import blocks
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.report.chart import Axis, Chart, Series


def quantile_paths(title: str, backtests: Sequence[Backtest], level: float) -> Chart:
    """Each model's quantile at `level`, and the outcomes."""
    lines = {
        backtest.model: pd.Series(backtest.quantiles(level), backtest.target_dates) for backtest in backtests
    }
    return paths_chart(title, pd.DataFrame(lines), backtests[0])


def paths_chart(title: str, lines: pd.DataFrame, backtest: Backtest) -> Chart:
    """A line for each column, which a model's key names, over the outcomes of `backtest`."""
    sample = backtest.sample
    actual = pd.Series(backtest.actual, backtest.target_dates, name="actual")
    limits = blocks.calm_range(lines, actual)
    return blocks.timeline(
        title,
        [*blocks.outcomes(actual, limits, sample, size=1), *model_lines(lines)],
        Axis(sample.target.unit, limits),
        numbers_by_model(lines.join(actual)),
        "Forecasts are drawn at the date of their outcome.",
        blocks.known_recessions(sample),
        ticks=5,
    )


def model_lines(lines: pd.DataFrame) -> list[Series]:
    """A line for each column, in the colour of the model whose key names it."""
    return [blocks.model_line(model, values, 1.8) for model, values in lines.items()]


def numbers_by_model(lines: pd.DataFrame) -> pd.DataFrame:
    """The lines for a download, under the models' names."""
    return blocks.by_quarter(lines.rename(columns=MODEL_NAMES), "target_date")
