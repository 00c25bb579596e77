"""Which panels this browser session can choose from. An upload lives in its session's memory alone."""

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.load import load_stored_panel, stored_panels
from hsbqr_core.sources.panel import Panel
from pages.components import choices

UPLOAD = "upload"
# These choices name series or quarters, and may mean nothing in other data.
TIED_TO_DATA = ("target", "predictors", "start", "end", "shocks", "replay", "house")


def on_offer() -> dict[str, str]:
    upload = st.session_state.get("uploaded_panel")
    return dict(stored_panels()) | ({UPLOAD: upload.label} if upload else {})


def load(name: str) -> Panel:
    if name != UPLOAD:
        return load_stored_panel(name)
    if "uploaded_panel" not in st.session_state:
        raise InputError(
            "This link is to an uploaded file, which only the browser session that uploaded it can see. "
            "Upload it again on the Data page, or choose other data in the sidebar."
        )
    return st.session_state["uploaded_panel"]


def switch_to(name: str) -> None:
    choices.choose(data=name, **dict.fromkeys(TIED_TO_DATA, ""))


def use_upload(panel: Panel) -> None:
    st.session_state["uploaded_panel"] = panel
    switch_to(UPLOAD)
