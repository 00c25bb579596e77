import pytest

from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.monitor import monitored_samples
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.meeting import runs_to_fit_ahead
from hsbqr_core.topics.report import report_run
from tests.past_vintages import store_archive

pytestmark = pytest.mark.slow


def test_the_guesses_are_the_runs_that_the_next_click_asks_for(small):
    inflation = build_sample(small.source, watched_risks(small.source, small.settings)["inflation"])
    guessed = [run.key for run in runs_to_fit_ahead(small, BenchmarkData())]
    clicks = [
        outlook_runs(each, BenchmarkData())
        for each in (small.replace(prior="lasso"), small.replace(horizon=2), inflation)
    ]
    assert max(guessed.index(runs.latest.key) for runs in clicks) < min(
        guessed.index(runs.backtest.key) for runs in clicks
    )
    assert outlook_runs(small.replace(horizon=8), BenchmarkData()).backtest.key not in guessed


def test_slow_settings_get_no_guesses(small):
    assert not list(runs_to_fit_ahead(small.replace(sampler="paper"), BenchmarkData()))


def test_precompute_covers_a_fresh_visit_and_the_monitor(hsbqr):
    chosen = {"predictors": "GDPC1|UNRATE", "start": "2016Q1", "effort": "quick", "quantiles": "5"}
    assert (
        hsbqr("precompute", *(word for name, value in chosen.items() for word in (f"--{name}", value))).code
        == 0
    )
    opening = build_sample(load_panel(), Settings.from_text(chosen | {"months": "latest", "prior": "blend"}))
    inflation = monitored_samples(opening)["inflation"].replace(horizon=3)
    runs = [
        report_run(Briefing(opening, BenchmarkData(), lambda run: None)),
        outlook_runs(opening, BenchmarkData()).events,
        outlook_runs(inflation, BenchmarkData()).backtest,
    ]
    assert all(user_cache().is_saved(task.key) for run in runs for task in run.tasks)


def test_precompute_takes_a_real_time_record(hsbqr):
    store_archive()
    record = ["--real-time", "--predictors", "GDPC1|UNRATE", "--end", "2007Q4"]
    assert hsbqr("precompute", *record).code == 0
    size = user_cache().size()
    assert hsbqr("evaluate", *record).code == 0
    assert user_cache().size() == size
