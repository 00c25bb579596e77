from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.forecasting.sample import build_sample
from hsbqr_core.runs.likely_next import likely_runs
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.sources.benchmark_data import BenchmarkData


def test_the_guesses_are_the_runs_that_the_next_click_asks_for(small):
    inflation = build_sample(small.source, watched_risks(small.source, small.settings)["inflation"])
    guessed = [run.key for run in likely_runs(small)]
    clicks = [
        outlook_runs(each, BenchmarkData())
        for each in (small.but(prior="lasso"), small.but(horizon=2), inflation)
    ]
    assert max(guessed.index(runs.latest.key) for runs in clicks) < min(
        guessed.index(runs.backtest.key) for runs in clicks
    )
    assert outlook_runs(small.but(horizon=8), BenchmarkData()).backtest.key not in guessed


def test_slow_settings_get_no_guesses(small):
    assert not list(likely_runs(small.but(sampler="paper")))
