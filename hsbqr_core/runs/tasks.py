"""One model at one origin as a cached task, keyed on the data up to that origin."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.benchmarks.catalogue import benchmark_forecast, benchmark_inputs
from hsbqr_core.forecasting.design import build_design
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.regression import draw_posterior, from_summary, summarise
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.runs.entry_format import Entry
from hsbqr_core.runs.work import Task, make_key
from hsbqr_core.sampling.cores import use_one_blas_thread
from hsbqr_core.sampling.posterior import Draws
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.version import source_digest

# Every setting is part of a key unless it is named here. These show in the data's digest, or apply later.
_NOT_IN_ANY_KEY = {"target", "start", "end", "predictors", "recipe", "level"}
_NOT_IN_A_BENCHMARK_KEY = _NOT_IN_ANY_KEY | {"prior", "quantiles", "effort", "seed", "sampler"}


def regression_tasks(sample: Sample, origins: Sequence[pd.Period]) -> list[Task]:
    keys = _keys("summary", sample, origins, _NOT_IN_ANY_KEY)
    return [Task(key, partial(_fit, sample, origin)) for key, origin in zip(keys, origins, strict=True)]


def draws_task(sample: Sample, origin: pd.Period) -> Task:
    """The very draws behind that origin's forecast. They are large, so they are kept only on request."""
    return Task(_keys("draws", sample, [origin], _NOT_IN_ANY_KEY)[0], partial(_draw, sample, origin))


def benchmark_tasks(
    model: str, sample: Sample, data: BenchmarkData, origins: Sequence[pd.Period]
) -> list[Task]:
    keys = _keys((model, benchmark_inputs(model, sample, data)), sample, origins, _NOT_IN_A_BENCHMARK_KEY)
    pairs = zip(keys, origins, strict=True)
    return [Task(key, partial(_benchmark, model, sample, data, origin)) for key, origin in pairs]


def read_forecast(entry: Entry, origin: pd.Period, sample: Sample) -> Forecast | None:
    """A benchmark's entry is empty where the origin lacks data."""
    if "coefficients" in entry:
        return from_summary(entry, origin, sample.settings)
    return Forecast(origin, Distribution(entry["knots"]), entry.get("fitted")) if entry else None


def read_draws(entry: Entry) -> Draws:
    return Draws(**entry)


def _fit(sample: Sample, origin: pd.Period, threads: int) -> Entry:
    design = build_design(sample, origin)
    return summarise(design, draw_posterior(design, threads))


def _draw(sample: Sample, origin: pd.Period, threads: int) -> Entry:
    return vars(draw_posterior(build_design(sample, origin), threads))


def _benchmark(model: str, sample: Sample, data: BenchmarkData, origin: pd.Period, threads: int) -> Entry:
    use_one_blas_thread()
    forecast = benchmark_forecast(model, sample, data, origin)
    if forecast is None:
        return {}
    return {"knots": forecast.distribution.knots} | (
        {} if forecast.fitted is None else {"fitted": forecast.fitted}
    )


def _keys(kind: object, sample: Sample, origins: Sequence[pd.Period], ignored: set[str]) -> list[str]:
    settings = {name: text for name, text in sample.settings.to_text().items() if name not in ignored}
    common = make_key(kind, settings, source_digest("sampling"), source_digest("forecasting"))
    digests = _running_digests(sample)
    return [make_key(common, digests[sample.row(origin)]) for origin in origins]


@lru_cache(maxsize=32)
def _running_digests(sample: Sample) -> list[bytes]:
    """Entry t covers rows 0 to t, so a new quarter or an earlier end leaves older origins cached."""
    running = hashlib.sha256(f"{sample.quarters[0]} {len(sample.columns)}".encode())
    digests = []
    for row in np.column_stack([sample.growth, sample.predictors]):
        running.update(row.tobytes())
        digests.append(running.digest())
    return digests
