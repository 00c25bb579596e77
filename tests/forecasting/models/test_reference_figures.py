"""The published data files against the figures of an independent implementation."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODELS
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_benchmark_data, load_panel


@pytest.fixture(scope="module")
def panel(real_data):
    return load_panel(real_data / "fredqd" / "2026-04-QD.csv")


@pytest.fixture(scope="module")
def published(real_data, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HSBQR_HOME", str(tmp_path_factory.mktemp("home")))
        for path in (*(real_data / "spf").glob("*.xlsx"), real_data / "fred" / "NFCI.csv"):
            add_file(path.read_bytes(), path.name)
        return load_benchmark_data()


@pytest.mark.parametrize(
    ("model", "horizon", "breach_rate", "tail_score", "crps"),
    [
        ("historical", 1, 0.01, 0.38, 1.40),
        ("historical", 4, 0.01, 0.37, 1.35),
        ("abg", 1, 0.10, 0.27, 1.32),
        ("abg", 4, 0.05, 0.29, 1.31),
        ("ar-garch", 1, 0.05, 0.29, 1.26),
        ("spf", 1, 0.17, 0.28, 1.22),
        ("spf", 4, 0.24, 0.49, 1.39),
        ("spf-errors", 1, 0.03, 0.22, 1.10),
        ("spf-errors", 4, 0.01, 0.38, 1.35),
    ],
)
def test_scores_of_outcomes_to_2019(model, horizon, breach_rate, tail_score, crps, panel, published):
    sample = build_sample(panel, Settings(horizon=horizon, end=pd.Period("2019Q4")))
    forecasts = tuple(MODELS[model].forecast(sample, published, origin) for origin in sample.origins)
    (record,) = align([Backtest(model, sample, forecasts)], Period())
    assert len(record.actual) == {1: 149, 4: 143}[horizon]
    measured = record.breach.mean(), record.quantile_score.mean(), record.crps.mean()
    assert measured == pytest.approx((breach_rate, tail_score, crps), abs=0.03)


def test_the_survey_that_goes_with_2008q3(panel, published):
    sample, origin = build_sample(panel, Settings()), pd.Period("2008Q3")
    forecast = MODELS["spf"].forecast(sample, published, origin)
    assert len(survey.respondents(sample, published, origin)) == 51
    assert forecast.distribution.quantile([0.05, 0.5, 0.95]) == pytest.approx(
        [-4.03, -2.98, -1.01], abs=0.005
    )
    assert survey.median(sample, published, origin) == pytest.approx(-2.98, abs=0.1)
    assert survey.chance_of_fall(sample, published, origin) > 0.8


def test_past_errors_reach_surveys_that_only_the_median_file_has(panel, published):
    sample, origin = build_sample(panel, Settings()), pd.Period("2025Q4")
    assert MODELS["spf"].forecast(sample, published, origin) is None
    assert MODELS["spf-errors"].forecast(sample, published, origin) is not None


def test_the_authors_own_file_needs_no_stored_index(real_data):
    sample = build_sample(load_panel(real_data / "user" / "DataVulnerability.xls"), Settings())
    assert MODELS["abg"].unavailable(sample, BenchmarkData()) is None
    origins = pd.PeriodIndex(["2005Q1", "2008Q4"], freq="Q")
    forecasts = [MODELS["abg"].forecast(sample, BenchmarkData(), origin) for origin in origins]
    assert np.diff([forecast.distribution.quantile(0.05) for forecast in forecasts]) < -4
