"""What `forecast`, `backtest` and `evaluate` do, whether they are called from a shell or from Python."""

import pandas as pd

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request, listed
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.models.registry import BENCHMARKS, runnable
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.work import joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import absences, backtest_run, benchmark_data_for
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.wording.checks import result_warnings
from hsbqr_core.wording.members import TRY_THE_BLEND, members_sentence
from hsbqr_core.wording.news import already_ended, seen, unused_news
from hsbqr_core.wording.notes import data_note, sampler_report

BENCHMARKS_HELP = f"none, or some of {', '.join(BENCHMARKS)}. Default: all whose data is stored."


def chosen_origin(sample: Sample, origin: str | None) -> pd.Period:
    """By default the last quarter of data, so that too little news is an error and not an older forecast."""
    if origin is not None:
        return parse_quarter(origin)
    return sample.origins[-1] if sample.settings.real_time else sample.quarters[-1]


def make_forecast(sample: Sample, origin: str | None, reporter: Reporter) -> Forecast:
    quarter, data = chosen_origin(sample, origin), benchmark_data_for(sample)
    run = selected_forecast(sample, data, quarter)
    reporter.describe(sample)
    result = with_progress(run)
    report_forecast(result, sample, reporter)
    return result


def answer_forecast(
    sample: Sample, origin: str | None, keep: str | None, since: str | None, reporter: Reporter
) -> tuple[Forecast, dict[str, float], list[str]]:
    """The forecast, and the columns and sentences that compare it with a kept one."""
    if keep is None and since is None:
        return make_forecast(sample, origin, reporter), {}, []
    from hsbqr_core.api.kept import KeepAndCompare  # start-up is much of a cached forecast's time
    from hsbqr_core.wording.since import explanation

    plan = KeepAndCompare.plan(sample, chosen_origin(sample, origin), keep, since)
    forecast, comparison = make_forecast(sample, origin, reporter), plan.compare()
    plan.keep(reporter)
    return (forecast, comparison.columns(), explanation(comparison)) if comparison else (forecast, {}, [])


def report_forecast(forecast: Forecast, sample: Sample, reporter: Reporter) -> None:
    origin = forecast.origin
    _report_fit([forecast], sample, reporter)
    reporter.note(members_sentence(forecast, sample))
    if origin == sample.quarters[-1]:
        reporter.note(unused_news(sample), already_ended(sample, origin))
    elif sample.months_seen(origin) is not None:
        reporter.note(f"This forecast sees {seen(sample, origin)}.")


def make_backtest(sample: Sample, reporter: Reporter) -> Backtest:
    reporter.describe(sample)
    result = with_progress(backtest_run(sample.settings.prior, sample, benchmark_data_for(sample)))
    _report_fit(list(result.forecasts), sample, reporter)
    return result


def scoring_period(first: str | None, last: str | None, include_2020: bool) -> Period:
    return Period(
        parse_quarter(first) if first else None, parse_quarter(last) if last else None, include_2020
    )


def make_records(
    request: Request, benchmarks: str | None, period: Period, reporter: Reporter
) -> list[Record]:
    data = load_benchmark_data()
    reporter.describe(request.sample)
    by_horizon = {sample.settings.horizon: sample for sample in request.samples}
    runs = [backtest_run(sample.settings.prior, sample, data) for sample in request.samples]
    runs += [
        backtest_run(model, sample, data)
        for sample in by_horizon.values()
        for model in _chosen(benchmarks, sample, data, reporter)
    ]
    return align(with_progress(joined(runs, "Backtests")), period)


def _report_fit(forecasts: list[Forecast], sample: Sample, reporter: Reporter) -> None:
    report, warning = sampler_report(forecasts, sample)
    reporter.note(data_note(sample, forecasts[-1].origin), report)
    reporter.note(TRY_THE_BLEND if sample.settings.prior == Settings.prior else None)
    reporter.warn(*result_warnings(forecasts[-1], sample), warning)


def _chosen(names: str | None, sample: Sample, data: BenchmarkData, reporter: Reporter) -> list[str]:
    if names is None:
        reporter.note(*absences(BENCHMARKS, sample, data))
        return runnable(BENCHMARKS, sample, data)
    chosen = [name for name in listed([names]) if name not in ("none", "")]
    if unknown := [name for name in chosen if name not in BENCHMARKS]:
        raise InputError(f"Unknown benchmark '{unknown[0]}'. Give {BENCHMARKS_HELP}")
    return chosen
