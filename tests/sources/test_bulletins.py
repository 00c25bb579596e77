"""Tables as offices print them, with what is left out of them named."""

import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved import save
from tests.sources import bulletins
from tests.sources.bulletins import BULLETINS, body, once
from tests.sources.layouts import cells, delimited, panel_frame

FRAME = panel_frame()


def read(content, **flags):
    return read_panel(content, "f", ReadOptions.from_flags(flags))


@pytest.mark.parametrize("write", BULLETINS, ids=lambda write: write.__name__)
@pytest.mark.parametrize("frame", [FRAME, panel_frame(3, "1985Q3", 41, 6)], ids=["whole years", "ragged"])
@pytest.mark.slow
def test_one_panel_in_every_bulletin_reads_back_the_same(write, frame):
    panel = read(write(frame))
    values = panel.values.rename(columns=lambda name: name.removesuffix(", in full"))
    pd.testing.assert_frame_equal(values, frame, check_like=True)
    assert panel.default_target.startswith("real_gdp")


@pytest.mark.parametrize(
    ("write", "said"),
    [
        (bulletins.provisional_headings, "Annual values were left out: 2000"),
        (bulletins.beside_an_annual_table, "annual copies: spread, real_gdp, unemployment"),
        (bulletins.after_current_prices, "left out (--sheet): Current prices"),
        (bulletins.left_of_its_changes, "one was taken (--filter): Columns 1"),
        (bulletins.releases_before_periods, "holding dates: release_date"),
        (bulletins.vintages_down, "realtime_start 2031-09-30"),
        (bulletins.footnotes, "not data: 50, 52"),
    ],
)
def test_what_is_left_out_is_named(write, said):
    assert said in " ".join(read(write(FRAME)).notes)


def test_a_column_of_numbers_under_no_date_is_named():
    rows = [["", *map(str, FRAME.index), "Change"], *([name, *cells(FRAME[name]), 0.4] for name in FRAME)]
    panel = read(delimited(rows))
    assert list(panel.values) == list(FRAME) and "Columns left out for having no date: AX." in panel.notes


def test_dates_that_may_be_a_quarter_out_get_a_warning():
    releases = body(FRAME, (FRAME.index + 1).start_time.strftime("%Y-%m-30"))
    for content, warning in (
        (delimited([["release_date", *FRAME], *releases]), "dated by their release"),
        (bulletins.local_midnight_in_utc(FRAME), "time zone"),
        (bulletins.above_its_changes(FRAME), "start again in row 51"),
    ):
        assert warning in read(content).warnings[0].sentence
    ends = body(FRAME, FRAME.index.end_time.strftime("%Y-%m-%dT23:59:59Z"))
    panel = read(delimited([["date", *FRAME], *ends]))
    assert panel.values.equals(FRAME) and not panel.warnings


def test_an_item_under_two_headings_is_told_apart_by_them():
    def row(name, size):
        return [name, *cells(size * FRAME["real_gdp"])]

    rows = [["", *map(str, FRAME.index)], ["Exports"], row("Goods", 1), ["Imports"], row("Goods", 2)]
    assert list(read(delimited([*rows, row("GDP", 3)])).values) == ["Goods_Exports", "Goods_Imports", "GDP"]
    assert list(read(delimited([rows[0], rows[2], rows[4]])).values) == ["Goods, Row 2", "Goods, Row 3"]


@pytest.mark.parametrize("month", [1, 2])
def test_a_quarters_value_that_is_filled_down_from_a_later_month_is_not_blended(month):
    months = pd.period_range("2000-01", periods=144, freq="M")
    gdp = pd.Series(FRAME["real_gdp"].to_numpy(), months[month::3]).reindex(months).ffill()
    panel = read(pd.DataFrame({"real_gdp": gdp, "spread": np.sin(np.arange(144))}).to_csv().encode())
    assert panel.values["real_gdp"].equals(FRAME["real_gdp"]) and list(panel.monthly.values) == ["spread"]


def fiscal_tables(quarters):
    ends = quarters.qyear
    spans = [f"{year - 1}-{year % 100:02}" for year in ends]
    numbers = [f"Q{quarter}" for quarter in quarters.quarter]
    for header, *dates in (
        (["quarter"], map("{} FY{}".format, numbers, spans)),
        (["quarter"], map("{} {}".format, spans, numbers)),
        (["quarter"], map("{}FY{:02}".format, numbers, ends % 100)),
        (["fiscal quarter"], map(str, quarters)),
        (["fiscal_year", "quarter"], ends, numbers),
        (["", ""], spans, numbers),
    ):
        yield delimited([[*header, *FRAME], *body(FRAME, *dates)])
    yield delimited(zip(["", "", *FRAME], *body(FRAME, spans, numbers), strict=True))


@pytest.mark.parametrize(("start", "last"), [("April", "MAR"), ("jul", "JUN"), ("10", "SEP")])
def test_fiscal_quarters_are_asked_about_and_then_put_on_the_calendar(start, last):
    quarters = FRAME.index.start_time.to_period(f"Q-{last}")
    for content in fiscal_tables(quarters):
        with pytest.raises(InputError, match=r"fiscal quarters.*--fiscal-year-start"):
            read(content)
        pd.testing.assert_frame_equal(read(content, fiscal_year_start=start).values, FRAME)
    unmarked = delimited([["date", *FRAME], *body(FRAME, map(str, quarters))])
    pd.testing.assert_frame_equal(read(unmarked, fiscal_year_start=start).values, FRAME)


def test_a_fiscal_year_leaves_another_files_calendar_quarters_alone():
    gdp = FRAME["real_gdp"].set_axis(FRAME.index.start_time.to_period("Q-MAR")).rename_axis("Fiscal quarter")
    files = [File("a", FRAME[["spread"]].to_csv().encode()), File("b", gdp.to_csv().encode())]
    panel = OwnData(files, ReadOptions(fiscal_year_start="April")).panel
    pd.testing.assert_frame_equal(panel.values, FRAME[["spread", "real_gdp"]])


def test_the_fiscal_year_is_a_flag_and_is_saved(hsbqr):
    content = next(fiscal_tables(FRAME.index.start_time.to_period("Q-MAR")))
    save("India", OwnData([File("f", content)], ReadOptions(fiscal_year_start="April")))
    assert "2000Q1 to 2011Q4" in hsbqr("data", "show", "india").out
    assert "2000Q2 to 2012Q1" in hsbqr("data", "show", "india", "--fiscal-year-start", "July").out


def test_april_to_march_under_one_year_is_not_shuffled():
    months = [bulletins.MONTHS[each.quarter] for each in FRAME.index + 1]
    with pytest.raises(InputError, match="Row 5 starts a new calendar year"):
        read(delimited([["", "", *FRAME], *body(FRAME, once(FRAME), months)]))


@pytest.mark.parametrize(("style", "scale"), [("0.0%", 100), ("0.00%;[Red]-0.00%", 100), ('0.0"%"', 1)])
def test_cells_formatted_as_percent_are_read_as_they_are_shown(style, scale):
    content, growth = io.BytesIO(), FRAME["spread"] / 100
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.add_worksheet("Notes")
        sheet = book.add_worksheet("Data")
        sheet.write_row("B2", ["date", "gdp_growth", "plain"])
        sheet.write_column("B3", list(map(str, FRAME.index)))
        sheet.write_column("C3", growth[:-1], book.add_format({"num_format": style}))
        sheet.write("C50", growth.iloc[-1])  # typed in later, without the format
        sheet.write_column("D3", growth)
    np.testing.assert_allclose(read(content.getvalue()).values, np.c_[scale * growth, growth])
