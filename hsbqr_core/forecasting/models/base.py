"""The interface that every model has, and the benchmarks' shared way of meeting it."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.keys import SAMPLER_SETTINGS, origin_keys
from hsbqr_core.forecasting.models import MODELS, SELECTABLE
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.work import Entry, Run, Task
from hsbqr_core.sampling.cores import use_one_blas_thread
from hsbqr_core.sources.benchmark_data import BenchmarkData

Forecasts = tuple[Forecast, ...]
Compute = Callable[[Sample, pd.Period, int], Entry]


@dataclass(frozen=True, eq=False)
class Question:
    """What does this model forecast from these origins?"""

    model: str
    sample: Sample
    data: BenchmarkData
    origins: Sequence[pd.Period]
    effort: str
    learns: bool = True  # if not, the answer does without past forecasts, and so waits for no backtest

    def but(self, **changes: Any) -> "Question":
        return replace(self, **changes)

    def run(self) -> Run[Forecasts]:
        """It assembles from whichever entries it is given, so a page can draw a backtest as it fills in."""
        if reason := unavailable(self.model, self.sample, self.data):
            raise InputError(reason)
        from hsbqr_core.forecasting.models import spans  # it asks questions of its own

        if self.sample.settings.outcome == "level":
            return spans.level_run(self)
        if self.sample.settings.uses_paths and self.model in SELECTABLE:
            return spans.average_run(self)
        return MODELS[self.model].forecaster.run(self)

    def past(self, lag: int) -> "Question":
        """The backtest's forecasts whose outcome, `lag` quarters on, is known at the last origin here."""
        every = self.sample.origins
        known = every[every <= self.origins[-1] - lag] if self.learns and self.origins else []
        return self.but(origins=list(known), effort=self.sample.settings.backtest_effort)


class Forecaster(Protocol):
    def unavailable(self, sample: Sample, data: BenchmarkData) -> str | None:
        """Why the model cannot run and what to do about it, or None if it can."""
        return None

    def run(self, question: Question) -> Run[Forecasts]: ...


def unavailable(model: str, sample: Sample, data: BenchmarkData) -> str | None:
    return MODELS[model].forecaster.unavailable(sample, data)


def runnable(models: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """`models` without those that lack their data."""
    return [model for model in models if not unavailable(model, sample, data)]


@dataclass(frozen=True, eq=False)
class AtOrigin:
    """A task's work. Sent to another machine it takes its own view of the data, and no stored vintages."""

    compute: Compute
    sample: Sample
    origin: pd.Period

    def __call__(self, threads: int) -> Entry:
        return self.compute(self.sample.view(self.origin), self.origin, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return AtOrigin, (self.compute, self.sample.view(self.origin), self.origin)


def task_per_origin(
    sample: Sample,
    origins: Sequence[pd.Period],
    keys: Sequence[str],
    compute: Compute,
    read: Callable[[Entry, pd.Period], Forecast],
) -> Run[Forecasts]:
    """An empty entry stands for an origin that lacks data."""
    pairs = list(zip(keys, origins, strict=True))

    def assemble(found: Mapping[str, Entry]) -> Forecasts:
        return tuple(read(found[key], origin) for key, origin in pairs if found.get(key))

    return Run("", tuple(Task(key, AtOrigin(compute, sample, origin)) for key, origin in pairs), assemble)


class Benchmark(Forecaster):
    """A model that needs no sampler."""

    def forecast(self, sample: Sample, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
        """None where the origin lacks data. Deterministic, thread-safe and independent of other origins."""
        raise NotImplementedError

    def inputs(self, sample: Sample, data: BenchmarkData) -> np.ndarray | None:
        """What the model reads besides the target, its training rows and the outlier switch."""
        return None

    def digest(self, sample: Sample, data: BenchmarkData) -> bytes:
        values = self.inputs(sample, data)
        # NaN has many bit patterns, and a digest must not tell them apart.
        return b"" if values is None else hashlib.sha256(np.nan_to_num(values, nan=np.inf).tobytes()).digest()

    def run(self, question: Question) -> Run[Forecasts]:
        sample, data, origins = question.sample, question.data, question.origins
        keys = origin_keys((question.model, self.digest(sample, data)), sample, origins, SAMPLER_SETTINGS)
        return task_per_origin(sample, origins, keys, partial(self._compute, data), _read)

    def _compute(self, data: BenchmarkData, sample: Sample, origin: pd.Period, threads: int) -> Entry:
        use_one_blas_thread()
        forecast = self.forecast(sample, data, origin)
        if forecast is None:
            return {}
        fitted = {} if forecast.fitted is None else {"fitted": forecast.fitted}
        return {"knots": forecast.distribution.knots} | fitted


def _read(entry: Entry, origin: pd.Period) -> Forecast:
    return Forecast(origin, Distribution(entry["knots"]), entry.get("fitted"))
