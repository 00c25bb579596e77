"""Files of a policy round that were once misread. Each is read rightly, or refused with its cause."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hsbqr_core.analysis.downturns import troughs
from hsbqr_core.api.own_paths import read_house_view, read_stress_paths, typed_path
from hsbqr_core.checks.paths import view_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.paths.request import Choices, QuestionError

NOW = pd.Period("2018Q4")
SAMPLE = build_sample(load_panel("bundled"), Settings(predictors=("GDPC1",), end=NOW))
GDP = SAMPLE.panel.values["GDPC1"]


def as_file(content):
    return File("file.csv", content.encode() if isinstance(content, str) else content)


def view(content, rates=None, column=None):
    return read_house_view(as_file(content), rates, SAMPLE, BenchmarkData(), None, column)


def stress(content, **choices):
    return read_stress_paths([as_file(content)], SAMPLE, Choices(**choices))


def quarters(heading, *values, start=NOW + 1):
    rows = [f"{start + step},{value}" for step, value in enumerate(values)]
    return "\n".join([f'Quarter,"{heading}"', *rows])


def years(heading, *values, start=2019):
    return "\n".join([f'Year,"{heading}"', *(f"{start + step},{value}" for step, value in enumerate(values))])


@pytest.mark.parametrize(
    ("heading", "rates"),
    [
        ("Real GDP growth", "compounded"),
        ("gdp_qoq_ann", "compounded"),
        ("Real GDP, % change on previous quarter", "quarter"),
        ("Real GDP growth (not annualised)", "quarter"),
        ("BIP, Veränderung gegenüber Vorquartal in %", "quarter"),
        ("Real GDP, 12-month change", "year"),
        ("GDP, % change on same quarter a year earlier", "year"),
    ],
)
def test_a_heading_gives_the_convention(heading, rates):
    assert view(quarters(heading, 0.4, 0.5)).rates == rates


@pytest.mark.parametrize(
    "content",
    [
        quarters("Real GDP, quarterly growth", 0.4, 0.5),
        quarters("Real GDP, annual % change", 0.4, 0.5),
        quarters("Real GDP growth, 4q moving average", 0.4, 0.5),
        quarters("Real GDP growth", 0.4, 0.5) + "\n\nCompared with a year before",
        "Sequential figures\n" + quarters("Real GDP growth", 0.4, 0.5),
        years("Real GDP, year-end", 1, 2),
        "date,real_gdp_growth\n2019-01-01,1.2",
    ],
)
def test_unclear_words_and_dates_are_a_question(content):
    with pytest.raises(QuestionError, match=r"\(--rates\)"):
        view(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (quarters("Nominal GDP growth", 4, 4), "current prices"),
        (quarters("GDP deflator", 2, 2), "another series"),
        (quarters("Output gap", 1, 1), "another series"),
        (quarters("Real GDP growth, revision", 0.1, 0.1), "a revision"),
        (quarters("Euro area real GDP growth", 1, 1), "It is for Euro area, and the data are for US"),
        ("Fiscal year (ends in June),Real GDP growth\n2019,1.4\n2020,2.6", "fiscal year"),
        ("date,Real GDP growth\n2019Q1,-1,9\n2019Q2,-2,8", "decimal comma"),
        ("Month,Real GDP growth\n2019-01,0.1\n2019-02,0.2\n2019-03,0.1", "may be months"),
        (
            'Model,Region,Variable,Unit,2019,2020\nM,M|United States,GDP,"% difference, US$ Bn",-2,-3',
            "differences from a baseline",
        ),
    ],
)
def test_both_uses_refuse_what_is_not_the_path(content, cause):
    for read in (view, stress):
        with pytest.raises(InputError, match=cause):
            read(content)


def test_a_chosen_series_is_taken_with_a_warning():
    chosen = view(quarters("Nominal GDP growth", 4, 4), column="nominal")
    assert [check.code for check in view_checks(chosen, SAMPLE, NOW, None)] == ["house-view-variable"]


def test_a_flag_that_fits_no_figure_is_named():
    read = view(quarters("Real GDP growth", 1, 2), "q4")
    assert [check.code for check in view_checks(read, SAMPLE, NOW, None)] == ["unused-flag"]
    (path,) = stress(quarters("Real GDP growth", -1, -2), origin=NOW - 4)
    assert "unused-flag" in [check.code for check in path.checks]


def test_the_datas_economy_is_taken_from_among_many():
    table = (
        "Code,Country,Subject Descriptor,Units,2019,2020,Estimates Start After\n"
        '626,Central African Republic,"Gross domestic product, constant prices",Percent change,3.6,3.9,2017\n'
        '111,United States,"Gross domestic product, current prices",Percent change,4.5,4.4,2018\n'
        '111,United States,"Gross domestic product, constant prices",Percent change,-1.7,1.9,2018\n'
    )
    assert view(table).text == "2019=-1.7,2020=1.9"
    assert [path.start for path in stress(table)] == [NOW + 1]
    assert view(table, column="Central African Republic").text == "2019=3.6,2020=3.9"


def test_a_committees_medians_are_q4_on_q4_by_their_footnote():
    read = view(
        "Percent\nVariable,Median,,,Central Tendency,,\n,2019,2020,Longer run,2019,2020,Longer run\n"
        "Change in real GDP,2.3,2.0,1.8,2.1–2.5,1.9–2.3,1.8–2.0\nSeptember projection,1.8,1.9,1.8,,,\n"
        "Unemployment rate,4.4,4.2,4.2,,,\n"
        "Note: Changes in real GDP are from the fourth quarter of the previous year to the fourth quarter."
    )
    assert (read.text, read.rates) == ("2019=2.3,2020=2", "q4")


def test_real_levels_are_taken_from_among_others():
    read = view("date,gdp,real_gdp,real_gdp_business\n2018q4,400,300,230\n2019q1,404,301.2,231")
    assert (read.text, read.rates) == ("2018Q4=300,2019Q1=301.2", "level")


def test_blocks_of_years_under_the_quarters_are_passed_over():
    table = quarters("Real GDP", 500, 495, 490, 492, 496, start=NOW) + "\n2019,1973\n2019-20,1980"
    assert view(table).dates == list(pd.period_range(NOW + 1, periods=4))
    assert troughs(stress(table)[0].changes) == pytest.approx(-2)


@pytest.mark.parametrize(
    ("content", "fall"),
    [
        (quarters("Real GDP (% change from start)", -1, -5.5, -3), -5.5),
        (quarters("Real GDP (index; 2018Q4=100)", 97.5, 96, 96.2), -4),
        (years("Real GDP growth (Q4/Q4)", -4, 2, 3), pytest.approx(-4, abs=0.1)),
        (
            "Output\n,,Units,2018Q4,2019Q1,2019Q2\n,Real GDP,Billions of chained dollars,1000,990,980.1\n"
            ',,"Percentage change, annual rate",,-3.9404,-3.9404\n'
            ',Real GNP,Billions of chained dollars,1000,900,800\n,,"Percentage change, annual rate",,-34,-37',
            -1.99,
        ),
    ],
)
def test_the_whole_fall_is_read(content, fall):
    (path,) = stress(content)
    assert (path.start, round(troughs(path.changes), 4)) == (NOW + 1, fall)


def test_years_that_open_like_history_start_where_the_user_says():
    table = years("Real GDP growth", 3.9, 1.4, 4.0, -3.0, -1.0, start=2016)
    with pytest.raises(QuestionError, match="where history ends"):
        stress(table)
    (path,) = stress(table, origin=NOW)
    level = np.append(GDP["2018Q1":"2018Q4"], GDP[NOW] * np.exp(path.changes.cumsum()))
    means = level.reshape(3, 4).mean(axis=1)
    assert means[1:] / means[:-1] == pytest.approx([0.97, 0.99])


def test_growth_on_the_year_after_a_gap_rests_on_the_latest_quarters():
    on_year = 100 * (GDP[NOW] * 0.98 / GDP[NOW - 3] - 1)
    (path,) = stress(quarters("Real GDP, y/y", on_year, start=NOW + 9))
    assert troughs(path.changes) == pytest.approx(-2)


def test_a_sheet_that_is_not_needed_cannot_fail_the_workbook():
    book = openpyxl.Workbook()
    for row in (["Date", "Real GDP growth"], ["2019Q1", -4], ["2019Q2", -4]):
        book.active.append(row)
    sources = book.create_sheet("Sources")
    sources["A1"] = "Sources"
    sources["A300000"] = "x"
    book.save(content := io.BytesIO())
    assert troughs(stress(content.getvalue())[0].changes) == pytest.approx(100 * (0.96**0.5 - 1))


def test_a_unit_on_another_sheet_or_in_the_files_name_is_a_question():
    book = openpyxl.Workbook()
    book.active.append(["All growth rates are percentage changes on the previous quarter."])
    data = book.create_sheet("Data")
    for row in (["Date", "Real GDP growth"], ["2019Q1", 0.4], ["2019Q2", 0.5]):
        data.append(row)
    book.save(content := io.BytesIO())
    named = File("gdp_yoy.csv", quarters("Real GDP growth", 2.4, 2.5).encode())
    for file in (as_file(content.getvalue()), named):
        with pytest.raises(QuestionError, match="elsewhere says"):
            read_house_view(file, None, SAMPLE, BenchmarkData(), None)
    assert view(content.getvalue(), "quarter").text == "2019Q1=0.4,2019Q2=0.5"


def test_fractions_on_the_quarter_are_doubted():
    read = view(quarters("Real GDP q/q", 0.004, 0.005))
    assert [check.code for check in view_checks(read, SAMPLE, NOW, None)] == ["house-view-fractions"]


def test_typed_decimal_commas_beside_percent_signs():
    path = typed_path("-8,9% -6,7%", None, SAMPLE)
    assert troughs(path.changes) == pytest.approx(100 * ((0.911 * 0.933) ** 0.25 - 1))
