"""Warnings beside a number, in so little room that the number and its chart stay on the screen."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import streamlit as st

from hsbqr_core.wording.outlook import first_few
from pages.components import choices
from pages.components.display import literal, warnings

_ROOM = 400  # characters: three lines or four on a projector


class Remedy(NamedTuple):
    label: str
    changes: Mapping[str, str]  # to the choices


def show_cautions(lines: Sequence[str], remedies: Sequence[Remedy] = ()) -> None:
    """One box for as many as fit, then buttons for the remedies and for the rest."""
    if not lines:
        return
    shown = first_few(lines, _ROOM)
    with st.container(gap="xxsmall", key="cautions"):
        st.warning("  \n".join(map(literal, shown)))
        if remedies or len(shown) < len(lines):
            with st.container(horizontal=True, vertical_alignment="center"):
                for remedy in remedies:
                    offer(remedy)
                fold_cautions(lines[len(shown) :], "more ")


def offer(remedy: Remedy) -> None:
    st.button(remedy.label, on_click=choices.choose, kwargs=dict(remedy.changes))


def fold_cautions(lines: Sequence[str], more: str = "") -> None:
    if lines:
        label = f":orange[:material/warning: {len(lines)} {more}warning{'s' * (len(lines) > 1)}]"
        with st.popover(label, type="tertiary"):
            warnings(lines)
