"""The runs behind the Outlook page and the briefing."""

from dataclasses import dataclass
from typing import cast

import pandas as pd

from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.work import Run
from hsbqr_core.runs.plans import backtest_run, forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

_FAN_QUARTERS = 4


@dataclass(frozen=True, eq=False)
class OutlookRuns:
    latest: Run[Forecast]
    previous: Run[Forecast] | None  # None when the latest origin is also the first
    path: list[Run[Forecast]]  # from the latest origin, at horizons 1, 2, ...
    backtest: Run[Backtest]
    historical: Run[Backtest]

    def every(self) -> list[Run]:
        return [self.latest, *filter(None, [self.previous]), *self.path, self.backtest, self.historical]


def selected_forecast(sample: Sample, data: BenchmarkData, origin: pd.Period) -> Run[Forecast]:
    """The forecast of the model in the settings, which unlike a benchmark has one at every origin."""
    return cast(Run[Forecast], forecast_run(sample.settings.prior, sample, data, origin))


def outlook_runs(sample: Sample, data: BenchmarkData) -> OutlookRuns:
    origin = sample.origins[-1]
    ahead = sample.at_horizons(range(1, max(_FAN_QUARTERS, sample.settings.horizon) + 1))
    return OutlookRuns(
        latest=selected_forecast(sample, data, origin),
        previous=selected_forecast(sample, data, origin - 1) if len(sample.origins) > 1 else None,
        path=[selected_forecast(each, data, origin) for each in ahead.values()],
        backtest=backtest_run(sample.settings.prior, sample, data),
        historical=backtest_run("historical", sample, data),
    )
