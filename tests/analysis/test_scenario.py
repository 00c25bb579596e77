import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.scenario import Scenario, play_forecast
from hsbqr_core.analysis.scenario_file import dump_scenario, load_scenario, read_scenario
from hsbqr_core.analysis.shocks import Shock, direct_moves, shrinkage, with_co_movement
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import forecast_run, posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics.briefing import Briefing
from tests.house_views import view_of_pairs

ORIGIN = pd.Period("2010Q4")
# As released. Every later version must keep reading this text.
VERSION_1 = """{"format": "hsbqr-scenario", "version": 1, "replay": "2008Q3", "co_move": false, "centre": 1.5,
"shocks": [{"name": "UNRATE", "size": 2, "unit": "own"}]}"""


def played(sample, scenario, data=None):
    data = data or BenchmarkData()
    baseline = execute(forecast_run(sample.settings.prior, sample, data, ORIGIN))
    posteriors = execute(posteriors_run(sample, ORIGIN))
    return baseline.distribution, play_forecast(scenario, sample, baseline, posteriors, data)


@pytest.mark.parametrize("changes", [{}, {"recipe": "paper"}, {"prior": "combined"}])
@pytest.mark.parametrize(
    "scenario", [Scenario((Shock("UNRATE", 0), Shock("Housing", 0))), Scenario(replay=ORIGIN)]
)
@pytest.mark.slow
def test_a_zero_shock_equals_the_baseline(small, changes, scenario):
    baseline, outcome = played(small.replace(**changes), scenario)
    np.testing.assert_allclose(outcome.scenario.knots, baseline.knots, atol=1e-9)


def test_replaying_the_crisis_or_shocking_jobs_lowers_growth_at_risk(small):
    gar = {
        name: played(small, scenario)[1].scenario.quantile(0.05)
        for name, scenario in {
            "baseline": Scenario(),
            "crisis": Scenario(replay=pd.Period("2008Q4")),
            "alone": Scenario((Shock("UNRATE", 3),), co_move=False),
            "together": Scenario((Shock("UNRATE", 3),)),
        }.items()
    }
    assert gar["crisis"] < gar["baseline"] - 2
    assert gar["together"] < min(gar["alone"], gar["baseline"]) - 0.5


@pytest.mark.parametrize(
    ("shock", "level"),
    [(Shock("UNRATE", 0.5, "own"), lambda x: x + 0.5), (Shock("PAYEMS", -1, "percent"), lambda x: 0.99 * x)],
)
def test_a_shock_in_own_units_equals_editing_the_data(small, shock, level):
    values = small.panel.values.copy()
    values.loc[ORIGIN, shock.name] = level(values.loc[ORIGIN, shock.name])
    design = build_design(small, ORIGIN)
    edited = build_design(build_sample(replace(small.panel, values=values), small.settings), ORIGIN)
    np.testing.assert_allclose(
        np.nan_to_num(direct_moves([shock], design)), edited.x_at(ORIGIN) - design.x_at(ORIGIN), atol=1e-9
    )


def test_other_series_move_by_their_regression_on_the_shocked_one():
    x = np.random.default_rng(0).multivariate_normal([0, 0, 0], [[1, -0.8, 0], [-0.8, 1, 0], [0, 0, 1]], 2000)
    np.testing.assert_allclose(with_co_movement(np.array([2, np.nan, np.nan]), x), [2, -1.6, 0], atol=0.08)


def test_shrinkage_matches_its_definition():
    x = np.random.default_rng(1).standard_normal((30, 1)) + np.random.default_rng(2).standard_normal((30, 8))
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    correlation = np.corrcoef(x.T)
    noise = sum(np.square(np.outer(row, row) - correlation).sum() for row in x) / 30**2
    assert shrinkage(x) == pytest.approx(noise / np.square(correlation - np.eye(8)).sum())


def test_a_group_shock_moves_jobs_and_unemployment_in_opposite_directions(small):
    moves = played(small, Scenario((Shock(small.panel.groups["UNRATE"], 1),)))[1].moves["move"]
    assert moves["UNRATE"] * moves["PAYEMS"] < -0.5


def test_centring_moves_baseline_and_scenario_alike(small):
    shocks = (Shock("UNRATE", 2),)
    survey = BenchmarkData(spf_median=pd.DataFrame({"drgdp2": [3.0]}, pd.PeriodIndex([ORIGIN + 1])))
    free, house, spf = (
        played(small, Scenario(shocks, centre=centre), survey)[1] for centre in (None, 1.5, "spf")
    )
    assert (house.baseline.median, spf.baseline.median) == pytest.approx((1.5, 100 * np.log(1.03)))
    np.testing.assert_allclose(
        house.scenario.knots - house.baseline.knots, free.scenario.knots - free.baseline.knots
    )


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (Scenario((Shock("NOPE", 1),)), "'NOPE' is not among"),
        (Scenario((Shock("Housing", 1, "own"),)), "no common unit"),
        (Scenario((Shock("PAYEMS", -100, "percent"),)), "above zero"),
        (Scenario(replay=pd.Period("2015Q1")), "1990Q1 to 2010Q4"),
        (Scenario(centre="spf"), "survey of 2011Q1"),
    ],
)
def test_an_impossible_scenario_names_its_cause(small, scenario, cause):
    with pytest.raises(InputError, match=cause):
        played(small, scenario)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_files_load_and_round_trip(encoding):
    scenario = load_scenario(VERSION_1.encode(encoding))
    assert scenario == Scenario((Shock("UNRATE", 2, "own"),), pd.Period("2008Q3"), False, 1.5)
    assert load_scenario(dump_scenario(scenario)) == scenario


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "upgrade"),
        ({"version": "1"}, "without quotes"),
        ({"format": None}, "format"),
        ({"center": 1}, "unknown fields: center"),
        ({"house_view": {"figures": {"2027": "high"}}}, "must be numbers"),
        ({"centre": float("nan")}, "'centre' must be"),
        ({"shocks": [{"name": "A", "size": "big", "unit": "sd"}]}, "size of shock 1"),
        ({"shocks": [{"name": "A", "size": 1, "unit": []}]}, "unit of shock 1"),
        ({"shocks": [{"name": "A", "size": 1, "unit": "sd"}] * 2}, "same name"),
    ],
)
def test_a_bad_file_names_its_fault(change, cause):
    with pytest.raises(InputError, match=cause):
        load_scenario(json.dumps(json.loads(VERSION_1) | change))


def test_a_saved_scenario_is_played_around_its_house_view_or_its_centre(small, tmp_path):
    shocks, view = (Shock("UNRATE", 1, "own"),), view_of_pairs("2011Q1=0.5,2011=1.5", "log")

    def briefing(scenario, **options):
        (tmp_path / "saved.json").write_text(dump_scenario(scenario))
        saved = read_scenario(tmp_path / "saved.json", small, **options)
        return Briefing(small, BenchmarkData(), execute, scenario=saved, leads_with_scenario=True)

    plain = played(small, Scenario(shocks))[1]
    response = plain.scenario.median - plain.baseline.median
    assert abs(response) > 0.1
    for scenario, median in (
        (Scenario(shocks, centre=3), 3),
        (Scenario(shocks, centre=3, house_view=view), 0.5),
    ):
        found = briefing(scenario)
        for outlook, expected in ((found.baseline, median), (found.outlook, median + response)):
            assert outlook.latest.distribution.median == pytest.approx(expected, abs=0.002)
            assert outlook.paths.quarters[0].distribution.median == pytest.approx(expected, abs=0.002)
    assert found.baseline.year_ahead.figures[1].distribution.median == pytest.approx(1.5, abs=0.002)
    assert briefing(scenario, has_own_view=True).house_view is None
    with pytest.raises(InputError, match="not among this model's predictors"):
        briefing(Scenario((Shock("absent", 1),)))


def test_a_version_2_file_opens_whole():
    scenario = load_scenario((Path(__file__).parents[1] / "release" / "scenario_format_2.json").read_bytes())
    view = view_of_pairs("2011Q1=0.4,2011Q3=-0.1,2012=2.1", "quarter")
    assert scenario == Scenario((Shock("UNRATE", 1.5, "own"),), house_view=view)
    assert scenario.house_view.subject == "US GDPC1"
    assert load_scenario(dump_scenario(scenario)) == scenario
