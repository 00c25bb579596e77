import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.kept import store
from hsbqr_core.runs.cache import user_cache
from tests.kept.economy import SLOPE, THEN, TODAY, changed, economy, forecast, said

PARTS = ["move_revisions", "move_new_data", "move_model"]


def since(frame, **settings):
    row = forecast(frame, since="last", **settings)
    assert row["kept_gar"] + row[PARTS].sum() == pytest.approx(row["gar"], abs=1e-8)
    assert row["gar"] == forecast(frame, **settings)["gar"]
    return row


def moved(row):
    return [part.removeprefix("move_") for part in PARTS if row[part] != 0]


@pytest.mark.parametrize("prior", ["horseshoe", "blend"])
def test_an_appended_row_is_new_data_alone_even_once_the_cache_is_cleared(prior):
    forecast(THEN, keep="last", prior=prior)
    user_cache().clear()
    row = since(TODAY, prior=prior)
    assert row["kept_gar"] == forecast(THEN, horizon=2, prior=prior)["gar"]
    assert moved(row) == ["new_data"]
    assert list(row.index[-4:]) == ["kept_gar", *PARTS]


def test_the_group_that_brought_the_news_is_named():
    forecast(THEN, keep="last")
    row = since(changed(TODAY, "orders", "2015Q4", -2))
    assert row["move_new_data"] < -2
    assert "Risk is higher than in 'last'" in said(row) and "led by Activity" in said(row)
    assert "2015Q4 came in at" in said(row)


def test_a_revised_value_moves_the_figure_by_its_known_slope():
    forecast(THEN, keep="last")
    row = since(changed(THEN, "orders", "2015Q3", -1))
    assert moved(row) == ["revisions"]
    assert row["move_revisions"] == pytest.approx(-SLOPE, abs=0.3)
    assert "pts, led by Activity. New data: none." in said(row)


def test_a_revision_long_ago_is_named_though_no_driver_has_moved():
    forecast(THEN, keep="last")
    row = since(changed(THEN, "mood", "2001Q1", 0.5))
    assert moved(row) == ["revisions"] and abs(row["move_revisions"]) < 0.1
    assert "(within the simulation's noise), with the largest revisions in mood" in said(row)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"prior": "lasso"}, "Lasso in place of Horseshoe"),
        ({"predictors": ["mood"]}, "the choice of series"),
        ({"start": "2000Q1"}, "the first quarter used"),
        ({"effort": "standard"}, "the simulation"),
        ({"transform": {"orders": 2, "mood": 1}}, "how a series is transformed"),
    ],
)
@pytest.mark.slow
def test_a_changed_setting_is_the_model_part_alone(change, words):
    before = forecast(THEN, keep="last")
    row = since(THEN, **change)
    assert row["kept_gar"] == before["gar"]
    assert moved(row) == ["model"] and words in said(row)


def test_all_three_at_once_are_the_differences_between_plain_forecasts():
    forecast(THEN, keep="last")
    revised = changed(TODAY, "orders", "2015Q3", -1)
    row = since(revised, prior="lasso")
    chain = [forecast(THEN, horizon=2), forecast(revised.iloc[:-1], horizon=2), forecast(revised), row]
    assert row[PARTS].tolist() == pytest.approx(np.diff([each["gar"] for each in chain]), abs=1e-12)


def test_a_rebased_level_moves_nothing():
    forecast(THEN, keep="last")
    assert moved(since(THEN.assign(gdp=THEN["gdp"] * 1.37))) == []
    rounded = since(THEN.assign(gdp=(THEN["gdp"] * 1.37).round(3)))
    assert moved(rounded) == ["model"] and abs(rounded["move_model"]) < 0.1
    assert "about the same" in said(rounded) and "noise), though nothing has changed" in said(rounded)


def test_a_rebased_level_that_is_rounded_or_cut_short_is_no_revision():
    forecast(THEN, keep="last")
    rebased = TODAY.assign(gdp=(TODAY["gdp"] * 1.37).round(3), mood=100 + 10 * TODAY["mood"])
    assert moved(since(rebased)) == moved(since(rebased.iloc[8:])) == ["new_data"]


def test_series_that_come_and_go_are_new_data_and_are_counted():
    forecast(THEN, keep="last", predictors=["orders", "mood"])
    row = since(TODAY.drop(columns="mood"), predictors=["orders"], transform={"orders": 1})
    assert moved(row) == ["new_data"] and "New data include 1 series dropped." in said(row)


@pytest.mark.parametrize("dating", [{"end": "2015Q3"}, {"origin": "2015Q3"}])
def test_a_later_end_or_origin_is_new_data(dating):
    forecast(TODAY, keep="last", **dating)
    row = since(TODAY)
    assert moved(row) == ["new_data"] and row["kept_gar"] == forecast(THEN, horizon=2)["gar"]


def test_another_level_is_read_from_the_kept_distribution():
    before = forecast(THEN, keep="last")
    row = since(THEN, level=0.95)
    assert row["kept_gar"] == before["q0.95"] and moved(row) == []
    assert "reported the 5% line" in said(row)


def test_another_month_of_the_same_quarter_is_new_data(tmp_path):
    months = pd.period_range(TODAY.index[0].asfreq("M", "start"), "2015-11", freq="M")
    survey = pd.DataFrame({"survey": np.random.default_rng(0).normal(size=len(months))}, months)
    first, second = [THEN, survey.iloc[:-1]], [THEN, survey]
    forecast(first, keep="last", months="latest")
    row = since(second, months="latest")
    assert (row["origin"], row["months"], moved(row)) == ("2015Q3", 2, ["new_data"])
    assert moved(since(first, months="none")) == ["model"]
    revised = [THEN, changed(survey, "survey", "2015-10", 2)]
    assert moved(since(revised, months="latest")) == ["revisions", "new_data"]


def test_year_on_year_growth_is_compared_in_the_same_quarter():
    form = {"target_form": "year-on-year"}
    forecast(THEN, keep="last", **form)
    row = since(TODAY, **form)
    assert moved(row) == ["new_data"] and row["kept_gar"] == forecast(THEN, horizon=2, **form)["gar"]


def test_the_level_of_a_rate_is_compared_in_the_same_quarter():
    rate = {"target": "jobless", "target_form": "change", "outcome": "level", "averaging": "direct"}
    today = TODAY.assign(jobless=6 + np.cumsum(TODAY["mood"]) / 10)
    forecast(today.iloc[:-1], keep="last", **rate)
    row = since(today, **rate)
    assert moved(row) == ["new_data"]
    assert row["kept_gar"] == forecast(today.iloc[:-1], horizon=2, **rate)["gar"]
    shifted = since(today.iloc[:-1].assign(jobless=today["jobless"] + 0.5), **rate)
    assert moved(shifted) == ["revisions"] and shifted["move_revisions"] == pytest.approx(0.5, abs=0.02)
    with pytest.raises(InputError, match="another unit"):
        since(today, **rate | {"outcome": "quarter"})


def test_an_average_is_compared_only_over_the_same_quarters():
    average = {"outcome": "average", "horizon": 2, "start": "2007Q1"}
    before = forecast(THEN, keep="last", **average)
    row = since(changed(THEN, "orders", "2015Q3", -1), **average)
    assert row["kept_gar"] == before["gar"] and moved(row) == ["revisions"]
    with pytest.raises(InputError, match=r"average over 2016Q1 to 2016Q2\. Compare single quarters"):
        since(TODAY, **average)
    row = since(TODAY, start="2007Q1")
    assert moved(row) == ["new_data"]
    assert row["kept_gar"] == forecast(THEN, horizon=2, start="2007Q1")["gar"]


def test_what_cannot_be_compared_is_refused_with_the_cause_and_keeps_nothing():
    german = {"target": "Germany real GDP"}
    forecast(THEN.rename(columns={"gdp": german["target"]}), keep="germany", **german)
    forecast(THEN, keep="last")
    forecast(TODAY.iloc[:-4], keep="old")
    french = TODAY.rename(columns={"gdp": "France real GDP"})
    for frame, settings, cause in [
        (french, {"since": "germany", "target": "France real GDP"}, "another economy: Germany, not France"),
        (TODAY, {"target": "orders", "target_form": "growth"}, "another target: gdp growth, not orders"),
        (TODAY, {"target_form": "year-on-year"}, "another unit"),
        (economy(seed=2), {}, "too unlike today's"),
        (TODAY, {"since": "old"}, "no quarter in common .* forecasts 2015Q1 to 2015Q4"),
        (TODAY, {"horizon": 4}, "today's forecast is of 2016Q4. Choose a horizon of 1 to 3"),
        (TODAY, {"since": "lost"}, "No outlook is kept as 'lost'. Choose from 'old', 'last', 'germany'"),
    ]:
        with pytest.raises(InputError, match=cause):
            forecast(frame, **{"since": "last", "keep": "new"} | settings)
    assert len(store.stored_outlooks()) == 3
