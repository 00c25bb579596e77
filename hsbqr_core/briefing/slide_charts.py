"""A plot as a native PowerPoint chart, with its numbers in a workbook that the reader can edit."""

import io
from typing import Any

import numpy as np
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_LEGEND_POSITION, XL_MARKER_STYLE
from pptx.enum.chart import XL_TICK_LABEL_POSITION as LABELS
from pptx.enum.chart import XL_TICK_MARK as TICKS
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt
from xlsxwriter import Workbook

from hsbqr_core.briefing.cells import write_cell
from hsbqr_core.briefing.plots import INK, MUTED, RULE, Plot, Series

FONT = "Arial"
_COLUMNS = (
    '<c:barDir val="col"/><c:grouping val="clustered"/><c:varyColors val="0"/>'
    '<c:gapWidth val="0"/><c:overlap val="100"/>'
)
_LINES = '<c:grouping val="standard"/><c:varyColors val="0"/><c:marker val="1"/>'


class _ChartData(CategoryChartData):
    """python-pptx would embed a workbook in which a name such as =A1 is a formula."""

    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self._table, self.categories = plot.table(), plot.categories
        for series in plot.series:
            self.add_series(series.name, [None if np.isnan(v) else float(v) for v in series.values])

    @property
    def xlsx_blob(self) -> bytes:
        content = io.BytesIO()
        with Workbook(content, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            sheet.set_column(0, self._table.shape[1], 18)
            for row, cells in enumerate([self._table.columns, *self._table.to_numpy()]):
                for column, cell in enumerate(cells):
                    write_cell(sheet, row, column, cell)
        return content.getvalue()


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])


def add_chart(slide: Any, plot: Plot, box: tuple[int, ...], size: int) -> None:
    is_bars = plot.series[0].kind == "bar"
    areas = XL_CHART_TYPE.AREA_STACKED if plot.is_stacked else XL_CHART_TYPE.AREA
    frame = slide.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED if is_bars else areas, *box, _ChartData(plot))
    frame.name, chart = plot.title, frame.chart
    chart.font.name, chart.font.size, chart.font.color.rgb = FONT, Pt(size), rgb(INK)
    chart.has_title, chart.has_legend = False, plot.has_legend
    if is_bars:
        chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 40, False
        chart.category_axis.reverse_order = True
        chart.value_axis.tick_label_position = LABELS.HIGH
    else:
        _regroup(chart, plot)
    if plot.has_legend:
        _legend(chart, plot)
    _axes(chart, plot, is_bars, size)
    for drawn, series in zip(chart.series, plot.series, strict=True):
        _paint(drawn, series)
        _label(drawn, series, size)


def _element(tag: str, inside: str = "", value: object = None) -> Any:
    attribute = "" if value is None else f' val="{value}"'
    return parse_xml(f"<c:{tag} {nsdecls('c')}{attribute}>{inside}</c:{tag}>")


def _regroup(chart: Any, plot: Plot) -> None:
    """python-pptx makes charts of one type, so columns and lines are moved out of the area chart."""
    last = areas = chart.plots[0]._element
    axes = "".join(f'<c:axId val="{axis}"/>' for axis in areas.xpath("c:axId/@val"))
    pairs = list(zip(areas.xpath("c:ser"), plot.series, strict=True))
    for tag, inside, kinds in (("barChart", _COLUMNS, {"shade"}), ("lineChart", _LINES, {"line", "dots"})):
        if members := [element for element, series in pairs if series.kind in kinds]:
            group = _element(tag, inside + axes)
            for element in reversed(members):
                group.xpath("c:varyColors")[0].addnext(element)
            last.addnext(group)
            last = group
    # Otherwise a line falls to zero where it has no value.
    areas.xpath("ancestor::c:chart/c:dispBlanksAs")[0].set("val", "gap")


def _legend(chart: Any, plot: Plot) -> None:
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    for index, series in reversed(list(enumerate(plot.series))):
        if not series.in_legend:
            hidden = _element("legendEntry", f'<c:idx val="{index}"/><c:delete val="1"/>')
            chart.legend._element.xpath("c:legendPos")[0].addnext(hidden)


def _axes(chart: Any, plot: Plot, is_bars: bool, size: int) -> None:
    categories, values = chart.category_axis, chart.value_axis
    values.minimum_scale, values.maximum_scale = plot.limits
    values.major_unit, values.has_major_gridlines = plot.step, True
    values.major_gridlines.format.line.color.rgb = rgb(RULE)
    values.major_gridlines.format.line.width = Pt(0.5)
    values.format.line.fill.background()
    values.tick_labels.number_format, values.tick_labels.number_format_is_linked = plot.number_format, False
    categories.tick_label_position = LABELS.LOW if plot.label_every else LABELS.NONE
    categories.format.line.color.rgb = rgb(MUTED)
    categories.tick_labels.font.size = Pt(size - is_bars)
    if plot.is_stacked:  # keeps the first label clear of the value axis
        for old in values._element.xpath("c:crossBetween"):
            values._element.remove(old)
        values._element.xpath("c:crosses")[0].addnext(_element("crossBetween", value="between"))
    if plot.label_every:
        categories._element.xpath("c:txPr/a:bodyPr")[0].set("rot", "0")
        categories._element.xpath("c:lblOffset")[0].addnext(_element("tickLblSkip", value=plot.label_every))
    for axis, title in ((categories, plot.axis_foot), (values, plot.value_title)):
        axis.major_tick_mark = TICKS.NONE
        if title:
            _write(axis.axis_title.text_frame, title, INK, size)


def _paint(drawn: Any, series: Series) -> None:
    if series.kind == "line":
        drawn.smooth, drawn.marker.style = False, XL_MARKER_STYLE.NONE
        drawn.format.line.color.rgb, drawn.format.line.width = rgb(series.colour), Pt(1.75)
        return
    drawn.format.line.fill.background()
    if series.kind == "dots":
        drawn.smooth, drawn.marker.size = False, 7
        drawn.marker.style = XL_MARKER_STYLE.CIRCLE if series.opacity else XL_MARKER_STYLE.NONE
        drawn.marker.format.line.fill.background()
        _fill(drawn.marker.format, series.colour, series.opacity)
        return
    _fill(drawn.format, series.colour, series.opacity)
    if series.kind != "area":
        drawn.invert_if_negative = False
    for position, colour in enumerate(series.point_colours):
        point = drawn.points[position].format
        _fill(point, colour, 1)
        # A point does not inherit this, and PowerPoint would paint a negative one white.
        point._element.xpath("c:idx")[0].addnext(_element("invertIfNegative", value=0))


def _fill(style: Any, colour: str, opacity: float) -> None:
    if opacity == 0:
        style.fill.background()
        return
    style.fill.solid()
    style.fill.fore_color.rgb = rgb(colour)
    alpha = parse_xml(f'<a:alpha {nsdecls("a")} val="{round(100_000 * opacity)}"/>')
    style._element.xpath("c:spPr/a:solidFill/a:srgbClr")[0].append(alpha)


def _label(drawn: Any, series: Series, size: int) -> None:
    for position, text in series.labels.items():
        label = drawn.points[position].data_label
        if series.kind == "bar":
            _write(label.text_frame, text, INK, size)
            label.position = XL_LABEL_POSITION.OUTSIDE_END
        else:
            _write(label.text_frame, text, series.colour, size)
            label.position = getattr(XL_LABEL_POSITION, series.sides.get(position, "below").upper())
    if series.labels:
        drawn.data_labels.show_value = False


def _write(frame: Any, text: str, colour: str, size: int) -> None:
    run = frame.paragraphs[0].add_run()
    run.text, run.font.size, run.font.bold, run.font.color.rgb = text, Pt(size), False, rgb(colour)
