"""The briefing as one HTML file that holds its own scripts and styles."""

import json
from importlib.resources import files

import plotly.graph_objects as go
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from hsbqr_core.briefing.content import Briefing
from hsbqr_core.briefing.exhibits import exhibits
from hsbqr_core.briefing.story import story
from hsbqr_core.briefing.text import printable
from hsbqr_core.charts.theme import PLOTLY_CONFIG, Chart, for_background
from hsbqr_core.wording.findings import APPENDIX
from hsbqr_core.wording.news import NEWS_NARROWS


def write(briefing: Briefing) -> bytes:
    environment = Environment(autoescape=True, undefined=StrictUndefined, finalize=_printable)
    environment.filters["figure"] = _figure
    template = environment.from_string(_resource("web_page.html"))
    page = template.render(
        title=briefing.title,
        briefing=briefing,
        story=story(briefing),
        appendix=APPENDIX,
        news_narrows=NEWS_NARROWS,
        charts=exhibits(briefing),
        config=PLOTLY_CONFIG,
        style=Markup(_resource("web_page.css")),
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode()


def _resource(name: str) -> str:
    return files("hsbqr_core.briefing").joinpath(name).read_text(encoding="utf-8")


def _printable(value: object) -> object:
    return value if isinstance(value, Markup) else printable(str(value))


def _figure(chart: Chart) -> object:
    figure = for_background(chart.figure, is_dark=False)
    figure.update_layout(font={"family": "Arial, Helvetica, sans-serif", "size": 12}, legend_font_size=12)
    figure.update_xaxes(tickfont_size=12).update_yaxes(tickfont_size=12)
    if figure.data[0].type == "bar":
        _narrow(figure)
    return json.loads(figure.to_json())


def _narrow(figure: go.Figure) -> None:
    """Bars stand two abreast and four to a page, where their numbers need more of the axis."""
    low, high = figure.layout.xaxis.range
    room = 0.2 * (high - low)
    figure.update_xaxes(range=[low - room, high + room], title_standoff=6).update_yaxes(tickfont_size=11)
    figure.update_layout(height=60 + 28 * len(figure.data[0].x), font_size=11, margin_r=8)
