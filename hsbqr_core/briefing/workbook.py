"""The briefing as an Excel workbook: a summary, its charts, and one tidy table per sheet."""

import io
import math
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from hsbqr_core.analysis.risk import forecast_table
from hsbqr_core.briefing.cells import write_cell
from hsbqr_core.briefing.content import Briefing
from hsbqr_core.briefing.exhibits import Exhibits, exhibits
from hsbqr_core.briefing.plots import MUTED, bar_plot, density_plot, fan_plot, number_format
from hsbqr_core.briefing.sheet_charts import CHART_DATA, native_chart
from hsbqr_core.kept.comparison import Comparison
from hsbqr_core.wording.headline import decimals, measures, risk_name
from hsbqr_core.wording.kept import kept_provenance
from hsbqr_core.wording.monitor import RANK_MEANING, standings
from hsbqr_core.wording.news import NEWS_NARROWS, step_name
from hsbqr_core.wording.notes import data_use
from hsbqr_core.wording.outlook import earlier
from hsbqr_core.wording.since import part_sentences, parts_table, since_notes, title

_HEADING = {"bold": True, "bg_color": "#EEF1F5", "bottom": 1}
_NOTE: dict[str, Any] = {"font_color": MUTED}
_SHARE, _STATISTIC = "0.0%", "0.000"
_FORMATS = {
    "chance_of_fall": _SHARE,
    "chance_beyond_threshold": _SHARE,
    "rank": _SHARE,
    "chance": _SHARE,
    "n": "0",
    "times_happened": "0",
    "brier": _STATISTIC,
    "brier_of_frequency": _STATISTIC,
    "Breach rate": _SHARE,
    "min_ess": "0",
    "max_r_hat": _STATISTIC,
    "value": "General",
}
_PARTS = ("group", "part", "code", "contribution")
_WIDEST = 60


class _Sheet:
    """Filled from the top down."""

    def __init__(self, book: Workbook, name: str, widths: Iterable[int]) -> None:
        self._book, self._row, self._widths = book, 0, list(widths)
        self.sheet = book.add_worksheet(name)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(self._widths):
            self.sheet.set_column(column, column, width)

    def prose(self, texts: Iterable[str], size: int = 11, **style: Any) -> None:
        """Paragraphs across the sheet, and a blank row after them."""
        wrapping = self._book.add_format({"text_wrap": True, "valign": "top", "font_size": size} | style)
        for text in texts:
            self.sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "", wrapping)
            write_cell(self.sheet, self._row, 0, text, wrapping)
            self._end_row(text, sum(self._widths), size)
        self._row += 1

    def facts(self, facts: Mapping[str, str]) -> None:
        bold = self._book.add_format({"bold": True, "valign": "top"})
        wrapping = self._book.add_format({"text_wrap": True, "valign": "top"})
        for name, text in facts.items():
            write_cell(self.sheet, self._row, 0, name, bold)
            write_cell(self.sheet, self._row, 1, text, wrapping)
            self._end_row(text, self._widths[1], 11)
        self._row += 1

    def table(self, table: pd.DataFrame, usual: str, row_formats: Mapping[int, str] = {}) -> None:
        for column, (name, cells) in enumerate(table.items()):
            place = {"align": "right"} if cells.dtype.kind in "fib" else {"align": "left", "indent": 1}
            write_cell(self.sheet, self._row, column, name, self._book.add_format(_HEADING | place))
            own = _STATISTIC if str(name).endswith(" p") else _FORMATS.get(str(name), usual)
            styles = {
                code: self._book.add_format(place | ({"num_format": code} if cells.dtype.kind == "f" else {}))
                for code in (own, *row_formats.values())
            }
            for row, cell in enumerate(cells):
                write_cell(self.sheet, self._row + 1 + row, column, cell, styles[row_formats.get(row, own)])
        self._row += len(table) + 2

    def _end_row(self, text: str, width: int, size: int) -> None:
        """Excel does not fit a row's height to merged cells."""
        lines = len(textwrap.wrap(text, width * 11 // size))
        self.sheet.set_row(self._row, min(409, 1.4 * size * lines))
        self._row += 1


def write(briefing: Briefing) -> bytes:
    content, charts = io.BytesIO(), exhibits(briefing)
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": briefing.title})
        _summary(book, briefing)
        if briefing.since:
            _since(book, briefing.since)
        if briefing.monitor:
            _monitor(book, briefing)
        gallery = _Sheet(book, "Charts", []).sheet
        for name, table in _tables(briefing, charts).items():
            _table_sheet(book, name, table, _table_format(name, table, briefing))
        _year_ahead(book, briefing)
        _scores(book, briefing)
        _provenance(book, briefing)
        book.add_worksheet(CHART_DATA).set_column(0, 80, 14)
        plots = [fan_plot(charts.fan, briefing.sample), density_plot(charts.density)]
        plots += [fan_plot(fan, briefing.sample) for fan in (*charts.other_fans, charts.steps) if fan]
        plots += map(bar_plot, [*charts.movers[:1], *charts.groups])
        plots += [fan_plot(charts.backtest, briefing.sample)] if charts.backtest else []
        gallery.hide_gridlines(2)
        gallery.set_h_pagebreaks([40, 80])
        for index, plot in enumerate(plots):
            gallery.insert_chart(20 * (index // 2), 10 * (index % 2), native_chart(book, plot))
    return content.getvalue()


def _summary(book: Workbook, briefing: Briefing) -> None:
    sheet, sample = _Sheet(book, "Summary", [38, 16, 16, 12, 40]), briefing.sample
    sheet.sheet.hide_gridlines(2)
    sheet.prose([f"{briefing.title} · {briefing.source}"], **_NOTE)
    sheet.prose([briefing.headline], 15, bold=True)
    if briefing.context:
        sheet.prose([briefing.context])
    origin = briefing.latest.origin
    risks = pd.DataFrame({f"From {origin}": measures(sample, briefing.latest.distribution)})
    if before := earlier(briefing.outlook):
        risks["Kept" if briefing.since else f"From {origin - 1}"] = pd.Series(measures(sample, before))
        risks["Change"] = risks.iloc[:, 0] - risks.iloc[:, 1]
    risks.insert(0, "Measure", [tile.label for tile in briefing.tiles])
    risks["Meaning"] = [tile.explanation for tile in briefing.tiles]
    amounts = number_format(decimals(sample) + 1)
    sheet.table(risks, amounts, {list(risks.index).index("chance"): _SHARE})
    if briefing.warnings:
        sheet.prose(briefing.warnings, bg_color="#FFF6DF")
    if briefing.news:
        sheet.prose([f"{briefing.news} {NEWS_NARROWS}"])
    why = part_sentences(briefing.since) if briefing.since else [briefing.why, briefing.pushes]
    sheet.prose([" ".join([*why, briefing.driver_notes[0]])])
    sheet.prose([briefing.record.summary])
    units = f"Forecasts, outcomes and contributions: {sample.target.label} ({sample.target.unit})."
    sheet.prose([units, *briefing.method_notes, *briefing.driver_notes[1:]], **_NOTE)


def _since(book: Workbook, comparison: Comparison) -> None:
    sheet, sample = _Sheet(book, "Since last time", [44, 16, 16, 40]), comparison.sample
    sheet.sheet.hide_gridlines(2)
    sheet.prose([title(comparison)], 15, bold=True)
    sheet.table(parts_table(comparison), number_format(decimals(sample) + 1))
    sheet.prose([*part_sentences(comparison), *since_notes(comparison)])
    sheet.prose([f"{sample.target.label} ({sample.target.unit}).", kept_provenance(comparison.kept)], **_NOTE)


def _monitor(book: Workbook, briefing: Briefing) -> None:
    sheet = _Sheet(book, "Monitor", [26, 34, 18, 12, 12, 12, 12])
    sheet.sheet.hide_gridlines(2)
    sheet.prose([briefing.monitor_answer], 15, bold=True)
    sheet.table(standings({risk_name(each.sample): each for each in briefing.monitor}, "risk"), _STATISTIC)
    sheet.prose([RANK_MEANING], **_NOTE)
    sheet.prose(briefing.every_warning, bg_color="#FFF6DF")


def _tables(briefing: Briefing, charts: Exhibits) -> dict[str, pd.DataFrame]:
    sample = briefing.sample
    totals = zip(
        (risk_name(sample), f"Change since {briefing.latest.origin - 1}"),
        briefing.splits.values(),
        strict=False,
    )
    parts = [split.table().assign(total=name) for name, split in totals]
    used = data_use(sample, briefing.latest.origin)
    moves = [step.split.table().assign(step=step_name(step)) for step in briefing.outlook.news if step.split]
    others = [fan.numbers.assign(fan=fan.title) for fan in charts.other_fans]
    tables = {
        "Fan": charts.fan.numbers,
        "Other fans": pd.concat(others) if others else None,
        "News": charts.steps.numbers if charts.steps else None,
        "News drivers": pd.concat(moves)[["step", *_PARTS]] if moves else None,
        "Density": charts.density.numbers,
        "Drivers": pd.concat(parts)[["total", *_PARTS]],
        "Backtest": forecast_table(briefing.backtest.forecasts, sample),
        "Series": used.assign(Transformation=used.index.map(sample.panel.codes)).reset_index(),
    }
    return {name: table for name, table in tables.items() if table is not None}


def _table_format(name: str, table: pd.DataFrame, briefing: Briefing) -> str:
    """Densities and single series' contributions are far smaller than the target."""
    if name == "Density":
        return number_format(max(2, 3 - math.floor(math.log10(table.iloc[:, 1:].max(axis=None)))))
    return number_format(decimals(briefing.sample) + (3 if name.lower().endswith("drivers") else 1))


def _table_sheet(book: Workbook, name: str, table: pd.DataFrame, amounts: str) -> None:
    longest = [
        max([len(str(heading)), 8, *(len(cell) for cell in cells if isinstance(cell, str))])
        for heading, cells in table.items()
    ]
    sheet = _Sheet(book, name, [min(length + 4, _WIDEST) for length in longest])
    sheet.table(table, amounts)
    sheet.sheet.freeze_panes(1, 1)
    sheet.sheet.repeat_rows(0)


def _year_ahead(book: Workbook, briefing: Briefing) -> None:
    tables, notes = briefing.year_ahead
    if tables:
        sheet = _Sheet(book, "Year ahead", [10, 22, *[16] * 8, 22])
        sheet.sheet.hide_gridlines(2)
        for table in tables:
            sheet.prose([table.title], 12, bold=True)
            sheet.table(table.frame, number_format(decimals(briefing.sample) + 1))
        sheet.prose(notes, **_NOTE)


def _scores(book: Workbook, briefing: Briefing) -> None:
    sheet = _Sheet(book, "Scores", [24, *[15] * 8])
    sheet.sheet.hide_gridlines(2)
    sheet.prose([briefing.record.summary])
    for table in briefing.scores:
        sheet.prose([table.title], 12, bold=True)
        sheet.table(table.frame, number_format(decimals(briefing.sample) + 2))
        sheet.prose(table.notes, **_NOTE)


def _provenance(book: Workbook, briefing: Briefing) -> None:
    sheet = _Sheet(book, "Reproduce", [14, 100])
    sheet.sheet.hide_gridlines(2)
    sheet.facts(briefing.provenance.rows(".xlsx"))
    sheet.prose(briefing.provenance.notes, **_NOTE)
