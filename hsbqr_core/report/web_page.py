"""A report as one HTML file that holds its own scripts and styles."""

import json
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
    """At a height that suits a printed page. Bars abreast need more of the axis for their numbers."""
    height = (
        60 + 28 * len(chart.x.categories) if chart.is_horizontal else min(chart.height, 340 - 40 * abreast)
    )
    if chart.is_horizontal and abreast > 1 and chart.y.limits:
        low, high = chart.y.limits
        chart = replace(chart, y=replace(chart.y, limits=(low - (high - low) / 5, high + (high - low) / 5)))
    figure = json.loads(
        plotly_figure(replace(chart, height=height + 30 * chart.has_legend), font_size=13).to_json()
    )
    figure["layout"]["font"]["family"] = "Arial, Helvetica, sans-serif"
    return figure
