"""Kinds of fault that real files showed."""

import io

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.sources.load import load_panel, read_panel
from hsbqr_core.sources.options import ReadOptions
from tests.loopback import euro_sheets, workbook
from tests.past_vintages import zipped
from tests.sources.layouts import delimited, panel_frame

FRAME = panel_frame()
GDP = FRAME["real_gdp"]
LAST = len(FRAME) - 1


def read(content, **flags):
    content = content.to_csv().encode() if isinstance(content, pd.DataFrame) else content
    return read_panel(content, "f", ReadOptions.from_flags(flags))


def in_cells(flags):
    return FRAME.assign(real_gdp=[f"{value} {flags.get(at, '')}" for at, value in enumerate(GDP)])


def in_a_column(flags, heading="real_gdp_FLAGS"):
    return FRAME.assign(**{heading: [flags.get(at, "") for at in range(len(FRAME))]})


def in_a_long_table(flags, heading="OBS_STATUS"):
    rows = [
        [quarter, name, value, flags.get(at, "A").upper() if name == "real_gdp" else "A"]
        for name in FRAME
        for at, (quarter, value) in enumerate(FRAME[name].items())
    ]
    return delimited([["TIME_PERIOD", "INDICATOR", "OBS_VALUE", heading], *rows[::-1]])


def beside_dates(flags):
    def row(name):
        own = flags if name == "real_gdp" else {}
        return [name, *(cell for at, value in enumerate(FRAME[name]) for cell in (value, own.get(at, "")))]

    return delimited([["series", *(cell for at in FRAME.index for cell in (at, ""))], *map(row, FRAME)])


FLAGGED = [in_cells, in_a_column, in_a_long_table, beside_dates]


@pytest.mark.parametrize("layout", FLAGGED)
def test_values_flagged_as_forecasts_are_no_outcomes(layout):
    panel = read(layout({LAST - 1: "f", LAST: "f"}))
    assert panel.values["real_gdp"].dropna().equals(GDP.iloc[:-2])
    assert panel.values["spread"].equals(FRAME["spread"])
    assert any("forecasts" in note and "2011Q4" in note for note in panel.notes)


@pytest.mark.parametrize("layout", FLAGGED)
def test_a_flagged_break_is_a_warning_with_its_quarter(layout):
    (check,) = read(layout({20: "b", LAST: "p"})).warnings
    assert (check.code, check.subject) == ("flagged-break", "real_gdp") and "2005Q1" in check.detail


@pytest.mark.parametrize(
    "content",
    [
        in_cells(dict.fromkeys(range(LAST - 5), "f")),
        in_a_long_table({LAST: "f"}, "CONF_STATUS"),
        in_a_long_table(dict.fromkeys(range(0, LAST, 2), "b")),
    ],
    ids=["final", "free", "grade"],
)
def test_the_same_letters_in_other_senses_change_nothing(content):
    panel = read(content)
    assert panel.values["real_gdp"].equals(GDP) and not panel.warnings


def test_a_column_of_status_in_words_holds_for_every_series():
    assert read(in_a_column({0: "actual", LAST: "Projection"}, "Status")).values.equals(FRAME.iloc[:-1])


def test_rivals_for_gdp_are_named_until_one_is_chosen():
    frame = pd.DataFrame(
        {"FGDP": panel_frame(1)["real_gdp"], "XGDP": GDP, "FGDPD": panel_frame(1)["real_gdp"] * 2}
    )
    panel = read(frame)
    (check,) = panel.warnings
    assert check.code == "rival-targets" and check.detail.endswith("GDP: XGDP.")
    assert not read(frame, target="FGDP").warnings and not panel.unsettled("FGDP", False)
    assert panel.unsettled(None, True) == (check,)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ([["", "GDP", "Trade", ""], ["", "", "Exports", "Imports"]], ["GDP", "Exports", "Imports"]),
        (
            [["", "PIB", "", ""], ["", "", "Ventas", "Compras"], ["", "GDP", "", ""], ["", "", "Out", "In"]],
            ["GDP", "Out", "In"],
        ),
        ([["", "GDP", "", ""], ["", "", "Exports", "Imports"]], ["GDP", "Exports", "Imports"]),
        ([["", "GDP", "Goods", "Services"], ["", "", "Exports", "Exports"]], ["GDP", "Goods", "Services"]),
    ],
)
def test_names_may_stand_on_two_rows(header, names):
    panel = read(
        delimited([["Real figures", "", "", ""], *header, *([at, v, v / 5, v / 7] for at, v in GDP.items())])
    )
    assert list(panel.values) == names and np.allclose(panel.values[names[2]], GDP / 7)


@pytest.mark.parametrize("heading", ["INDICATOR", "what"])
@pytest.mark.parametrize("measures", [["IDX"], ["PC_CHGPP", "IDX"]])
def test_any_text_column_may_say_gdp(heading, measures):
    values = {"IDX": GDP, "PC_CHGPP": 100 * GDP.pct_change().dropna()}
    rows = [["QGDP", each, at, value] for each in measures for at, value in values[each].items()]
    if len(measures) == 1:
        rows = [row[:1] + row[2:] for row in rows]
    panel = read(delimited([[heading, *["MEASURE"] * (len(measures) - 1), "TIME", "Value"], *rows]))
    assert panel.risks == {"growth": panel.default_target} and panel.target_form == "level"
    assert np.array_equal(panel.values[panel.default_target], GDP)


@pytest.mark.parametrize("pace", [0.11, 0.3])
def test_what_grows_a_hundredfold_takes_logs_from_any_start(pace):
    soaring = 0.001 * np.exp(np.cumsum(np.random.default_rng(0).normal(pace, 0.02, len(FRAME))))
    frame = FRAME.assign(x=soaring, policy_rate=soaring)
    assert (read(frame).codes["x"], read(frame).codes["policy_rate"]) == (5, 2)
    assert read(frame, target="x").target_form == "level"


def test_a_zip_of_one_workbook_is_read_within_the_limit():
    book = workbook({"data": [["date", "real_gdp"], *([str(at), value] for at, value in GDP.items())]})
    members = {"tables/accounts.xlsx": book, "__MACOSX/._accounts.xlsx": b"x", "readme.txt": b"Read me"}
    assert read(zipped(members)).values["real_gdp"].equals(GDP)
    assert read(zipped({"EAdata.xlsx": workbook(euro_sheets("EA"))})).economy == "Euro area"
    with pytest.raises(InputError, match="several workbooks"):
        read(zipped(members | {"other.xlsx": book}))
    with pytest.raises(InputError, match="Once unpacked"):
        read(zipped({"large.xlsx": bytes(MAX_BYTES + 1)}))


def test_a_frames_numbered_columns_go_by_their_numbers():
    panel = load_panel(
        FRAME.set_axis(range(3), axis="columns"), ReadOptions(target="1", transforms=(("0", 2),))
    )
    assert panel.values[panel.default_target].equals(GDP) and panel.codes[panel.column("0")] == 2


def test_a_code_that_pads_a_series_start_does_not_mislead_the_guesses():
    padded = FRAME.assign(growth=100 * GDP.pct_change())[["growth", "spread"]]
    padded.iloc[:22] = 99999
    panel = read(padded)
    assert (panel.target_form, dict(panel.codes)) == ("growth", {"growth": 1, "spread": 1})


def test_cumulative_growth_is_not_taken_for_growth_on_the_quarter():
    quarters = pd.period_range("2000Q1", periods=60, freq="Q")
    growth = np.random.default_rng(3).normal(0.4, 0.6, len(quarters)).round(2)
    variants = {"GCM": growth.cumsum(), "G1": growth}
    lines = [
        f"AUT,B1GQ,PC,L,{code},{quarter},{value:.2f}"
        for code, values in variants.items()
        for quarter, value in zip(quarters, values, strict=True)
    ]
    header = "REF_AREA,TRANSACTION,UNIT_MEASURE,PRICE_BASE,TRANSFORMATION,TIME_PERIOD,OBS_VALUE"
    panel = read_panel("\n".join([header, *lines]).encode(), "oecd.csv")
    assert panel.values[panel.default_target].tolist() == growth.tolist()
    assert panel.meaning(panel.default_target).unit == "% on the quarter"


def levels_by_quarter():
    quarters = pd.period_range("2005Q1", periods=48, freq="Q")
    return pd.Series(
        500 * np.exp(np.random.default_rng(4).normal(0.005, 0.005, 48).cumsum()), quarters
    ).round(1)


def test_the_row_above_tells_two_blocks_of_the_same_names_apart():
    gdp = levels_by_quarter()
    rows = [
        f"{at},{value / 2},{value},{value / 2 + at.quarter},{value + 9 * at.quarter}"
        for at, value in gdp.items()
    ]
    text = "\n".join(["Our source,Adjusted,,Unadjusted,", ",Consumption,GDP,Consumption,GDP", *rows])
    panel = read_panel(text.encode(), "blocks.csv")
    assert panel.values[panel.default_target].tolist() == gdp.tolist()


def test_years_and_fiscal_years_under_the_quarters_are_left_out():
    gdp = levels_by_quarter()
    years = [f"{year},2000.5" for year in range(2005, 2017)]
    fiscal = [f"{year}-{(year + 1) % 100:02},2010.5" for year in range(2005, 2016)]
    text = "\n".join(["Period,Real GDP", *(f"{at},{value}" for at, value in gdp.items()), *years, *fiscal])
    assert read_panel(text.encode(), "tables.csv").values["Real GDP"].to_dict() == gdp.to_dict()


def test_a_stray_cell_on_a_sheet_that_is_not_needed_does_not_stop_the_reading():
    gdp, content = levels_by_quarter(), io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as writer:
        writer.book.add_worksheet("Notes").write("XFD1048576", "stray")
        gdp.set_axis(gdp.index.astype(str)).rename("Real GDP").to_excel(writer, sheet_name="Data")
    panel = read_panel(content.getvalue(), "book.xlsx")
    assert panel.values["Real GDP"].tolist() == gdp.tolist()
    assert any("Notes" in note and "limit" in note for note in panel.notes)
