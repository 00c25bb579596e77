"""The runs behind the Outlook page, the Monitor and the briefing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import product
from typing import Any, cast

import pandas as pd

from hsbqr_core.analysis.news import Step
from hsbqr_core.analysis.standing import Rank, rank
from hsbqr_core.analysis.year_ahead import YEAR, EventRecord, YearAhead, fan_kinds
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

Get = Callable[[Run], Any]  # a run's result, or None while it is not ready


@dataclass(frozen=True, eq=False)
class OutlookRuns:
    """Paths and the combination learn from backtests. Without `learns`, no forecast waits for one."""

    sample: Sample
    data: BenchmarkData
    learns: bool = True

    @property
    def origin(self) -> pd.Period:
        return self.sample.origins[-1]

    @cached_property
    def latest(self) -> Run[Forecast]:
        return selected_forecast(self.sample, self.data, self.origin, self.learns)

    @cached_property
    def previous(self) -> Run[Forecast] | None:
        """None when the quarter before the latest origin is no origin."""
        before = self.origin - 1
        is_origin = before in self.sample.origins
        return selected_forecast(self.sample, self.data, before, self.learns) if is_origin else None

    @cached_property
    def reach(self) -> int:
        """The quarters in the fan: fewer than a year where the data are too short."""
        singles = self.sample.single(1).at_horizons(range(1, max(YEAR, self.sample.settings.horizon) + 1))
        return max(horizon for horizon, each in singles.items() if self.origin in each.origins)

    @cached_property
    def paths(self) -> Run[Paths]:
        return paths_run(self.sample, self.data, self.origin, self.reach, self.learns)

    @cached_property
    def year_ahead(self) -> Run[YearAhead] | None:
        return (
            year_ahead_run(self.sample, self.data, self.origin, self.learns) if self.reach >= YEAR else None
        )

    @cached_property
    def events(self) -> Run[dict[str, EventRecord]] | None:
        return event_records_run(self.sample, self.data) if self.reach >= YEAR else None

    @cached_property
    def news(self) -> Run[list[Step]]:
        """Of the running quarter, whatever the horizon."""
        return news_run(self.sample.replace(horizon=1), self.data, self.learns)

    @cached_property
    def backtest(self) -> Run[Backtest]:
        return self._backtest_of(self.sample.settings.prior)

    @cached_property
    def historical(self) -> Run[Backtest]:
        return self._backtest_of("historical")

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
        """The same object on each pass of a page, so that what is read from it can be kept too."""
        return backtest_run(model, self.sample, self.data).remembered((model, self.sample))

    def every(self) -> list[Run]:
        """All that the Outlook page and its folds ask for, the most wanted first."""
        first: list[Run | None] = [self.latest, self.previous, self.backtest, self.historical]
        later: list[Run | None] = [self.paths, self.benchmarks, self.news, self.year_ahead, self.events]
        return [run for run in (*first, *later) if run and run.tasks]


@lru_cache(maxsize=64)
def outlook_runs(sample: Sample, data: BenchmarkData, learns: bool = True) -> OutlookRuns:
    return OutlookRuns(sample, data, learns)


def selected_forecast(
    sample: Sample, data: BenchmarkData, origin: pd.Period, learns: bool = True
) -> Run[Forecast]:
    """The forecast of the model in the settings, which unlike a benchmark has one at every origin."""
    return cast(Run[Forecast], forecast_run(sample.settings.prior, sample, data, origin, learns))


@dataclass(frozen=True, eq=False)
class Outlook:
    """One target's results, each asked for when first read. A provisional one may stand in at first."""

    sample: Sample
    data: BenchmarkData
    get: Get
    _found: dict[tuple[str, bool], Any] = field(default_factory=dict)

    @property
    def origin(self) -> pd.Period:
        return self.sample.origins[-1]

    @property
    def runs(self) -> OutlookRuns:
        return outlook_runs(self.sample, self.data, True)

    def result(self, part: str, learns: bool = True) -> Any:
        """Of the run in `OutlookRuns` that `part` names. None if it is not ready, or there is no such run."""
        if (part, learns) not in self._found:
            run = getattr(outlook_runs(self.sample, self.data, learns), part)
            self._found[part, learns] = run and self.get(run)
        return self._found[part, learns]

    def is_provisional(self, part: str) -> bool:
        return self.result(part) is None

    @property
    def latest(self) -> Forecast | None:
        return self._best("latest")

    @property
    def previous(self) -> Forecast | None:
        """Made in the same way as the latest."""
        return self.result("previous", learns=not self.is_provisional("latest"))

    @property
    def year_ahead(self) -> YearAhead | None:
        return self._best("year_ahead")

    @property
    def events(self) -> dict[str, EventRecord]:
        return self.result("events") or {}

    @property
    def news(self) -> list[Step]:
        return self._best("news") or []

    @property
    def backtest(self) -> Backtest | None:
        return self.result("backtest")

    @property
    def historical(self) -> Backtest | None:
        return self.result("historical")

    @property
    def benchmarks(self) -> list[Backtest] | None:
        return self.result("benchmarks")

    @cached_property
    def rank(self) -> Rank | None:
        latest, backtest = self.result("latest"), self.backtest
        return rank(latest, backtest) if latest and backtest else None

    def paths(self, kind: str) -> Paths | None:
        return self._best("paths") if self.learns_fan(kind) else self.result("paths", learns=False)

    def learns_fan(self, kind: str) -> bool:
        """A fan of single quarters does not depend on how they are joined."""
        return kind != fan_kinds(self.sample.single(1))[0] or model_of(self.sample.settings).learns

    def _best(self, part: str) -> Any:
        final = self.result(part)
        return self.result(part, learns=False) if final is None else final


def ask_for(outlooks: Iterable[Outlook], *parts: str, learns: bool = True) -> None:
    """Work is done in the order asked for, so every outlook gets one part before any gets the next."""
    for part, outlook in product(parts, outlooks):
        outlook.result(part, learns)


def as_one_run(label: str, ask: Callable[[Get], object], finish: Callable[[Get], Result]) -> Run[Result]:
    """All that `ask` asks for while nothing is ready. `finish` then finds it all ready."""
    asked: list[Run] = []
    ask(asked.append)

    def assemble(found: Mapping[str, Entry]) -> Result:
        return finish(lambda run: run.assemble(found) if all(t.key in found for t in run.tasks) else None)

    return Run(label, joined(asked).tasks, assemble)
