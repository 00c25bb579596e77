"""The Monitor's second part: one risk in every economy of the source."""

import streamlit as st

from hsbqr_core.charts.monitor import economies_chart
from hsbqr_core.errors import InputError
from hsbqr_core.runs.monitor import economy_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.monitor import by_risk, economies_answer, warnings_by_name
from pages.components import choices, datasets
from pages.components.display import literal, notes, show_chart
from pages.components.frame import View
from pages.components.sections import show_cautions


def economy_outlooks(view: View) -> tuple[dict[str, Outlook], list[str]]:
    """By economy, and a sentence on each that cannot be forecast. Empty for a source with one economy."""
    economies = datasets.economies(choices.stored()["data"])
    samples = economy_samples(view.sample, economies) if len(economies) > 1 else {}
    faults = [f"{name} is left out. {each}" for name, each in samples.items() if isinstance(each, InputError)]
    return outlooks_of(samples, view.data, view.work.get), faults


def show_economies(outlooks: dict[str, Outlook], faults: list[str]) -> None:
    if ranked := by_risk(outlooks):
        st.markdown(f"**{literal(economies_answer(ranked, len(outlooks)))}**")
        show_chart(economies_chart(ranked))
        show_cautions(warnings_by_name(ranked), "cautions_by_economy")
    notes(faults)
