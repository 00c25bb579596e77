"""The card that shows what will be forecast, and the fields that settle what a file cannot say."""

import pandas as pd
import streamlit as st

from hsbqr_core.charts.series import target_chart
from hsbqr_core.check import warnings_among
from hsbqr_core.checks import data_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.meaning import TARGET_UNITS
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.wording.card import card
from pages.components import choices
from pages.components.data_tabs import draft
from pages.components.display import literal, show_chart, warnings


def show_card(panel: Panel) -> None:
    try:
        sample = build_sample(panel, Settings())
        shown = card(sample)
    except InputError as error:
        warnings([str(error)])
        return
    with st.container(border=True, key="card"):
        left, right = st.columns(2, gap="medium")
        with left:
            st.markdown(f"#### {literal(shown.title)}")
            st.markdown("  \n".join(f"**{name}:** {literal(text)}" for name, text in shown.facts.items()))
            latest = pd.DataFrame([shown.latest]).map(lambda value: f"**{literal(value)}**")
            st.table(latest, hide_index=True, border="horizontal")
        with right:
            show_chart(target_chart(sample), download=False)
    warnings(check.sentence for check in warnings_among(data_checks(sample)))


def target_fields(options: ReadOptions) -> None:
    """The fields for the title and unit. A unit that was saved in another spelling stays on offer."""
    units = TARGET_UNITS | {unit: unit for unit in [options.target_unit] if unit and unit not in TARGET_UNITS}
    with st.container(horizontal=True):
        st.text_input(
            "Title",
            placeholder="Economy: series",
            help='How pages and briefings name the target, such as "Germany: real GDP".',
            width=280,
            **_correcting("title", options.title or ""),
        )
        st.selectbox(
            "A rate's unit",
            list(units),
            None,
            units.__getitem__,
            placeholder="Detect",
            help="What the target measures, if it is a growth rate or another rate already.",
            width=260,
            **_correcting("target_unit", options.target_unit),
        )


def _correcting(option: str, value: str | None) -> dict:
    """The key and callback of the field for one option."""
    return choices.showing(f"card_{option}", value, lambda chosen: draft.correct(**{option: chosen or None}))
