from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.episodes import episodes
from hsbqr_core.analysis.ready_scenarios import ready_scenarios
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel

QUARTERS = pd.period_range("1990Q1", "2015Q4", freq="Q")


def made_up(codes, recessions=(), **settings):
    codes = {"growth": 1} | codes
    values = pd.DataFrame(
        np.random.default_rng(0).normal(100, 1, (len(QUARTERS), len(codes))), QUARTERS, list(codes)
    )
    values.loc["2008Q3"], values.loc["2008Q4"] = 100, [80 if code == 5 else 104 for code in codes.values()]
    values.loc["2003Q1", "growth"], values.loc["2012Q2", "growth"] = 95, 96
    names = {name: name for name in codes}
    panel = Panel(values, codes, names, names, "Made up", "growth", QUARTERS[1], is_us=False)
    return build_sample(replace(panel, recessions=recessions), Settings(**settings))


def offered(*arguments, **settings):
    sample = made_up(*arguments, **settings)
    return {
        key: each.scenario for key, each in ready_scenarios(build_design(sample, sample.origins[-1])).items()
    }


def test_stress_repeats_each_gauges_own_move_of_2008():
    found = offered({"BAA10YM": 1, "SHIX_DE": 5, "IRT3M_EACC": 1, "PPINRG_DE": 5})
    assert found["stress"].shocks == (Shock("BAA10YM", 4, "own"), Shock("SHIX_DE", -20, "percent"))
    assert [found[key].shocks[0].name for key in ("oil", "rates")] == ["PPINRG_DE", "IRT3M_EACC"]


def test_without_the_usual_series_the_eve_of_the_worst_outcome_is_replayed():
    assert {key: str(each.replay) for key, each in offered({"x": 1}).items()} == {
        "stress": "2008Q3",
        "replay": "2002Q4",
    }
    assert list(offered({"BAA10YM": 1}, end=pd.Period("2007Q4"))) == ["replay"]
    assert [str(each.replay) for each in offered({"x": 1}, level=0.95).values()] == ["2008Q3"]


def test_episodes_are_the_economys_own_recessions_at_their_worst_for_the_tail():
    spans = tuple(
        (pd.Period(peak), pd.Period(trough)) for peak, trough in [("2008Q1", "2009Q2"), ("2011Q3", "2013Q1")]
    )
    assert episodes(made_up({}, spans))[pd.Period("2012Q2")] == "Recession 2011Q3–2013Q1"
    assert next(iter(episodes(made_up({}, spans, level=0.95)))) == pd.Period("2008Q4")
    assert next(iter(episodes(made_up({})).values())) == "Low point: 2003Q1"
