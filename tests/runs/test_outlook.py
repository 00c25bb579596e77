from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.charts.monitor import economies_chart
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.monitor import economy_samples, monitored_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.fans import fan_options
from hsbqr_core.wording.monitor import by_risk, economies_answer
from hsbqr_core.wording.outlook import context, year_ahead_tables
from hsbqr_core.wording.track_record import benchmark_sentence, track_record

DATA = BenchmarkData()


def without_backtests(run):
    return execute(run) if len(run.tasks) < 30 else None


@pytest.mark.parametrize(
    "changes",
    [
        {"outcome": "average", "horizon": 4},
        {"outcome": "level", "horizon": 3, "target": "UNRATE", "level": 0.95},
        {"prior": "combined"},
    ],
)
def test_the_first_number_waits_for_no_backtest_says_so_and_is_the_fans(small, changes):
    sample = small.replace(start=pd.Period("1980Q1"), **changes)
    outlook = Outlook(sample, DATA, without_backtests)
    assert ("Provisional" in context(outlook)) == ("prior" in changes) and outlook.rank is None
    settings = sample.settings
    shown = outlook_fan(outlook).numbers.set_index("quarter")[f"q{settings.level}"]
    assert shown[str(outlook.origin + settings.horizon)] == outlook.latest.distribution.quantile(
        settings.level
    )


def test_the_three_fans_continue_their_own_past_and_the_year_ahead_awaits_its_record(small):
    outlook = Outlook(small, DATA, without_backtests)
    assert "Provisional" not in context(outlook)
    gdp = small.panel.values["GDPC1"].to_numpy()
    last = {
        "quarter": 400 * np.log(gdp[-1] / gdp[-2]),
        "year": 100 * np.log(gdp[-1] / gdp[-5]),
        "level": gdp[-1],
    }
    assert {
        kind: outlook_fan(outlook, kind).numbers["actual"].dropna().iloc[-1] for kind in fan_options(small)
    } == pytest.approx(last)
    (_, events), _ = year_ahead_tables(outlook)
    assert set(events.text.iloc[:, -1]) == {"Being scored"}


def test_the_monitor_watches_the_same_risks_whichever_target_is_chosen(small):
    for sample in (small, small.replace(target="HOUST", level=0.95, threshold=1.0)):
        watched = monitored_samples(sample).values()
        assert [(each.target.column, each.settings.level, each.settings.outcome) for each in watched] == [
            ("GDPC1", 0.05, "quarter"),
            ("CPIAUCSL", 0.95, "quarter"),
            ("UNRATE", 0.95, "level"),
        ]


@pytest.mark.parametrize(
    ("level", "order"), [(0.05, ["Slow", "Usual", "Fast"]), (0.95, ["Fast", "Usual", "Slow"])]
)
def test_economies_are_ranked_by_their_tail_and_a_short_one_hides_no_other(small, level, order):
    panel, values = replace(small.source, monthly=None), small.source.values

    def growing(extra):
        trend = np.exp(extra / 400 * np.arange(len(values)))
        return replace(panel, values=values.assign(GDPC1=values["GDPC1"] * trend))

    economies = {"Usual": panel, "Fast": growing(5), "Slow": growing(-5)}
    samples = economy_samples(
        small.replace(level=level), economies | {"Short": replace(panel, values=values.loc["2008":])}
    )
    assert isinstance(samples["Short"], InputError)
    (odd,) = economy_samples(small, {"Odd": replace(panel, target_form="change")}).values()
    assert "other units" in str(odd)
    ranked = by_risk(outlooks_of(samples, DATA, without_backtests))
    assert list(economies_chart(ranked).numbers["economy"]) == order
    assert f"is worst for {order[0]} (" in economies_answer(ranked, 3)


def test_a_benchmark_is_said_to_be_better_only_when_it_was_and_a_short_record_says_so(small):
    fair = execute(backtest_run("historical", small, DATA))
    rosy = Backtest(
        "horseshoe", small, tuple(replace(f, distribution=f.distribution.shifted(4)) for f in fair.forecasts)
    )
    assert benchmark_sentence(rosy, [rosy, fair]) == "A simple benchmark did better."
    assert benchmark_sentence(fair, [rosy, fair]) == ""
    below = int((rosy.actual < rosy.quantiles(0.05)).sum())
    assert track_record(rosy, fair).count == (
        f"In {len(fair.forecasts) - 1} past quarters the outcome fell below this line {below} times; "
        "about 2 would be right."
    )
    assert "So short a record proves little" in track_record(fair, fair).summary
    long = execute(backtest_run("historical", small.replace(start=None), DATA))
    assert "proves little" not in track_record(long, long).summary


def test_the_count_says_when_it_leaves_out_2020(small):
    recent = execute(backtest_run("historical", small.replace(end=pd.Period("2023Q4")), DATA))
    assert track_record(recent, recent).count.endswith("would be right (2020 is left out).")
    assert track_record(recent, recent, Period(include_2020=True)).count.endswith("would be right.")
