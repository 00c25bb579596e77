"""The controls that describe a scenario, and saving and loading it."""

from dataclasses import replace

import streamlit as st

from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.scenario_file import LARGEST_NUMBER, SAVED_SCENARIO, dump_scenario, load_scenario
from hsbqr_core.analysis.shocks import UNITS, Shock
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models import survey
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import decimals
from pages.components import choices
from pages.components.display import literal
from pages.components.held_scenario import (
    HOUSE,
    NONE,
    OWN,
    held_view,
    hold_scenario,
    linked_shocks,
    offered_scenarios,
    starting_point,
    view_subject,
)


def pick_ready(sample: Sample) -> None:
    options = {key: ready.name for key, ready in offered_scenarios(sample).items()} | {OWN: "My own"}
    stored = choices.stored()
    if stored.get("scenario", OWN) not in options:
        choices.choose(scenario=next(iter(options)))
        choices.write_url()
    edits = ["example", "shocks", "replay", *(name for name in stored if name.startswith(("size.", "unit.")))]
    choices.select(
        "scenario", "Scenario", options, OWN, resets=edits, as_segments=True, label_visibility="collapsed"
    )


def edit_scenario(sample: Sample) -> None:
    panel, origin, start = sample.panel, sample.origins[-1], starting_point(sample).scenario
    columns, shocks = build_design(sample.single(1), origin).columns, linked_shocks(start)
    published = {panel.groups[code] for code in columns}
    groups = published | {panel.driver_groups[code] for code in columns} - set(columns)
    labels = {group: f"Group: {group}" for group in sorted(groups)} | {
        code: panel.names[code] for code in columns
    }
    usual = {shock.name: shock for shock in start.shocks}
    choices.select_many(
        "shocks", "Shock series or groups", labels, list(usual), strict=True, placeholder="Type a name"
    )
    for shock in shocks:
        _edit_shock(
            usual.get(shock.name, Shock(shock.name, -1.0)),
            labels.get(shock.name, shock.name),
            shock.name in groups,
        )
    choices.switch(
        "alone",
        "Hold the other series still",
        help="By default they move with the shock, as they have in the past.",
    )
    quarters = {NONE: f"{origin} (the latest)"} | choices.same(sample.quarters[: sample.row(origin)][::-1])
    choices.select("replay", "Start from the conditions of", quarters, str(start.replay or NONE), strict=True)
    if "centre" in choices.stored() and not held_view(view_subject(sample)).text:
        _edit_centre(sample)


def load_button(sample: Sample) -> None:
    with st.popover("Load a scenario", icon=":material/upload:", width="stretch"):
        st.file_uploader("Scenario file", type="json", key="scenario_file", on_change=_load, args=[sample])
    if fault := st.session_state.get("scenario_fault"):
        st.error(literal(fault))


def save_button(scenario: Scenario, view: HouseView | None) -> None:
    st.download_button(
        "Save this scenario",
        dump_scenario(replace(scenario, house_view=view)),
        SAVED_SCENARIO,
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
    )


def _edit_centre(sample: Sample) -> None:
    """Only for links and files that have one. The house view does the same, and more."""
    centres = {"": "The model's own median", HOUSE: "A house forecast"}
    centres |= {} if survey.mismatch(sample, sample.origins[-1]) else {SPF_MEDIAN: "The SPF median"}
    if choices.select("centre", "Centre the baseline on", centres, strict=True) == HOUSE:
        step = 10.0 ** -decimals(sample)
        choices.number(HOUSE, f"House forecast ({sample.target.unit})", None, LARGEST_NUMBER, step)


def _edit_shock(default: Shock, label: str, is_group: bool) -> None:
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        choices.number(f"size.{default.name}", literal(label), default.size, LARGEST_NUMBER, 0.5)
    with right:
        units, name = {"sd": UNITS["sd"]} if is_group else UNITS, f"Unit for {literal(label)}"
        choices.select(
            f"unit.{default.name}", name, units, default.unit, strict=True, label_visibility="collapsed"
        )


def _load(sample: Sample) -> None:
    """A file that cannot be read leaves the scenario on screen as it is."""
    file = st.session_state["scenario_file"]
    st.session_state["scenario_fault"] = None
    try:
        if file is not None:
            hold_scenario(load_scenario(file.getvalue()), sample)
    except InputError as error:
        st.session_state["scenario_fault"] = str(error)
