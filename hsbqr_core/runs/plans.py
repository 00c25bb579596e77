"""The runs that pages and commands ask for: any model's forecast, backtest or draws."""

from collections.abc import Iterable

import pandas as pd

from hsbqr_core.forecasting.models import COMBINED, MODEL_NAMES, regression_prior
from hsbqr_core.forecasting.models.base import Question, unavailable
from hsbqr_core.forecasting.models.regression import draws_task
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.work import Run
from hsbqr_core.sampling.posterior import Draws
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data


def forecast_run(model: str, sample: Sample, data: BenchmarkData, origin: pd.Period) -> Run[Forecast | None]:
    """The result is None only for a benchmark that lacks data at this origin."""
    sample.check_origin(origin)
    run = Question(model, sample, data, [origin], sample.settings.forecast_effort).run()
    return run.then(
        lambda forecasts: next(iter(forecasts), None), _label(model, sample, f"forecast from {origin}")
    )


def backtest_run(model: str, sample: Sample, data: BenchmarkData) -> Run[Backtest]:
    run = Question(model, sample, data, list(sample.origins), sample.settings.backtest_effort).run()
    return run.then(lambda forecasts: Backtest(model, sample, forecasts), _label(model, sample, "backtest"))


def draws_run(sample: Sample, origin: pd.Period) -> Run[Draws]:
    settings = sample.settings
    task = draws_task(
        sample.but(prior=regression_prior(settings.prior), effort=settings.forecast_effort), origin
    )
    return Run(
        _label(settings.prior, sample, "posterior draws"), (task,), lambda found: Draws(**found[task.key])
    )


def benchmark_data_for(sample: Sample) -> BenchmarkData:
    """Only the combined model needs the stored workbooks, and they take a moment to read."""
    return load_benchmark_data() if sample.settings.prior == COMBINED else BenchmarkData()


def _label(model: str, sample: Sample, what: str) -> str:
    return f"{MODEL_NAMES[model]} {what}, horizon {sample.settings.horizon}"


def absences(benchmarks: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """A sentence for each benchmark that cannot run, on why and how to get its data."""
    reasons = {model: unavailable(model, sample, data) for model in benchmarks}
    return [f"{MODEL_NAMES[model]} is not shown. {reason}" for model, reason in reasons.items() if reason]
