"""The year ahead leads, and is one figure everywhere."""

import re
from dataclasses import replace

import pytest

import hsbqr_core
from hsbqr_core.api.own_paths import read_house_view
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.topics import outlook, year_ahead, year_first
from hsbqr_core.topics.briefing import Briefing
from tests.headless import control, in_view, opening, visit

pytestmark = pytest.mark.usefixtures("shared_results")
SHORT = {
    "predictors": "UNRATE|HOUST",
    "start": "2002Q1",
    "end": "2008Q3",
    "effort": "quick",
    "prior": "factor",
}


def briefing_of(view=None, rates=None, data="bundled", **settings):
    """With its forecasts, and without the records."""
    sample = build_sample(load_panel(data), Settings.from_text(SHORT | settings))
    house_view = view and read_house_view(view, rates, sample, BenchmarkData(), None)
    return Briefing(
        sample, BenchmarkData(), lambda run: execute(run) if run.is_short else None, house_view=house_view
    )


def at_risk_in(title):
    return re.search(r"(?:below|above) (\S+?)%", title)[1]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"prior": "lasso", "recipe": "paper", "quantiles": "9"},
        {"target": "CPIAUCSL", "target_form": "year-on-year", "level": "0.95"},
        {"target": "UNRATE", "outcome": "level", "level": "0.95"},
    ],
)
def test_the_headline_is_the_figure_of_the_command(settings):
    briefing = briefing_of(**settings)
    year = briefing.outlook.year_ahead.figures[0].distribution.quantile(briefing.sample.settings.level)
    assert at_risk_in(year_first.summary(briefing).title) == f"{year:.1f}"
    (label,) = (series.labels for series in outlook.fan(briefing).series if series.labels)
    assert label[3][0].startswith(f"{year:.1f}"[:-1])


def test_growth_that_the_data_give_on_the_quarter_is_compounded_to_a_year(small, tmp_path):
    growth = 100 * small.source.values["GDPC1"].pct_change().loc["2001Q1":"2008Q3"]
    growth.rename("Real GDP, % q/q").rename_axis("date").to_csv(tmp_path / "gdp.csv")
    briefing = briefing_of(data=tmp_path / "gdp.csv", predictors="")
    year = briefing.outlook.year_ahead.figures[0].distribution.quantile(0.05)
    assert at_risk_in(year_first.summary(briefing).title) == f"{year:.1f}"
    assert year == pytest.approx(4 * briefing.year.outlook.latest.distribution.quantile(0.05), abs=0.2)
    assert briefing.lead is briefing


def test_the_year_needs_only_the_fans_fits_and_a_chosen_horizon_leads():
    briefing = briefing_of()
    fan = {task.key for task in briefing.model.runs.paths.tasks}
    assert {task.key for task in briefing.year.model.runs.latest.tasks} == fan
    assert briefing_of(horizon="2").year is None and replace(briefing, is_horizon_chosen=True).year is None


def test_the_next_quarters_record_comes_before_the_years_change_and_that_before_the_years_record():
    sample = briefing_of().sample
    ready = set()

    def asked_for():
        """The tasks that one pass of the page is left waiting for. They are ready for the next."""
        waiting = set()

        def get(run):
            missing = {task.key for task in run.tasks} - ready
            waiting.update(missing)
            return None if missing else execute(run)

        year_first.summary(Briefing(sample, BenchmarkData(), get))
        ready.update(waiting)
        return waiting

    def tasks(*runs):
        return {task.key for run in runs for task in run.tasks}

    quarter, year = briefing_of().model.runs, briefing_of().year.model.runs
    assert asked_for() == tasks(quarter.paths)
    assert asked_for() == tasks(quarter.previous, quarter.backtest, quarter.benchmarks) - tasks(quarter.paths)
    assert asked_for() == tasks(year.previous) - tasks(quarter.previous)
    assert asked_for() >= tasks(year.benchmarks)
    assert asked_for() == set()


@pytest.mark.parametrize(
    ("view", "rates", "quarter", "year"),
    [
        ("2008Q4=1,2009=1", None, False, True),
        ("2009=1", None, True, True),
        ("2009Q3=1", "year", True, False),
    ],
)
def test_a_figure_that_a_view_only_implies_says_so(view, rates, quarter, year):
    briefing = briefing_of(view, rates)
    first, second = year_first.summary(briefing), outlook.second_answer(briefing)
    assert ("implies" in first.text[0], "implies" in second.text[0]) == (year, quarter)
    assert ("Median (implied)" in [tile.label for tile in first.tiles]) == year
    assert first.title.startswith("There is") and "The model's own figure is" in first.text[0]
    periods = list(year_ahead.in_tables(briefing).tables[0].text["Period"])
    assert ["implied" in period for period in periods] == [year, True, rates is not None]


def test_the_pages_lead_with_the_year_and_the_menu_offers_it(monkeypatch):
    year = hsbqr_core.year_ahead(**SHORT).iloc[0]
    sentence = f"growth over the year to 2009Q3 is below {year['gar']:.1f}%."
    app = visit("", SHORT, monkeypatch)
    assert re.search(f"{sentence} Other reasonable choices.*growth in 2008Q4 is below", opening(app))
    distance = round(year["median"], 1) - round(year["gar"], 1)
    assert (app.metric[0].value, app.metric[-1].value) == (f"{year['gar']:.1f}%", f"{distance:.1f}")
    control(app, "Horizon").set_value("year").run()
    assert sentence in opening(app) and "2008Q4 is below" not in opening(app)
    assert app.session_state["choices"].items() >= {"horizon": "4", "outcome": "average"}.items()
    control(app, "Horizon").set_value("1").run()
    assert "in 2008Q4 is below" in opening(app) and "outcome" not in app.session_state["choices"]
    assert sentence not in opening(app) and f"{year['gar']:.1f}%" in in_view(
        visit("monitor", SHORT, monkeypatch)
    )
    assert "the model alone" in opening(visit("drivers", SHORT | {"house_view": "2009=1"}, monkeypatch))
