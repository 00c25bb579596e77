from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODELS
from hsbqr_core.forecasting.smoothing import kernel_smooth
from hsbqr_core.sources.benchmark_data import BenchmarkData

ORIGIN = pd.Period("2009Q4")  # its survey is that of 2010Q1, whose first-quarter forecasts run from 2 to 4
ANSWERS = np.linspace(2, 4, 9)


@pytest.mark.parametrize(
    ("horizon", "outcome", "rise"), [(1, "quarter", 0), (5, "quarter", 4), (4, "average", 1.5)]
)
def test_an_origin_goes_with_the_next_quarters_survey(horizon, outcome, rise, make_sample, data):
    sample = make_sample(horizon=horizon, outcome=outcome)
    assert survey.respondents(sample, data, ORIGIN) == pytest.approx(ANSWERS + rise)
    for one_file in (BenchmarkData(spf_levels=data.spf_levels), BenchmarkData(spf_median=data.spf_median)):
        assert survey.median(sample, one_file, ORIGIN) == pytest.approx(3 + rise)
        assert MODELS["spf-errors"].unavailable(sample, one_file) is None


def test_the_median_reaches_the_newest_survey_in_either_file(make_sample, data):
    for older in ("spf_levels", "spf_median"):
        uneven = replace(data, **{older: getattr(data, older).loc[:"2005Q1"]})
        assert MODELS["spf-errors"].forecast(make_sample(), uneven, pd.Period("2024Q3")) is not None
    assert survey.median(make_sample(), data, pd.Period("2024Q4")) is None
    assert MODELS["spf-errors"].forecast(make_sample(), data, pd.Period("2024Q4")) is None


def test_blank_answers_are_dropped_and_a_handful_is_no_distribution(make_sample, data):
    levels = data.spf_levels.copy()
    levels.loc[np.arange(len(levels)) % 9 > 3, "RGDP2"] = np.nan
    sparse = BenchmarkData(spf_levels=levels)
    assert survey.respondents(make_sample(), sparse, ORIGIN) == pytest.approx(ANSWERS[:4])
    assert MODELS["spf"].forecast(make_sample(), sparse, ORIGIN) is None


def test_the_papers_recipe_smooths_19_quantiles_of_the_answers(make_sample, data):
    forecast = MODELS["spf"].forecast(make_sample(recipe="paper"), data, ORIGIN)
    assert forecast.distribution.knots == pytest.approx(kernel_smooth(np.linspace(2.1, 3.9, 19)).knots)


def test_past_errors_are_laid_around_the_median(make_sample, data, economy):
    past = economy["growth"]["1990Q3":ORIGIN]
    errors = past - (1 + (past.index.year - 1990) / 10)
    forecast = MODELS["spf-errors"].forecast(make_sample(), data, ORIGIN)
    assert forecast.distribution.quantile([0.05, 0.95]) == pytest.approx(
        3 + np.quantile(errors, [0.05, 0.95])
    )


def test_the_chance_of_a_fall_is_a_share_for_single_quarters_only(make_sample, data):
    assert survey.chance_of_fall(make_sample(), data, ORIGIN) == pytest.approx(0.18)
    assert survey.chance_of_fall(make_sample(horizon=3), data, ORIGIN) == pytest.approx(0.38)
    assert survey.chance_of_fall(make_sample(horizon=3, outcome="average"), data, ORIGIN) is None
    assert survey.chance_of_fall(make_sample(horizon=6), data, ORIGIN) is None
    assert survey.chance_of_fall(make_sample(), data, pd.Period("2024Q4")) is None
    assert survey.chance_of_fall(make_sample(), BenchmarkData(), ORIGIN) is None
