"""Every page address and link parameter of the releases keeps its meaning."""

from urllib.parse import parse_qsl

import pandas as pd
import pytest

from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.pull import pull
from pages.components import frame
from tests.headless import control, visit, words
from tests.past_vintages import store_archive

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]
SMALL = "data=bundled&predictors=GDPC1|UNRATE|HOUST&start=2003Q1&end=2014Q4&effort=quick&quantiles=9"
# The page, what its link adds, and the words that show each parameter at work.
LINKS = [
    ("", "horizon=2&level=0.1", ["1-in-10 chance that US real GDP growth in 2015Q2 is below"]),
    ("present", "target=UNRATE", ["the change in the US unemployment rate in 2015Q1 is below"]),
    (
        "drivers",
        "at=0.3&series=HOUST",
        ["predictors of the 30% quantile", "Housing starts across quantiles"],
    ),
    ("scenarios", "", ["Pick a scenario"]),
    ("recessions", "quarter=2013Q1&beside=none", ["growth in 2013Q1 was"]),
    ("recessions", "episode=2015Q1", ["growth in 2015Q1 has"]),
    ("calibration", "score_from=2012Q1&score_to=2014Q2", ["Scored on 10 outcomes from 2012Q1 to 2014Q2"]),
    ("compare", "priors=lasso|horseshoe", ["ranges from", "(Lasso)", "(Horseshoe)"]),
    ("spf", "survey_origin=2013Q2", ["The survey's median for US real GDP growth in 2013Q3"]),
    ("method", "", ["1 outcome in 20"]),
    ("", "fan=year&threshold=1", ["Year-on-year real GDP growth: forecast from 2014Q4", "· Horseshoe"]),
    ("", "months=2&step=1", ["With October: the move by group"]),
    ("", "target=UNRATE&outcome=level&level=0.95", ["unemployment rate in 2015Q1 is above"]),
    ("", "target_form=year-on-year", ["real GDP growth in 2015Q1 is below", "% on the year."]),
    ("", "horizon=2&outcome=average&averaging=direct", ["averaged over 2015Q1–2015Q2"]),
    ("monitor", "", ["Real GDP growth (%, annualised)", "Unemployment rate (%)", "Risk by horizon"]),
    ("drivers", "months=1&change=news", ["Change with October, by group"]),
    ("scenarios", "scenario=replay", ["In this scenario", "What moved"]),
    ("calibration", "record=months", ["Accuracy month by month"]),
]
FROM_VINTAGES = [
    ("", "as_of=2008-12&start=1998Q1", "As it would have been in December 2008"),
    ("recessions", "real_time=yes&release=first&start=1990Q1", "judged against the first release"),
    ("recessions", "real_time=yes&by=month&month=2008-12&start=1990Q1", "2008Q4 as of December 2008"),
]
CONTROLS = [
    ("drivers", "group=Housing", {"Series in": "Housing"}),
    (
        "scenarios",
        "shocks=HOUST&size.HOUST=-20&unit.HOUST=percent&alone=yes&replay=2008Q3&centre=house&house=1.5",
        {
            "Shock series or groups": ["HOUST"],
            "Housing starts": -20,
            "Unit for Housing starts": "percent",
            "Hold the other series still": True,
            "Start from the conditions of": "2008Q3",
            "House forecast (%, annualised)": 1.5,
        },
    ),
    ("recessions", "beside=ar-garch", {"Compare with": ["ar-garch"]}),
    (
        "calibration",
        "rivals=historical&more_horizons=2&score_2020=yes",
        {"Compare with": ["historical"], "Add horizons to the tables": ["2"], "Score 2020": True},
    ),
    ("", "fan=level", {"Fan": "level"}),
    ("compare", "priors=lasso|horseshoe&score=crps", {"Score": "crps"}),
    ("data", "tab=browse&browse=HOUST", {"Section": "browse", "Series": "HOUST"}),
]


def follow(page, query, monkeypatch):
    app = visit(page, dict(parse_qsl(f"{SMALL}&{query}")), monkeypatch)
    assert not app.error
    return app


@pytest.mark.parametrize(("page", "query", "expected"), LINKS)
def test_a_link_opens_its_view(page, query, expected, monkeypatch, server):
    if page == "spf":
        pull()
    shown = words(follow(page, query, monkeypatch))
    assert [text for text in expected if text not in shown] == []


@pytest.mark.parametrize(("page", "query", "expected"), FROM_VINTAGES)
def test_a_link_opens_on_the_stored_vintages(page, query, expected, monkeypatch):
    store_archive()
    assert expected in words(follow(page, query, monkeypatch))


def test_a_link_shows_the_last_ten_years(monkeypatch):
    assert "All years" in [
        each.label for each in follow("", "years=10&start=1980Q1&prior=factor", monkeypatch).button
    ]


@pytest.mark.parametrize(("page", "query", "expected"), CONTROLS)
def test_a_link_sets_its_pages_controls(page, query, expected, monkeypatch):
    app = follow(page, query, monkeypatch)
    assert {label: control(app, label).value for label in expected} == expected


def test_a_link_sets_the_simulation(monkeypatch):
    monkeypatch.setattr("tests.headless.execute", lambda run: None)
    app = follow("simulation", "design=dense&errors=student&size=400&repeats=20", monkeypatch)
    assert [widget.value for widget in app.main.selectbox] == ["dense", "student", "400", "20"]


def test_a_link_gives_every_setting_and_gains_none(monkeypatch):
    samples, source_line = [], frame.source_line
    monkeypatch.setattr(frame, "source_line", lambda sample: samples.append(sample) or source_line(sample))
    query = (
        "target=UNRATE&horizon=2&prior=lasso&recipe=paper&outcome=average&window=30&seed=4&level=0.1"
        "&pandemic=include&outliers=keep&sampler=paper"
    )
    follow("method", query, monkeypatch)
    assert samples[0].settings == Settings(
        **{"target": "UNRATE", "horizon": 2, "prior": "lasso", "recipe": "paper", "outcome": "average"},
        **{"window": 30, "seed": 4, "level": 0.1, "pandemic": "include", "outliers": "keep"},
        sampler="paper",
        effort="quick",
        quantiles=tuple(step / 10 for step in range(1, 10)),
        predictors=("GDPC1", "UNRATE", "HOUST"),
        start=pd.Period("2003Q1"),
        end=pd.Period("2014Q4"),
    )
