"""The controls that reach the archive of vintages: "As of" in the sidebar, and a page's real-time switch."""

import streamlit as st

from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.real_time import has_archive, load_archive
from pages.components import choices

_HOW_TO_GET = (
    "It needs the archive of vintages: get it on the Data page, or with `hsbqr data pull --real-time`."
)
_RELEASES = {"first": "First release", "third": "Third release", "latest": "Latest release"}


def as_of_menu(panel: Panel, is_real_time: bool) -> None:
    """A link's month stays on offer whatever is stored, so that it can be undone."""
    is_set = "as_of" in choices.stored()
    if not (panel.is_us or is_set):
        return
    months = choices.same(load_archive().months[::-1]) if has_archive() else {}
    explanation = "Use only the data published by the end of that month."
    if is_real_time:
        explanation += " It does not apply to a real-time record, which goes through every month."
    choices.select(
        "as_of",
        "As of",
        {"": "Today"} | months,
        strict=True,
        resets=["replay"],
        disabled=is_real_time or not (months or is_set),
        help=explanation if months else f"{explanation} {_HOW_TO_GET}",
    )


def real_time_switch(is_us: bool) -> None:
    """Draw it before anything that can fail, so that it can always be turned off."""
    is_on = choices.stored().get("real_time") == "yes"
    if not (is_us or is_on):
        return
    explanation = "Make each forecast on the data as then published, without later revisions."
    choices.switch(
        "real_time",
        "Real time",
        disabled=not (is_on or has_archive()),
        help=explanation if has_archive() else f"{explanation} {_HOW_TO_GET}",
    )
    if is_on:
        with st.container(width=160):
            choices.select(
                "release", "Outcomes", _RELEASES, "third", strict=True, label_visibility="collapsed"
            )
