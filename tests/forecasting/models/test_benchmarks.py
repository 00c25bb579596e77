import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.forecasting.models.registry import BENCHMARKS, MODELS
from hsbqr_core.sources.benchmark_data import BenchmarkData

ORIGIN = pd.Period("2012Q3")
ESTIMATED = ["historical", "abg", "ar-garch", "spf-errors"]


def benchmark_forecast(model, sample, data, origin):
    return MODELS[model].forecast(sample, data, origin)


def benchmark_inputs(model, sample, data):
    return MODELS[model].digest(sample, data)


def knots(model, sample, data, origin=ORIGIN):
    return benchmark_forecast(model, sample, data, origin).distribution.knots


def shocked(growth, first, last):
    growth = growth.copy()
    growth[first:last] -= 30
    return growth


@pytest.mark.parametrize("model", BENCHMARKS)
@pytest.mark.parametrize("settings", [{}, {"horizon": 4}, {"horizon": 5, "outcome": "average", "window": 30}])
def test_nothing_after_the_origin_and_its_survey_is_used(model, settings, make_sample, data):
    surveys = {name: getattr(data, name).loc[: ORIGIN + 1] for name in ("spf_levels", "spf_median")}
    known_then = BenchmarkData(**surveys, nfci=data.nfci[:ORIGIN])
    in_real_time = knots(model, make_sample(end=ORIGIN, **settings), known_then)
    assert knots(model, make_sample(**settings), data) == pytest.approx(in_real_time, abs=1e-9)


@pytest.mark.parametrize("model", ESTIMATED)
@pytest.mark.parametrize("settings", [{"window": 30}, {"start": pd.Period("1998Q1")}])
@pytest.mark.slow
def test_window_and_start_shut_out_earlier_quarters(model, settings, make_sample, data, economy):
    other_past = shocked(economy["growth"], "1991Q1", "1995Q4")
    unmoved = knots(model, make_sample(**settings), data)
    assert knots(model, make_sample(other_past, **settings), data) == pytest.approx(unmoved, abs=1e-4)
    assert knots(model, make_sample(other_past), data) != pytest.approx(knots(model, make_sample(), data))


@pytest.mark.parametrize("model", ESTIMATED)
def test_2020_trains_only_when_included(model, make_sample, data, economy):
    def moved(pandemic):
        growths = economy["growth"], shocked(economy["growth"], "2020Q1", "2020Q3")
        samples = (make_sample(growth, pandemic=pandemic) for growth in growths)
        calm, hit = (benchmark_forecast(model, sample, data, pd.Period("2024Q3")) for sample in samples)
        # The centre only: GARCH rightly remembers the shock in its variance.
        points = [0.5] if model == "ar-garch" else [0.05, 0.5]
        return np.abs(calm.distribution.quantile(points) - hit.distribution.quantile(points)).max()

    assert moved("exclude") < 1e-4
    assert moved("include") > 0.005


@pytest.mark.parametrize("model", BENCHMARKS)
@pytest.mark.parametrize("outcome", ["quarter", "average"])
@pytest.mark.slow
def test_the_shortest_sample_gives_a_proper_distribution_at_every_horizon(model, outcome, make_sample, data):
    for horizon in range(1, 6 if model.startswith("spf") else 9):
        sample = make_sample(horizon=horizon, outcome=outcome, start=ORIGIN - 19 - horizon, end=ORIGIN)
        assert MODELS[model].unavailable(sample, data) is None
        assert np.all(np.diff(knots(model, sample, data)) > 0)


@pytest.mark.parametrize("model", ["historical", "abg", "ar-garch"])
@pytest.mark.parametrize("unit", [1e-4, 1e5])
def test_forecasts_follow_the_units_of_the_target(model, unit, make_sample, data, economy):
    plain, scaled = (make_sample(economy["growth"] * factor, as_growth=True) for factor in (1, unit))
    assert knots(model, scaled, data) / unit == pytest.approx(knots(model, plain, data), abs=1e-3)


@pytest.mark.parametrize("model", ["abg", "ar-garch"])
def test_a_gap_in_the_target_costs_only_its_own_origin(model, make_sample, data, economy):
    sample = make_sample(economy["growth"].mask(economy.index == ORIGIN), as_growth=True)
    assert benchmark_forecast(model, sample, data, ORIGIN) is None
    assert np.isfinite(knots(model, sample, data, ORIGIN + 2)).all()


def test_historical_quantiles_are_those_of_past_outcomes(make_sample, data, economy):
    forecast = benchmark_forecast("historical", make_sample(), data, ORIGIN)
    past = economy["growth"]["1990Q3":ORIGIN]
    assert forecast.distribution.quantile([0.05, 0.5]) == pytest.approx(np.quantile(past, [0.05, 0.5]))


def test_threads_give_the_same_forecasts(make_sample, data):
    sample = make_sample()
    jobs = [(model, sample, data, origin) for origin in sample.origins[:6] for model in BENCHMARKS]
    with ThreadPoolExecutor(4) as pool:
        threaded = list(pool.map(lambda job: knots(*job), jobs))
    assert np.array_equal(threaded, [knots(*job) for job in jobs])


@pytest.mark.parametrize("model", ["abg", "spf", "spf-errors"])
def test_absent_data_is_explained_and_never_faked(model, make_sample):
    assert "hsbqr data pull" in MODELS[model].unavailable(make_sample(), BenchmarkData())
    assert benchmark_forecast(model, make_sample(), BenchmarkData(), ORIGIN) is None


@pytest.mark.parametrize("model", ["spf", "spf-errors"])
@pytest.mark.parametrize(
    ("settings", "reason"), [({"is_us": False}, "US real GDP"), ({"horizon": 6}, "5 quarters")]
)
def test_the_survey_answers_only_its_own_question(model, settings, reason, make_sample, data):
    assert reason in MODELS[model].unavailable(make_sample(**settings), data)
    assert benchmark_forecast(model, make_sample(**settings), data, ORIGIN) is None


@pytest.mark.parametrize(
    ("part", "reader"), [("nfci", "abg"), ("spf_levels", "spf"), ("spf_median", "spf-errors")]
)
def test_a_digest_changes_only_with_the_data_that_the_model_reads(part, reader, make_sample, data):
    sample, revised = make_sample(), replace(data, **{part: getattr(data, part) + 1})
    changed = [
        m for m in BENCHMARKS if benchmark_inputs(m, sample, data) != benchmark_inputs(m, sample, revised)
    ]
    assert changed == [reader]


@pytest.mark.parametrize("model", BENCHMARKS)
def test_the_recipe_changes_the_digest_just_where_it_changes_the_forecast(model, make_sample, data):
    pooled, paper = make_sample(), make_sample(recipe="paper")
    same_digest = benchmark_inputs(model, pooled, data) == benchmark_inputs(model, paper, data)
    assert same_digest == np.array_equal(knots(model, pooled, data), knots(model, paper, data))


@pytest.mark.slow
def test_loading_the_models_loads_no_heavy_module():
    script = "import sys, hsbqr_core.forecasting.models.registry; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=Path(__file__).parents[3])
    assert not {"arch", "numba", "scipy"} & set(loaded.split())
