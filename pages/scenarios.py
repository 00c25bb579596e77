"""What if? Shocks to the predictors, an institution's own forecast, and stress tests."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hsbqr_core.analysis.scenario_file import SAVED_SCENARIO
from hsbqr_core.analysis.year_ahead import fan, fan_kinds
from hsbqr_core.charts.scenarios import moves_chart, scenario_density, scenario_fan
from hsbqr_core.errors import InputError
from hsbqr_core.topics import scenario
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.wording.headline import tiles
from pages.components import choices
from pages.components.display import answer, notes, show_chart, show_table, show_tiles, warnings
from pages.components.frame import View, run_page
from pages.components.held_scenario import linked_scenario, starting_point, with_held_view
from pages.components.house_view import show_house_view
from pages.components.outlook import WAITING
from pages.components.scenario_editor import edit_scenario, load_button, pick_ready, save_button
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

    with top:
        sounds_adverse = starting_point(sample).is_like(held.scenario)
        eases = scenario.why_it_eases(briefing) if sounds_adverse else ""
        sentence = f"{eases} {scenario.explain(briefing)}".strip()
        centred = scenario.assumptions(briefing)[0] if briefing.house_view else ""
        provisional = PROVISIONAL if briefing.model.is_provisional else ""
        view.answer(sentence, centred, provisional, forecast=briefing.model.latest)
        show_tiles(tiles(sample, outcome.scenario, outcome.baseline), "vs baseline", explain=False)
    with right:
        show_chart(scenario_density(outcome, sample))
    left, right = st.columns(2, gap="medium")
    with right:
        with st.container():
            _fan(briefing)
        table = scenario.side_by_side(outcome, sample)
        show_table(table.title, table.frame, table.text)
    if outcome.moves["move"].any():
        with left:
            show_chart(moves_chart(outcome, sample))
    notes(scenario.caveats(briefing))
    view.offer("forecast", sample, scenario=SAVED_SCENARIO)


def _fan(briefing: Briefing) -> None:
    assert briefing.under_scenario
    sample, kind = briefing.sample, fan_kinds(briefing.sample)[0]
    shocked, baseline = briefing.under_scenario.paths, briefing.baseline.paths
    if shocked and baseline:
        show_chart(scenario_fan(sample, fan(sample, shocked, kind), fan(sample, baseline, kind)))
        notes([PROVISIONAL if briefing.model.result(briefing.model.runs.paths) is None else None])


run_page("Scenarios", draw)
