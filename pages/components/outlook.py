"""The top of the Outlook page, which the presentation view shows too."""

import html

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.year_ahead import fan_kinds
from hsbqr_core.charts.densities import latest_density
from hsbqr_core.report.chart import Chart
from hsbqr_core.report.plotly_figure import PLOTLY_CONFIG, plotly_figure
from hsbqr_core.report.section import Section
from hsbqr_core.topics import outlook, year_first
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.since import both_densities, with_kept_fan
from hsbqr_core.wording.fans import fan_options
from hsbqr_core.wording.headline import without_hints
from pages.components import choices
from pages.components.display import answer, notes, show_chart, show_tiles
from pages.components.sections import ask, show_checks

WAITING = "Fitting the latest forecast…"
_FIRST_START = "The first start also compiles the sampler, which takes a few seconds more."
_HEIGHT = 240  # of the charts, which end within a 720-pixel screen
_LINE = 130  # characters of a warning


def show_outlook(briefing: Briefing, presenting: bool = False) -> DeltaGenerator | None:
    """Returns the row above the charts, for the page's buttons. None while there is no number."""
    sample = briefing.sample
    first_runs = briefing.outlook.first_runs
    # The records are asked for only once both answers are in, since their fits would slow these passes.
    ask(briefing, [first_runs.latest, first_runs.paths])
    if briefing.outlook.latest is None or briefing.model.latest is None:
        answer(WAITING, _FIRST_START)
        return None
    if year_first.is_awaited(briefing):  # the quarter needs one fit, and does not wait for the year's four
        answer("Fitting the year ahead…")
        quarter = outlook.first_number(briefing)
        show_second(quarter)
        show_checks(quarter.checks)
        return None
    ask(briefing, outlook.needs(briefing))
    summary, second = _answers(briefing)
    answer(summary.title, *summary.text)
    # Long warnings take the room of the figures, which then follow the charts.
    is_short = sum(len(check.sentence) for check in summary.checks) <= _LINE
    above = st.container() if second else None  # the year's figures stay with the year
    if second:
        show_second(second)
    with st.container(gap="xxsmall", key="beside"):
        show_checks(summary.checks)
        is_seasonal = any(check.code == "seasonal-target" for check in summary.checks)
        if is_seasonal and sample.target.form == "level" and not presenting:
            yearly = {"target_form": "year-on-year"}
            st.button("Forecast year-on-year growth", on_click=choices.choose, kwargs=yearly)
    if above is None and (presenting or is_short):
        above = st.container()
    row = st.container(horizontal=True, vertical_alignment="center", key="actions")
    plots = st.container(key="plots")
    with (above or st).container(gap=None, key="figures"):
        _show_figures(summary)
    kinds, usual = fan_options(sample), outlook.first_fan(briefing)
    kind = choices.stored().get("fan", usual)
    columns = plots.columns([3, 2], gap="medium")
    for column, chart in zip(columns, _charts(briefing, kind if kind in kinds else usual), strict=True):
        if chart:
            with column:
                (_project if presenting else show_chart)(chart)
    if len(kinds) > 1 and not presenting:
        with columns[0]:
            choices.select("fan", "Fan", kinds, usual, as_segments=True, label_visibility="collapsed")
    return row


def show_second(section: Section) -> None:
    """The answer that follows the page's first."""
    detail = html.escape(without_hints(outlook.spaced(*section.text)))
    st.html(f'<h2 class="second">{html.escape(section.title)}</h2><p class="detail">{detail}</p>')


def _answers(briefing: Briefing) -> tuple[Section, Section | None]:
    """The year ahead and then the next quarter, or the chosen horizon alone."""
    first = year_first.summary(briefing)
    return (first, outlook.second_answer(briefing)) if first else (outlook.summary(briefing), None)


def _show_figures(summary: Section) -> None:
    """Five abreast leave no room for a meaning under each. Those that need one share a line."""
    at_risk = summary.tiles[0]
    show_tiles(summary.tiles, explain=False)
    meanings = f"{at_risk.explanation}, and expected shortfall is their average."
    notes(
        [outlook.spaced(meanings, f"Changes are {at_risk.versus}." if at_risk.change else "", *summary.notes)]
    )


def _charts(briefing: Briefing, kind: str) -> list[Chart | None]:
    assert briefing.outlook.latest
    fan = outlook.fan(briefing, kind, height=_HEIGHT)
    if (pair := briefing.pair) is None:
        return [fan, latest_density(briefing.sample, briefing.outlook.latest, _HEIGHT)]
    if fan and kind == fan_kinds(briefing.sample)[0]:  # the others are read from paths, which are not kept
        fan = with_kept_fan(fan, pair.kept)
    return [fan, both_densities(pair, _HEIGHT)]


def _project(chart: Chart) -> None:
    """In large type, and as tall as the screen allows."""
    figure = plotly_figure(chart, st.context.theme.type == "dark", font_size=18)
    st.html(f'<h2 class="title">{html.escape(chart.title)}</h2>')
    st.plotly_chart(figure, height="stretch", config=PLOTLY_CONFIG, key=f"chart_{chart.title}")
    notes([chart.caption])
