import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import target_of
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.sources.load import load_panel, read_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from tests.loopback import fred_qd_file, workbook

rng = np.random.default_rng(1)
FRAME = pd.DataFrame(
    {
        "Crédit spread": rng.normal(size=60).round(2),
        "Real GDP": (5000 * np.exp(np.cumsum(rng.normal(0.005, 0.01, 60)))).round(1),
        "Policy rate": rng.uniform(1, 5, 60).round(2),
    },
    index=pd.period_range("2000Q1", periods=60, freq="Q", name="date"),
)
CSV = FRAME.to_csv(lineterminator="\n")
HEADER, *LINES = CSV.splitlines()
ROWS = [["date", *FRAME], *([quarter.end_time.date(), *row] for quarter, row in FRAME.iterrows())]


def read(content, **options):
    return read_panel(
        content.encode() if isinstance(content, str) else content, "f.csv", ReadOptions(**options)
    )


def preview(content, **options):
    return OwnData([File("f.csv", content)], ReadOptions(**options)).reading


def text(*lines):
    return "\n".join(lines)


def stacked(label="Country"):
    parts = [
        (FRAME * n).round(2).assign(**{label: name, "id": n}) for n, name in enumerate(["Chile", "Peru"], 1)
    ]
    return pd.concat(parts).to_csv()


def monthly():
    months = pd.period_range("2000-01", periods=180, freq="M")
    frame = FRAME.loc[months.asfreq("Q")].set_axis(months)
    frame["Policy rate"] += np.tile([-0.3, 0.1, 0.2], 60)
    frame.loc[months.month % 3 != 0, "Real GDP"] = np.nan
    return frame


SAME = {
    "byte-order mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CSV.encode("utf-16-be"),
    "windows": CSV.replace("\n", "\r\n").encode("cp1252"),
    "gzip": gzip.compress(CSV.encode()),
    "semicolons": FRAME.to_csv(sep=";", decimal=","),
    "declared separator": "sep=|\n" + FRAME.to_csv(sep="|"),
    "thousands": FRAME.to_csv(float_format="{:,.2f}".format),
    "titles and footnotes": text(
        "Outlook, 2024", "2024-05-01", "", HEADER, ",pp,bn,%", *LINES[:9], ",,,", *LINES[9:]
    )
    + "\nAverage,1,2,3\nSource: central bank, 2024\n",
    "padded": CSV.replace(",", " ,\u00a0"),
    "newest first": text(HEADER, *LINES[::-1]),
    "row counter": FRAME.reset_index().to_csv(),
    "year and quarter": FRAME.assign(Year=FRAME.index.year, Quarter=FRAME.index.quarter).to_csv(index=False),
    "transposed": FRAME.T.to_csv(),
    "release dates": FRAME.assign(released=FRAME.index + 1).to_csv(),
    "remarks": FRAME.assign(remark="checked", empty=np.nan).to_csv(),
    "monthly with quarterly GDP": monthly().to_csv(),
    "second sheet": workbook({"Read me": [["About"], ["Some words"]], "Data": [["Title"], [], *ROWS]}),
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_data_in_another_form(form):
    panel = read(SAME[form])
    pd.testing.assert_frame_equal(panel.values, FRAME.rename_axis(None))
    assert panel.codes == {"Crédit spread": 1, "Real GDP": 5, "Policy rate": 2}
    assert (panel.default_target, panel.target_form, panel.is_us) == ("Real GDP", "level", False)


def far_cell():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "date")
        sheet.write("CZZ9000", 1)
    return content.getvalue()


REFUSED = {
    "annual": (text("year,gdp", *(f"{year},1" for year in range(1990, 2020))), "annual"),
    "annual dates": (text("date,gdp", *(f"{year}-12-31,1" for year in range(1990, 2020))), "annual"),
    "duplicate": (text(HEADER, *LINES, LINES[3]), r"2000Q4 appears twice \(rows 5 and 62\)"),
    "missing": (text(HEADER, *LINES[:4], *LINES[5:]), "2001Q1 is missing"),
    "missing month": (monthly().drop(pd.Period("2003-05")).to_csv(), "2003-05 is missing"),
    "stacked": (stacked(), "'Country'.*--country.*Chile, Peru"),
    "stacked under any name": (stacked("who"), "'who'.*--country"),
    "mistyped date": (CSV.replace("2003Q2", "2003Q7"), "Row 15.*'2003Q7'"),
    "mistyped first date": (CSV.replace("2000Q1", "200Q1"), "Row 2.*'200Q1'"),
    "mistyped last date": (CSV.replace("2014Q4", "2014Q44"), "Row 61"),
    "log": (text(HEADER, *LINES, "2015Q1,1,-5,1"), "'Real GDP' is -5 in 2015Q1.*--target-form"),
    "code": (text(HEADER, "transform,1,9,2", *LINES), "'Real GDP' has the unknown transformation code '9'"),
    "placeholder": (text(HEADER, *LINES, "2015Q1,-999,5000,1"), "row 62: -999"),
    "slipped row": (text(HEADER, *LINES, "2015Q1,1,5,000,1"), "Row 62.*column E"),
    "same name": (CSV.replace("Policy rate", "real gdp"), "Two columns are named 'real gdp'"),
    "two date columns": (FRAME.assign(other=FRAME.index + 1).to_csv(), "--date-column"),
    "no header": (text(*LINES), "no header"),
    "only totals": (text(",".join(["Country", *map(str, FRAME.index)]), "Total" + ",1.5" * 60), "no series"),
    "header only": (HEADER, "no rows"),
    "empty": (b"", "empty"),
    "open quote": (CSV.replace("2003Q2", '"2003Q2'), "Row 15.*quotation"),
    "web page": ("<html></html>", "web page"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table"),
    "stray byte": (("ééééé\n" + CSV).encode() + b"\xe9", "UTF-8 except for line 63"),
    "cut workbook": (SAME["second sheet"][:900], "damaged"),
    "cut gzip": (SAME["gzip"][:99], "damaged"),
    "too many series": ("date" + ",x" * 5001, "5,000 series"),
    "far cell": (far_cell(), "5,000,000 cells"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals_name_the_cause(case):
    content, cause = REFUSED[case]
    with pytest.raises(InputError, match=cause):
        read(content)


def test_size_limits_hold_once_unpacked():
    huge, archive = bytes(MAX_BYTES + 1), io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr("xl/workbook.xml", huge)
    for content in (huge, gzip.compress(huge, 1), archive.getvalue()):
        with pytest.raises(InputError, match="50 MB"):
            read(content)


def test_a_country_is_chosen_by_name_or_number_and_its_id_is_no_predictor():
    for country in (" peru", "2"):
        panel = read(stacked(), country=country)
        pd.testing.assert_frame_equal(panel.values, 2 * FRAME.rename_axis(None))
        assert panel.label == "f.csv, Peru"
        assert any("Country, id" in note for note in panel.notes)
    with pytest.raises(InputError, match="Chile, Peru"):
        read(stacked(), country="Spain")


def test_only_complete_quarters_of_weeks_are_averaged():
    weeks = pd.date_range("2000-02-04", "2012-05-11", freq="W-FRI")
    series = pd.Series(np.arange(1.0, len(weeks) + 1), weeks, name="x")
    panel = read(series.to_csv())
    expected = series.groupby(weeks.to_period("Q")).mean().loc["2000Q2":"2012Q1"]
    pd.testing.assert_series_equal(panel.values["x"], expected)
    assert any("x (2000Q1, 2012Q2)" in note for note in panel.notes)


def test_options_override_every_guess():
    panel = read(CSV, target="POLICY RATE", target_form="growth", transforms=(("real gdp", 4),))
    assert panel.default_target == "Policy rate"
    assert panel.codes == {"Crédit spread": 1, "Real GDP": 4, "Policy rate": 1}
    assert list(target_of(panel).values) == list(FRAME["Policy rate"])


def test_later_values_change_no_guess():
    changed = FRAME.rename(columns={"Crédit spread": "x"}).abs().add(2)
    before = read(changed.to_csv())
    changed.iloc[20:] *= 1000
    after = read(changed.to_csv())
    assert (after.codes, after.target_form) == (before.codes, before.target_form)


def test_unlabelled_growth_is_not_taken_for_a_level_even_while_positive():
    panel = read(FRAME.assign(**{"Real GDP": FRAME["Policy rate"]}).to_csv())
    assert (panel.target_form, target_of(panel).suffix) == ("growth", "%")


def test_percent_signs_give_the_target_its_unit():
    target = target_of(read(FRAME["Crédit spread"].rename("gdp").map("{}%".format).to_csv()))
    assert (target.suffix, target.values.iloc[0]) == ("%", FRAME.iloc[0, 0])


def test_a_late_series_leaves_the_start_to_those_that_are_chosen():
    assert read(FRAME.assign(late=FRAME["Crédit spread"].iloc[20:]).to_csv()).default_start is None


def test_a_bad_code_of_a_series_that_is_not_chosen_stops_nothing():
    for code in (5, 9):
        panel = read(text(HEADER, f"transform,{code},5,2", *LINES), predictors=("Policy rate",))
        assert panel.transformed["Policy rate"].count() == 59


def test_fred_qd_is_us_in_any_letter_case():
    panel = read(fred_qd_file().lower())
    assert target_of(panel).is_us_gdp
    assert (str(panel.default_start), panel.names["UNRATE"]) == ("1970Q1", "Unemployment rate")


@pytest.mark.parametrize("name", ["Real GDP", "GDPC1"])
def test_a_foreign_file_in_the_fred_qd_layout_is_not_us(name):
    panel = read(text(f"sasdate,UNRATE,{name},GS10", "factors,1,1,1", "transform,2,5,1", *LINES))
    assert not panel.is_us
    assert list(panel.codes.values()) == [2, 5, 1]


def test_a_failed_preview_still_offers_the_choices():
    found = preview(stacked().encode())
    assert (found.panel, found.countries, found.date_column) == (None, ["Chile", "Peru"], "date")
    assert found.first_rows[0] == found.columns == ["date", *FRAME, "Country", "id"]
    found = preview(REFUSED["log"][0].encode())
    assert found.problem and (found.target, list(found.codes)) == ("Real GDP", list(FRAME))
    found = preview(SAME["second sheet"], sheet="read me")
    assert found.problem and found.sheets == ("Read me", "Data")


def test_reading_stores_nothing(tmp_path, home):
    (tmp_path / "mine.csv").write_bytes(CSV.encode())
    assert load_panel(tmp_path / "mine.csv").label == "mine.csv"
    assert not home.exists()
