"""The kept outlooks: what was said, and what happened."""

import shlex
from contextlib import suppress
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from hsbqr_core.errors import InputError
from hsbqr_core.kept import store
from hsbqr_core.kept.container import MAX_BYTES
from hsbqr_core.kept.record import judged_by_what_is_stored
from hsbqr_core.topics.kept import outlook_section, record_section
from pages.components import choices
from pages.components.display import answer, notes, warnings
from pages.components.frame import View, run_page
from pages.components.rounds import Rounds
from pages.components.sections import show_section

_ROUNDS = Rounds("kept_added")


def draw(view: View) -> None:
    stored = store.stored_outlooks()
    outlooks = [entry.kept for entry in stored if entry.kept]
    in_use = []
    with suppress(InputError):  # what was kept does not depend on today's settings
        in_use = [view.sample.panel]
    records = {kept.name: judged_by_what_is_stored(kept, outlooks, *in_use) for kept in outlooks}
    if records:
        show_section(record_section([*records.values()]), opens_page=True)
    else:
        answer("No outlook is kept yet.", "Press Keep on the Outlook page, and next round compare with it.")
    warnings(entry.problem for entry in stored)
    if stored:
        chosen = _choose(stored)
        view.offer(shlex.join(["kept", chosen.name]))
        if chosen.kept:
            show_section(outlook_section(records[chosen.name]))
    _ROUNDS.uploader("kept_file", "Add a colleague's kept outlook", _add, max_upload_size=MAX_BYTES // 2**20)
    warnings([st.session_state.pop("kept_refusal", None)])


def _choose(stored: list[store.Stored]) -> store.Stored:
    by_name = {entry.name: entry for entry in stored}
    options = choices.same(by_name)
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = by_name[
            choices.select("kept", "Kept outlook", options, label_visibility="collapsed", width=320)
        ]
        if chosen.kept:
            query = choices.changed({"since": chosen.name, "kept": ""})
            st.page_link(
                "app.py", label="Compare with today", icon=":material/compare_arrows:", query_params=query
            )
            st.download_button(
                "Download",
                chosen.path.read_bytes,
                chosen.path.name,
                "application/octet-stream",
                on_click="ignore",
                icon=":material/download:",
                help="One file, which holds all the data behind it too.",
            )
        # Its key closes it once the outlook is gone, so that a second click cannot remove the next.
        with st.popover("Remove…", key=f"remove_{chosen.path.name}"):
            notes(
                [f"'{chosen.name}' and its data will be gone for good, for everyone who uses this dashboard."]
            )
            _ROUNDS.button(f"removal_{chosen.path.name}", "Remove it", partial(_remove, chosen))
    return chosen


def _add(file: UploadedFile | None) -> None:
    _ROUNDS.advance()
    if file:
        try:
            choices.choose(kept=store.add(file.getvalue()).name)
        except InputError as error:
            st.session_state["kept_refusal"] = f"'{file.name}' was not added. {error}"


def _remove(stored: store.Stored) -> None:
    _ROUNDS.advance()
    try:
        store.remove(stored)
    except InputError as error:
        st.session_state["kept_refusal"] = str(error)
    choices.choose(kept="", **{"since": ""} if choices.stored().get("since") == stored.name else {})


run_page("Kept", draw, own_source="Each outlook as it was kept, on its own data and settings")
