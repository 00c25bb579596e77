import json
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from hsbqr_core.charts.blocks import known_recessions, last_ten_years, line, signed_bars, timeline
from hsbqr_core.charts.densities import latest_density
from hsbqr_core.charts.fans import backtest_fan, outlook_fan
from hsbqr_core.charts.theme import CATEGORY_COLOURS, EASES, model_colour
from hsbqr_core.csv_export import to_csv
from hsbqr_core.forecasting.models.registry import HISTORICAL, MODEL_NAMES
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart, Series
from hsbqr_core.report.plotly_figure import plotly_figure
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics.briefing import Briefing
from tests.house_views import view_of_pairs


def test_the_backtest_fan_clips_2020_marks_it_and_flags_the_breaches(small):
    chart = backtest_fan(execute(backtest_run("historical", small.replace(end=None), BenchmarkData())))
    low, high = chart.y.limits
    assert -15 < low < -8.85 and high < 15
    marks = {each.x[0]: each.labels[0][0] for each in chart.series if each.name == "Off the scale"}
    assert marks == {"2020Q2": "-32.8", "2020Q3": "29.9"}
    (breaches,) = (each for each in chart.series if each.name == "Breach")
    assert list(breaches.x) == list(chart.numbers.query("actual < gar")["target_date"])
    assert "2008Q4" in breaches.x


def test_a_fan_on_a_house_view_shows_the_models_own_figures_as_broken_lines(small):
    view = view_of_pairs(f"{small.origins[-1] + 1}=-6")
    briefing = Briefing(small, BenchmarkData(), execute, house_view=view)
    alone = outlook_fan(briefing.model, own=briefing.model)
    chart = outlook_fan(briefing.outlook, plain=True, own=briefing.model)
    median, at_risk = (each.y for each in chart.series if each.dash != "solid")
    assert (
        pytest.approx(alone.numbers[["q0.50", "q0.05"]].dropna().to_numpy()) == np.array([median, at_risk]).T
    )
    assert chart.y.limits[0] < chart.numbers["q0.05"].min() < at_risk.min() < median.max() < chart.y.limits[1]
    legend = [each.name for each in validated(chart).data if each.showlegend]
    assert legend == ["Central forecast", "Outcome", "1-in-20 case", "Model alone"]
    assert "dotted" in chart.caption and "broken" not in alone.caption


@pytest.mark.parametrize("level", [0.05, 0.95])
def test_a_densitys_red_area_holds_the_chance_of_its_tail(small, level):
    sample, origin = small.replace(level=level, threshold=1.0), small.origins[-1]
    chart = latest_density(sample, HISTORICAL.forecast(sample, BenchmarkData(), origin))
    (tail,) = (each for each in chart.series if (each.kind, each.colour) == ("band", RISK))
    # The axis ends a little beyond the outer half percent.
    assert np.trapezoid(tail.y, tail.x) == pytest.approx(0.047, abs=0.004)
    assert "Threshold 1%" in validated(chart).to_json()


def flat(first, last, recessions=()):
    values = pd.Series(1.0, pd.period_range(first, last, freq="Q"))
    return timeline("", [line("Flat", values)], Axis(), values.to_frame(), recessions=recessions)


def test_recessions_shade_the_quarters_after_the_peak_and_only_those_given(small):
    chart = flat("2005Q1", "2012Q4", small.target.recessions)
    (shape,) = validated(chart).layout.shapes
    shaded = chart.x.categories[int(shape.x0 + 0.5) : int(shape.x1 + 0.5)]
    assert (shaded[0], shaded[-1]) == ("2008Q1", "2009Q2") and shaded == chart.recessions
    assert not validated(flat("2005Q1", "2012Q4")).layout.shapes


def test_the_last_ten_years_narrow_only_the_axis_of_a_long_chart():
    whole, short = flat("1980Q1", "2019Q4"), flat("2008Q1", "2019Q4")
    recent = last_ten_years(whole)
    start, end = validated(recent).layout.xaxis.range
    assert recent.x.categories[int(start + 0.5) : int(end + 0.5)] == flat("2010Q1", "2019Q4").x.categories
    assert recent.x.ticks[0] == "2010Q1" and len(recent.numbers) == 160
    assert whole.x.limits is None and last_ten_years(short) is short


def validated(chart):
    """Pages skip Plotly's validation, so a misspelt property shows only here."""
    return go.Figure(plotly_figure(chart).to_dict())


@pytest.mark.parametrize("is_horizontal", [False, True])
@pytest.mark.parametrize("kind", ["line", "dots", "band", "bars", "cells"])
def test_hostile_names_stay_text_wherever_a_chart_shows_them(kind, is_horizontal):
    name, ones = "<a href='x'>%{y}", np.ones(2)
    x = Axis(name, categories=[name, "b"], ticks=[name], asides=[name, ""], bold=[1])
    style = {"base": 0 * ones, "labels": {0: (name, "left")}, "hover": np.array([name, name])}
    series = Series(name, kind, x.categories, ones, **style)
    chart = Chart(name, [series], x, Axis(name, marks={1: name}), pd.DataFrame(), is_horizontal=is_horizontal)
    drawn = str(json.loads(validated(chart).to_json()))
    assert "&lt;a href='x'&gt;&#37;{y}" in drawn and "<a " not in drawn and "%{y}" not in drawn


def test_rows_with_one_name_stay_apart_and_are_coloured_by_the_tail_at_risk():
    values = pd.Series([-1.0, 2.0, 1.0], ["Rate", "Rate", "All"])
    for is_upper, expected in ((False, [RISK, EASES, GREY]), (True, [EASES, RISK, GREY])):
        chart = signed_bars("", values, "%", 1, values.to_frame(), is_upper=is_upper, has_total=True)
        assert chart.series[0].point_colours == expected
    (drawn,) = validated(chart).data
    assert list(drawn.y) == [0, 1, 2] and [text.strip() for text in drawn.text] == [
        "-1.0",
        "+2.0",
        "<b>+1.0</b>",
    ]


def test_the_models_differ_in_colour_and_a_new_one_gets_a_style():
    assert len({model_colour(model) for model in MODEL_NAMES}) == len(MODEL_NAMES)
    assert model_colour("ols") in CATEGORY_COLOURS


def test_users_text_stays_text_in_csv():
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
