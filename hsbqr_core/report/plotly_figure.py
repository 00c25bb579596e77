"""Draws a chart with Plotly, for the pages and the HTML briefing."""

import html
import textwrap
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hsbqr_core.report.chart import GREY, INK, RISK, Axis, Chart, Series

PLOTLY_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d"],
}
_INK_ON_DARK = "#F2F4F7"  # style.css names it too
_DASHES = {"dash": "6px,3px", "longdash": "9px,2px"}  # Plotly's own gaps are too wide to follow
_SIDES = {"above": "top center", "below": "bottom center", "left": "middle left", "right": "middle right"}

Spec = dict[str, Any]


def plotly_figure(chart: Chart, is_dark: bool = False, font_size: int = 14) -> go.Figure:
    """The figure without its title and caption. Validating it would take most of a page's time."""
    ink = _INK_ON_DARK if is_dark else INK
    traces = [trace for series in chart.series for trace in _traces(series, chart, ink, font_size)]
    if chart.x.categories and not chart.is_horizontal:
        # Plotly drops categories that no trace uses, which would close up the gaps in a series.
        every = {"x": _texts(chart.x.categories), "y": np.full(len(chart.x.categories), np.nan)}
        traces.insert(0, every | {"type": "scatter", "showlegend": False, "hoverinfo": "skip"})
    return go.Figure(traces, _layout(chart, ink, font_size), _validate=False)


@lru_cache(4096)
def _text(text: str, is_bold: bool = False) -> str:
    """Plotly reads tags and %{...} in labels. Names from a user's file must stay text."""
    first, *rest = html.escape(text, quote=False).replace("%{", "&#37;{").split("\n")
    return "<br>".join([f"<b>{first}</b>" if is_bold and first else first, *rest])


def _texts(texts: Iterable[str]) -> np.ndarray:
    """As an array, since Plotly copies a list item by item, and several times over."""
    return np.array(list(map(_text, texts)), dtype=str)


def _rgba(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity:g})"


def _traces(series: Series, chart: Chart, ink: str, font_size: int) -> list[Spec]:
    colour = ink if series.colour == INK else series.colour
    y = np.asarray(series.y, dtype=float)
    paint = _rgba(colour, series.opacity)
    name = _text(series.name)
    along, value = ("y", "x") if chart.is_horizontal else ("x", "y")
    trace: Spec = {"type": "scatter", "name": name, along: _places(series, chart), value: y}
    trace |= {"legendgroup": name, "showlegend": series.in_legend}
    if isinstance(series.hover, np.ndarray):
        texts = _texts(series.hover.ravel()).reshape(y.shape)
        trace |= {"hovertext": texts, "hovertemplate": "%{hovertext}<extra></extra>"}
    elif not series.hover:
        trace["hoverinfo"] = "skip"
    elif series.base is not None:
        ends = np.column_stack([series.base, y])
        template = " to ".join(f"%{{customdata[{end}]:{_hover_format(chart.y)}}}" for end in (0, 1))
        trace |= {"customdata": ends, "hovertemplate": template}
    elif chart.is_horizontal:
        trace["hovertemplate"] = "%{x}"
    if series.labels and series.kind != "cells":
        labels = [series.labels.get(at, ("", "above")) for at in range(len(y))]
        is_risk = series.colour == RISK and series.kind != "bars"
        written = [_text(text, is_risk or at in chart.x.bold) for at, (text, _) in enumerate(labels)]
        trace["text"] = [text and f" {text} " for text in written]
        trace["textposition"] = "outside" if series.kind == "bars" else [_SIDES[side] for _, side in labels]
        trace |= {"textfont": {"color": RISK if is_risk else ink, "size": font_size}, "cliponaxis": False}

    if series.kind == "cells":
        cells = {"type": "heatmap", "y": series.base, "z": y, "coloraxis": "coloraxis", "hoverongaps": False}
        return [trace | cells | {"showlegend": False}]
    if series.kind == "bars":
        colours = [_rgba(colour, series.opacity) for colour in series.point_colours] or paint
        trace |= {"type": "bar", "marker": {"color": colours, "line": {"width": 0}}, "constraintext": "none"}
        trace |= {} if series.base is None else {"base": series.base.tolist(), value: y - series.base}
        return [trace | {"orientation": "h" if chart.is_horizontal else "v"}]
    if series.kind == "band":
        trace |= {"mode": "lines", "line": {"width": 0, "color": colour}}
        if series.base is None:
            return [trace | {"fill": "tozeroy", "fillcolor": paint}]
        foot = {key: trace[key] for key in ("type", "x", "mode", "line", "legendgroup")}
        foot |= {"y": series.base, "showlegend": False, "hoverinfo": "skip"}
        return [foot, trace | {"fill": "tonexty", "fillcolor": paint}]
    is_line = series.kind == "line" and len(y) > 1
    trace["mode"] = "lines" if is_line else "markers"
    if series.labels:
        trace["mode"] += "+text"
    if is_line:
        line = {"color": paint, "width": series.size, "dash": _DASHES.get(series.dash, series.dash)}
        return [trace | {"line": line | {"shape": "hv" if series.is_stepped else "linear"}}]
    marker = {"color": list(series.point_colours) or paint, "size": max(series.size, 4)}
    stroke = {"color": paint, "width": 3 if series.symbol.startswith("line") else 0}
    return [trace | {"marker": marker | {"symbol": series.symbol, "line": stroke}}]


def _places(series: Series, chart: Chart) -> Any:
    names = list(chart.x.categories)
    if not names:
        return np.asarray(series.x, dtype=float)
    if not chart.is_horizontal:
        return _texts(series.x)
    # Rows are numbered and then labelled, so that two with one name stay apart.
    return (
        list(range(len(names)))
        if list(series.x) == names
        else [names.index(category) for category in series.x]
    )


def _hover_format(axis: Axis) -> str:
    """Enough decimals to tell a hundredth of the axis apart."""
    if axis.is_percent:
        return ".0%"
    span = abs(axis.limits[1] - axis.limits[0]) if axis.limits else 0
    return f",.{max(0, 2 - int(np.floor(np.log10(span))))}f" if span > 0 else ",.3~r"


def _axis(axis: Axis, font: Spec, is_of_values: bool, is_down_the_side: bool = False) -> Spec:
    spec: Spec = {"automargin": True, "showgrid": is_of_values, "gridcolor": _rgba(GREY, 0.18)}
    spec |= {"zeroline": not (axis.categories or axis.marks), "zerolinecolor": GREY, "zerolinewidth": 1}
    spec |= {"tickfont": font | {"size": font["size"] - 1}, "hoverformat": _hover_format(axis)}
    if axis.title:
        spec["title"] = {"text": _text(axis.title), "standoff": 14, "font": font}
    if axis.limits:
        spec["range"] = [float(np.log10(end) if axis.is_log else end) for end in axis.limits]
        if max(map(abs, axis.limits)) < 0.01:
            spec["tickformat"] = ".2~g"  # or Plotly would write 20µ
    if axis.is_percent:
        spec["tickformat"] = ".0%"
    if axis.is_log:
        spec["type"] = "log"
    marks = axis.marks
    count = len(axis.categories)
    if is_down_the_side:
        wrapped = (textwrap.wrap(name, 30, max_lines=2, placeholder="…") for name in axis.categories)
        marks = {row: "\n".join(lines) for row, lines in enumerate(wrapped)}
        spec |= {"range": [count - 0.5, -0.5], "tickfont": font | {"size": font["size"] - 2}}
    elif count:
        names = _texts(axis.categories)
        spec |= {"type": "category", "categoryorder": "array", "categoryarray": names}
        spec |= {"range": spec.get("range", [-0.5, count - 0.5]), "tickvals": names}
        if axis.ticks is not None:
            spec |= {"tickvals": list(map(_text, axis.ticks)), "ticks": "outside", "tickcolor": GREY}
            spec["tickangle"] = 0
    if marks:
        texts = [_text(text, at in axis.bold) for at, text in enumerate(marks.values())]
        spec |= {"tickvals": list(marks), "ticktext": texts, "tickangle": 0}
    return spec


def _layout(chart: Chart, ink: str, font_size: int) -> Spec:
    # In full contrast: Streamlit's grey labels fade on a projector.
    font = {"color": ink, "size": font_size}
    small = {"color": ink, "size": round(0.9 * font_size)}
    x = _axis(chart.x, font, False, chart.is_horizontal)
    y = _axis(chart.y, font, True)
    if chart.is_horizontal:
        x, y = y | {"nticks": 6, "tickangle": 0}, x
    elif chart.height < 200:
        y["nticks"] = 7
    is_floating = any(series.kind == "bars" and series.base is not None for series in chart.series)
    remark = {"showarrow": False, "xref": "paper", "font": small}
    legend = {"orientation": "h", "yanchor": "bottom", "y": 1.01, "x": 0, "traceorder": "normal"}
    if chart.legend_columns:
        legend |= {"entrywidthmode": "fraction", "entrywidth": 0.96 / chart.legend_columns}
    layout: Spec = {
        "template": {"data": {"scatter": [{"type": "scatter"}]}},  # as good as none
        "height": chart.height,
        "margin": {"l": 10, "r": 320 if chart.x.asides else 24, "t": 34 if chart.has_legend else 6, "b": 10},
        "font": font,
        "showlegend": chart.has_legend,
        "legend": legend | {"font": small},
        "hovermode": "closest" if chart.is_horizontal else "x unified",
        "hoverlabel": {"namelength": 40},
        "barmode": "relative" if chart.is_stacked else "overlay" if is_floating else "group",
        "bargap": 0.4 if is_floating else 0.2 if chart.x.categories and not chart.is_stacked else 0.08,
        "xaxis": x,
        "yaxis": y,
        "shapes": _recessions(chart),
        "annotations": [
            remark | {"text": _text(text), "x": 1, "xanchor": "left", "y": row}
            for row, text in enumerate(chart.x.asides)
        ],
    }
    if blocks := [series for series in chart.series if series.kind == "cells"]:
        # Translucent, so that low risk fades into a light page and a dark one alike.
        heat = [[0, _rgba(GREY, 0.06)], [0.5, _rgba(RISK, 0.14)], [0.8, _rgba(RISK, 0.5)], [1, RISK]]
        scale = {"thickness": 10, "outlinewidth": 0, "tickformat": ".0%", "tickvals": [0, 0.5, 1], "ypad": 8}
        layout["coloraxis"] = {"colorscale": heat, "cmin": 0, "cmax": 1, "colorbar": scale}
        layout |= {"hovermode": "closest", "margin": layout["margin"] | {"l": 136}}
        y |= {"showgrid": False, "tickfont": font | {"size": font_size - 4}}
        remark |= {"x": 0, "xanchor": "right", "xshift": -34}
        layout["annotations"] = [
            remark | {"text": _text(block.name), "y": np.asarray(block.base).mean()} for block in blocks
        ]
    return layout


def _recessions(chart: Chart) -> list[Spec]:
    style = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    style |= {"fillcolor": _rgba(GREY, 0.22), "name": "Recession"}
    shaded = set(chart.recessions)
    shapes = list[Spec]()
    for is_shaded, run in groupby(enumerate(chart.x.categories), lambda entry: entry[1] in shaded):
        if is_shaded:
            places = [at for at, _ in run]
            shapes.append(style | {"x0": places[0] - 0.5, "x1": places[-1] + 0.5, "showlegend": not shapes})
    return shapes
