"""The interface of every model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Entry, Run, Task, make_key
from hsbqr_core.information.design import Design
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.version import source_digest

Forecasts = tuple[Forecast, ...]
Compute = Callable[[Snapshot, pd.Period, int], Entry]


@dataclass(frozen=True, eq=False)
class ForecastRequest:
    """The origins to forecast from, and the data and effort to do it with."""

    sample: Sample
    data: BenchmarkData
    origins: Sequence[pd.Period]
    effort: str
    uses_backtest: bool = True  # if not, a model that corrects itself by its past errors does without them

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

    def unavailable(self, sample: Sample, data: BenchmarkData) -> str | None:
        """Why the model cannot run and what to do about it, or None if it can."""
        return None

    @abstractmethod
    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        """It assembles from whichever entries it is given, so a page can draw a backtest as it fills in."""

    def _per_origin(
        self,
        request: ForecastRequest,
        given: object,
        compute: Compute,
        read: Callable[[Entry, pd.Period], Any],
    ) -> Run[Any]:
        """`given` is all that `compute` holds. An empty entry stands for an origin that lacks data."""
        sample, code = request.sample, map(source_digest, ("sampling", "information", "forecasting"))
        common, is_past = make_key(self.key, given, *code), len(request.origins) > 1
        keys = [make_key(common, each) for each in _fingerprints(sample, tuple(request.origins))]
        tasks = [
            Task(key, _FitAtOrigin(compute, sample, origin), is_past, self.holds_gil)
            for key, origin in zip(keys, request.origins, strict=True)
        ]

        def assemble(found: Mapping[str, Entry]) -> tuple[Any, ...]:
            pairs = zip(tasks, request.origins, strict=True)
            return tuple(read(found[task.key], origin) for task, origin in pairs if found.get(task.key))

        return Run("", tuple(tasks), assemble)


@lru_cache(maxsize=32)
def _fingerprints(sample: Sample, origins: tuple[pd.Period, ...]) -> list[bytes]:
    """A blend's members and the benchmarks all ask for the same ones, on every pass of a page."""
    return [sample.fingerprint(origin) for origin in origins]


@dataclass(frozen=True, eq=False)
class _FitAtOrigin:
    """A task's work. Sent to another machine it takes its own view of the data, and no stored vintages."""

    compute: Compute
    sample: Sample
    origin: pd.Period

    def __call__(self, threads: int) -> Entry:
        return self.compute(self.sample.view(self.origin), self.origin, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return _FitAtOrigin, (self.compute, self.sample.view(self.origin), self.origin)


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
