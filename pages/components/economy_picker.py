"""Choosing an economy by name. One button opens it, and first downloads it if it is not stored."""

from functools import partial

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.economies import Economy, economy_named, other_names
from hsbqr_core.sources.publishers.world.publisher import TERMS
from hsbqr_core.sources.publishers.world.stored_economies import covered_economies, id_of, menu
from hsbqr_core.sources.pull_world import pull_economies
from pages.components import choices, datasets
from pages.components.display import literal
from pages.components.pull import is_busy, start_download
from pages.components.rounds import Rounds

_ROUNDS = Rounds("economy_picker")
_AWAITED = "economy_awaited"  # in the session: the id whose Outlook opens once it is the data in use
_ALL = "All of them"


def economy_menu() -> None:
    """For the sidebar, under the Data menu."""
    with st.popover("Any economy…", icon=":material/public:", type="tertiary", key=_ROUNDS.key("economies")):
        economy_picker(on_data_page=False)


def economy_picker(on_data_page: bool) -> None:
    """On the Data page it leads on to the Outlook, and can also download an economy again, or all of them."""
    if on_data_page and not is_busy() and st.session_state.pop(_AWAITED, "") == choices.stored()["data"]:
        st.switch_page("app.py", query_params=choices.stored())
    covered = covered_economies()
    labels = {economy.name: f"{economy.name} ({', '.join(other_names(economy))})" for economy in covered}
    if on_data_page:
        labels[_ALL] = f"{_ALL} ({len(covered)} economies)"
    key = _ROUNDS.key("economy_on_page" if on_data_page else "economy")
    row = st.container(horizontal=True, vertical_alignment="bottom")
    typed = row.selectbox(
        "Economy",
        list(labels),
        None,
        lambda name: labels.get(name, name),
        key,
        placeholder="Type a name or a code",
        accept_new_options=True,
        width=300,
    )
    chosen = []
    try:
        chosen = _economies(typed)
    except InputError as error:
        st.error(literal(str(error)))
    is_stored = len(chosen) == 1 and id_of(chosen[0]) in menu()
    label = "Get them all" if chosen else "Get its outlook"
    if len(chosen) == 1:
        label = f"{'Open' if is_stored else 'Get'} {literal(chosen[0].name)}"
    with row:
        _ROUNDS.button(
            f"get_{key}",
            label,
            partial(_open, key, is_stored, leads_on=on_data_page),
            type="primary",
            icon=None if is_stored else ":material/cloud_download:",
            disabled=not chosen or is_busy(),
        )
        if is_stored and on_data_page:
            again = partial(_open, key, is_stored=False, leads_on=False)
            _ROUNDS.button("refresh_economy", "Get newer data", again, disabled=is_busy())
    st.caption(literal(TERMS))


def _economies(typed: str | None) -> list[Economy]:
    if typed is None:
        return []
    return covered_economies() if typed == _ALL else [economy_named(typed, covered_economies())]


def _open(key: str, is_stored: bool, leads_on: bool) -> None:
    """It reads the menu afresh, since a quick click can arrive together with a change to it."""
    try:
        chosen = _economies(st.session_state[key])
    except InputError:  # the picker shows it
        return
    if not chosen:
        return
    if leads_on and len(chosen) == 1:
        st.session_state[_AWAITED] = id_of(chosen[0])
    if is_stored and len(chosen) == 1 and id_of(chosen[0]) in menu():
        datasets.forecast_with(id_of(chosen[0]))
    else:
        start_download(partial(pull_economies, chosen))
    _ROUNDS.advance()
