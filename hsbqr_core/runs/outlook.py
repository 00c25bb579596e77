"""The runs behind the Outlook page, the Monitor and the briefing."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, Protocol, cast

import pandas as pd

from hsbqr_core.analysis.news import Step
from hsbqr_core.analysis.standing import Rank, rank
from hsbqr_core.analysis.year_ahead import YEAR, EventRecord, YearAhead
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import BENCHMARKS, model_of, runnable
from hsbqr_core.forecasting.results import Backtest, Forecast, Paths
from hsbqr_core.forecasting.work import Entry, Result, Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.plans import (
    backtest_run,
    event_records_run,
    forecast_run,
    news_run,
    paths_run,
    year_ahead_run,
)
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.real_time import has_archive

FAN_QUARTERS = YEAR


class Get(Protocol):
    def __call__(self, run: Run[Result], /) -> Result | None:
        """The run's result, or None while it is not ready."""


@dataclass(frozen=True, eq=False)
class OutlookRuns:
    """One sample's runs. Without `uses_backtest` the combination is not corrected, and waits for none."""

    sample: Sample
    data: BenchmarkData
    origin: pd.Period
    uses_backtest: bool

    @cached_property
    def latest(self) -> Run[Forecast]:
        return selected_forecast(self.sample, self.data, self.origin, self.uses_backtest)

    @cached_property
    def previous(self) -> Run[Forecast] | None:
        """The forecast from a quarter earlier, or None if that is no origin."""
        before = self.origin - 1
        is_origin = before in self.sample.origins
        return selected_forecast(self.sample, self.data, before, self.uses_backtest) if is_origin else None

    @cached_property
    def reach(self) -> int:
        """The quarters in the fan: fewer than a year where the data are too short."""
        return self.sample.reach(self.origin, max(YEAR, self.sample.settings.horizon))

    @cached_property
    def paths(self) -> Run[Paths]:
        return paths_run(self.sample, self.data, self.origin, self.reach, self.uses_backtest)

    @cached_property
    def year_ahead(self) -> Run[YearAhead] | None:
        return (
            year_ahead_run(self.sample, self.data, self.origin, self.uses_backtest)
            if self.reach >= YEAR
            else None
        )

    @cached_property
    def events(self) -> Run[dict[str, EventRecord]] | None:
        return event_records_run(self.sample, self.data) if self.reach >= YEAR else None

    @cached_property
    def news(self) -> Run[list[Step]]:
        """The running quarter's forecast month by month, whatever the horizon."""
        return news_run(self.sample.replace(horizon=1), self.data, self.uses_backtest)

    @cached_property
    def backtest(self) -> Run[Backtest]:
        return self._backtest_of(self.sample.settings.prior)

    @cached_property
    def benchmarks(self) -> Run[list[Backtest]]:
        usable = runnable(BENCHMARKS, self.sample, self.data)
        return joined([self._backtest_of(model) for model in usable], "Simple benchmarks")

    @cached_property
    def real_time(self) -> Run[Backtest] | None:
        """The same backtest on the stored vintages, where they hold its series."""
        sample = self.sample
        if sample.settings.real_time or sample.settings.as_of or not (sample.source.is_us and has_archive()):
            return None
        seen = sample.months_seen(self.origin)
        try:
            record = sample.replace(real_time=True, months="none" if seen is None else str(min(seen, 2)))
            return backtest_run(sample.settings.prior, record, self.data)
        except InputError:
            return None

    def _backtest_of(self, model: str) -> Run[Backtest]:
        """A backtest that is the same object on each pass of a page, so that what is read from it is kept."""
        return backtest_run(model, self.sample, self.data).remembered((model, self.sample))


def outlook_runs(
    sample: Sample, data: BenchmarkData, uses_backtest: bool = True, origin: pd.Period | None = None
) -> OutlookRuns:
    """The runs from `origin`, by default the latest. The same arguments give the same object."""
    is_needless = not model_of(sample.settings).needs_backtest
    return _shared_runs(sample, data, origin or sample.origins[-1], uses_backtest or is_needless)


_shared_runs = lru_cache(maxsize=128)(OutlookRuns)


def selected_forecast(
    sample: Sample, data: BenchmarkData, origin: pd.Period, uses_backtest: bool = True
) -> Run[Forecast]:
    """The forecast of the model in the settings, which unlike a benchmark has one at every origin."""
    return cast(Run[Forecast], forecast_run(sample.settings.prior, sample, data, origin, uses_backtest))


@dataclass(frozen=True, eq=False)
class Outlook:
    """One target's results, each asked for when first read, and None or empty until it is ready."""

    sample: Sample
    data: BenchmarkData
    get: Get
    chosen_origin: pd.Period | None = None  # by default the latest
    _results: dict[Run, Any] = field(default_factory=dict, init=False)

    @property
    def origin(self) -> pd.Period:
        return self.runs.origin

    @cached_property
    def runs(self) -> OutlookRuns:
        return outlook_runs(self.sample, self.data, True, self.chosen_origin)

    @cached_property
    def first_runs(self) -> OutlookRuns:
        """The runs that wait for no backtest. Only the combination's differ from `runs`."""
        return outlook_runs(self.sample, self.data, False, self.chosen_origin)

    def result(self, run: Run[Result] | None) -> Result | None:
        """The run's result, or None if it is not ready or there is no such run."""
        if run is not None and run not in self._results:
            self._results[run] = self.get(run)
        return self._results[run] if run else None

    @property
    def is_provisional(self) -> bool:
        """Whether the combination stands in uncorrected, until its backtest is ready."""
        return self.first_runs is not self.runs and self.result(self.runs.latest) is None

    @property
    def latest(self) -> Forecast | None:
        return self._best(lambda runs: runs.latest)

    @property
    def previous(self) -> Forecast | None:
        """The forecast from the quarter before, made in the same way as the latest."""
        return self.result((self.first_runs if self.is_provisional else self.runs).previous)

    @property
    def paths(self) -> Paths | None:
        return self._best(lambda runs: runs.paths)

    @property
    def year_ahead(self) -> YearAhead | None:
        return self._best(lambda runs: runs.year_ahead)

    @property
    def news(self) -> list[Step]:
        return self._best(lambda runs: runs.news) or []

    @property
    def backtest(self) -> Backtest | None:
        return self.result(self.runs.backtest)

    @property
    def benchmarks(self) -> list[Backtest] | None:
        return self.result(self.runs.benchmarks)

    @cached_property
    def rank(self) -> Rank | None:
        latest = self.result(self.runs.latest)
        backtest = self.backtest
        return rank(latest, backtest) if latest and backtest else None

    def _best(self, pick: Callable[[OutlookRuns], Run[Result] | None]) -> Result | None:
        if (final := self.result(pick(self.runs))) is not None:
            return final
        return self.result(pick(self.first_runs))


def ask_for(outlooks: Iterable[Outlook], pick: Callable[[OutlookRuns], Sequence[Run | None]]) -> None:
    """Work is done in the order asked for, so every outlook gets one run before any gets the next."""
    asked = [
        [(outlook, run) for run in pick(runs)]
        for outlook in outlooks
        for runs in dict.fromkeys([outlook.first_runs, outlook.runs])
    ]
    for outlook, run in chain.from_iterable(zip(*asked, strict=True)):
        outlook.result(run)


def as_one_run(label: str, ask: Callable[[Get], object], finish: Callable[[Get], Result]) -> Run[Result]:
    """One run of all that `ask` asks for while nothing is ready. `finish` then finds it all ready."""
    asked: list[Run] = []
    ask(asked.append)

    def assemble(entries: Mapping[str, Entry]) -> Result:
        return finish(
            lambda run: run.assemble(entries) if all(task.key in entries for task in run.tasks) else None
        )

    return Run(label, joined(asked).tasks, assemble)
