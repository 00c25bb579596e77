"""On the Outlook: the Keep button, the choice of what to compare with, and why the figure has moved."""

from dataclasses import replace

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.kept import store
from hsbqr_core.kept.names import LONGEST_NAME
from hsbqr_core.topics import since
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.kept import keeping_run
from hsbqr_core.wording.moves import A_QUARTER_AGO
from pages.components import choices
from pages.components.display import literal, notes, show_chart, warnings
from pages.components.frame import View
from pages.components.held_scenario import held_scenario, with_held_view

_KEEPING = "keeping"  # in the session: the name and the run of an outlook whose fits are not all in


def chosen_briefing(view: View) -> Briefing:
    """With the session's house view, scenario and kept outlook. One that is refused costs only itself."""
    briefing = Briefing(
        view.sample, view.data, view.work.get, is_horizon_chosen="horizon" in choices.stored()
    )
    refusals = []
    try:
        briefing = with_held_view(briefing)
    except InputError as error:
        refusals.append(f"The house view is not used. {error} It is on the Scenarios page.")
    briefing = replace(briefing, scenario=held_scenario(view.sample))
    if name := choices.stored().get("since"):
        try:
            compared = replace(briefing, kept=store.find(name).opened())
            briefing = compared if compared.comparing else briefing
        except InputError as error:
            refusals.append(f"Not compared. {error}")
    with st.container():
        warnings(refusals)
    return briefing


def keep_button(view: View, briefing: Briefing) -> None:
    _finish(view)
    with st.popover("Keep", icon=":material/bookmark_add:"), st.form("keep", border=False):
        st.text_input("Name", key="keep_name", max_chars=LONGEST_NAME, placeholder="March round")
        st.form_submit_button(
            "Keep this outlook",
            on_click=_start,
            args=[briefing],
            type="primary",
        )
        warnings([st.session_state.pop("keep_refusal", None)])
        if waiting := st.session_state.get(_KEEPING):
            notes([f"Keeping '{waiting[0]}'. Stay on this page until its forecasts are in."])
        notes(["It is stored with its data, for everyone who uses this dashboard, and never changes."])


def compare_menu() -> None:
    names = [stored.name for stored in store.kept_outlooks()]
    if names or "since" in choices.stored():
        options = {name: f"Compared with {name or A_QUARTER_AGO}" for name in ("", *names)}
        choices.select(
            "since", "Compared with", options, strict=True, label_visibility="collapsed", width=270
        )


def show_move(briefing: Briefing) -> None:
    if briefing.kept is None:
        return
    if briefing.comparison is None:
        notes(["Working out why it moved…"])
        return
    finding = since.sections(briefing)[0]
    bars, words = st.columns([3, 2], gap="medium", vertical_alignment="center")
    with bars:
        show_chart(finding.charts[0])
    with words:
        st.markdown("\n".join(f"- {literal(line)}" for line in finding.text))
        notes(finding.notes)


def _start(briefing: Briefing) -> None:
    """It keeps what was on screen, whatever is chosen while the later quarters are fitted."""
    try:
        name = store.free_name(st.session_state["keep_name"])
        st.session_state[_KEEPING] = name, keeping_run(name, briefing)
    except InputError as error:
        st.session_state["keep_refusal"] = str(error)


def _finish(view: View) -> None:
    if _KEEPING not in st.session_state:
        return
    name, run = st.session_state[_KEEPING]
    try:
        if (kept := view.work.get(run)) is None:
            return
        del st.session_state[_KEEPING]  # first, or a pass that is cut off here would save it again
        store.save(kept)
        said = f"Kept as '{name}'."
    except InputError as error:
        st.session_state.pop(_KEEPING, None)
        said = st.session_state["keep_refusal"] = f"'{name}' was not kept. {error}"
    st.toast(literal(said), duration="long")
