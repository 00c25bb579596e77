"""The interface of every model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Entry, Run, Task, make_key
from hsbqr_core.information.design import Design
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.version import source_digest

Forecasts = tuple[Forecast, ...]
Origins = tuple[pd.Period, ...]
Compute = Callable[[Sample, Origins, int], list[Entry]]  # takes a number of threads; an entry for each origin


@dataclass(frozen=True, eq=False)
class ForecastRequest:
    """The origins to forecast from, and the data and effort to do it with."""

    sample: Sample
    data: BenchmarkData
    origins: Sequence[pd.Period]
    effort: str
    uses_backtest: bool = True  # if not, a model that corrects itself by its past errors does without them
    carries_fits: bool = False  # whether a fit serves later origins too, until the next is due

    def replace(self, **changes: Any) -> "ForecastRequest":
        return replace(self, **changes)

    def past(self, lag: int) -> "ForecastRequest":
        """The backtest's forecasts whose outcome, `lag` quarters on, is known at the last origin here."""
        every = self.sample.usual_origins
        known = every[every <= self.origins[-1] - lag] if self.uses_backtest and self.origins else []
        return self.replace(origins=list(known), effort=self.sample.settings.backtest_effort)


@dataclass(frozen=True, eq=False)
class FittedModel(ABC):
    """A fit at one origin, kept whole so that it can be asked again."""

    design: Design

    @abstractmethod
    def under(self, x: np.ndarray, baseline: Distribution) -> Distribution:
        """What becomes of the forecast `baseline` when the origin's standardised predictors are `x`."""

    @abstractmethod
    def slope_draws(self) -> list[np.ndarray]:
        """For each level of the grid: (predictors, draws), in target units per standard deviation."""

    def states(self) -> pd.DataFrame | None:
        """The trend and the volatility in each quarter that trained, with 90% bands, if it has them."""
        return None


@dataclass(frozen=True)
class Model(ABC):
    """Anything that forecasts. `key` names it in settings and in the cache, and `name` to people."""

    key: str
    name: str

    reads: ClassVar[tuple[str, ...]] = ()  # the settings that its fit is given, beside the data
    holds_gil: ClassVar[bool] = False  # see `Task`
    joins_paths: ClassVar[bool] = False  # whether an outcome of several quarters is read from paths
    refits_when_due: ClassVar[bool] = False  # whether its record may carry fits on; see `record_request`

    def unavailable(self, sample: Sample, data: BenchmarkData) -> str | None:
        """Why the model cannot run and what to do about it, or None if it can."""
        return None

    @abstractmethod
    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        """It assembles from whichever entries it is given, so a page can draw a backtest as it fills in."""

    def record_request(
        self, sample: Sample, data: BenchmarkData, origins: Iterable[pd.Period]
    ) -> ForecastRequest:
        """For the forecasts that its track record has at these origins.

        A named effort asks for a fit at every origin. So does real time, in which the past keeps changing.
        """
        settings = sample.settings
        carries_fits = self.refits_when_due and settings.effort == "auto" and not settings.real_time
        return ForecastRequest(
            sample, data, list(origins), settings.backtest_effort, carries_fits=carries_fits
        )

    def _in_tasks(
        self,
        request: ForecastRequest,
        groups: Iterable[Origins],
        given: object,
        compute: Compute,
        read: Callable[[Entry, pd.Period, pd.Period], Any],
    ) -> Run[Any]:
        """A task for each of `groups` that has a requested origin, and for each such origin that is in none.

        `given` is all that `compute` holds. `read` takes an entry, its origin, and the first of its group.
        An empty entry stands for an origin that lacks data.
        """
        code = map(source_digest, ("sampling", "information", "forecasting"))
        common = make_key(self.key, given, *code)
        sample = request.sample
        is_past = len(request.origins) > 1
        group_of = {origin: group for group in groups for origin in group}
        wanted = [group_of.get(origin, (origin,)) for origin in request.origins]
        distinct = tuple(dict.fromkeys(wanted))
        tasks = {
            group: Task(make_key(common, *seen), _Work(compute, sample, group), is_past, self.holds_gil)
            for group, seen in zip(distinct, _fingerprints(sample, distinct), strict=True)
        }
        place_of = {origin: place for group in distinct for place, origin in enumerate(group)}
        places = [
            (tasks[group].key, place_of[origin], origin, group[0])
            for origin, group in zip(request.origins, wanted, strict=True)
        ]

        def assemble(entries: Mapping[str, Entry]) -> tuple[Any, ...]:
            ready = {task.key: _unpacked(entries[task.key]) for task in tasks.values() if task.key in entries}
            return tuple(
                read(ready[key][place], origin, first)
                for key, place, origin, first in places
                if place in ready.get(key, ())
            )

        return Run("", tuple(tasks.values()), assemble)


@lru_cache(maxsize=32)
def _fingerprints(sample: Sample, groups: tuple[Origins, ...]) -> list[list[bytes]]:
    """A blend's members all ask for the same ones, as do the benchmarks, on every pass of a page."""
    return [[sample.fingerprint(origin) for origin in group] for group in groups]


@dataclass(frozen=True, eq=False)
class _Work:
    """A task's work. Sent to another machine, a real-time origin takes its own vintage and no other."""

    compute: Compute
    sample: Sample
    origins: Origins

    def __call__(self, threads: int) -> Entry:
        return _packed(self.compute(self.sample, self.origins, threads))

    def __reduce__(self) -> tuple[Any, ...]:
        sample = self.sample.view(self.origins[0]) if len(self.origins) == 1 else self.sample
        return _Work, (self.compute, sample, self.origins)


def _packed(entries: Sequence[Entry]) -> Entry:
    """Several origins' entries as one. From the second on, an array's name ends in its origin's place."""
    return {
        f"{name}@{place}" if place else name: array
        for place, entry in enumerate(entries)
        for name, array in entry.items()
    }


def _unpacked(packed: Entry) -> dict[int, Entry]:
    """The entries that are not empty, by place."""
    entries: dict[int, Entry] = {}
    for label, array in packed.items():
        name, _, place = label.partition("@")
        entries.setdefault(int(place or 0), {})[name] = array
    return entries


class Selectable(Model):
    """A model that can lead every page: its forecasts have a `fit` and `drivers`, and it answers what if."""

    joins_paths = True
    needs_backtest: ClassVar[bool] = False  # whether its forecast is corrected by its past errors
    has_trend: ClassVar[bool] = False  # whether its drivers start from a trend and a width
    borrows_scenario_response: ClassVar[bool] = False  # whether one member's stands in for the whole

    @property
    def benchmarks(self) -> tuple[Model, ...]:
        """Those among its members, which may read the stored SPF and NFCI."""
        return ()

    @abstractmethod
    def posterior(self, request: ForecastRequest) -> Run[FittedModel]:
        """The very fit behind the forecast from the one origin. It is large, and kept only on request."""

    def has_coarse_grid(self, settings: Settings) -> bool:
        """Whether the grid of quantiles distorts its figure at risk."""
        return False
