"""The Briefing button and its three downloads."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hsbqr_core.analysis.ready_scenarios import NamedScenario
from hsbqr_core.briefing.content import Briefing, briefing_run
from hsbqr_core.briefing.formats import FORMATS, FileFormat
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.compared import Compared
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.headline import risk_name
from pages.components.display import literal, notes
from pages.components.frame import View
from pages.components.held_scenario import held_scenario


def briefing_button(view: View, outlook: Outlook) -> None:
    """Call it after the page has asked for what it shows first. It asks for nothing until it is opened."""
    fold = st.popover("Briefing", icon=":material/description:", key="briefing", on_change="rerun")
    if fold.open:
        with fold:
            _downloads(view, outlook.kept if isinstance(outlook, Compared) else None)


def _downloads(view: View, kept: Kept | None) -> None:
    sample, scenario = view.sample, _chosen_scenario(view.sample)
    with_monitor = st.toggle("Add the Monitor", help="Growth, inflation and unemployment side by side.")
    assemble = view.work.get(_deferred(briefing_run(sample, view.data, with_monitor, scenario, kept)))
    name = f"{risk_name(sample).lower().replace(' ', '-')}-{sample.settings.as_of or sample.origins[-1]}"
    for extension, file_format in FORMATS.items():
        st.download_button(
            f"{file_format.label} ({extension})",
            partial(_content, file_format, assemble) if assemble else b"",
            name + extension,
            file_format.media_type,
            key=f"briefing_{extension}",
            on_click="ignore",
            icon=":material/download:",
            disabled=assemble is None,
            width="stretch",
        )
    if assemble is None:
        notes([f"Waiting for: {view.work.pending[0].label}. A briefing includes the track record."])


def _chosen_scenario(sample: Sample) -> NamedScenario | None:
    held = held_scenario(sample)
    return held if held and st.toggle(f"Add the scenario: {literal(held.name)}", value=True) else None


def _deferred(run: Run[Briefing]) -> Run[Callable[[], Briefing]]:
    """Nothing is put together until someone clicks."""
    return Run(run.label, run.tasks, lambda found: partial(run.assemble, found))


def _content(file_format: FileFormat, assemble: Callable[[], Briefing]) -> bytes:
    return file_format.write(assemble())
