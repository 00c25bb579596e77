"""The Validation report button and its three downloads."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.validation import validation_of, validation_run
from pages.components.display import notes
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
    run = validation_run(briefing)
    # Nothing is put together until someone clicks.
    assemble = view.work.get(Run(run.label, run.tasks, lambda entries: partial(run.assemble, entries)))
    with fold:
        for extension, file_format in FORMATS.items():
            st.download_button(
                f"{file_format.label} ({extension})",
                partial(_content, assemble, extension) if assemble else b"",
                f"validation-{briefing.model.origin}{extension}",
                file_format.media_type,
                key=f"validation_{extension}",
                on_click="ignore",
                icon=":material/download:",
                disabled=assemble is None,
                width="stretch",
            )
        notes([_WHAT_IT_HOLDS, None if assemble else _WAITING])


def _content(assemble: Callable[[], Briefing], extension: str) -> bytes:
    return FORMATS[extension].write(validation_of(assemble(), extension))
