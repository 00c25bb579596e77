"""The Validation report button and its three downloads."""

import streamlit as st

from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.validation import validation_of, validation_run
from pages.components.display import notes
from pages.components.downloads import download_buttons
from pages.components.frame import View

_WHAT_IT_HOLDS = "It follows the sidebar and Real time, and scores every benchmark on all dates but 2020."
_WAITING = (
    "It needs a backtest of each prior and each other choice. Keep this open, and the bar above counts them."
)


def validation_button(view: View, briefing: Briefing) -> None:
    """Call it after the page has asked for what it shows. It asks for nothing until it is opened."""
    fold = st.popover("Validation report", icon=":material/description:", key="validation", on_change="rerun")
    if not fold.open:
        return
    name = f"validation-{briefing.model.origin}"
    with fold:
        is_ready = download_buttons(view, validation_run(briefing), validation_of, name, "validation")
        notes([_WHAT_IT_HOLDS, None if is_ready else _WAITING])
