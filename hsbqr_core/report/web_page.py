"""A report as one HTML file that holds its own scripts and styles."""

import json
import math
from dataclasses import replace
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from hsbqr_core.report import outline
from hsbqr_core.report.chart import Chart
from hsbqr_core.report.plotly_figure import PLOTLY_CONFIG, plotly_figure
from hsbqr_core.report.section import Report
from hsbqr_core.report.text import printable


def write(report: Report) -> bytes:
    """The content of an .html file."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, finalize=_printable)
    environment.filters["figure"] = _figure
    template = environment.from_string(
        files(__package__).joinpath("web_page.html").read_text(encoding="utf-8")
    )
    page = template.render(
        report=report, outline=outline, config=PLOTLY_CONFIG, plotly=Markup(get_plotlyjs())
    )
    return page.encode()


def _printable(value: object) -> object:
    return value if isinstance(value, Markup) else printable(value)


def _figure(chart: Chart, abreast: int) -> object:
    """So high that two fit on a printed page. Narrow ones have fewer ticks, and more room for numbers."""
    x, y = chart.x, chart.y
    entries = sum(series.in_legend for series in chart.series)
    legend = max(30, 7 * abreast * entries) if chart.has_legend else 0
    height = 60 + 24 * len(x.categories) if chart.is_horizontal else min(chart.height, 240) + legend
    if x.ticks:
        x = replace(x, ticks=x.ticks[:: -math.ceil(len(x.ticks) * abreast / 9)][::-1])
    if chart.is_horizontal and abreast > 1 and y.limits:
        low, high = y.limits
        y = replace(y, limits=(low - (high - low) / 5, high + (high - low) / 5))
    figure = json.loads(plotly_figure(replace(chart, x=x, y=y, height=height), font_size=13).to_json())
    figure["layout"]["font"]["family"] = "Arial, Helvetica, sans-serif"
    return figure
