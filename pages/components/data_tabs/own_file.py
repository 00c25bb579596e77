"""A user's own files: upload them, see what was understood, correct that, and keep it all."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from hsbqr_core.errors import InputError
from hsbqr_core.sources import saved
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.wording.card import series_overview
from pages.components import choices, datasets
from pages.components.data_tabs import card, corrections, draft
from pages.components.display import literal, notes, show_grid, warnings
from pages.components.frame import View
from pages.components.rounds import Rounds

_ROUNDS = Rounds("own_file_round")
_TYPES = ["csv", "tsv", "txt", "gz", "zip", "xlsx", "xlsm", "xls", "dta"]
_WHO_SEES = (
    "Saving writes the files and your corrections to the computer that runs hsbqr. Everyone who can open "
    "this dashboard can then see, replace and remove them."
)


def draw(view: View) -> None:
    _ways_in()
    data = draft.current()
    if data is None:
        return
    found = data.reading
    _outcome(data)
    if lost := draft.dropped():
        warnings(
            [f"Your choices for {listing(lost)} were dropped, since the data no longer have such a series."]
        )
    if found.panel is not None:
        card.show_card(found.panel)
    corrections.what_to_forecast(found, data.options)
    card.target_fields(data.options)
    if found.panel is not None:
        show_grid("What was understood", series_overview(found.panel, found.reasons))
    if found.asked != ("country",):
        corrections.series_choices(found, data.options)
        corrections.filters(found, data.options)
        corrections.how_to_read(found, data.options)
    notes(found.panel.notes if found.panel else ())
    if found.first_rows:
        with st.expander("The first rows, as they stand in the file", expanded=found.panel is None):
            st.dataframe(
                pd.DataFrame(found.first_rows).rename(columns=lambda at: str(at + 1)), hide_index=True
            )


def _ways_in() -> None:
    sets = {id: each for id, each in saved.saved_sets().items() if not each.problem}
    in_use = choices.stored().get("data", "")
    if "draft" not in st.session_state and in_use in sets:
        _open(sets[in_use])
    with st.container(horizontal=True):
        _ROUNDS.uploader(
            "own_files",
            "CSV, Excel or Stata files as you downloaded them; several are joined by date. "
            "Only this browser session sees them, unless you save them.",
            _take_uploads,
            type=_TYPES,
            accept_multiple_files=True,
        )
        if sets:
            source = draft.saved_as()
            st.session_state["saved_in_hand"] = source.id if source and source.id in sets else None
            st.selectbox(
                "Or work on saved data",
                list(sets),
                None,
                lambda id: sets[id].label,
                key="saved_in_hand",
                on_change=lambda: _open(sets.get(st.session_state["saved_in_hand"])),
                width=220,
            )
    warnings([st.session_state.pop("opening_problem", None)])


def _outcome(data: OwnData) -> None:
    panel, source = data.reading.panel, draft.saved_as()
    is_saved = draft.is_saved()
    with st.container(horizontal=True, vertical_alignment="center"):
        if panel is None:
            st.error(literal(data.reading.problem or ""))
        else:
            quarters = panel.values.index
            read = (
                f"Read {panel.values.shape[1]} series, {quarters[0]} to {quarters[-1]}, from {panel.label}."
            )
            kept = (
                f" Saved as `{source.id}`."
                if source and is_saved
                else " The changes are not saved." * bool(source)
            )
            st.success(literal(read + kept))
            if st.button(f"Forecast with {'these files' if data.files[1:] else 'this file'}", type="primary"):
                if source and is_saved:
                    datasets.switch_to(source.id)
                else:
                    datasets.use_upload(data)
                st.switch_page("app.py", query_params=choices.stored())
            _save_form(data)
        _replace_form(data)


def _save_form(data: OwnData) -> None:
    source = draft.saved_as()
    with st.popover("Save…", key=_ROUNDS.key("save_popover")), st.form("save", border=False):
        key = _ROUNDS.key(f"name_to_save_{source and source.id}")  # other data must not inherit a typed name
        st.text_input("Name", source.label if source else "", max_chars=40, key=key)
        st.caption(_WHO_SEES)
        st.form_submit_button("Save for everyone here", on_click=_save, args=[data, key])
        if problem := st.session_state.pop("saving_problem", None):
            st.error(literal(problem))


def _replace_form(data: OwnData) -> None:
    with st.popover(
        "Update…",
        key=_ROUNDS.key("update_popover"),
        help="Bring in a newer download, and keep your corrections.",
    ):
        actions = [f"Replace {file.bare_name}" for file in data.files] + ["Add a file"]
        at = st.selectbox("What to do", range(len(actions)), format_func=actions.__getitem__)
        take = partial(_take_newer, data, at)
        _ROUNDS.uploader("newer_file", "Your corrections are kept.", take, type=_TYPES)
        if data.files[1:] and at < len(data.files):
            st.button("Remove that file instead", on_click=_replace, args=[data, at, []])


def _take_uploads(uploads: list[UploadedFile]) -> None:
    """The uploader forgets its files on a change of page, so the session keeps them."""
    files = [File(each.name, each.getvalue()) for each in uploads]
    data = draft.current()
    if data and set(data.files) & set(files):
        draft.change_files(files)
    else:
        draft.start(files)


def _take_newer(data: OwnData, at: int, upload: UploadedFile | None) -> None:
    if upload:
        _replace(data, at, [File(upload.name, upload.getvalue())])


def _replace(data: OwnData, at: int, new: list[File]) -> None:
    draft.change_files([*data.files[:at], *new, *data.files[at + 1 :]])
    _ROUNDS.advance()


def _open(chosen: saved.Saved | None) -> None:
    if chosen is None:
        draft.start([])
        return
    try:
        draft.open_saved(chosen)
    except InputError as error:
        st.session_state["opening_problem"] = str(error)
    _ROUNDS.advance()


def _save(data: OwnData, key: str) -> None:
    name, source = st.session_state[key], draft.saved_as()
    try:
        kept = saved.save(name, data, overwrite=source is not None and source.id == saved.id_of(name))
    except InputError as error:
        st.session_state["saving_problem"] = str(error)
        return
    _open(kept)
    if choices.stored().get("data") != kept.id:
        datasets.switch_to(kept.id)
