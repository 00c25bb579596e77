"""The benchmarks by their keys in `models.BENCHMARKS`: whether each can run, its forecast and its inputs."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.benchmarks import abg, ar_garch, historical, spf_errors, spf_spread, survey
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData


@dataclass(frozen=True)
class _Benchmark:
    forecast: Callable[[Sample, BenchmarkData, pd.Period], Forecast | None]
    unavailable: Callable[[Sample, BenchmarkData], str | None] = lambda sample, data: None
    inputs: Callable[[Sample, BenchmarkData], np.ndarray | None] = lambda sample, data: None


_CATALOGUE = {
    "historical": _Benchmark(lambda sample, data, origin: historical.forecast(sample, origin)),
    "abg": _Benchmark(abg.forecast, abg.unavailable, abg.conditions),
    "ar-garch": _Benchmark(lambda sample, data, origin: ar_garch.forecast(sample, origin)),
    "spf": _Benchmark(spf_spread.forecast, spf_spread.unavailable, spf_spread.inputs),
    "spf-errors": _Benchmark(spf_errors.forecast, spf_errors.unavailable, survey.medians),
}


def unavailable(model: str, sample: Sample, data: BenchmarkData) -> str | None:
    """Why the model cannot run and what to do about it, or None if it can."""
    return _CATALOGUE[model].unavailable(sample, data)


def benchmark_forecast(model: str, sample: Sample, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
    """None where the origin lacks data. Deterministic, thread-safe and independent of other origins."""
    return _CATALOGUE[model].forecast(sample, data, origin)


def benchmark_inputs(model: str, sample: Sample, data: BenchmarkData) -> bytes:
    """A digest of what the model reads besides the target, its training rows and the outlier switch."""
    values = _CATALOGUE[model].inputs(sample, data)
    # NaN has many bit patterns, and a digest must not tell them apart.
    return b"" if values is None else hashlib.sha256(np.nan_to_num(values, nan=np.inf).tobytes()).digest()
