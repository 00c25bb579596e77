import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.special import ndtri

from hsbqr_core.analysis.house_view import centre_on, steps_ahead
from hsbqr_core.analysis.year_ahead import year_ahead
from hsbqr_core.api.own_paths import read_house_view
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Forecast, Paths
from hsbqr_core.forecasting.spans import summed
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.meaning import Meaning
from hsbqr_core.sources.panel import Panel
from hsbqr_core.topics import house_view as topic
from hsbqr_core.topics.briefing import Briefing
from tests.house_views import view_of_pairs

QUARTERS = pd.period_range("1998Q1", "2018Q2", freq="Q")
ORIGIN, NO_DATA = QUARTERS[-1], BenchmarkData()
LEVEL = pd.Series(100 * np.exp(np.random.default_rng(0).normal(2, 2, len(QUARTERS)).cumsum() / 400), QUARTERS)
CORRELATION = 0.6 ** np.abs(np.arange(6)[:, None] - np.arange(6))


def sample_of(series=LEVEL, form="level", meaning=None):
    names, meanings = {"gdp": "Real GDP"}, {"gdp": meaning} if meaning else {}
    frame = series.to_frame("gdp")
    panel = Panel(frame, {"gdp": 1}, names, names, "", "gdp", None, False, form, meanings=meanings)
    return build_sample(panel, Settings())


GDP = sample_of()


def paths_of(median=2.0, spreads=(2.0,) * 6, skew=0.0):
    scores = ndtri(LEVELS)
    shape = np.where(scores < 0, 1 + skew, 1) * scores
    quarters = tuple(Forecast(ORIGIN, Distribution(median + spread * shape)) for spread in spreads)
    return Paths(quarters, np.linalg.cholesky(CORRELATION))


def read(given, rates=None, sample=GDP):
    return read_house_view(given, rates, sample, NO_DATA, ORIGIN)


def centred(text, paths, rates=None, sample=GDP):
    view = read(text, rates, sample)
    return centre_on(view, sample, paths.first(steps_ahead(view, sample, ORIGIN)))


def levels_along(log_growth):
    """By hand: the past, then each path."""
    ahead = LEVEL.iloc[-1] * np.exp(log_growth.cumsum(axis=1) / 400)
    whole = np.hstack([np.tile(LEVEL, (len(ahead), 1)), ahead])
    return pd.DataFrame(whole.T, pd.period_range(QUARTERS[0], periods=whole.shape[1]))


def median_growth(levels, year):
    return float((100 * (levels.loc[str(year)].sum() / levels.loc[str(year - 1)].sum() - 1)).median())


def test_quarters_without_a_view_take_the_conditional_mean_of_a_normal():
    spreads = np.array([1.5, 2, 2.2, 2.4, 2.5, 2.6])
    paths, covariance = paths_of(spreads=spreads), CORRELATION * np.outer(spreads, spreads)
    moved = centred("2018Q3=0.5,2019Q1=3", paths, "log").moved(paths)
    given = [0, 2]
    expected = 2 + covariance[:, given] @ np.linalg.solve(covariance[np.ix_(given, given)], [-1.5, 1])
    assert [each.distribution.median for each in moved.quarters] == pytest.approx(expected, abs=1e-3)
    assert np.diff(moved.quarters[1].distribution.knots) == pytest.approx(
        np.diff(paths.quarters[1].distribution.knots)
    )


@pytest.mark.slow
def test_the_route_to_a_year_is_the_likeliest_that_an_optimiser_finds():
    from scipy.optimize import minimize

    paths = paths_of()
    on_view = {"type": "eq", "fun": lambda shift: median_growth(levels_along(2 + shift[None]), 2019) - 0.5}
    best = minimize(lambda d: d @ np.linalg.solve(CORRELATION, d), np.zeros(6), constraints=on_view)
    assert centred("2019=0.5", paths).shift == pytest.approx(best.x, abs=0.01)


@pytest.mark.parametrize("rates", ["compounded", "quarter", "log"])
@pytest.mark.slow
def test_each_given_median_is_met_with_the_known_quarters_counted(rates):
    paths, year = paths_of(skew=0.8), round(median_growth(levels_along(np.ones((1, 6))), 2018), 1)
    levels = levels_along(
        centred(f"2018Q3=0.7,2018={year},2019Q2=-0.4,2019=3.1", paths, rates).moved(paths).draws()
    )
    ratios = levels / levels.shift()
    written = {
        "compounded": 100 * (ratios**4 - 1),
        "quarter": 100 * (ratios - 1),
        "log": 400 * np.log(ratios),
    }
    assert written[rates].loc[["2018Q3", "2019Q2"]].median(axis=1).tolist() == pytest.approx(
        [0.7, -0.4], abs=0.002
    )
    assert [median_growth(levels, each) for each in (2018, 2019)] == pytest.approx([year, 3.1], abs=0.002)


def test_the_models_own_medians_move_nothing_though_skewed_quarters_do_not_add_up():
    paths = paths_of(skew=1.0)
    years = {each.last.year: each.distribution.median for each in year_ahead(GDP, paths).figures[1:]}
    assert abs(years[2019] - median_growth(levels_along(np.full((1, 6), 2.0)), 2019)) > 0.2
    for view in (years, {ORIGIN + step: 2.0 for step in range(1, 7)} | years):
        centring = centred(view, paths, "log")
        assert centring.shift == pytest.approx(0, abs=0.002)
        assert [each.share_below for each in centring.placed] == pytest.approx([0.5] * 8, abs=0.002)


def test_a_year_that_its_quarters_fix_is_met_if_it_agrees_and_refused_if_not():
    paths, year = paths_of(skew=1.0), round(median_growth(levels_along(np.full((1, 6), 1.0)), 2019), 1)
    quarters = {ORIGIN + step: 1.0 for step in range(1, 7)}
    centring = centred(quarters | {2019: year}, paths, "log")
    ahead = centring.with_years_met(year_ahead(GDP, centring.moved(paths)))
    assert ahead.figures[-1].distribution.median == pytest.approx(year)
    with pytest.raises(InputError, match=r"for 2019, but its quarters .* make that year 0\.99"):
        centred(quarters | {2019: year + 0.4}, paths, "log")


@pytest.mark.parametrize("horizon", [1, 2, 5])
def test_a_view_of_growth_on_the_year_is_on_the_year_though_the_paths_are_quarters(horizon):
    sample, paths = sample_of(form="year-on-year").replace(horizon=horizon), paths_of()
    centring = centred({ORIGIN + horizon: 3.0}, paths, sample=sample)
    levels = levels_along(centring.moved(paths).draws())
    assert levels.pct_change(4).loc[ORIGIN + horizon].median() == pytest.approx(0.03, abs=1e-5)
    model = summed(paths.first(horizon), sample)
    reported = model.distribution.median + centring.outcome_shift(model, sample)
    assert reported == pytest.approx(100 * np.log(1.03), abs=1e-3)
    assert centring.view.subject == "gdp year-on-year"


def test_other_kinds_of_target_take_the_figures_as_they_are_published():
    def medians(text, sample, median, spread):
        paths = paths_of(median, [spread] * 6)
        return np.median(centred(text, paths, sample=sample).moved(paths).draws(), axis=0)

    fractions = sample_of(LEVEL.pct_change(), "growth", Meaning("growth", 1, "quarter", False, True))
    assert medians("2018Q3=4", fractions, 0.005, 0.005)[0] == pytest.approx(1.04**0.25 - 1, abs=1e-6)
    fitted_on_the_year = sample_of(form="year-on-year").replace(averaging="direct")
    assert medians("2018Q4=4", fitted_on_the_year, 2, 1)[1] == pytest.approx(100 * np.log(1.04), abs=1e-3)
    rate = 5 + 20 * np.log(LEVEL).diff().fillna(0)
    steps = medians("2018Q4=5.5,2019=6", sample_of(rate, "change"), 0, 0.2)
    path = rate.iloc[-1] + steps.cumsum()
    assert [path[1], path[2:].mean()] == pytest.approx([5.5, 6], abs=0.002)
    unknown = sample_of(400 * np.log(LEVEL).diff(), "growth")
    assert medians("2018Q3=4", unknown, 2, 2)[0] == pytest.approx(4, abs=1e-3)
    with pytest.raises(InputError, match="--target-unit"):
        read("2019=2", sample=unknown)
    with pytest.raises(InputError, match="cannot be given as changes on the quarter"):
        read("2018Q3=5", "quarter", sample_of(rate, "change"))


def workbook():
    book = openpyxl.Workbook()
    for row in (["Staff projections"], [], ["", "2018Q3", "2018Q4", 2019], ["CPI", 0.02, 0.02, 0.02]):
        book.active.append(row)
    book.active.append(["Real GDP", 0.018, -0.005, 0.021])
    for cell in book.active[5][1:]:
        cell.number_format = "0.0%"
    book.save(content := io.BytesIO())
    return File("view.xlsx", content.getvalue())


LAYOUTS = {
    "pairs": "2019=2.1, 2018 Q3=1.8%,2018q4=-0.5",
    "decimal commas": "2018Q3=1,8;2018Q4=−0,5,2019=2,1",
    "lines": "2018Q3 1.8\nQ4 2018: -0.5\n2019 2.1",
    "pasted down": "2018Q3\t1,8 %\r\n2018Q4\t-0,5 %\r\n2019Q1\t\r\n2019f\t2,1 %\r\n",
    "pasted across": "2018Q3\t2018Q4\t2019\n1.8\t-0.5\t2.1",
    "titles": "Prognose;\nStand: Juni 2018;\nQuartal;BIP\n2018Q3;1,8\n2018Q4;-0,5\n2019;2,1\nQuelle: eigene;",
    "days": "date,value\n2018-09-30,1.8\n2018-12-31,-0.5\n2019,2.1",
    "several": "date,CPI,Nominal GDP,real_gdp\n2018Q3,2,4,1.8\n2018Q4,2,4,-0.5\n2019,2,4,2.1",
    "long": "series,date,value\nCPI,2018Q3,2\nGDP,2018Q3,1.8\nGDP,2018Q4,-0.5\nGDP,2019,2.1\nCPI,2019,2",
    "years over quarters": ",2018,,2019\n,Q3,Q4,Year\nGDP,1.8,-0.5,2.1\nUnemployment,4,4,4",
    "side by side": "Quarter,GDP,,Year,GDP\n2018Q3,1.8,,2019,2.1\n2018Q4,-0.5,,,",
    "history": "quarter,gdp\n2018Q1,3\n2018Q2,3\n2018Q3,1.8\n2018Q4,-0.5\n2019,2.1",
    "workbook": workbook(),
    "mapping": {pd.Period("2018Q3"): 1.8, "2018Q4": np.float64(-0.5), "2019Q1": None, 2019: 2.1},
    "series": pd.Series({"2018Q3": 1.8, "2018Q4": -0.5, "2019": 2.1}),
    "frame": pd.DataFrame({"period": ["2018Q3", "2018Q4", 2019], "value": [1.8, -0.5, 2.1]}),
    "frame by date": pd.DataFrame({"gdp": [1.8, -0.5, 2.1], "cpi": 2}, ["2018Q3", "2018Q4", "2019"]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_view(layout):
    view = read(LAYOUTS[layout])
    assert view.text == "2018Q3=1.8,2018Q4=-0.5,2019=2.1"
    assert view == view_of_pairs(view.text)


def test_a_heading_that_names_the_rates_is_believed(tmp_path):
    (tmp_path / "a=b.csv").write_text("date,GDP q/q\n2018Q3,0.4")
    assert read(str(tmp_path / "a=b.csv")).rates == "quarter"
    assert read("date,GDP q/q annualised\n2018Q3,0.4").rates == "compounded"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("2018Q2=1,2018Q3=1", "2018Q2, which the data already cover"),
        ("2018Q3=1,Q3 2018=2", "2018Q3 twice"),
        ("date,gdp\n2018Q3,1\n2018Q3,2", "2018Q3 twice"),
        ("2018Q3=180", "180 for 2018Q3.*decimal mark"),
        ("2018Q3=-180", "-180 for 2018Q3"),
        ("2018Q3=2,2019=210", "210 for 2019"),
        ("2018Q3=high", "'high' for 2018Q3, which is not a number"),
        ("date,gdp\n2018Q3,1\n2018Q4,1.x", "'1.x' for 2018Q4"),
        ("date,gdp\n2018Q3,1\n2018Q5,2", "'2018Q5'.* not a calendar quarter"),
        ("2019H1=2", "not a calendar quarter or year"),
        ("2025=2", "paths end in 2020Q2"),
        ("2018Q3=", "no figures"),
        ("date,a,b\n2018Q3,1,2", "several series"),
        ("date,gdp\n2018-12-31,1\n2019-12-31,2", "a year apart"),
        ("absent.csv", "Cannot open"),
        (pd.DataFrame(), "is empty"),
        ("spf", "US real GDP growth only"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        read(given)


@pytest.mark.usefixtures("shared_results")
def test_an_outlook_follows_the_view_at_every_horizon_with_the_models_own_fits(small):
    view = view_of_pairs("2011Q1=-9,2011Q3=1,2014=2", "log")
    asked = set()

    def get(run):
        asked.update(task.key for task in run.tasks)
        return execute(run)

    briefing = Briefing(small, NO_DATA, get, house_view=view)
    paths = briefing.outlook.paths.draws()
    assert np.median(paths, axis=0)[[0, 2]] == pytest.approx([-9, 1], abs=0.002)
    assert briefing.outlook.latest.distribution.median == pytest.approx(-9, abs=0.002)
    assert briefing.outlook.previous is None
    average = Briefing(
        small.replace(horizon=4, outcome="average"), NO_DATA, get, house_view=view
    ).outlook.latest
    assert average.distribution.quantile([0.05, 0.5]) == pytest.approx(
        np.quantile(paths.mean(axis=1), [0.05, 0.5]), abs=0.01
    )
    assert asked == {task.key for task in briefing.model.runs.paths.tasks}
    assert [check.code for check in topic.checks(briefing)] == ["house-view-far-out"]
    said = " ".join(topic.basis(briefing))
    assert "2011Q1 is lower than" in said and "do not reach 2014" in said
    assert topic.sections(briefing)[1].tables[0].text["Period"].tolist() == [
        "2011Q1",
        "2011Q2 (implied)",
        "2011Q3",
    ]


def test_the_surveys_path_is_its_published_medians(small):
    medians = pd.DataFrame(
        [[3.1, 2.5, 2.0, np.nan, 1.0]], [pd.Period("2011Q1")], [f"drgdp{n}" for n in range(2, 7)]
    )
    view = read_house_view("SPF", "log", small, BenchmarkData(spf_median=medians), None)
    assert (view.text, view.rates) == ("2011Q1=3.1,2011Q2=2.5,2011Q3=2,2012Q1=1", "compounded")
    older = BenchmarkData(spf_median=medians.set_axis([pd.Period("2010Q4")]))
    briefing = Briefing(
        small, older, lambda run: None, house_view=read_house_view("spf", None, small, older, None)
    )
    assert briefing.house_view.text == "2011Q1=2.5,2011Q2=2,2011Q4=1"
    assert "so that of 2010Q4 was used" in topic.checks(briefing)[0].detail
    assert "2.5% in 2011Q1 is 2.47 here" in topic.basis(briefing)[-1]


def test_a_route_that_was_not_found_is_an_error(monkeypatch):
    monkeypatch.setattr("hsbqr_core.analysis.house_view._NEWTON_STEPS", 1)
    with pytest.raises(InputError, match="No route"):
        centred("2019=0.5", paths_of())
