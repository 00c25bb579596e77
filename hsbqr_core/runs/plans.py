"""The runs that pages and commands ask for: any model's forecast, backtest or draws."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.benchmarks.catalogue import unavailable
from hsbqr_core.forecasting.combination import average, correct_coverage
from hsbqr_core.forecasting.models import BENCHMARKS, COMBINED, MODEL_NAMES, regression_prior
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.runs.entry_format import Entry
from hsbqr_core.runs.tasks import benchmark_tasks, draws_task, read_draws, read_forecast, regression_tasks
from hsbqr_core.runs.work import Run, joined
from hsbqr_core.sampling.posterior import Draws
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data

Forecasts = tuple[Forecast, ...]


def forecast_run(model: str, sample: Sample, data: BenchmarkData, origin: pd.Period) -> Run[Forecast | None]:
    """The result is None only for a benchmark that lacks data at this origin."""
    sample.check_origin(origin)
    run = _forecasts(model, sample, data, [origin], sample.settings.forecast_effort)
    return run.then(
        lambda forecasts: next(iter(forecasts), None), _label(model, sample, f"forecast from {origin}")
    )


def backtest_run(model: str, sample: Sample, data: BenchmarkData) -> Run[Backtest]:
    run = _forecasts(model, sample, data, list(sample.origins), sample.settings.backtest_effort)
    return run.then(lambda forecasts: Backtest(model, sample, forecasts), _label(model, sample, "backtest"))


def draws_run(sample: Sample, origin: pd.Period) -> Run[Draws]:
    settings = sample.settings
    task = draws_task(
        sample.but(prior=regression_prior(settings.prior), effort=settings.forecast_effort), origin
    )
    return Run(
        _label(settings.prior, sample, "posterior draws"), (task,), lambda found: read_draws(found[task.key])
    )


def benchmark_data_for(sample: Sample) -> BenchmarkData:
    """Only the combined model needs the stored workbooks, and they take a moment to read."""
    return load_benchmark_data() if sample.settings.prior == COMBINED else BenchmarkData()


def runnable(models: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """`models` without the benchmarks that lack their data."""
    return [model for model in models if model not in BENCHMARKS or not unavailable(model, sample, data)]


def absences(benchmarks: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """A sentence for each benchmark that cannot run, on why and how to get its data."""
    reasons = {model: unavailable(model, sample, data) for model in benchmarks}
    return [f"{MODEL_NAMES[model]} is not shown. {reason}" for model, reason in reasons.items() if reason]


def _label(model: str, sample: Sample, what: str) -> str:
    return f"{MODEL_NAMES[model]} {what}, horizon {sample.settings.horizon}"


def _forecasts(
    model: str, sample: Sample, data: BenchmarkData, origins: Sequence[pd.Period], effort: str
) -> Run[Forecasts]:
    """It assembles from whichever entries it is given, so a page can draw a backtest as it fills in."""
    if model == COMBINED:
        return _combined(sample, data, origins, effort)
    if model not in BENCHMARKS:
        tasks = regression_tasks(sample.but(prior=model, effort=effort), origins)
    elif reason := unavailable(model, sample, data):
        raise InputError(reason)
    else:
        tasks = benchmark_tasks(model, sample, data, origins)

    def assemble(found: Mapping[str, Entry]) -> Forecasts:
        pairs = zip(tasks, origins, strict=True)
        read = (read_forecast(found[task.key], origin, sample) for task, origin in pairs if task.key in found)
        return tuple(filter(None, read))

    return Run("", tuple(tasks), assemble)


def _combined(
    sample: Sample, data: BenchmarkData, origins: Sequence[pd.Period], effort: str
) -> Run[Forecasts]:
    known = list(sample.origins[sample.origins <= origins[-1] - sample.settings.horizon])
    parts = [
        _averaged(sample, data, origins, effort),
        _averaged(sample, data, known, sample.settings.backtest_effort),
    ]
    return joined(parts).then(lambda both: correct_coverage(both[0], both[1], sample))


def _averaged(
    sample: Sample, data: BenchmarkData, origins: Sequence[pd.Period], effort: str
) -> Run[Forecasts]:
    models = runnable(BENCHMARKS, sample, data)
    parts = [
        _forecasts(model, sample, data, origins, effort) for model in (regression_prior(COMBINED), *models)
    ]
    return joined(parts).then(lambda members: average(members[0], members[1:]))
