"""An outlook as it was given. It holds all that is needed to show it, so nothing is fitted or read again."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.check import Check
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel


@dataclass(frozen=True)
class Labels:
    """The words of the day, which later releases may put otherwise."""

    headline: str
    title: str  # "Germany: Real GDP growth"
    risk: str  # "Growth-at-Risk"
    model: str
    seen: str  # "GDP to 2026Q2, monthly data to July 2026"
    unit: str
    suffix: str
    decimals: int
    checks: tuple[Check, ...]
    basis: tuple[str, ...] = ()  # how a house view was taken


@dataclass(frozen=True, eq=False)
class KeptForecast:
    outcome: str  # as `outcome_kind` names it
    horizon: int
    distribution: Distribution
    error: float  # Monte Carlo standard error of the figure at risk
    row: Mapping[str, float | str | None]  # as `hsbqr forecast --format csv` gave it
    shift: float = 0.0  # what a house view added to the model's own distribution


@dataclass(frozen=True, eq=False)
class Kept:
    name: str
    kept_at: datetime
    release: str
    origin: pd.Period
    level: float
    outcome: str  # of the settings
    flags: Mapping[str, str]  # the settings as flags spell them. Only a comparison reads them back
    labels: Labels
    history: pd.Series  # the target up to the origin, as it was known
    forecasts: tuple[KeptForecast, ...]  # an outlook of averages has its single quarters too
    panel: Panel  # its default target and target form are those that were forecast
    house_view: HouseView | None = None

    @property
    def own(self) -> list[KeptForecast]:
        """The forecasts of the chosen outcome, by horizon."""
        return [
            forecast
            for forecast in self.forecasts
            if forecast.outcome == outcome_kind(self.outcome, forecast.horizon)
        ]

    @property
    def quarters(self) -> list[KeptForecast]:
        """The forecasts that are about one quarter, by horizon."""
        return [forecast for forecast in self.forecasts if forecast.outcome != "average"]

    @property
    def settings(self) -> Settings:
        return Settings.from_text(self.flags)

    def dates(self, forecast: KeptForecast) -> pd.PeriodIndex:
        """The quarters that make up its outcome."""
        count = forecast.horizon if forecast.outcome == "average" else 1
        return pd.period_range(end=self.origin + forecast.horizon, periods=count)


def outcome_kind(outcome: str, horizon: int) -> str:
    """The average of one quarter is that quarter."""
    return "quarter" if outcome == "average" and horizon == 1 else outcome
