"""A forecast's headline numbers, and forecasts as rows of numbers for CSV, JSON and spreadsheets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings


@dataclass(frozen=True)
class Risk:
    gar: float
    shortfall: float
    chance_of_fall: float
    median: float

    @classmethod
    def of(cls, distribution: Distribution, level: float) -> Self:
        gar = float(distribution.quantile(level))
        chance = float(distribution.cdf(0))
        return cls(gar, distribution.shortfall(level), chance, distribution.median)


def chance_beyond(distribution: Distribution, settings: Settings) -> float:
    """Of passing the threshold, or else zero, on the side of the risk."""
    below = float(distribution.cdf(settings.threshold or 0))
    return 1 - below if settings.is_upper else below


@cache
def level_column(level: float) -> str:
    """The CSV column of a quantile, as in "q0.05"."""
    return f"q{np.format_float_positional(level, min_digits=2)}"


def forecast_table(forecasts: Sequence[Forecast], sample: Sample) -> pd.DataFrame:
    """One row for each forecast, in the commands' columns. Figures are in the target's units."""
    return pd.DataFrame([_row(forecast, sample) for forecast in forecasts])


def backtest_table(backtest: Backtest) -> pd.DataFrame:
    """`forecast_table`, and whether each origin was fitted afresh or carries an earlier fit on."""
    refitted = [forecast.is_refitted for forecast in backtest.forecasts]
    return forecast_table(backtest.forecasts, backtest.sample).assign(refitted=refitted)


def _row(forecast: Forecast, sample: Sample) -> dict[str, object]:
    settings = sample.settings
    fit = forecast.fit
    row = {
        "origin": str(forecast.origin),
        "target_date": str(forecast.origin + settings.horizon),
        "actual": sample.outcome[sample.row(forecast.origin)],
        **dict(
            zip(
                map(level_column, settings.quantiles),
                forecast.distribution.quantile(settings.quantiles),
                strict=True,
            )
        ),
        **vars(Risk.of(forecast.distribution, settings.level)),
    }
    if fit:
        row |= {
            "gar_mc_error": fit.gar_error,
            "min_ess": fit.effective_size.min(),
            "max_r_hat": fit.r_hat.max(),
        }
    if sample.edge.used is not None or settings.real_time:
        row["months"] = sample.months_seen(forecast.origin)
    if month := sample.vintage(forecast.origin):
        row["vintage"] = str(month)
    if settings.threshold is not None:
        row |= {
            "threshold": settings.threshold,
            "chance_beyond_threshold": chance_beyond(forecast.distribution, settings),
        }
    return row
