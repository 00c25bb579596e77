import csv
import io

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.downturns import levels, troughs
from hsbqr_core.api import own_paths
from hsbqr_core.api.own_paths import typed_path
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.paths.request import Choices

ADVERSE, BASE = [-6.0, -4.5, -1.5, 0.5, 3.0], [2.0, 2.1, 1.9, 1.8, 1.8]
DATES = ["2023 Q1", "2023 Q2", "2023 Q3", "2023 Q4", "2024 Q1"]
INDEX = list(100 * np.cumprod((1 + np.array(ADVERSE) / 100) ** 0.25))
GDP = load_panel("bundled").values["GDPC1"]
PAST = {
    str(at): round(100 * ((GDP[at] / GDP[at - 1]) ** 4 - 1), 1) for at in GDP.loc["2013Q1":"2022Q4"].index
}
RECENT = list(PAST.items())[-4:]


def rows_of(*columns):
    return [
        list(row)
        for row in zip(*(each if isinstance(each, list) else [each] * 5 for each in columns), strict=True)
    ]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


PLAIN = [["Date", "Real GDP growth"], *rows_of(DATES, ADVERSE)]
BOTH = [["Date", "Baseline", "Adverse"], *rows_of(DATES, BASE, ADVERSE)]


@pytest.fixture(scope="module")
def sample():
    return build_sample(load_panel("bundled"), Settings(predictors=("GDPC1",), end=pd.Period("2024Q4")))


def read_stress_paths(files, sample, **choices):
    return own_paths.read_stress_paths(
        [own_paths.open_scenario_file(file) for file in files], sample, Choices(**choices)
    )


def as_file(rows, name="file.csv", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return File(name, text.getvalue().encode())


def as_workbook(**sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(map(pd.Series, rows)).to_excel(writer, sheet_name=name, header=False, index=False)
    return File("book.xlsx", content.getvalue())


def assert_is_adverse(path):
    assert path.start == pd.Period("2023Q1")
    assert 100 + levels(path.changes) == pytest.approx(INDEX)


ONE = {
    "plain": PLAIN,
    "across": turned(PLAIN),
    "newest first": [PLAIN[0], *PLAIN[:0:-1]],
    "among others": [
        ["Scenario Name", "Date", "Nominal GDP growth", "Real GDP growth", "Unemployment rate"],
        *rows_of("Severe", DATES, BASE, ADVERSE, 5.0),
    ],
    "titles and notes": [["Table 3"], ["Percent"], [], *PLAIN, [], ["Average", -1.7], ["Source: 2023 test"]],
    "year and quarter": [["Year", "Quarter", "GDP"], *rows_of([2023] * 4 + [2024], [1, 2, 3, 4, 1], ADVERSE)],
    "years above quarters": [
        ["", 2023, "", "", "", 2024],
        ["", "Q1", "Q2", "Q3", "Q4", "Q1"],
        ["Real GDP", *ADVERSE],
    ],
    "days": [
        PLAIN[0],
        *rows_of(["31/03/2023", "30/06/2023", "30/09/2023", "31/12/2023", "31/03/2024"], ADVERSE),
    ],
    "index": [["Date", "Real GDP (2022Q4=100)"], ["2022Q4", 100], *rows_of(DATES, INDEX)],
    "level beside growth": [
        ["Date", "Real GDP", "Real GDP growth"],
        ["2022Q4", 100, ""],
        *rows_of(DATES, INDEX, ADVERSE),
    ],
    "on the quarter": [
        ["Date", "Real GDP, % q/q"],
        *rows_of(DATES, [100 * ((1 + x / 100) ** 0.25 - 1) for x in ADVERSE]),
    ],
    "marked by rows": [
        ["", "Real GDP"],
        ["Historical data"],
        ["Q3 2022", 99],
        ["Q4 2022", 100],
        ["Projections"],
        *rows_of(DATES, INDEX),
    ],
    "marked by name": [
        ["Scenario Name", *PLAIN[0]],
        ["Actual", "2022 Q3", 9],
        ["Actual", "2022 Q4", 9],
        *rows_of("Severe", DATES, ADVERSE),
    ],
    "marked by status": [
        [*PLAIN[0], "Status"],
        ["2022 Q4", 9, "Actual"],
        *rows_of(DATES, ADVERSE, "Forecast"),
    ],
    "marked across": turned(
        [["", *PLAIN[0]], ["History", "2022 Q4", 9], *rows_of(["Projection", *[""] * 4], DATES, ADVERSE)]
    ),
    "unmarked history": [PLAIN[0], *PAST.items(), *PLAIN[1:]],
    "a little history": [PLAIN[0], *RECENT[-2:], *PLAIN[1:]],
    "revised history": [
        PLAIN[0],
        *((date, x + 0.5 * (-1) ** at) for at, (date, x) in enumerate(PAST.items())),
        *PLAIN[1:],
    ],
    "unmarked levels": [
        ["Date", "Real GDP"],
        *((str(at), x) for at, x in (100 * GDP / GDP["2022Q4"])["2015Q1":"2022Q4"].items()),
        *rows_of(DATES, INDEX),
    ],
    "remarks": [[*PLAIN[0], "Story"], *rows_of(DATES, ADVERSE, ["", "Banks fail", "", "Recovery", ""])],
    "own economy": [["Date", "U.K. real GDP growth", "US real GDP growth"], *rows_of(DATES, BASE, ADVERSE)],
    "home economy": [
        ["Date", "Developing Asia real GDP growth", "Real GDP growth"],
        *rows_of(DATES, BASE, ADVERSE),
    ],
    "a total": [["Name", *PLAIN[0]], *rows_of("Severe", DATES, ADVERSE), ["Total", "", -8.5]],
    "phases": [PLAIN[0], ["Slump"], *PLAIN[1:3], ["Turn"], *PLAIN[3:5], ["Recovery"], PLAIN[5]],
    "a mistyped name": [["Scenario", *PLAIN[0]], *rows_of(["Sever", *["Severe"] * 4], DATES, ADVERSE)],
    "no header": PLAIN[1:],
    "years too": [*PLAIN[:5], [2023, -2.6], *PLAIN[5:]],
}
TWO = {
    "columns": BOTH,
    "rows": turned(BOTH),
    "in headings": [["Date", "Real GDP growth (Baseline)", "Real GDP growth (Adverse)"], *BOTH[1:]],
    "two header rows": [
        ["", "Baseline", "", "Adverse", ""],
        ["Date", "GDP", "CPI", "GDP", "CPI"],
        *rows_of(DATES, BASE, 2, ADVERSE, 1),
    ],
    "name column": [
        ["Scenario", *PLAIN[0]],
        *rows_of("Baseline", DATES, BASE),
        *rows_of("Adverse", DATES, ADVERSE),
    ],
    "long": [
        ["scenario", "variable", "date", "value"],
        *rows_of("Baseline", "Real GDP growth", DATES, BASE),
        *rows_of("Adverse", "Unemployment rate", DATES, 8),
        *rows_of("Adverse", "Real GDP growth", DATES, ADVERSE),
    ],
    "one under another": [["Baseline"], PLAIN[0], *rows_of(DATES, BASE), [], ["Adverse"], *PLAIN],
    "side by side": [["Date", "Baseline", "", "Date", "Adverse"], *rows_of(DATES, BASE, "", DATES, ADVERSE)],
    "parts across": [
        ["", *DATES],
        ["Baseline"],
        ["Real GDP", *BASE],
        ["CPI", *BASE],
        ["Adverse"],
        ["Real GDP", *ADVERSE],
    ],
    "labels across": [
        ["Scenario", "Variable", *DATES],
        ["Baseline", "Real GDP", *BASE],
        ["Adverse", "CPI", *BASE],
        ["", "Real GDP", *ADVERSE],
    ],
    "shared history": [BOTH[0], *((date, 9, 9) for date, _ in RECENT), *BOTH[1:]],
    "history's own column": [
        ["Date", "Actual", "Baseline", "Adverse"],
        ["2022Q3", 99],
        ["2022Q4", 100],
        *rows_of(DATES, "", 101, INDEX),
    ],
}


@pytest.mark.parametrize("layout", ONE)
@pytest.mark.slow
def test_one_scenario_in_any_layout(sample, layout):
    (path,) = read_stress_paths([as_file(ONE[layout])], sample)
    assert_is_adverse(path)


@pytest.mark.parametrize("layout", TWO)
def test_two_scenarios_in_any_layout(sample, layout):
    base, adverse = read_stress_paths([as_file(TWO[layout])], sample)
    assert (base.name, adverse.name, base.start, troughs(base.changes)) == (
        "Baseline",
        "Adverse",
        adverse.start,
        0,
    )
    assert_is_adverse(adverse)


def test_decimal_commas(sample):
    rows = [[str(cell).replace(".", ",") for cell in row] for row in PLAIN]
    assert_is_adverse(*read_stress_paths([as_file(rows, delimiter=";")], sample))


def test_sheets_are_scenarios_and_can_be_chosen(sample):
    book = as_workbook(Notes=[["Read me"]], Base=[PLAIN[0], *rows_of(DATES, BASE)], Stress=PLAIN)
    assert [each.name for each in read_stress_paths([book], sample)] == ["Base", "Stress"]
    assert_is_adverse(*read_stress_paths([book], sample, sheets=["stress"]))
    with pytest.raises(InputError, match="Choose from Notes, Base, Stress"):
        read_stress_paths([book], sample, sheets=["Severe"])


def test_history_may_have_a_sheet_of_its_own(sample):
    header = ["Date", "Real GDP"]
    book = as_workbook(
        History=[header, ["2022Q3", 99], ["2022Q4", 100]], Stress=[header, *rows_of(DATES, INDEX)]
    )
    assert_is_adverse(*read_stress_paths([book], sample))


def test_levels_in_trillions_are_doubted_unless_the_heading_says_so(sample):
    rows = [["2022Q4", 2.5], *rows_of(DATES, [each / 40 for each in INDEX])]
    (path,) = read_stress_paths([as_file([["Date", "Real GDP"], *rows])], sample)
    assert "stress-levels" in [check.code for check in path.checks]
    assert_is_adverse(*read_stress_paths([as_file([["Date", "Real GDP, trillions"], *rows])], sample))


def test_scenarios_that_start_alike_are_not_taken_for_history(sample):
    rows = [["Date", "Adverse", "Severe"], *rows_of(DATES, ADVERSE, [*ADVERSE[:2], -5, -5, 0])]
    assert_is_adverse(read_stress_paths([as_file(rows)], sample)[0])


def test_calendar_years_become_quarters_with_those_means(sample):
    heading = ["", "", "Historical growth (%)", "Baseline growth (%)", "", "", "Adverse growth (%)", "", ""]
    gdp = [
        ["Real GDP"],
        [*heading, "Cumulative growth from the starting point (%)", "Level of deviation in 2025 (%)"],
        ["", "", 2022, 2023, 2024, 2025, 2023, 2024, 2025],
        ["Germany", "DE", 1.8, 0.5, 1.2, 1.4, -5.2, -1.2, 0.0, -6.4, -9.0],
        ["United States", "US", 2.1, 0.5, 1.0, 1.6, -5.7, -4.5, 2.0, -8.1, -11.0],
        ["Rest of the World", "", 3.0, 3.0, 3.0, 3.0, -1.0, 1.0, 2.0, 2.0, -7.0],
    ]
    book = as_workbook(GDP=gdp, Unemployment=[["Unemployment rate"], *gdp[1:]])
    base, adverse = read_stress_paths([book], sample)
    assert (base.name, adverse.name, adverse.start) == ("Baseline", "Adverse", pd.Period("2023Q1"))
    level = np.append(GDP["2022Q1":"2022Q4"], GDP["2022Q4"] * np.exp(adverse.changes.cumsum()))
    years = level.reshape(4, 4).mean(axis=1)
    assert 100 * (years[1:] / years[:-1] - 1) == pytest.approx([-5.7, -4.5, 2.0], abs=0.01)
    assert [check.code for check in adverse.checks] == ["stress-yearly"]
    german = read_stress_paths([book], sample, column="Germany")[1]
    assert german.reading.economy == "Germany" and german.checks[0].code == "stress-economy"


def test_growth_on_the_year_is_chained_to_the_data(sample):
    level = np.append(100 * GDP["2022Q1":"2022Q4"] / GDP["2022Q4"], INDEX)
    rows = [["Date", "Real GDP growth, y/y"], *rows_of(DATES, list(100 * (level[4:] / level[:-4] - 1)))]
    assert_is_adverse(*read_stress_paths([as_file(rows)], sample))


def test_a_table_of_history_is_passed_over_or_replayed(sample):
    history = as_file(
        [["Scenario Name", *PLAIN[0]], *(("Actual", *pair) for pair in PAST.items())], "past.csv"
    )
    (path,) = read_stress_paths([history, as_file(PLAIN)], sample)
    assert "past.csv holds only history" in path.checks[-1].detail
    with pytest.raises(InputError, match="only history"):
        read_stress_paths([history], sample)
    (replay,) = read_stress_paths([history], sample, origin=pd.Period("2019Q4"))
    assert troughs(replay.changes) == pytest.approx(100 * (GDP["2020Q2"] / GDP["2019Q4"] - 1), abs=0.05)


def changed(row, cells):
    return [*PLAIN[:row], *cells, *PLAIN[row + 1 :]]


@pytest.mark.parametrize("row", [1, 5])
def test_a_blank_at_either_end_is_named(sample, row):
    (path,) = read_stress_paths([as_file(changed(row, [[DATES[row - 1], "n/a"]]))], sample)
    assert f"no figure for {DATES[row - 1].replace(' ', '')}" in path.checks[-1].detail


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (changed(3, [["2023 Q2", 1]]), "2023Q2 twice, in rows 3 and 4"),
        (changed(3, []), "no figure for 2023Q3"),
        (changed(3, [["2023 Q3", ""]]), "no figure for 2023Q3"),
        (changed(3, [["2023 Q3", 180]]), "180 in 2023Q3.*decimal point"),
        (changed(3, [["2023 Q3", "low"]]), "'low' for 2023Q3, which is not a number, in row 4"),
        (changed(1, [["2023 Q0", -6]]), "Row 2: '2023 Q0' is not a calendar quarter"),
        (changed(1, [["", -6]]), "Row 2"),
        (changed(5, [["2024 Q5", 3]]), "Row 6: '2024 Q5' is not a calendar quarter"),
        (changed(0, [["Date", "Unemployment rate"]]), "No column holds.*'Unemployment rate'"),
        (changed(0, [["Date", "Nominal GDP growth"]]), "No column holds"),
        (changed(0, [["Date", "Real GDP, deviation from baseline"]]), "differences from a baseline"),
        ([["Date", "UK real GDP", "Japan real GDP"], *BOTH[1:]], "several economies.*'Japan real GDP'"),
        ([["Real GDP growth"], [1], [2]], "No table of dated figures"),
        ([PLAIN[0], *((date, 7) for date in PAST)], "where history ends"),
    ],
)
def test_bad_files_name_the_cause(sample, rows, cause):
    with pytest.raises(InputError, match=f"file.csv: .*{cause}"):
        read_stress_paths([as_file(rows)], sample)


@pytest.mark.parametrize(
    "text", ["-6,-4.5", "-6.0, -4.5", "−6%; −4,5 %", "-6,0\t-4,5\n", "-6 -4.5", [-6, -4.5]]
)
def test_a_typed_path(sample, text):
    assert typed_path(text, None, sample).changes == pytest.approx(np.log([0.94, 0.955]) / 4)


def test_a_typed_path_in_other_rates(sample):
    assert typed_path("-2,-1", "quarter", sample).changes == pytest.approx(np.log([0.98, 0.99]))
    assert typed_path("-2,-1", "log", sample).changes == pytest.approx([-0.005, -0.0025])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-1,x", "Quarter 2.*'x'"),
        ("-1,,2", "Quarter 2.*missing"),
        ("", "missing"),
        ("1,180", "180"),
        ("-89", "-89"),
        ("nan", "nan"),
    ],
)
def test_a_bad_typed_path_names_the_cause(sample, text, cause):
    with pytest.raises(InputError, match=cause):
        typed_path(text, None, sample)


def test_the_federal_reserves_files(sample, real_data):
    base, _, severe, abroad = sorted((real_data / "scenarios").glob("2025-*.csv"))
    base, severe = read_stress_paths([base, severe], sample)
    assert (severe.name, severe.start, severe.checks) == (
        "Supervisory Severely Adverse",
        pd.Period("2025Q1"),
        (),
    )
    assert (round(troughs(severe.changes), 1), levels(severe.changes).argmin(), troughs(base.changes)) == (
        -7.8,
        4,
        0,
    )
    (japan,) = read_stress_paths([abroad], sample, column="Japan")
    assert japan.reading.series == "Japan real GDP growth" and "for Japan" in japan.checks[0].detail


def test_the_bank_of_englands_workbook(sample, real_data):
    book = next((real_data / "scenarios").glob("boe-*"))
    _, stress = read_stress_paths([book], sample, column="UK real GDP")
    assert (stress.name, stress.start, round(troughs(stress.changes), 1)) == (
        "Stress",
        pd.Period("2022Q3"),
        -5.0,
    )
    assert read_stress_paths([book], sample)[1].reading.series == "US real GDP"
