"""The Briefing button and its three downloads."""

from dataclasses import replace

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from hsbqr_core.analysis.scenario_file import SAVED_SCENARIO
from hsbqr_core.analysis.stress_export import ALL_PATHS
from hsbqr_core.errors import InputError
from hsbqr_core.report.formats import check_template
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.report import report_of, report_run
from hsbqr_core.wording.headline import risk_name
from pages.components import datasets
from pages.components.display import literal, notes, warnings
from pages.components.downloads import download_buttons
from pages.components.frame import View
from pages.components.held_scenario import is_example
from pages.components.rounds import Rounds
from pages.components.stress_inputs import held_stress, lost_files

_ROUNDS = Rounds("template_round")


def briefing_button(view: View, briefing: Briefing) -> None:
    """Call it after the page has asked for what it shows first. It asks for nothing until it is opened."""
    fold = st.popover("Briefing", icon=":material/description:", key="briefing", on_change="rerun")
    if fold.open:
        with fold:
            _downloads(view, _with_chosen_parts(view, briefing))


def _with_chosen_parts(view: View, briefing: Briefing) -> Briefing:
    is_full = _switch("Add the whole appendix", False, help="The workbook always has every number.")
    with_monitor = _switch("Add the Monitor", False, help="Growth, inflation and unemployment side by side.")
    scenario, flags = briefing.scenario, dict(briefing.flags)
    if scenario and _switch(f"Add the scenario: {literal(scenario.name)}", not is_example(view.sample)):
        flags["scenario"] = SAVED_SCENARIO
    else:
        scenario = None
    stress = held_stress(view)
    if stress and _switch("Add the stress tests", True):
        flags["stress"] = ALL_PATHS
    else:
        stress = ()
    warnings([lost_files()])
    return replace(
        briefing,
        is_full=is_full,
        with_monitor=with_monitor,
        scenario=scenario,
        stress=stress,
        economies=datasets.compared(with_own=with_monitor),
        flags=flags,
    )


def _switch(label: str, default: bool, help: str | None = None) -> bool:
    """The session keeps what the user chose, since a widget forgets it when the menu closes."""
    chosen, key = st.session_state.setdefault("briefing_parts", {}), f"briefing_{label}_{default}"

    def remember() -> None:
        chosen[label] = st.session_state[key]

    return st.toggle(label, chosen.get(label, default), key=key, help=help, on_change=remember)


def _downloads(view: View, briefing: Briefing) -> None:
    sample = briefing.sample
    buttons = st.container()
    name = f"{risk_name(sample).lower().replace(' ', '-')}-{sample.settings.as_of or sample.origins[-1]}"
    template = _template()
    with buttons:
        is_ready = download_buttons(view, report_run(briefing), report_of, name, "briefing", template)
    if not is_ready:
        notes([f"Waiting for: {view.work.pending[0].label}. A briefing includes the track record."])


def _template() -> bytes | None:
    """The session keeps it, since the uploader forgets its file when the fold closes."""
    if held := st.session_state.get("template"):
        st.button(
            f"Do without the template {literal(held.name)}",
            on_click=st.session_state.pop,
            args=["template", None],
        )
        return held.getvalue()
    _ROUNDS.uploader("template", "Make the slides on your own template", _take, type=["pptx", "potx"])
    warnings([st.session_state.pop("template_refusal", None)])
    return None


def _take(file: UploadedFile | None) -> None:
    _ROUNDS.advance()
    if file:
        try:
            check_template(file.getvalue())
            st.session_state["template"] = file
        except InputError as error:
            st.session_state["template_refusal"] = str(error)
