"""Models that need no sampler."""

import hashlib
from abc import abstractmethod
from functools import lru_cache, partial
from itertools import groupby
from typing import ClassVar

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.base import ForecastRequest, Forecasts, Model, Origins
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.smoothing import from_points
from hsbqr_core.forecasting.work import Entry, Run
from hsbqr_core.information.design import CLIP
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import Settings
from hsbqr_core.sampling.threads import in_turn, stop_if_asked, use_one_blas_thread
from hsbqr_core.sources.benchmark_data import BenchmarkData


class Benchmark(Model):
    reads: ClassVar[tuple[str, ...]] = ("horizon", "outcome", "window", "pandemic", "outliers")
    holds_gil = True

    @abstractmethod
    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
        """None where the origin lacks data. Deterministic, thread-safe and independent of other origins."""

    def inputs(self, sample: Sample, data: BenchmarkData) -> np.ndarray | None:
        """What the model reads besides the target and its settings."""
        return None

    def digest(self, sample: Sample, data: BenchmarkData) -> bytes:
        """Of its `inputs`, for the cache key."""
        values = self.inputs(sample, data)
        # NaN has many bit patterns, and a digest must not tell them apart.
        return b"" if values is None else hashlib.sha256(np.nan_to_num(values, nan=np.inf).tobytes()).digest()

    def forecasts(self, request: ForecastRequest) -> Run[Forecasts]:
        given = request.sample.settings.only(self.reads), self.digest(request.sample, request.data)
        # One forecast should not wait for nine years more, and in real time each opens a vintage.
        is_grouped = len(request.origins) > 1 and not request.sample.settings.real_time
        groups = _decades(request.sample) if is_grouped else ()
        return self._in_tasks(request, groups, given, partial(self._compute, request.data), _read)

    def _compute(self, data: BenchmarkData, sample: Sample, origins: Origins, threads: int) -> list[Entry]:
        use_one_blas_thread()
        entries = []
        for origin in origins:
            stop_if_asked()
            with in_turn(len(origins)):
                entries.append(_entry(self.forecast(sample.view(origin), data, origin)))
        return entries


@lru_cache(maxsize=32)
def _decades(sample: Sample) -> tuple[Origins, ...]:
    """The origins by calendar decade, so that a new quarter leaves the earlier decades cached."""
    return tuple(tuple(origins) for _, origins in groupby(sample.origins, lambda origin: origin.year // 10))


def _entry(forecast: Forecast | None) -> Entry:
    if forecast is None:
        return {}
    fitted = {} if forecast.fitted is None else {"fitted": forecast.fitted}
    return {"knots": forecast.distribution.knots} | fitted


def _read(entry: Entry, origin: pd.Period, first: pd.Period) -> Forecast:
    return Forecast(origin, Distribution(entry["knots"]), entry.get("fitted"))


class Historical(Benchmark):
    """Q(p) is the p-quantile of the training outcomes, whatever the economy is doing."""

    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast:
        return Forecast(origin, from_points(sample.outcome[sample.training_rows(origin)]))


def winsorised(values: np.ndarray, training: np.ndarray, settings: Settings) -> np.ndarray:
    """Each column held within CLIP standard deviations of its training mean, unless outliers are kept."""
    if settings.outliers == "keep":
        return values
    centre = training.mean(axis=0)
    reach = CLIP * training.std(axis=0)
    return np.clip(values, centre - reach, centre + reach)
