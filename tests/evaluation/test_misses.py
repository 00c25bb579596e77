from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.episodes import downturns_in
from hsbqr_core.evaluation.comparison import Standing, compare_losses
from hsbqr_core.evaluation.misses import breach_runs, downturn_records, worst_false_alarm
from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel
from hsbqr_core.topics.downturns import downturn_sections
from hsbqr_core.topics.record import judge

QUARTERS = pd.period_range("1970Q1", "2019Q4", freq="Q")
SLUMP = pd.period_range("2008Q3", "2009Q2", freq="Q")


@pytest.fixture
def steady(make_backtest):
    """Growth of 1% or 3%, but for one slump. The forecast is N(2, 2²), with -1.3% at risk."""
    normal = make_backtest().forecasts[0].distribution

    def make(slump, sign=1, recessions=(), **settings):
        growth = pd.Series(np.resize([1.0, 3.0, 3.0], len(QUARTERS)), QUARTERS)
        growth[SLUMP] = slump
        names = {"GDP": "Real GDP"}
        values = (sign * growth).to_frame("GDP")
        panel = Panel(values, {"GDP": 1}, names, names, "Made up", "GDP", QUARTERS[0], False)
        level = 0.05 if sign > 0 else 0.95
        chosen = Settings(target_form="growth", level=level, **settings)
        sample = build_sample(replace(panel, recessions=recessions), chosen)
        distribution = Distribution(np.sort(sign * normal.knots))
        return Backtest(
            "horseshoe", sample, tuple(Forecast(origin, distribution) for origin in sample.origins)
        )

    return make


@pytest.mark.parametrize(("sign", "noun"), [(1, "downturn"), (-1, "surge")])
def test_the_verdict_names_a_far_miss_and_a_run_in_either_tail(steady, sign, noun):
    verdict = judge(steady([-2, -9, -3, -2], sign))
    assert verdict.headline == (
        f"The record is mixed: the model missed the {noun} of 2008–09 by far, and was breached 4 quarters "
        "running then."
    )
    assert verdict.worst_miss.startswith(f"For 2008Q4 it had {-1.3 * sign}")
    (downturn,) = downturn_records(verdict.record)
    assert (str(downturn.spell), downturn.breaches, downturn.worst_outcome) == ("2008Q3–2009Q2", 4, -9 * sign)
    assert (str(downturn.before.origin), downturn.before.actual) == ("2008Q2", -2 * sign)
    assert downturn.worst_miss.miss == pytest.approx(9 + 2 - 1.6449 * 2, abs=0.01)


def test_near_misses_in_a_run_and_one_far_miss_are_each_named_alone(steady):
    assert judge(steady([-2, -3, -2, -1])).lapses == "was breached 3 quarters running in 2008–09"
    assert judge(steady([-1, -9, -1, -1])).lapses == "missed the downturn of 2008–09 by far"
    assert not breach_runs(judge(steady([-2, -2, -1, -2])).record)


def test_an_average_belongs_to_a_downturn_while_it_holds_one_of_its_quarters(steady):
    record = judge(steady(-9, horizon=4, outcome="average")).record
    (downturn,) = downturn_records(record)
    assert (downturn.forecasts, downturn.before.actual) == (7, -9)


def test_published_dates_are_joined_with_what_the_data_show(steady):
    published = ((pd.Period("2001Q1"), pd.Period("2001Q4")), (pd.Period("2007Q4"), pd.Period("2008Q4")))
    sample = steady(-2, recessions=published).sample
    assert list(map(str, downturns_in(sample))) == ["2001Q2–2001Q4", "2008Q1–2009Q2"]
    assert list(map(str, downturns_in(steady(-2, -1, published).sample))) == ["2008Q3–2009Q2"]


def test_a_false_alarm_is_a_grave_figure_before_a_good_outcome(steady):
    record = judge(steady(-9)).record
    at_risk = pd.Series(record.at_risk, record.target_dates)
    at_risk[pd.Period("2009Q1")] = -20  # a true alarm
    at_risk[pd.Period("2010Q1")] = -12
    alarm = worst_false_alarm(replace(record, at_risk=at_risk.to_numpy()))
    assert (str(alarm.origin), alarm.at_risk, alarm.actual) == ("2009Q4", -12, 3)


def test_the_table_sets_history_beside_the_model(steady):
    model = steady([-2, -9, -3, -2])
    lower = (
        replace(forecast, distribution=forecast.distribution.shifted(-4)) for forecast in model.forecasts
    )
    (section,) = downturn_sections(model, [Backtest("historical", model.sample, tuple(lower))])
    row = section.tables[0].frame.iloc[0]
    assert (row["breaches"], row["history_breaches"], row["worst_miss_date"]) == (4, 1, "2008Q4")
    assert row["worst_miss"] - row["history_worst_miss"] == pytest.approx(4)
    (calm,) = downturn_sections(model, [], Period(last=pd.Period("2005Q4")))
    assert calm.title == "The record holds no downturn to test the model on."


def test_a_gap_is_clear_only_if_it_is_tested_and_no_tie():
    rng = np.random.default_rng(0)
    losses = rng.exponential(size=100)
    one_crisis = np.where(np.arange(100) == 50, 40, losses)
    assert compare_losses(losses, 1.5 * losses, 1) == Standing.BETTER
    assert compare_losses(1.5 * losses, losses, 1) == Standing.WORSE
    assert compare_losses(losses, one_crisis, 1) == Standing.UNCLEAR
    assert compare_losses(losses, 1.005 * losses, 1) == Standing.UNCLEAR
    assert compare_losses(losses[:5], 9 * losses[:5], 1) == Standing.UNCLEAR
