"""The runs that pages and commands ask for: any model's forecast, backtest or draws."""

from collections.abc import Iterable

import pandas as pd

from hsbqr_core.analysis.news import Step, news_samples, news_steps
from hsbqr_core.analysis.year_ahead import (
    EventRecord,
    YearAhead,
    event_records,
    has_falls,
    year_ahead,
    year_ahead_length,
)
from hsbqr_core.forecasting import spans
from hsbqr_core.forecasting.models.base import FittedModel, ForecastRequest
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, MODELS, model_of
from hsbqr_core.forecasting.results import Backtest, Forecast, Paths
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data


def forecast_run(
    model: str, sample: Sample, data: BenchmarkData, origin: pd.Period, uses_backtest: bool = True
) -> Run[Forecast | None]:
    """The model's forecast from `origin`, which is None only for a benchmark that lacks data there.

    The combination is corrected by its backtest. Without `uses_backtest` it gives a first number at once.
    """
    sample.check_origin(origin)
    run = spans.answer(
        MODELS[model], ForecastRequest(sample, data, [origin], sample.settings.forecast_effort, uses_backtest)
    )
    return run.then(
        lambda forecasts: next(iter(forecasts), None), _label(model, sample, f"forecast from {origin}")
    )


def backtest_run(model: str, sample: Sample, data: BenchmarkData) -> Run[Backtest]:
    """The model's forecast from every origin."""
    run = spans.answer(MODELS[model], MODELS[model].record_request(sample, data, sample.origins))
    return run.then(lambda forecasts: Backtest(model, sample, forecasts), _label(model, sample, "backtest"))


def posteriors_run(sample: Sample, origin: pd.Period, length: int | None = None) -> Run[list[FittedModel]]:
    """The fits behind the sample's forecast, or else those of the next `length` single quarters."""
    settings = sample.settings
    if length or sample.uses_paths:
        samples = [sample.single(horizon) for horizon in range(1, (length or settings.horizon) + 1)]
    else:
        samples = [spans.of_average(sample) if settings.outcome == "level" else sample]
    requests = [
        ForecastRequest(fitted_sample, BenchmarkData(), [origin], settings.forecast_effort)
        for fitted_sample in samples
    ]
    runs = [model_of(settings).posterior(request) for request in requests]
    return joined(runs, _label(settings.prior, sample, "posterior draws"))


def paths_run(
    sample: Sample, data: BenchmarkData, origin: pd.Period, length: int, uses_backtest: bool = True
) -> Run[Paths]:
    """The next `length` single quarters, joined."""
    sample.check_origin(origin)
    model = model_of(sample.settings)
    request = ForecastRequest(sample, data, [origin], sample.settings.forecast_effort, uses_backtest)
    run = spans.paths_run(model, request, length)
    return run.then(lambda paths: paths[0], f"{model.name} paths from {origin}")


def year_ahead_run(
    sample: Sample, data: BenchmarkData, origin: pd.Period, uses_backtest: bool = True
) -> Run[YearAhead]:
    """The year ahead and the calendar years. Next year is left out where the data are too short."""
    length = year_ahead_length(sample, origin)
    return paths_run(sample, data, origin, length, uses_backtest).then(
        lambda paths: year_ahead(sample, paths)
    )


def event_records_run(sample: Sample, data: BenchmarkData) -> Run[dict[str, EventRecord]]:
    """The record of the chances of falling quarters."""
    if not has_falls(sample):
        return Run("", (), lambda entries: {})
    year = sample.single(1).year_ahead()
    backtest = backtest_run(sample.settings.prior, year, data)
    return backtest.then(event_records).remembered(("events", year))


def news_run(sample: Sample, data: BenchmarkData, uses_backtest: bool = True) -> Run[list[Step]]:
    """The latest forecast as each month came in. It has no steps where the sample has no news."""
    samples = news_samples(sample)
    prior = sample.settings.prior
    forecasts = joined(
        [forecast_run(prior, with_news, data, sample.origins[-1], uses_backtest) for with_news in samples]
    )
    return forecasts.then(
        lambda by_month: news_steps(samples, list(filter(None, by_month))) if samples else [],
        _label(prior, sample, "forecasts month by month"),
    )


def benchmark_data_for(sample: Sample) -> BenchmarkData:
    """The stored workbooks if the model has benchmarks, and otherwise none: they take a moment to read."""
    return load_benchmark_data() if model_of(sample.settings).benchmarks else BenchmarkData()


def _label(model: str, sample: Sample, what: str) -> str:
    return f"{MODEL_NAMES[model]} {what}, horizon {sample.settings.horizon}"


def absences(benchmarks: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """A sentence for each benchmark that cannot run, on why and how to get its data."""
    reasons = {model: MODELS[model].unavailable(sample, data) for model in benchmarks}
    return [f"{MODEL_NAMES[model]} is not shown. {reason}" for model, reason in reasons.items() if reason]
