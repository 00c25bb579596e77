"""All that a meeting's pages and reports may ask for, so that it can be fitted beforehand."""

from collections.abc import Iterator
from contextlib import suppress

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.likely_next import likely_runs
from hsbqr_core.runs.monitor import backtests_by_horizon
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.runs.plans import posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics import monitor, year_ahead
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.report import report_run


def meeting_runs(sample: Sample, data: BenchmarkData) -> list[Run]:
    """What a report and the pages fit for these settings. A real-time record is only ever scored."""
    runs, briefing = outlook_runs(sample, data), Briefing(sample, data, lambda run: None)
    if sample.settings.real_time:
        return [runs.backtest, runs.benchmarks]
    only_on_pages = [*year_ahead.needs(briefing), posteriors_run(sample, runs.origin), runs.real_time]
    return [report_run(briefing), *filter(None, only_on_pages)]


def monitor_runs(sample: Sample, data: BenchmarkData) -> list[Run]:
    """What the Monitor fits, with every horizon up to a year."""
    by_horizon: list[Run] = []
    briefing = Briefing(sample, data, by_horizon.append, with_monitor=True)
    for outlook in monitor.outlooks(briefing).values():
        backtests_by_horizon(outlook)
    return [*filter(None, monitor.needs(briefing)), *by_horizon]


def runs_to_fit_ahead(sample: Sample, data: BenchmarkData) -> Iterator[Run]:
    """For idle cores: what the next click is likely to ask for, and then the rest of a meeting."""
    if sample.settings.sampler == "paper" or sample.settings.effort == "thorough":
        return  # each backtest would take minutes
    yield from likely_runs(sample, data)
    with suppress(InputError):
        yield from meeting_runs(sample, data)
        yield from monitor_runs(sample, data)
