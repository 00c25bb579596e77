import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.sensitivity import variants
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics import sensitivity
from hsbqr_core.topics.briefing import Briefing

SMALL = ["--predictors", "GDPC1|UNRATE", "--effort", "quick", "--quantiles", "5"]


def flags(sample, origin=None):
    return [variant.flags for variant in variants(sample, origin or sample.origins[-1])]


def test_the_list_scales_to_the_sample_and_drops_what_it_is_too_short_for(small):
    priors = ["--prior lasso", "--prior elastic-net", "--prior adaptive-lasso"]
    assert flags(small) == ["", "--start 1996Q1", "--window 40", "--outliers keep", *priors]
    assert flags(small, pd.Period("2007Q4"))[1:3] == ["--start 1995Q1", "--window 32"]
    assert flags(small.replace(start=pd.Period("2002Q1"))) == ["", "--outliers keep", *priors]
    recent = small.replace(end=pd.Period("2022Q4"), prior="blend")
    members = ["--prior horseshoe", "--prior joint", "--prior factor"]
    assert flags(recent)[3:] == ["--pandemic include", "--outliers keep", *members]


def test_a_choice_that_the_user_has_made_is_offered_the_other_way(small):
    chosen = small.replace(end=pd.Period("2022Q4"), window=40, pandemic="include", outliers="keep")
    assert flags(chosen)[1:4] == ["--window expanding", "--pandemic exclude", "--outliers clip"]


@pytest.mark.slow
@pytest.mark.usefixtures("shared_results")
@pytest.mark.parametrize(
    "asked",
    [
        "--start 2003Q1 --end 2021Q4 --prior blend --horizon 2 --outcome average",
        "--start 1990Q1 --origin 2008Q3 --window 40 --level 0.9 --house-view 2008Q4=1 --horizon 2",
    ],
)
def test_each_row_is_what_forecast_gives_with_its_flags(asked, hsbqr):
    given = [*SMALL, *shlex.split(asked), "--format", "csv"]
    rows = hsbqr("sensitivity", *given).table().fillna({"flags": ""})
    assert list(rows) == ["variant", "flags", "gar", "median", "chance_of_fall"]
    assert rows["gar"].nunique() > 3
    for _, row in rows.iterrows():
        forecast = hsbqr("forecast", *given, *shlex.split(row["flags"])).table().iloc[0]
        assert list(row.iloc[2:]) == list(forecast[["gar", "median", "chance_of_fall"]])


@pytest.mark.slow
def test_records_are_on_common_dates_and_reach_the_sentence_once_cached(small):
    settings = {
        "start": "1996Q1",
        "end": "2010Q4",
        "predictors": ["UNRATE"],
        "effort": "quick",
        "quantiles": 3,
    }
    sample = small.replace(start=pd.Period("1996Q1"), predictors=("UNRATE",), quantiles=(0.25, 0.5, 0.75))
    asked = []
    briefing = Briefing(sample, BenchmarkData(), lambda run: asked.append(run) or execute(run))
    assert sensitivity.sentence(Briefing(sample, BenchmarkData(), lambda run: None)) is None
    assert sensitivity.sentence(briefing).startswith("Other reasonable choices")
    assert all(run.is_short for run in asked)

    rows = hsbqr_core.sensitivity("bundled", record=True, **settings)
    assert list(rows)[5:] == ["n", "breach_rate", "quantile_score", "dm_quantile_score_p"]
    later = hsbqr_core.backtest("bundled", **settings | {"start": rows["flags"][1].split()[1]})
    chosen = hsbqr_core.backtest("bundled", **settings).dropna(subset="actual")
    chosen = chosen[chosen["origin"].isin(later["origin"])]
    misses = chosen["actual"] - chosen["gar"]
    assert set(rows["n"]) == {len(chosen)}
    assert rows["quantile_score"][0] == pytest.approx(np.maximum(0.05 * misses, -0.95 * misses).mean())

    is_worse = (rows["dm_quantile_score_p"] < 0.05) & (
        rows["quantile_score"] > 1.01 * rows["quantile_score"][0]
    )
    named = sensitivity.sentence(briefing).lower().partition("clearly worse in the past")[2]
    assert [name.lower() in named for name in rows["variant"]] == list(is_worse)
    assert not all(run.is_short for run in asked)

    def with_a_poor_lasso(run):
        result = execute(run)
        if not run.label.startswith("Lasso backtest"):
            return result
        forecasts = (replace(past, distribution=past.distribution.shifted(50)) for past in result.forecasts)
        return replace(result, forecasts=tuple(forecasts))

    said = sensitivity.sentence(Briefing(sample, BenchmarkData(), with_a_poor_lasso))
    assert "lasso prior" in said.partition("Clearly worse in the past: ")[2]
