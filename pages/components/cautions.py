"""Warnings beside a number, in so little room that the number and its chart stay on the screen."""

from collections.abc import Sequence

import streamlit as st

from hsbqr_core.wording.outlook import first_few
from pages.components.display import literal, warnings

_ROOM = 400  # characters: three lines or four on a projector


def show_cautions(lines: Sequence[str]) -> None:
    """One box for as many as fit, and a button for the rest."""
    shown = first_few(lines, _ROOM)
    if shown:
        st.warning("  \n".join(map(literal, shown)))
    fold_cautions(lines[len(shown) :], "more ")


def fold_cautions(lines: Sequence[str], more: str = "") -> None:
    if lines:
        label = f":orange[:material/warning: {len(lines)} {more}warning{'s' * (len(lines) > 1)}]"
        with st.popover(label, type="tertiary"):
            warnings(lines)
