"""What if? Shocks to the predictors, an institution's own forecast, and stress tests."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.scenario_file import SAVED_SCENARIO
from hsbqr_core.errors import InputError
from hsbqr_core.report.section import Section
from hsbqr_core.topics import scenario
from hsbqr_core.topics.briefing import Briefing
from pages.components import choices
from pages.components.display import answer, notes, show_chart, show_charts, show_tiles, warnings
from pages.components.frame import View, run_page
from pages.components.held_scenario import linked_scenario, starting_point, with_held_view
from pages.components.house_view import show_house_view
from pages.components.outlook import WAITING
from pages.components.scenario_editor import edit_scenario, load_button, pick_ready, save_button
from pages.components.sections import show_section
from pages.components.stress import show_stress

PARTS = {"shocks": "Shocks", "house": "House view", "stress": "Stress tests"}


def draw(view: View) -> None:
    part = choices.select("part", "Part", PARTS, as_segments=True, label_visibility="collapsed")
    if part == "house":
        show_house_view(view, st.container())
    elif part == "stress":
        show_stress(view)
    else:
        _shocks(view, st.container())


def _shocks(view: View, top: DeltaGenerator) -> None:
    sample, briefing = view.sample, Briefing(view.sample, view.data, view.work.get)
    try:
        briefing = with_held_view(briefing)
    except InputError as error:
        with top:
            warnings([f"The house view is not used. {error}"])
    pick_ready(sample)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        edit_scenario(sample)
        load_button(sample)
        held = linked_scenario(sample)
        save_button(held.scenario, briefing.house_view)
    briefing = replace(briefing, scenario=held)
    if (outcome := scenario.outcome_of(briefing)) is None:
        with top:
            answer(WAITING)
        return

    whole = scenario.summary(briefing, outcome, starting_point(sample).is_like(held.scenario))
    density, *moves = whole.charts
    with top:
        view.answer(whole.title, *whole.text, forecast=briefing.model.latest)
        show_tiles(whole.tiles, whole.tiles[0].versus, explain=False)
    with right:
        show_chart(density)
    left, right = st.columns(2, gap="medium")
    with left:
        show_charts(moves)
    with right:
        with st.container():
            if ahead := scenario.quarters_ahead(briefing):
                show_section(ahead, has_title=False)
        show_section(Section("", tables=whole.tables), has_title=False)
    notes(whole.notes)
    view.offer("forecast", sample, scenario=SAVED_SCENARIO)


run_page("Scenarios", draw)
