"""A plot as a native Excel chart."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.chart import Chart

from hsbqr_core.briefing.cells import write_cell
from hsbqr_core.briefing.plots import MUTED, RULE, Plot, Series

CHART_DATA = "Chart data"
_HEADING_ROW = 2


def native_chart(book: Workbook, plot: Plot) -> Chart:
    """Adds the plot's numbers to the right of those on the sheet of chart data, and draws from there."""
    sheet = book.get_worksheet_by_name(CHART_DATA)
    first = 0 if sheet.dim_colmax is None else sheet.dim_colmax + 2
    table = plot.table()
    # Titles are read from cells, since XlsxWriter takes one that looks like a reference for a formula.
    for row, cells in enumerate([[plot.title], [plot.value_title], table.columns, *table.to_numpy()]):
        for column, cell in enumerate(cells, first):
            write_cell(sheet, row, column, cell)

    def column_range(column: int) -> list[object]:
        return [CHART_DATA, _HEADING_ROW + 1, column, _HEADING_ROW + len(table), column]

    is_bars = plot.series[0].kind == "bar"
    kind = {"type": "bar" if is_bars else "area"} | ({"subtype": "stacked"} if plot.is_stacked else {})
    chart, lines = book.add_chart(kind), book.add_chart({"type": "line"})
    # XlsxWriter combines two types at most, which leaves out the recessions' columns.
    drawn = [(column, each) for column, each in enumerate(plot.series, first + 1) if each.kind != "shade"]
    for column, series in drawn:
        source = {
            "name": [CHART_DATA, _HEADING_ROW, column],
            "categories": column_range(first),
            "values": column_range(column),
        }
        (lines if series.kind in ("line", "dots") else chart).add_series(source | _style(series))
    if lines.series:
        chart.combine(lines)

    categories = {
        "label_position": "low" if plot.label_every else "none",
        "interval_unit": plot.label_every,
        "major_tick_mark": "none",
        "line": {"color": MUTED},
        "reverse": is_bars,
        "position_axis": "between" if plot.is_stacked else None,
        "name": [CHART_DATA, _HEADING_ROW, first] if plot.axis_foot else None,
        "name_font": {"bold": False},
        "num_font": {"rotation": 360},  # XlsxWriter's way to say level
    }
    values = {
        "name": [CHART_DATA, 1, first],
        "name_font": {"bold": False},
        "label_position": "high" if is_bars else "next_to",
        "min": plot.limits[0],
        "max": plot.limits[1],
        "major_unit": plot.step,
        "num_format": plot.number_format,
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": RULE}},
    }
    chart.set_x_axis(values if is_bars else categories)
    chart.set_y_axis(categories if is_bars else values)
    chart.set_title({"name": [CHART_DATA, 0, first], "name_font": {"size": 12}})
    hidden = [index for index, (_, series) in enumerate(drawn) if not series.in_legend]
    chart.set_legend({"position": "bottom", "delete_series": hidden} if plot.has_legend else {"none": True})
    chart.set_size({"width": 630, "height": 390})
    return chart


def _style(series: Series) -> dict[str, Any]:
    if series.kind == "line":
        return {"line": {"color": series.colour, "width": 1.5}}
    transparency = round(100 * (1 - series.opacity))
    fill = {"color": series.colour, "transparency": transparency} if series.opacity else {"none": True}
    style: dict[str, Any] = {"line": {"none": True}}
    if series.kind == "dots":
        marker = {"type": "circle", "size": 6, "fill": fill, "border": {"none": True}}
        style["marker"] = marker if series.opacity else {"type": "none"}
    else:
        style |= {"fill": fill, "points": [{"fill": {"color": colour}} for colour in series.point_colours]}
    if series.kind == "bar":
        style["gap"] = 40
    if series.labels:
        custom: list[dict[str, Any]] = [{"delete": True} for _ in series.values]
        for position, label in series.labels.items():
            custom[position] = {"value": label}
        # XlsxWriter gives all of a series' labels one side.
        side = series.sides.get(max(series.labels), "below")
        place = "outside_end" if series.kind == "bar" else side
        style["data_labels"] = {"value": True, "position": place, "custom": custom}
    return style
