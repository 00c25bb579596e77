"""Search FRED and add its series. The key stays on the server, and out of the URL."""

import os
from contextlib import suppress

import streamlit as st

from hsbqr_core.sources.panel import TRANSFORMS
from hsbqr_core.sources.publishers.fred_series import add_fred_series, search_fred
from pages.components.display import info, literal, notes, show_grid
from pages.components.frame import View

# FRED's terms ask for the first sentence word for word.
_NOTICE = (
    "This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of "
    "St. Louis. By using it you agree to the "
    "[FRED® API Terms of Use](https://fred.stlouisfed.org/docs/api/terms_of_use.html), which restrict "
    "storing its series and passing them on."
)


def draw(view: View) -> None:
    st.caption(_NOTICE)
    key = _configured_key() or st.text_input(
        "FRED API key",
        type="password",
        key="fred_key",
        persist_state="session",
        help="Free with a FRED account. It is never stored. FRED_API_KEY or Streamlit's secrets work too.",
        width=420,
    )
    with st.form("fred_search", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        words = st.text_input("Search FRED", placeholder="Words, or a series id", width=420)
        searched = st.form_submit_button("Search")
    if searched:
        st.session_state["fred_matches"] = search_fred(words, key)
    if added := st.session_state.get("fred_added"):
        st.success(literal(added))
    matches = st.session_state.get("fred_matches")
    if matches is None:
        notes(
            ["An added series is averaged to quarters, and joins the US panels as a predictor or a target."]
        )
    elif matches.empty:
        info("FRED has no series that match. Try fewer words.")
    else:
        _offer(dict(zip(matches["id"], matches["title"], strict=True)), key)
        show_grid("Matches", matches)


def _configured_key() -> str | None:
    with suppress(FileNotFoundError, KeyError):
        return str(st.secrets["FRED_API_KEY"])
    return os.environ.get("FRED_API_KEY")


def _offer(titles: dict[str, str], key: str) -> None:
    with st.form("fred_add", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        series = st.selectbox(
            "Series to add", list(titles), format_func=lambda name: f"{titles[name]} ({name})"
        )
        code = st.selectbox(
            "Transformation", TRANSFORMS, None, TRANSFORMS.__getitem__, placeholder="Guess", width=220
        )
        is_added = st.form_submit_button("Add", type="primary")
    if is_added:
        dataset, has_replaced = add_fred_series(series, key, code)
        message = (
            f"Added {dataset.label}, {dataset.span}; transformation: "
            f"{TRANSFORMS[dataset.codes[dataset.id]]}. "
            "It is a predictor unless it begins too late, and can be the target under Advanced."
        )
        if has_replaced:
            message += " It replaced different data stored under the same id."
        st.session_state["fred_added"] = message
        st.rerun()
