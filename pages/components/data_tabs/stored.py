"""Published data: download it, add it by hand, and see what is stored."""

import pandas as pd
import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.inventory import Item, add_file, remove_item, stored_items
from hsbqr_core.sources.load import stored_panels
from hsbqr_core.sources.publishers.bundled import BUNDLED
from hsbqr_core.sources.store import FRED_QD
from pages.components import choices, datasets
from pages.components.display import literal, show_table, warnings
from pages.components.frame import View
from pages.components.pull import pull_button, vintage_form


def draw(view: View) -> None:
    left, right = st.columns([2, 3], gap="large")
    with left:
        pull_button()
        st.caption("From the St. Louis and Philadelphia Feds. Nothing is fetched until you ask.")
        vintage_form()
        st.file_uploader(
            "Or add FRED-QD, SPF or NFCI files that you downloaded",
            accept_multiple_files=True,
            key=_uploader_key(),
            on_change=_add_files,
            help="They are recognised by content and stored for everyone who uses this dashboard.",
        )
        for show, message in st.session_state.get("added_files", []):
            show(literal(message))
    with right:
        items = stored_items()
        rows = [(item.label, item.span, item.stored_on or "–") for item in items]
        table = pd.DataFrame(rows, columns=["Data", "Quarters", "Stored on"])
        show_table("What is stored", table, table)
        warnings(item.problem for item in items)
        if removable := [item for item in items if item.kind != BUNDLED]:
            with st.popover("Remove…"):
                item = st.selectbox(
                    "Data to remove", removable, format_func=lambda item: f"{item.label} ({item.id})"
                )
                st.button("Remove it", on_click=_remove, args=[item])


def _uploader_key() -> str:
    """A new key empties the uploader."""
    return f"published_files_{st.session_state.get('files_added', 0)}"


def _add_files() -> None:
    messages = []
    for file in st.session_state[_uploader_key()]:
        try:
            dataset = add_file(file.getvalue(), file.name)
        except InputError as error:
            messages.append((st.error, f"{file.name}: {error}"))
            continue
        messages.append((st.success, f"Stored {dataset.label}, {dataset.span}."))
        if dataset.kind == FRED_QD:
            datasets.switch_to(dataset.id)
    st.session_state["added_files"] = messages
    st.session_state["files_added"] = st.session_state.get("files_added", 0) + 1


def _remove(item: Item) -> None:
    remove_item(item)
    if choices.stored().get("data") == item.id:
        datasets.switch_to(next(iter(stored_panels())))
