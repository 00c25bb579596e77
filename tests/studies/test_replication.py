from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import gaussian_kde

from hsbqr_core.information.settings import PAPER_PRESET, Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.publishers.fred_series import ADDED_GROUP
from hsbqr_core.studies.replication import departures, paper_sample, replication_run


@pytest.mark.slow
def test_scores_are_in_log_differences(small):
    sample = small.replace(recipe="paper", window=72)
    results = execute(replication_run(sample, BenchmarkData())).set_index(["model", "horizon"])
    backtest = execute(backtest_run("lasso", sample.replace(horizon=2), BenchmarkData()))
    actual = np.log(sample.panel.values["GDPC1"]).diff().reindex(backtest.target_dates).dropna().to_numpy()
    fitted = [forecast.fitted / 400 for forecast in backtest.forecasts[: len(actual)]]
    kernels = [gaussian_kde(points, 1.06 * 19**-0.2) for points in fitted]
    pairs = list(zip(kernels, actual, strict=True))
    row = results.loc["lasso", 2]
    assert row["log_score"] == pytest.approx(np.mean([kernel.logpdf(y) for kernel, y in pairs]), abs=0.1)
    errors = actual - np.median(fitted, axis=1)
    assert row["median_rmsfe"] == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.1)
    assert row[["published_log_score", "published_ks_statistic"]].tolist() == [3.294, 0.364]


def test_only_effort_and_seed_change_the_preset():
    sample = paper_sample(load_panel("bundled"), Settings(effort="thorough", seed=3, horizon=5, window=60))
    assert sample.settings == PAPER_PRESET.replace(effort="thorough", seed=3)


def test_series_added_to_the_vintage_are_named():
    panel = load_panel("bundled")
    panel = replace(panel, label="FRED-QD 2020-05", groups={**panel.groups, "GS10": ADDED_GROUP})
    added, survey = departures(paper_sample(panel, Settings()), BenchmarkData())
    assert "(GS10)" in added and "SPF" in survey


def test_the_published_vintage_is_recognised_as_a_file(real_data):
    sample = paper_sample(load_panel(real_data / "fredqd" / "2020-05-QD.csv"), Settings())
    assert [line for line in departures(sample, BenchmarkData()) if "SPF" not in line] == []
