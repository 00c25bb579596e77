"""The controls that describe a scenario, and saving and loading it."""

import streamlit as st

from hsbqr_core.analysis.ready_scenarios import NamedScenario, ready_scenarios
from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.scenario_file import LARGEST_NUMBER, dump_scenario, load_scenario
from hsbqr_core.analysis.shocks import UNITS, Shock
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models import survey
from hsbqr_core.information.design import Design
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import join_names
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.wording.headline import decimals
from pages.components import choices
from pages.components.display import literal

_HOUSE, _OWN, _LATEST = "house", "own", "none"


def pick_ready(design: Design) -> NamedScenario | None:
    """Its shocks are the editor's defaults, so a link holds only its key and what was then changed."""
    offered, stored = ready_scenarios(design), choices.stored()
    options = {each: ready.name for each, ready in offered.items()} | {_OWN: "My own"}
    if stored.get("scenario", _OWN) not in options:
        choices.choose(scenario=next(iter(options)))
        choices.write_url()
    edits = ["shocks", "replay", *(name for name in stored if name.startswith(("size.", "unit.")))]
    key = choices.select(
        "scenario",
        "Scenario",
        options,
        _OWN,
        resets=edits,
        as_segments=True,
        label_visibility="collapsed",
    )
    return offered.get(key)


def edit_scenario(design: Design, ready: NamedScenario | None, sample: Sample) -> Scenario:
    """`design` has the series that can be shocked, and `sample` the outcome that can be centred."""
    panel = sample.panel
    start = ready.scenario if ready else Scenario()
    given = {shock.name: shock for shock in start.shocks}
    groups = {group: f"Group: {group}" for group in sorted({panel.groups[code] for code in design.columns})}
    labels = groups | {code: panel.names[code] for code in design.columns}
    names = choices.select_many(
        "shocks", "Shock series or groups", labels, list(given), strict=True, placeholder="Type a name"
    )
    shocks = tuple(
        _edit_shock(given.get(name, Shock(name, -1.0)), labels.get(name, name), name in groups)
        for name in names
    )
    alone = choices.switch(
        "alone",
        "Hold the other series still",
        help="By default they move with the shock, as they have in the past.",
    )
    quarters = {_LATEST: f"{design.origin} (the latest)"} | choices.same(
        sample.quarters[: sample.row(design.origin)][::-1]
    )
    replay = choices.select(
        "replay", "Start from the conditions of", quarters, str(start.replay or _LATEST), strict=True
    )

    centres = {"": "The model's own median", _HOUSE: "A house forecast"}
    centres |= {} if survey.mismatch(sample, sample.origins[-1]) else {SPF_MEDIAN: "The SPF median"}
    centring = choices.select("centre", "Centre the baseline on", centres, strict=True)
    centre: float | str | None = SPF_MEDIAN if centring == SPF_MEDIAN else None
    if centring == _HOUSE:
        step = 10.0 ** -decimals(sample)
        centre = choices.number("house", f"House forecast ({sample.target.unit})", None, LARGEST_NUMBER, step)

    with st.popover("Load a scenario", icon=":material/upload:", width="stretch"):
        st.file_uploader("Scenario file", type="json", key="scenario_file", on_change=_load)
    if fault := st.session_state.get("scenario_fault"):
        st.error(literal(fault))
    scenario = Scenario(shocks, None if replay == _LATEST else parse_quarter(replay), not alone, centre)
    saved = dump_scenario(scenario)
    st.download_button(
        "Save this scenario",
        saved,
        "scenario.json",
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
    )
    return scenario


def _edit_shock(default: Shock, label: str, is_group: bool) -> Shock:
    name = default.name
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        size = choices.number(f"size.{name}", literal(label), default.size, LARGEST_NUMBER, 0.5)
    with right:
        units = {"sd": UNITS["sd"]} if is_group else UNITS
        unit = choices.select(
            f"unit.{name}",
            f"Unit for {literal(label)}",
            units,
            default.unit,
            strict=True,
            label_visibility="collapsed",
        )
    return Shock(name, size or 0.0, unit)


def _load() -> None:
    """A file that cannot be read leaves the scenario on screen as it is."""
    file, st.session_state["scenario_fault"] = st.session_state["scenario_file"], None
    if file is None:
        return
    try:
        scenario = load_scenario(file.getvalue())
    except InputError as error:
        st.session_state["scenario_fault"] = str(error)
        return
    is_house = scenario.centre not in (None, SPF_MEDIAN)
    choices.choose(
        scenario="",
        shocks=join_names(shock.name for shock in scenario.shocks),
        replay=str(scenario.replay or ""),
        alone="" if scenario.co_move else "yes",
        centre=_HOUSE if is_house else str(scenario.centre or ""),
        house=str(scenario.centre) if is_house else "",
        **{f"size.{shock.name}": str(shock.size) for shock in scenario.shocks},
        **{f"unit.{shock.name}": shock.unit for shock in scenario.shocks},
    )
