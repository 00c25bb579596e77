"""Published data: download it, add it by hand, and see what is stored."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.archives import MAX_ARCHIVE_BYTES
from hsbqr_core.sources.inventory import Item, remove_item, stored_items, stored_problems
from hsbqr_core.sources.publishers.base import EURO_AREA, REAL_TIME
from hsbqr_core.sources.publishers.euro_area import TERMS
from hsbqr_core.sources.stored import stored_panels
from pages.components import choices, datasets
from pages.components.display import notes, show_table, warnings
from pages.components.economy_picker import economy_picker
from pages.components.frame import View
from pages.components.pull import is_busy, pull_button, show_results, start_adding, vintage_form
from pages.components.rounds import Rounds

_ROUNDS = Rounds("files_added")
_REMOVALS = Rounds("removals")


def draw(view: View) -> None:
    show_results()
    _offers()
    left, right = st.columns([2, 3], gap="large")
    with left:
        _ROUNDS.uploader(
            "published_files",
            "Or add files that you downloaded, or ZIPs of them",
            _add_files,
            accept_multiple_files=True,
            disabled=is_busy(),
            max_upload_size=MAX_ARCHIVE_BYTES // 2**20,
            help="They are recognised by content and stored for everyone who uses this dashboard.",
        )
        vintage_form()
    with right:
        _inventory()


def _offers() -> None:
    with st.container(border=True):
        economy_picker(on_data_page=True)
    today, past, euro = st.columns(3, border=True)
    with today:
        pull_button()
        st.caption(
            "Today's US data, with FRED-MD for the monthly news and the NFCI, from the Federal Reserve "
            "banks. Nothing is fetched until you ask."
        )
    with past:
        pull_button(False, REAL_TIME, "Get the real-time archives")
        st.caption(
            "US data as published in each month since 1999, for past outlooks and a track record without "
            "hindsight. About 90 MB."
        )
    with euro:
        pull_button(False, EURO_AREA, "Get the euro area")
        st.caption(TERMS)


def _inventory() -> None:
    items = stored_items()
    rows = [(item.label, item.span, item.stored_on or "–") for item in items]
    table = pd.DataFrame(rows, columns=["Data", "Covers", "Stored on"])
    show_table("What is stored", table, table)
    warnings([*stored_problems(), st.session_state.pop("removal_problem", None)])
    if removable := [item for item in items if item.files]:
        _removal(removable)


def _removal(items: list[Item]) -> None:
    """Nothing is chosen beforehand, and each button is one item's, so no click can reach another item."""
    by_file = {str(item.files[0]): item for item in items}
    labels = choices.distinct(
        {file: f"{item.label}, {item.span}" if item.span else item.label for file, item in by_file.items()}
        | {file: f"{item.id} (unreadable)" for file, item in by_file.items() if item.problem}
    )
    with st.popover("Remove…", key=_REMOVALS.key("removal")):
        chosen = st.selectbox(
            "Data to remove", list(labels), None, labels.__getitem__, _REMOVALS.key("to_remove"), width=420
        )
        notes(["They will be gone for good, for everyone who uses this dashboard."])
        remove = partial(_remove, by_file.get(chosen or ""))
        _REMOVALS.button(f"remove_{chosen}", "Remove it", remove, disabled=chosen is None)


def _add_files(uploads: list[UploadedFile]) -> None:
    start_adding([(file.getvalue(), file.name) for file in uploads])
    _ROUNDS.advance()


def _remove(item: Item | None) -> None:
    if item is None:
        return
    _REMOVALS.advance()
    try:
        remove_item(item)
    except InputError as error:
        st.session_state["removal_problem"] = str(error)
    st.session_state["download_results"] = []
    chosen = choices.stored().get("data")
    if chosen and chosen not in datasets.on_offer():
        datasets.switch_to(next(iter(stored_panels())))
