from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.charts.fans import backtest_fan
from hsbqr_core.charts.theme import plain
from hsbqr_core.charts.timeline import known_recessions, labels, timeline
from hsbqr_core.csv_export import to_csv
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData


def test_the_backtest_fan_clips_2020_marks_it_and_flags_the_breaches(small):
    chart = backtest_fan(execute(backtest_run("historical", small.replace(end=None), BenchmarkData())))
    low, high = chart.figure.layout.yaxis.range
    assert -15 < low < -8.85 and high < 15
    marks = {
        trace.x[0]: trace.text[0].strip() for trace in chart.figure.select_traces({"name": "Off the scale"})
    }
    assert marks == {"2020Q2": "-32.8", "2020Q3": "29.9"}
    (breaches,) = chart.figure.select_traces({"name": "Breach"})
    assert list(breaches.x) == list(chart.numbers.query("actual < gar")["target_date"])
    assert "2008Q4" in breaches.x


def test_recessions_shade_the_quarters_after_the_peak_and_only_those_given(small):
    quarters = pd.period_range("2005Q1", "2012Q4", freq="Q")
    (shape,) = timeline(quarters, "", small.target.recessions).layout.shapes
    shaded = np.array(labels(quarters))[int(shape.x0 + 0.5) : int(shape.x1 + 0.5)]
    assert (shaded[0], shaded[-1]) == ("2008Q1", "2009Q2")
    assert not timeline(quarters, "", ()).layout.shapes


def test_users_text_stays_text_in_charts_and_csv():
    assert plain("<a href='x'>%{y}") == "&lt;a href='x'&gt;&#37;{y}"
    table = pd.DataFrame({"=SUM(A1)": ["@cmd", "plain"], "value": [-1.5, 2]})
    assert to_csv(table) == "'=SUM(A1),value\n'@cmd,-1.5\nplain,2\n"


def test_as_of_a_month_only_recessions_dated_by_then_are_shaded(small):
    def last_trough(month):
        then = replace(small, settings=small.settings.replace(as_of=pd.Period(month, freq="M")))
        return str(known_recessions(then)[-1][1])

    # The NBER dated the troughs of 2001 and 2009 in July 2003 and September 2010.
    assert [last_trough(month) for month in ("2003-06", "2008-11", "2010-08", "2012-01")] == [
        "1991Q1",
        "2001Q4",
        "2001Q4",
        "2009Q2",
    ]
