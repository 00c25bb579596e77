"""Warnings beside a number. None is ever folded away, so they are set tightly."""

from collections.abc import Sequence

import streamlit as st

from pages.components.display import literal


def show_cautions(lines: Sequence[str], key: str = "cautions") -> None:
    if lines:
        with st.container(key=key):
            st.warning("  \n".join(map(literal, lines)))
