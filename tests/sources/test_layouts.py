import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from tests.loopback import workbook
from tests.sources import layouts
from tests.sources.layouts import LAYOUTS, WITH_COUNTRIES, delimited, eurostat_long, panel_frame

FRAME = panel_frame()


def read(content, **flags):
    return read_panel(content, "f", ReadOptions.from_flags(flags))


def rows(frame):
    return [["date", *frame], *([str(each), *layouts.cells(row)] for each, row in frame.iterrows())]


@pytest.mark.parametrize("write", LAYOUTS, ids=lambda write: write.__name__)
@settings(max_examples=4)
@given(st.integers(0, 999), st.integers(-60, 150), st.integers(24, 60), st.integers(0, 12))
@pytest.mark.slow
def test_one_panel_in_every_layout_reads_back_the_same(write, seed, start, length, late):
    frame = panel_frame(seed, pd.Period(ordinal=start, freq="Q"), length, late)
    panel = read(write(frame), country="Germany" if write in WITH_COUNTRIES else None)
    pd.testing.assert_frame_equal(panel.values, frame, check_like=True)
    assert (panel.default_target, panel.target_form, panel.monthly) == ("real_gdp", "level", None)
    assert panel.codes == {"spread": 1, "real_gdp": 5, "unemployment": 2}


@pytest.mark.parametrize("write", WITH_COUNTRIES, ids=lambda write: write.__name__)
def test_several_economies_are_asked_about_and_can_be_set_side_by_side(write):
    with pytest.raises(InputError, match=r"several countries.*--country"):
        read(write(FRAME))
    data = OwnData([File("f", write(FRAME))], ReadOptions(country="DEU"))
    assert list(data.economies) == ["France", "Germany"] and data.economies["Germany"] is data.panel
    pd.testing.assert_frame_equal(data.economies["France"].values, 2 * FRAME, check_like=True)


def test_the_preferred_variant_is_named_and_a_filter_takes_another():
    content = eurostat_long(FRAME)
    assert any("CLV10_MEUR" in note and "SCA" in note for note in read(content, country="DE").notes)
    for filters, scale in ((["unit=cp_meur"], 3), (["s_adj=NSA"], 5), (["s_adj!=SCA"], 5)):
        pd.testing.assert_frame_equal(read(content, filter=[*filters, "geo=DE"]).values, scale * FRAME)
    both = read(content, filter=["geo=DE", "geo=FR", "na_item=spread"]).values
    assert list(both) == ["spread_DE", "spread_FR"] and both["spread_FR"].equals(2 * FRAME["spread"])
    assert list(read(content, country="FR", filter="series!=spread").values) == ["real_gdp", "unemployment"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sector=S1", "no dimension 'sector'.*s_adj"),
        ("unit=EUR", "Choose from CP_MEUR, CLV10_MEUR"),
        ("series=nothing", "Choose from spread"),
        ("unit", "DIMENSION=VALUE"),
    ],
)
def test_a_wrong_filter_lists_the_choices(text, cause):
    with pytest.raises(InputError, match=cause):
        read(eurostat_long(FRAME), country="DE", filter=text)


def test_series_that_never_overlap_are_not_spliced():
    halves = [("EA19", FRAME.iloc[:24]), ("EA20", FRAME.iloc[24:])]
    body = [[name, str(each), value] for name, part in halves for each, value in part["real_gdp"].items()]
    assert list(read(delimited([["coverage", "TIME_PERIOD", "OBS_VALUE"], *body])).values.count()) == [24, 24]


def test_a_long_table_may_skip_a_date_but_not_repeat_one():
    lines = layouts.bis_flat(FRAME).splitlines(keepends=True)
    assert read(b"".join(lines[:5] + lines[6:])).values["spread"].isna().sum() == 1
    with pytest.raises(InputError, match=r"2001Q1 appears twice \(rows 6 and 146\)"):
        read(b"".join([*lines, lines[5]]))


def test_a_bad_cell_or_date_across_the_columns_is_placed():
    content = layouts.transposed(FRAME)
    with pytest.raises(InputError, match=r"row 3 \(column B\): '5x'"):
        read(content.replace(str(FRAME.iloc[0, 1]).encode(), b"5x"))
    for quarter in (b"2000Q1", b"2003Q2", b"2011Q4"):
        with pytest.raises(InputError, match="Q7' is not a date"):
            read(content.replace(quarter, quarter[:-1] + b"7"))


def test_years_across_the_columns_are_refused_as_annual():
    with pytest.raises(InputError, match="annual"):
        read(delimited([["Indicator", *range(1990, 2020)], ["GDP", *range(100, 130)]]))


def test_naming_one_date_column_does_not_misdate_the_other_series():
    frame = panel_frame(late=8)
    pd.testing.assert_frame_equal(read(layouts.own_dates(frame), date_column="date").values, frame)


def test_published_quarters_win_and_months_stay_only_if_they_average_to_them():
    months = pd.period_range("2000-01", periods=145, freq="M")
    rate = pd.Series(np.linspace(5, 9, 145), months)
    quarterly = rate.iloc[:-1].groupby(months[:-1].asfreq("Q")).mean().round(1)
    body = [[str(each), value, 3 * value] for each, value in quarterly.items()]
    body += [[each.strftime("%YM%m"), value, value] for each, value in rate.items()]
    panel = read(delimited([["date", "rate", "flow"], *body]))
    assert list(panel.values["rate"]) == list(quarterly) and list(panel.values["flow"]) == list(3 * quarterly)
    assert panel.monthly.values.equals(rate.to_frame("rate"))


def test_descriptions_stay_beside_ids_and_the_trend_is_not_the_target():
    about = [
        ["", "Real GDP", "Real GDP", "Jobless rate"],
        ["Kind", "Trend", "Adjusted", "Adjusted"],
        ["Code", "A", "B", "C"],
    ]
    panel = read(workbook({"Data": [*about, *rows(FRAME.assign(spread=FRAME["real_gdp"]))[1:]]}))
    assert panel.names == {"B": "Real GDP, Adjusted", "C": "Jobless rate"}
    assert panel.risks == {"growth": "B", "unemployment": "C"}


def test_sheets_that_repeat_or_fail_are_left_out_but_never_the_one_with_gdp():
    gdp, spread = rows(FRAME[["real_gdp"]]), rows(FRAME[["spread"]])
    panel = read(
        workbook({"a": gdp, "copy": rows(2 * FRAME[["real_gdp"]]), "b": [*spread, ["2012Q1", "x1"]]})
    )
    assert panel.values.equals(FRAME[["real_gdp"]])
    assert "repeating" in str(panel.notes) and "Left out: spread. Column 'spread', row 50" in str(panel.notes)
    for fault in (["2012Q1", "x1"], ["2012Q7", 1]):
        with pytest.raises(InputError, match="ow 50"):
            read(workbook({"b": spread, "a": [*gdp, fault]}))
    assert list(read(workbook({"a": gdp, "b": spread}), sheet="B").values) == ["spread"]


def test_every_question_is_asked_at_once():
    days = ["01/02/2020", "02/01/2021"]
    body = [
        [day, country, f"1.{100 + at}"] for country in ("Chile", "Peru") for at, day in enumerate(days * 4)
    ]
    found = OwnData(
        [File("a", delimited([["date", "country", "x"], *body], ";")), File("b", layouts.stacked(FRAME))]
    ).reading
    assert found.problem.startswith("a: ") and found.problem.count("--country") == 1
    assert set(found.asked) == {"country", "decimal", "date_order"}


def test_a_damaged_stata_file_says_so():
    with pytest.raises(InputError, match="Stata file is damaged"):
        read(layouts.stata(FRAME)[:400])
