import io

import numpy as np
import pandas as pd

from hsbqr_core.report.formats import FORMATS
from hsbqr_core.report.section import Section, Table
from tests.report import made_up
from tests.report.reading import WebPage, text_of, workbook


def test_the_sheets_are_in_order_and_each_chart_is_there_once(files):
    book = workbook(files[".xlsx"])
    assert book.sheetnames == ["Summary", "Scores", "Charts", "Long", "Reproduce", "Chart data"]
    assert len(book["Charts"]._charts) == 9
    text = text_of(".xlsx", files[".xlsx"])
    assert made_up.SHORT.sentence in text and made_up.FILLED.sentence in text and "hsbqr report" in text


def test_tables_of_one_title_are_stacked_unrounded_under_one_heading(files):
    read = pd.read_excel(io.BytesIO(files[".xlsx"]), sheet_name="Long", engine="calamine")
    expected = pd.concat([made_up.table(rows=rows).frame for rows in (2, 3)], ignore_index=True)
    pd.testing.assert_frame_equal(read, expected, check_dtype=False, rtol=1e-14)
    formats = [cell.number_format for cell in workbook(files[".xlsx"])["Long"][3][1:]]
    assert formats == ["#,##0.00", "General", "0.0%"]


def test_a_chart_is_drawn_from_its_own_cells(files):
    book = workbook(files[".xlsx"])
    stack = book["Charts"]._charts[1]
    for series, wanted in zip(stack.series, made_up.stack().series[:7], strict=False):
        sheet, span = series.val.numRef.f.split("!")
        np.testing.assert_allclose([cell.value for (cell,) in book[sheet.strip("'")][span]], wanted.y)


def test_any_title_makes_a_sheet_and_any_value_a_cell():
    frame = pd.DataFrame({"a": [pd.Period("2020Q1"), None], "b": [np.True_, pd.NA], "c": [np.inf, 0.5]})
    titles = ["charts", "'What? [a/b]'", "Very " * 20, "Very " * 30]
    book = workbook(
        FORMATS[".xlsx"].write(made_up.only(Section("A", data=[Table(t, frame) for t in titles])))
    )
    assert len(book.sheetnames) == 7
    assert list(book.worksheets[2].values) == [("a", "b", "c"), ("2020Q1", True, None), (None, None, 0.5)]


def test_the_web_page_draws_every_chart_and_says_everything(files):
    page = WebPage(files[".html"])
    assert len(page.figures) == page.tags.count("figure") == 10
    findings, appendix = page.text.split("Appendix")
    assert made_up.SHORT.plain in findings and made_up.SHORT.detail not in findings and "Say so." in findings
    expected = [
        made_up.SHORT.sentence,
        "+0.3 vs May",
        "Bands hold it.",
        "Model 29",
        "briefing.pptx --level 0.05",
    ]
    assert [each for each in expected if each not in appendix] == []
