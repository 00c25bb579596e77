"""Sheets of results and copies of a series never predict it."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.options import ReadOptions
from tests.loopback import workbook
from tests.sources.bulletins import body, vintages_down
from tests.sources.layouts import delimited, panel_frame

FRAME = panel_frame(length=60)
GDP = FRAME["real_gdp"]
GROWTH = 400 * np.log(GDP).diff()


def read(content, **flags):
    return read_panel(content, "f", ReadOptions.from_flags(flags))


def table(columns):
    frame = pd.DataFrame(columns)
    return [["date", *frame], *body(frame, map(str, frame.index))]


RESULTS = {
    "Evaluation": table({"score": GROWTH.abs()}),
    "Output_partitions": table({"domestic": FRAME["spread"] + 1}),
    "Sheet2": table({"y": GROWTH.shift(-1).round(1), "x": FRAME["spread"] + 1}),
    "Sheet3": table({"hz_4": 100 * (GDP.shift(-4) / GDP - 1)}),
    "Sheet4": table({"fitted": FRAME["spread"] + 1}),
    "Sheet5": [
        ["date", "level", "bound"],
        *([str(each), p, 1.5] for each in FRAME.index for p in (0.1, "mean")),
    ],
    "Sheet6": [*table({"x": GROWTH}), ["2015Q7", 1]],
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_sheet_of_results_is_named_and_left_out_and_sheets_of_data_still_join(name):
    data = {"Data": table(FRAME[["spread", "real_gdp"]]), "Output": table(FRAME[["unemployment"]])}
    for sheets in ({"Notes": [["Words"]], **data, name: RESULTS[name]}, {name: RESULTS[name], **data}):
        panel = read(workbook(sheets))
        pd.testing.assert_frame_equal(panel.values, FRAME)
        assert f"left out (--sheet): {name}." in str(panel.notes)
        assert "The sheets read: Data, Output." in panel.notes


def test_a_sheet_that_is_asked_for_is_read_whatever_it_holds():
    content = workbook({"Data": table(FRAME), "Evaluation": RESULTS["Evaluation"]})
    assert list(read(content, sheet=["Data", "Evaluation"]).values) == [*FRAME, "score"]
    assert list(read(content, transform="score=1").values) == [*FRAME, "score"]


def test_a_first_sheet_with_gdp_is_data_whatever_it_is_called():
    sheets = {"Results": table(FRAME[["spread", "real_gdp"]]), "Labour": table(FRAME[["unemployment"]])}
    assert read(workbook(sheets)).values.equals(FRAME)


def test_series_that_move_with_the_target_or_follow_it_are_data():
    seasons = np.tile([0.8, 1, 1.1, 1.2], 15)
    noise = np.random.default_rng(1).uniform(0.99, 1.01, 60)
    others = {
        "now": GROWTH,
        "lag": GROWTH.shift(),
        "on_year": GROWTH.rolling(4).mean(),
        "sales": seasons * noise,
    }
    for gdp in (GDP, GDP * seasons):
        assert list(read(workbook({"a": table({"gdp": gdp}), "b": table(others)})).values) == ["gdp", *others]


def test_a_sheet_with_gdp_that_cannot_be_dated_gets_a_warning():
    undated = [["step", "real_gdp"], *([f"t{at}", value] for at, value in enumerate(GDP))]
    assert (
        "GDP table"
        in read(workbook({"a": table(FRAME[["spread"]]), "GDP table": undated})).warnings[0].sentence
    )


def test_a_faulty_leading_sheet_is_named_with_the_sheets_to_choose_from():
    content = workbook({"Old": [*table(FRAME), ["2015Q7", 1]], "New": table(FRAME)})
    with pytest.raises(InputError, match=r"Sheet 'Old': Row 62.*\(--sheet\) from Old, New"):
        read(content)
    assert read(content, sheet="New").values.equals(FRAME)


@pytest.mark.parametrize(
    ("kept", "copies"),
    [
        ("gdp_sa", ["gdp_nsa", "gdp_trend"]),
        ("Real GDP, seasonally adjusted", ["Real GDP, not seasonally adjusted"]),
        ("GDP, Current Quarter", ["GDP, Accumulated"]),
        ("gdp", ["gdp_ytd"]),
        ("GDP_2020M01", ["GDP_2019M07", "GDP_2019M10"]),
        ("GDPX_20200130", ["GDPX_20191220"]),
        ("ROUTPUT01M1", ["ROUTPUT99M12"]),
    ],
)
def test_copies_under_other_names_give_one_series_and_another_can_be_asked_for(kept, copies):
    older = 2 * GDP.iloc[: -1 if kept[-1].isdigit() else None]
    content = delimited(table({**dict.fromkeys(copies, older), kept: GDP, "spread": FRAME["spread"]}))
    panel = read(content)
    assert list(panel.values) == [kept, "spread"] and f": {', '.join(copies)}." in str(panel.notes)
    assert list(read(content, target=copies[0]).values) == [copies[0], "spread"]
    assert copies[0] in read(content, transform=f"{copies[0]}=5").values
    assert read(content, filter=f"series!={kept}").default_target in copies


def test_names_that_only_look_like_vintages_all_stay():
    names = [
        "dummy_2008Q4",
        "dummy_2020Q2",
        "A2060842F",
        "A2060843F",
        "v2062811",
        "v2062815",
        "gs10_sa",
        "gs5",
    ]
    columns = {
        name: FRAME["spread"].iloc[: None if "dummy" in name else -at] for at, name in enumerate(names)
    }
    assert list(read(delimited(table({"gdp": GDP, **columns}))).values) == ["gdp", *names]


def test_of_original_adjusted_and_trend_only_the_adjusted_predict():
    titles = [
        "Real GDP: Chain volume",
        "Unit labour costs",
        "Real GDP: Chain volume",
        "Real GDP: Chain volume",
        "Net saving",
    ]
    kinds = ["Trend", "Trend", "Seasonally Adjusted", "Original", "Original"]
    header, *rows = table({f"A{at}X": GDP * (1 + at) for at in range(5)})
    content = workbook({"Data1": [["", *titles], ["Series Type", *kinds], ["Series ID", *header[1:]], *rows]})
    assert list(read(content).values) == ["A2X", "A4X"]
    assert list(read(content, filter="Series Type=Trend").values) == ["A0X", "A1X"]


@pytest.mark.parametrize("is_across", [False, True])
def test_real_adjusted_gdp_is_found_where_only_its_versions_name_the_series(is_across):
    columns = [["", "", "", *map(str, GDP.index)]]
    for at, adjustment in enumerate(["Originalwerte", "kalender- und saisonbereinigt"]):
        for size, prices in ((2, "in jeweiligen Preisen"), (1, "preisbereinigt, Kettenindex")):
            columns.append([adjustment, prices, "Bruttoinlandsprodukt", *(GDP * size * (3 - 2 * at))])
    panel = read(delimited(columns if is_across else zip(*columns, strict=True)))
    assert panel.values[panel.default_target].equals(GDP) and panel.values.shape[1] == 2
    assert panel.risks == {"growth": panel.default_target}


def test_an_older_vintage_can_be_chosen():
    values = read(vintages_down(FRAME), filter="realtime_start=2031-08-30").values
    pd.testing.assert_frame_equal(values, 1.01 * FRAME.iloc[:-1])
