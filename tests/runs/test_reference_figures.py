"""Against an independent implementation's results on the 2026-04 vintage."""

import pandas as pd
import pytest

from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel


@pytest.fixture
def sample(real_data):
    return build_sample(
        load_panel(real_data / "fredqd" / "2026-04-QD.csv"), Settings(end=pd.Period("2019Q4"))
    )


def test_the_forecast_from_2008q3(sample):
    origin = pd.Period("2008Q3")
    forecast = execute(
        forecast_run("horseshoe", sample.replace(effort="thorough"), BenchmarkData(), origin)
    ).distribution
    assert build_design(sample, origin).x.shape == (154, 228)
    assert list(forecast.quantile([0.05, 0.5, 0.95])) == pytest.approx([-6.2, -2.3, 1.6], abs=0.3)
    assert forecast.cdf(0) == pytest.approx(0.84, abs=0.03)


def test_the_backtest_to_2019(sample):
    (record,) = align([execute(backtest_run("horseshoe", sample, BenchmarkData()))], Period())
    assert len(record.actual) == 149
    assert 0.02 <= record.breach.mean() <= 0.09
    assert record.quantile_score.mean() <= 0.24
    assert record.crps.mean() <= 1.26
