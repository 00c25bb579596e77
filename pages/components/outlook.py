"""The top of the Outlook page, which the presentation view shows too."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.year_ahead import fan_kinds
from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.charts.kept import both_densities, with_kept_fan
from hsbqr_core.charts.outlook import latest_density
from hsbqr_core.charts.theme import Chart, for_projector
from hsbqr_core.information.checks import is_seasonal
from hsbqr_core.kept.compared import Compared
from hsbqr_core.runs.outlook import Outlook, ask_for
from hsbqr_core.wording.fans import fan_options, usual_fan
from hsbqr_core.wording.headline import headline
from hsbqr_core.wording.members import members_sentence
from hsbqr_core.wording.outlook import context, outlook_tiles, outlook_warnings, trust, versus
from pages.components import choices
from pages.components.display import answer, notes, show_chart, show_tiles
from pages.components.sections import show_cautions

WAITING = "Fitting the latest forecast…"
_FIRST_START = "The first start also compiles the sampler, which takes a few seconds more."
_HEIGHT, _PROJECTED = 240, 300  # of the charts, which end within a 720-pixel screen
_LINE = 130  # characters of a warning


def show_outlook(outlook: Outlook, presenting: bool = False) -> DeltaGenerator | None:
    """Returns the row above the charts, for the page's buttons. None while there is no number."""
    sample = outlook.sample
    ask_for([outlook], lambda runs: [runs.latest, runs.previous, runs.paths])
    ask_for([outlook], lambda runs: [runs.benchmarks, runs.historical, runs.backtest])
    if (latest := outlook.latest) is None:
        answer(WAITING, _FIRST_START)
        return None

    answer(headline(sample, latest.origin, latest.distribution), context(outlook), trust(outlook))
    doubts = outlook_warnings(outlook)
    with st.container(gap="xxsmall", key="beside"):
        show_cautions(doubts)
        if not presenting and sample.target.form == "level" and is_seasonal(sample):
            yearly = {"target_form": "year-on-year"}
            st.button("Forecast year-on-year growth", on_click=choices.choose, kwargs=yearly)
    # Long warnings take the room of the figures, which then follow the charts.
    above = st.container() if presenting or sum(map(len, doubts)) <= _LINE else None
    row, plots = st.container(horizontal=True, vertical_alignment="center", key="actions"), st.container()
    with (above or st).container(gap=None, key="figures"):
        show_tiles(outlook_tiles(outlook))
        changes = f"Changes are {versus(outlook)}." if outlook.previous else ""
        notes([f"{changes} {members_sentence(latest, sample) or ''}".strip()])

    kinds, usual = fan_options(sample), usual_fan(sample)
    kind = choices.stored().get("fan", usual)
    charts = _charts(outlook, kind if kind in kinds else usual)
    columns = plots.columns([3, 2], gap="medium")
    for column, chart in zip(columns, charts, strict=True):
        if chart:
            with column:
                shown = for_projector(chart, _HEIGHT if doubts else _PROJECTED) if presenting else chart
                show_chart(shown, download=not presenting)
    if len(kinds) > 1 and not presenting:
        with columns[0]:
            choices.select("fan", "Fan", kinds, usual, as_segments=True, label_visibility="collapsed")
    return row


def _charts(outlook: Outlook, kind: str) -> list[Chart | None]:
    assert outlook.latest
    fan = outlook_fan(outlook, kind, height=_HEIGHT)
    if not isinstance(outlook, Compared):
        return [fan, latest_density(outlook.sample, outlook.latest, _HEIGHT)]
    if fan and kind == fan_kinds(outlook.sample)[0]:  # the others are read from paths, which are not kept
        fan = with_kept_fan(fan, outlook.kept)
    return [fan, both_densities(outlook.pair, _HEIGHT)]
