"""Choosing an economy by name. One button opens it, and first downloads it if it is not stored."""

from functools import partial

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.economies import Economy, economy_named, other_names
from hsbqr_core.sources.publishers.world.publisher import TERMS
from hsbqr_core.sources.publishers.world.stored_economies import covered_economies, id_of, menu
from hsbqr_core.sources.pull_world import pull_economies
from pages.components import datasets
from pages.components.display import literal
from pages.components.pull import is_busy, start_download
from pages.components.rounds import Rounds

_ROUNDS = Rounds("economy_picker")
_ALL = "All of them"


def economy_menu() -> None:
    """For the sidebar, under the Data menu."""
    with st.popover("Any economy…", icon=":material/public:", type="tertiary", key=_ROUNDS.key("economies")):
        economy_picker("sidebar")


def economy_picker(place: str, can_refresh: bool = False) -> None:
    """With `can_refresh`, a stored economy can be downloaded again, and all of them at once."""
    covered = covered_economies()
    labels = {economy.name: f"{economy.name} ({', '.join(other_names(economy))})" for economy in covered}
    if can_refresh:
        labels[_ALL] = f"{_ALL} ({len(covered)} economies, a few minutes)"
    key = _ROUNDS.key(f"economy_{place}")
    typed = st.selectbox(
        "Economy",
        list(labels),
        None,
        lambda name: labels.get(name, name),
        key,
        placeholder="Type a name or a code",
        accept_new_options=True,
        width=340,
    )
    chosen = []
    try:
        chosen = _economies(typed)
    except InputError as error:
        st.error(literal(str(error)))
    is_stored = len(chosen) == 1 and id_of(chosen[0]) in menu()
    name = literal(chosen[0].name) if len(chosen) == 1 else "them all" if chosen else "its outlook"
    with st.container(horizontal=True):
        _ROUNDS.button(
            f"get_economy_{place}",
            f"{'Open' if is_stored else 'Get'} {name}",
            partial(_open, key, is_stored),
            type="primary",
            icon=None if is_stored else ":material/cloud_download:",
            disabled=not chosen or is_busy(),
        )
        if is_stored and can_refresh:
            _ROUNDS.button(
                "refresh_economy", "Get newer data", partial(_open, key, False), disabled=is_busy()
            )
    st.caption(literal(TERMS))


def _economies(typed: str | None) -> list[Economy]:
    if typed is None:
        return []
    return covered_economies() if typed == _ALL else [economy_named(typed, covered_economies())]


def _open(key: str, is_stored: bool) -> None:
    """It reads the menu afresh, since a quick click can arrive together with a change to it."""
    try:
        chosen = _economies(st.session_state[key])
    except InputError:  # the picker shows it
        return
    if not chosen:
        return
    if is_stored and len(chosen) == 1 and id_of(chosen[0]) in menu():
        datasets.forecast_with(id_of(chosen[0]))
    else:
        start_download(partial(pull_economies, chosen))
    _ROUNDS.advance()
