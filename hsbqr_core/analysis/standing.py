"""How today's risk compares with the risk that the same model saw in earlier quarters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.results import Backtest, Forecast

FEWEST_TO_RANK = 20


@dataclass(frozen=True)
class Rank:
    share: float  # of earlier quarters in which the risk was lower
    since: pd.Period


def rank(latest: Forecast, backtest: Backtest) -> Rank | None:
    """None if there are too few earlier forecasts."""
    settings, earlier = backtest.sample.settings, backtest.origins < latest.origin
    if earlier.sum() < FEWEST_TO_RANK:
        return None
    past, now = backtest.quantiles(settings.level)[earlier], latest.distribution.quantile(settings.level)
    return Rank(float(np.mean(past < now if settings.is_upper else past > now)), backtest.origins[0])


def risk_by_horizon(backtests: Mapping[int, Backtest]) -> pd.DataFrame:
    """One row per horizon and origin: the at-risk figure, and the share of other origins with less risk."""
    tables = []
    for horizon, backtest in backtests.items():
        settings = backtest.sample.settings
        at_risk = pd.Series(backtest.quantiles(settings.level))
        below = at_risk.rank(method="min", ascending=settings.is_upper) - 1
        share = below / max(len(at_risk) - 1, 1)
        tables.append(
            pd.DataFrame({"horizon": horizon, "origin": backtest.origins, "gar": at_risk, "rank": share})
        )
    return pd.concat(tables, ignore_index=True)
