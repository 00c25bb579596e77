"""A report's download buttons, one for each format."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.report.section import Report
from hsbqr_core.topics.briefing import Briefing
from pages.components.frame import View


def download_buttons(
    view: View,
    run: Run[Briefing],
    report_of: Callable[[Briefing, str], Report],
    name: str,
    key: str,
    template: bytes | None = None,
) -> bool:
    """Queues the run, and returns whether it is ready. Nothing is put together until someone clicks."""
    assemble = view.work.get(Run(run.label, run.tasks, lambda entries: partial(run.assemble, entries)))

    def content(extension: str) -> bytes:
        assert assemble
        return FORMATS[extension].write(report_of(assemble(), extension), template)

    for extension, file_format in FORMATS.items():
        st.download_button(
            f"{file_format.label} ({extension})",
            partial(content, extension) if assemble else b"",
            name + extension,
            file_format.media_type,
            key=f"{key}_{extension}",
            on_click="ignore",
            icon=":material/download:",
            disabled=assemble is None,
            width="stretch",
        )
    return assemble is not None
