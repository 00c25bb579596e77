from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.errors import InputError
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.monitor import economy_samples, monitored_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics import economies as topic
from hsbqr_core.topics import year_ahead
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import summary
from hsbqr_core.wording.fans import fan_options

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
    assert ("Provisional" in summary(Briefing(outlook.sample, DATA, without_backtests)).text[0]) == (
        "prior" in changes
    ) and outlook.rank is None
    settings = sample.settings
    shown = outlook_fan(outlook).numbers.set_index("quarter")[f"q{settings.level}"]
    assert shown[str(outlook.origin + settings.horizon)] == outlook.latest.distribution.quantile(
        settings.level
    )


def test_the_three_fans_continue_their_own_past_and_the_year_ahead_awaits_its_record(small):
    outlook = Outlook(small, DATA, without_backtests)
    assert "Provisional" not in summary(Briefing(outlook.sample, DATA, without_backtests)).text[0]
    gdp = small.panel.values["GDPC1"].to_numpy()
    last = {
        "quarter": 400 * np.log(gdp[-1] / gdp[-2]),
        "year": 100 * np.log(gdp[-1] / gdp[-5]),
        "level": 100,  # the data state no unit
    }
    assert {
        kind: outlook_fan(outlook, kind).numbers["actual"].dropna().iloc[-1] for kind in fan_options(small)
    } == pytest.approx(last)
    _, events = year_ahead.in_tables(Briefing(small, DATA, without_backtests)).tables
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
    section = topic.side_by_side(outlooks_of(samples, DATA, without_backtests), [])
    assert list(section.charts[0].numbers["economy"]) == list(section.tables[0].text["Economy"]) == order
    assert f"is worst for {order[0]} (" in section.title
