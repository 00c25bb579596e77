"""A report as an Excel workbook: words and tables by sheet, charts, and a tidy sheet for each long table."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from hsbqr_core.report.chart import Chart
from hsbqr_core.report.office_chart import OfficeChart, number_format
from hsbqr_core.report.outline import distinct, tidy, warnings
from hsbqr_core.report.section import Report, Section, Table
from hsbqr_core.report.text import printable, wrapped

_FIRST, _CHARTS, _LAST, _CHART_DATA = "Summary", "Charts", "Reproduce", "Chart data"
_HEADING = {"bold": True, "bg_color": "#EEF1F5", "bottom": 1}
_NOTE: dict[str, Any] = {"font_color": "#56606D"}
_WIDEST, _PAGE = 60, 120  # characters: of a column, and of a paragraph
_CHART_SIZE = {"width": 630, "height": 390}  # pixels: ten columns by twenty rows, less a gap


def write(report: Report) -> bytes:
    """The content of an .xlsx file."""
    sections = [tidy(section) for section in [report.cover, *report.sections] if section]
    tables: dict[str, list[Table]] = {}
    for table in (table for section in sections for table in section.data):
        tables.setdefault(table.title, []).append(table)
    charts = {chart.title: chart for section in sections for chart in section.charts}
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:

        def add_sheet(name: str) -> None:
            shown = [section for section in sections if section.sheet == name]
            if shown or name == _FIRST:
                heading = (
                    [" · ".join(distinct([report.name, report.source, report.credit]))]
                    if name == _FIRST
                    else []
                )
                _sections_sheet(book, name, shown, heading)

        book.set_properties({"title": printable(report.name)})
        for name in distinct([_FIRST, *(section.sheet for section in sections if section.sheet != _LAST)]):
            add_sheet(name)
        gallery = _Sheet(book, _CHARTS, [])
        for same in tables.values():
            _table_sheet(book, replace(same[0], frame=pd.concat([table.frame for table in same])))
        add_sheet(_LAST)
        parts = _add_charts(book, gallery.sheet, charts.values())
    return _with_parts(content, parts)


def chart_workbook(chart: OfficeChart) -> bytes:
    """The .xlsx file behind a slide's chart, with its numbers from A1 of Sheet1."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        _write_rows(book.add_worksheet(), chart.rows())
    return content.getvalue()


class _Sheet:
    """Filled from the top down."""

    def __init__(self, book: Workbook, name: str, widths: Sequence[float]) -> None:
        self._book = book
        self._row = 0
        self._widths = widths
        name = re.sub(r"[][:*?/\\]", " ", printable(name))[:28].strip("' ") or "Sheet"
        taken = {sheet.name.lower() for sheet in book.worksheets()}
        self.sheet = book.add_worksheet(f"{name} {len(taken) + 1}" if name.lower() in taken else name)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def prose(self, texts: Sequence[str], size: int = 11, names: Sequence[str] = (), **style: Any) -> None:
        """Paragraphs across the sheet, each after its name if they have `names`, and then a blank row."""
        wrapping = self._book.add_format({"text_wrap": True, "valign": "top", "font_size": size} | style)
        first, last = int(bool(names)), len(self._widths) - 1
        for index, text in enumerate(texts):
            if names:
                bold = self._book.add_format({"bold": True, "valign": "top"})
                _write_cell(self.sheet, self._row, 0, names[index], bold)
            if last > first:
                self.sheet.merge_range(self._row, first, self._row, last, "", wrapping)
            _write_cell(self.sheet, self._row, first, text, wrapping)
            # Excel does not fit a row's height to merged cells.
            lines = len(wrapped(text, 5.25 * sum(self._widths[first:]), size, "bold" in style))
            self.sheet.set_row(self._row, min(409, 1.4 * size * lines))
            self._row += 1
        self._row += bool(texts)

    def table(self, table: Table) -> None:
        for column, (name, cells) in enumerate(table.frame.items()):
            numbers = [cell for cell in cells if isinstance(cell, Real) and math.isfinite(cell)]
            place = {"align": "right"} if numbers else {"align": "left", "indent": int(column > 0)}
            is_whole = all(number % 1 == 0 for number in numbers)
            usual, share = (
                self._book.add_format(place | {"num_format": code})
                for code in ("General" if is_whole else number_format(table.digits), "0.0%")
            )
            _write_cell(self.sheet, self._row, column, name, self._book.add_format(_HEADING | place))
            for row, cell in enumerate(cells):
                is_share = name in table.shares or row in table.shares
                _write_cell(self.sheet, self._row + 1 + row, column, cell, share if is_share else usual)
        self._row += len(table.frame) + 2


def _sections_sheet(book: Workbook, name: str, sections: Sequence[Section], about: Sequence[str]) -> None:
    frames = [table.frame for section in sections for table in section.tables]
    frames += [pd.DataFrame({"": list(_facts(section))}) for section in sections]
    widths = _widths(frames) or [8]
    sheet = _Sheet(book, name, [*widths, max(2, _PAGE - sum(widths))])
    sheet.sheet.hide_gridlines(2)
    sheet.prose(about, **_NOTE)
    for section in sections:
        sheet.prose([section.title], 15, bold=True)
        sheet.prose(distinct([" ".join(section.text)]))
        sheet.prose(warnings(replace(section, is_finding=False)), bg_color="#FFF6DF")
        for table in section.tables:
            sheet.prose([table.title] if table.title not in ("", section.title) else [], 12, bold=True)
            sheet.table(table)
            sheet.prose(distinct(table.notes), **_NOTE)
        sheet.prose(list(_facts(section).values()), names=list(_facts(section)))
        sheet.prose(section.notes, **_NOTE)


def _facts(section: Section) -> dict[str, str]:
    """With its tiles, unless a table gives the numbers unrounded."""
    return {**{tile.label: tile.value for tile in section.tiles if not section.tables}, **section.facts}


def _table_sheet(book: Workbook, table: Table) -> None:
    sheet = _Sheet(book, table.title, _widths([table.frame]))
    sheet.table(table)
    sheet.sheet.freeze_panes(1, 1)
    sheet.sheet.repeat_rows(0)


def _widths(frames: Iterable[pd.DataFrame]) -> list[int]:
    """Of the columns that these tables share, in characters."""
    widths: dict[int, int] = {}
    for frame in frames:
        for column, (name, cells) in enumerate(frame.items()):
            longest = max([8, len(str(name)), *(len(cell) for cell in cells if isinstance(cell, str))])
            widths[column] = max(widths.get(column, 0), min(longest + 3, _WIDEST))
    return list(widths.values())


def _add_charts(book: Workbook, gallery: Worksheet, charts: Iterable[Chart]) -> dict[str, bytes]:
    """The parts that replace XlsxWriter's stand-ins, since it cannot combine areas, bars and lines."""
    numbers = _Sheet(book, _CHART_DATA, []).sheet
    parts = {}
    left = 0
    for index, chart in enumerate(charts):
        drawn = OfficeChart.of(chart, 0.75 * _CHART_SIZE["width"], 0.75 * _CHART_SIZE["height"], 10)
        rows = drawn.rows()
        _write_rows(numbers, [[chart.title], [chart.y.title], *rows], left)
        parts[f"xl/charts/chart{index + 1}.xml"] = drawn.xml(numbers.name, (2, left), {})
        stand_in = book.add_chart({"type": "line"})
        stand_in.add_series({"values": [numbers.name, 0, 0, 0, 0]})
        stand_in.set_size(_CHART_SIZE)
        gallery.insert_chart(
            20 * (index // 2), 10 * (index % 2), stand_in, {"description": printable(chart.title)}
        )
        left += len(rows[0]) + 1
    gallery.hide_gridlines(2)
    gallery.set_h_pagebreaks(list(range(40, 10 * len(parts), 40)))
    return parts


def _with_parts(package: io.BytesIO, parts: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(package) as old, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, parts.get(name) or old.read(name))
    return content.getvalue()


def _write_rows(sheet: Worksheet, rows: Sequence[Sequence[object]], left: int = 0) -> None:
    sheet.set_column(left, left + len(rows[-1]), 16)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells, left):
            _write_cell(sheet, row, column, cell)


def _write_cell(sheet: Worksheet, row: int, column: int, value: Any, style: Format | None = None) -> None:
    """XlsxWriter's own `write` makes formulas and links of text that looks like them."""
    if isinstance(value, bool | np.bool_):
        sheet.write_boolean(row, column, bool(value), style)
    elif isinstance(value, Real):
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif not pd.isna(value) and (text := printable(value)):
        # XlsxWriter takes a string between these tags for ready-made XML.
        sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)
