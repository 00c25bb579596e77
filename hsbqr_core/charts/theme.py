"""The one look of every chart: colours, layout, and the chart-with-its-numbers type."""

import html
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from hsbqr_core.forecasting.models.registry import MODELS
from hsbqr_core.information.sample import Sample

MODEL_COLOURS = {key: model.colour for key, model in MODELS.items()}
CATEGORY_COLOURS = ("#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377")
GREY, RISK = "#8C8C8C", "#D6403A"
_INK, _INK_ON_DARK = "#1B2430", "#F2F4F7"  # style.css names both
PLOTLY_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d"],
}


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    figure: go.Figure
    numbers: pd.DataFrame
    caption: str = ""


def plain(text: str) -> str:
    """Plotly reads tags and %{...} in labels. Names from a user's file must stay text."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def model_line(model: str, width: float = 2.4) -> dict[str, Any]:
    return {
        "name": MODELS[model].name,
        "mode": "lines",
        "line": {"color": MODEL_COLOURS[model], "width": width, "dash": MODELS[model].dash},
    }


def ink(name: str, width: float = 2) -> dict[str, Any]:
    """The style of outcomes: the text's colour, which `for_background` reverses on a dark page."""
    return {
        "name": name,
        "mode": "lines",
        "meta": "ink",
        "line": {"color": _INK, "width": width},
        "marker": {"color": _INK},
    }


def for_background(figure: go.Figure, is_dark: bool) -> go.Figure:
    """Outcomes and labels in full contrast: Streamlit's grey labels fade on a projector."""
    colour = _INK_ON_DARK if is_dark else _INK
    figure.layout.font.color = colour
    for axis in (figure.layout.xaxis, figure.layout.yaxis):
        axis.tickfont.color = axis.title.font.color = colour
    for trace in figure.data:
        if is_dark and trace.meta == "ink":
            trace.line.color = trace.marker.color = colour
    return figure


def for_projector(chart: Chart, height: int) -> Chart:
    figure = chart.figure.update_layout(font_size=18, legend_font_size=16, height=height)
    figure.update_xaxes(tickfont_size=17, title_font_size=18).update_yaxes(
        tickfont_size=17, title_font_size=18
    )
    return Chart(chart.title, figure.update_traces(textfont_size=19), chart.numbers, chart.caption)


def axis_title(sample: Sample) -> str:
    label = sample.target.label
    return f"{label if len(label) <= 32 else label[:31] + '…'} ({sample.target.unit})"


def new_figure(x_title: str = "", y_title: str = "", height: int = 360) -> go.Figure:
    axis = {
        "automargin": True,
        "zeroline": False,
        "tickfont": {"size": 13},
        "gridcolor": translucent(GREY, 0.18),
    }
    return go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 24, "t": 34, "b": 10},
            "font": {"size": 14},
            "legend": {
                "orientation": "h",
                "yanchor": "bottom",
                "y": 1.01,
                "x": 0,
                "traceorder": "normal",
                "font": {"size": 13},
            },
            "hovermode": "x unified",
            "xaxis": axis | {"title": _title(x_title), "showgrid": False},
            "yaxis": axis | {"title": _title(y_title), "hoverformat": ".3~r"},
        }
    )


def _title(text: str) -> dict[str, Any]:
    return {"text": plain(text), "standoff": 14} if text else {}


ZERO_LINE = {"zeroline": True, "zerolinecolor": GREY, "zerolinewidth": 1}
