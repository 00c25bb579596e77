"""Backtests cut to their common dates and scored date by date."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.scores import CRPS_LEVELS, crps
from hsbqr_core.forecasting.models.quantile_regression import check_loss
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.sample import Sample


@dataclass(frozen=True)
class Period:
    """Which outcomes are scored, by the quarter in which each ends."""

    first: pd.Period | None = None
    last: pd.Period | None = None
    include_2020: bool = True

    def leaves_out_2020(self, record: "Record") -> bool:
        """Whether outcomes of 2020 would have been in the record, had they counted."""
        sample = record.sample
        dates = sample.origins + record.horizon
        inside = (dates >= (self.first or dates[0])) & (
            dates <= min(self.last or dates[-1], sample.quarters[-1])
        )
        return not self.include_2020 and bool(sample.outcome_in_pandemic(sample.origins[inside]).any())


WITHOUT_2020 = Period(include_2020=False)


@dataclass(frozen=True, eq=False)
class Record:
    """One model's track record. Arrays have one entry per origin."""

    model: str
    sample: Sample
    origins: pd.PeriodIndex
    actual: np.ndarray
    grid: np.ndarray  # the quantiles at CRPS_LEVELS, one row per origin
    at_risk: np.ndarray  # the quantile at `level`
    pit: np.ndarray
    log_score: np.ndarray
    chance_of_fall: np.ndarray
    crossed: np.ndarray  # 1 where the fitted quantiles cross, 0 where not, NaN where none were fitted

    @property
    def name(self) -> str:
        return MODEL_NAMES[self.model]

    @property
    def horizon(self) -> int:
        return self.sample.settings.horizon

    @property
    def level(self) -> float:
        return self.sample.settings.level

    @property
    def tail_chance(self) -> float:
        return self.sample.settings.tail_chance

    @property
    def overlap(self) -> int:
        return self.sample.overlap

    @property
    def target_dates(self) -> pd.PeriodIndex:
        return self.origins + self.horizon

    @property
    def breach(self) -> np.ndarray:
        return self.actual > self.at_risk if self.sample.settings.is_upper else self.actual < self.at_risk

    @property
    def quantile_score(self) -> np.ndarray:
        return check_loss(self.actual - self.at_risk, self.level)

    @property
    def crps(self) -> np.ndarray:
        return crps(self.actual, self.grid)

    @property
    def median(self) -> np.ndarray:
        return self.grid[:, np.searchsorted(CRPS_LEVELS, 0.5)]

    @property
    def median_error(self) -> np.ndarray:
        return self.actual - self.median

    @property
    def squared_error(self) -> np.ndarray:
        return self.median_error**2


def align(backtests: Sequence[Backtest], period: Period) -> list[Record]:
    """One record per backtest, in order. Those of one horizon share their dates."""
    origins = {
        horizon: _common_origins(
            [backtest for backtest in backtests if _horizon(backtest) == horizon], period
        )
        for horizon in sorted({_horizon(backtest) for backtest in backtests})
    }
    return [_record(backtest, origins[_horizon(backtest)]) for backtest in backtests]


def _horizon(backtest: Backtest) -> int:
    return backtest.sample.settings.horizon


def _common_origins(backtests: Sequence[Backtest], period: Period) -> pd.PeriodIndex:
    origins = backtests[0].origins
    for backtest in backtests:
        known = backtest.origins[np.isfinite(backtest.actual)]
        if known.empty:
            raise InputError(
                f"{MODEL_NAMES[backtest.model]} has no forecast whose outcome is known yet. "
                "Choose a longer sample, a shorter window or horizon, or other models."
            )
        origins = origins[origins.isin(known)]
    if origins.empty:
        raise InputError("These models have no forecast date in common. Compare fewer of them.")
    dates = origins + _horizon(backtests[0])
    kept = (dates >= (period.first or dates[0])) & (dates <= (period.last or dates[-1]))
    if not period.include_2020:
        kept &= ~backtests[0].sample.outcome_in_pandemic(origins)
    if not kept.any():
        cause = _cut_short(backtests, origins, period)
        advice = "Compare fewer models, or widen the period" if cause else "Widen the period"
        if not period.include_2020:
            advice += " or include 2020"
        raise InputError(
            f"Nothing is left to score: the models share outcomes from {dates[0]} to {dates[-1]}. "
            f"{cause}{advice}."
        )
    return origins[kept]


def _cut_short(backtests: Sequence[Backtest], shared: pd.PeriodIndex, period: Period) -> str:
    """Sentences on the models that end before the period, or start after it, while others do not."""
    horizon = _horizon(backtests[0])
    known = {backtest.model: backtest.origins[np.isfinite(backtest.actual)] for backtest in backtests}
    is_too_early = period.last is not None and period.last < shared[0] + horizon
    said = ""
    for model, origins in known.items():
        if is_too_early and origins[0] == shared[0] > min(other[0] for other in known.values()):
            said += f"{MODEL_NAMES[model]} starts late, in {origins[0] + horizon}. "
        if not is_too_early and origins[-1] == shared[-1] < max(other[-1] for other in known.values()):
            said += f"{MODEL_NAMES[model]} ends early, in {origins[-1] + horizon}. "
    return said


def _record(backtest: Backtest, origins: pd.PeriodIndex) -> Record:
    rows = backtest.origins.get_indexer(origins)
    forecasts, actual = [backtest.forecasts[row] for row in rows], backtest.actual[rows]
    pairs = [(forecast.distribution, value) for forecast, value in zip(forecasts, actual, strict=True)]
    quantiles = backtest.quantiles([backtest.sample.settings.level, *CRPS_LEVELS])[rows]
    pit, chance_of_fall = np.transpose([distribution.cdf([value, 0]) for distribution, value in pairs])
    return Record(
        model=backtest.model,
        sample=backtest.sample,
        origins=origins,
        actual=actual,
        grid=quantiles[:, 1:],
        at_risk=quantiles[:, 0],
        pit=pit,
        log_score=np.array([distribution.log_density(value) for distribution, value in pairs]),
        chance_of_fall=chance_of_fall,
        crossed=np.array([_crossed(forecast.fitted) for forecast in forecasts]),
    )


def _crossed(fitted: np.ndarray | None) -> float:
    if fitted is None or len(fitted) < 2:
        return np.nan
    # Neighbouring levels of an exact fit often share one solution, and rounding is not crossing.
    return float((fitted[:-1] - fitted[1:]).max() > 1e-5 * np.ptp(fitted))


def cumulative_differences(records: Sequence[Record], score: str) -> pd.DataFrame:
    """Each later model's running loss minus the first model's, by outcome date, for records of one horizon.

    A line rises while the first model does better, whichever the score.
    """
    first, *others = records
    sign = -1 if score == "log_score" else 1
    lines = {other.model: sign * np.cumsum(getattr(other, score) - getattr(first, score)) for other in others}
    return pd.DataFrame(lines, index=first.target_dates.rename("target_date"))
