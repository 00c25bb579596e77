"""The runs behind the Outlook page, the Monitor and the briefing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any, cast

import pandas as pd

from hsbqr_core.analysis.standing import Rank, rank
from hsbqr_core.forecasting.models import COMBINED, regression_prior
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.work import Entry, Result, Run, joined
from hsbqr_core.runs.plans import backtest_run, forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

FAN_QUARTERS = 4

Get = Callable[[Run], Any]  # a run's result, or None while it is not ready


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
    ahead = sample.at_horizons(range(1, max(FAN_QUARTERS, sample.settings.horizon) + 1))
    return OutlookRuns(
        latest=selected_forecast(sample, data, origin),
        previous=selected_forecast(sample, data, origin - 1) if len(sample.origins) > 1 else None,
        path=[selected_forecast(each, data, origin) for each in ahead.values()],
        backtest=backtest_run(sample.settings.prior, sample, data),
        historical=backtest_run("historical", sample, data),
    )


@dataclass(frozen=True, eq=False)
class Outlook:
    """One target's results. Each is asked for when first read, and is None if it is not ready."""

    sample: Sample
    data: BenchmarkData
    get: Get

    @property
    def origin(self) -> pd.Period:
        return self.sample.origins[-1]

    @cached_property
    def runs(self) -> OutlookRuns:
        return outlook_runs(self.sample, self.data)

    @cached_property
    def latest(self) -> Forecast | None:
        return self.get(self.runs.latest)

    @cached_property
    def previous(self) -> Forecast | None:
        return self.get(self.runs.previous) if self.runs.previous else None

    @cached_property
    def path(self) -> list[Forecast]:
        """As many horizons as are ready."""
        return list(takewhile(bool, [self.get(run) for run in self.runs.path]))

    @cached_property
    def backtest(self) -> Backtest | None:
        return self.get(self.runs.backtest)

    @cached_property
    def historical(self) -> Backtest | None:
        return self.get(self.runs.historical)

    @cached_property
    def combined(self) -> Backtest | None:
        """Only beside its own regression, where it costs no more than the benchmarks."""
        is_part = self.sample.settings.prior == regression_prior(COMBINED)
        return self.get(backtest_run(COMBINED, self.sample, self.data)) if is_part else None

    @cached_property
    def rank(self) -> Rank | None:
        return rank(self.latest, self.backtest) if self.latest and self.backtest else None


def ask_for(outlooks: Sequence[Outlook], *parts: str) -> None:
    """Work is done in the order asked for, so every outlook gets one part before any gets the next."""
    for part in parts:
        for outlook in outlooks:
            getattr(outlook, part)


def as_one_run(label: str, ask: Callable[[Get], object], finish: Callable[[Get], Result]) -> Run[Result]:
    """All that `ask` asks for while nothing is ready. `finish` then finds it all ready."""
    asked: list[Run] = []
    ask(asked.append)

    def assemble(found: Mapping[str, Entry]) -> Result:
        return finish(lambda run: run.assemble(found) if all(t.key in found for t in run.tasks) else None)

    return Run(label, joined(asked).tasks, assemble)
