"""The ways that files come into the draft and leave it. None of them drops a choice unasked."""

from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import DETECT
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved import Saved, saved_sets
from pages.components import choices
from pages.components.data_tabs import draft
from pages.components.display import literal, warnings
from pages.components.rounds import Rounds

ROUNDS = Rounds("own_file_round")
_TYPES = ["csv", "tsv", "txt", "gz", "zip", "xlsx", "xlsm", "xls", "dta"]
_WAITING = (
    "files_waiting"  # in the session: dropped files whose use is not yet said, and what each may replace
)
_ADD = "add"


def ways_in() -> None:
    """The upload box, the menu of saved data, and the question about dropped files."""
    sets = {id: saved for id, saved in saved_sets().items() if not saved.problem}
    held, in_use = draft.held(), choices.stored().get("data", "")
    if "draft" not in st.session_state and in_use in sets:
        open_saved(sets[in_use])
    elif held and not held.is_changed and (newer := draft.saved_by_another()):
        _open(newer)
    with st.container(horizontal=True):
        ROUNDS.uploader(
            "own_files",
            "CSV, Excel or Stata files as you downloaded them; several are joined by date. "
            "Only this browser session sees them, unless you save them.",
            _take_uploads,
            type=_TYPES,
            accept_multiple_files=True,
        )
        if sets:
            source = draft.saved_as()
            in_hand = source.id if source and source.id in sets else None
            labels = choices.distinct({id: saved.label for id, saved in sets.items()})
            bound = choices.showing("saved", in_hand, lambda id: open_saved(sets.get(id)), labels.values())
            st.selectbox("Or work on saved data", list(sets), None, labels.__getitem__, width=260, **bound)
    warnings([st.session_state.pop("opening_problem", None)])
    if (data := draft.current()) and _WAITING in st.session_state:
        files, suggested = st.session_state[_WAITING]
        _ask_about(files, suggested, data)


def update_menu(data: OwnData) -> None:
    """Replace, add or remove one file."""
    with st.popover(
        "Update…",
        key=ROUNDS.key("update_popover"),
        help="Bring in a newer download, and keep your corrections.",
    ):
        actions = _actions(data, "Add a file")
        action = st.selectbox("What to do", list(actions), 0, actions.__getitem__, ROUNDS.key("action"))
        chosen = None if action == _ADD else data.files[int(action)]
        ROUNDS.uploader("newer_file", "Your corrections are kept.", partial(_take_newer, chosen), type=_TYPES)
        if chosen and data.files[1:]:
            ROUNDS.button(f"remove_{action}", "Remove that file instead", partial(_remove, chosen))


def open_saved(chosen: Saved | None) -> None:
    """Makes these saved data the draft, or for None empties it."""
    if chosen is None:
        draft.start([])
    else:
        _open(chosen)
    _settle()


def _open(chosen: Saved) -> None:
    try:
        draft.open_saved(chosen)
    except InputError as error:
        st.session_state["opening_problem"] = str(error)


def _actions(data: OwnData, adding: str) -> dict[str, str]:
    """By the position of the file to replace, or _ADD."""
    replacing = {str(at): f"Replace {file.bare_name}" for at, file in enumerate(data.files)}
    return choices.distinct(replacing | {_ADD: adding})


def _take_uploads(uploads: list[UploadedFile]) -> None:
    """The box forgets its files on a change of page, so the session keeps them and the box is emptied."""
    if not uploads:
        return
    ROUNDS.advance()
    waiting, _ = st.session_state.pop(_WAITING, ([], {}))
    files = list(dict.fromkeys([*waiting, *(File(file.name, file.getvalue()) for file in uploads)]))
    held = draft.held()
    if held is None or _is_nothing_to_lose(held.revision.data):
        draft.start(files)
        return
    files = [file for file in files if file not in held.revision.data.files]
    if not all(map(held.revision.only_adds_predictors, files)):
        st.session_state[_WAITING] = (files, held.revision.likeliest_replaced(files))
    elif files:
        draft.change_files({}, files)


def _is_nothing_to_lose(data: OwnData) -> bool:
    """Whether it is one refused file without corrections."""
    is_refused = data.reading.panel is None and not data.reading.series
    return is_refused and len(data.files) == 1 and data.options == DETECT


def _ask_about(files: list[File], suggested: dict[File, File], data: OwnData) -> None:
    held = data.files
    actions = _actions(data, "Add it to the others")
    with st.container(border=True):
        st.markdown("**What should happen with the files that you dropped?** Nothing has changed yet.")
        with st.container(horizontal=True):
            for number, file in enumerate(files):
                st.selectbox(
                    literal(file.bare_name),
                    list(actions),
                    held.index(suggested[file]) if suggested.get(file) in held else len(held),
                    actions.__getitem__,
                    ROUNDS.key(f"use_of_{number}"),
                    width=400,
                )
        warnings([st.session_state.pop("replacing_problem", None)])
        with st.container(horizontal=True):
            bring_in = partial(_bring_in, files, held)
            ROUNDS.button("bring_in", "Do that, and keep my choices", bring_in, type="primary")
            ROUNDS.button("afresh", "Start afresh with only the new", partial(_start, files))
            ROUNDS.button("cancel", "Cancel", _settle, type="tertiary")


def _bring_in(files: list[File], held: tuple[File, ...]) -> None:
    """It reads the menus afresh, since a quick click can arrive together with a change to one."""
    actions = {file: st.session_state[ROUNDS.key(f"use_of_{number}")] for number, file in enumerate(files)}
    replaced = {held[int(action)]: file for file, action in actions.items() if action != _ADD}
    added = [file for file, action in actions.items() if action == _ADD]
    if len(replaced) + len(added) < len(files):
        st.session_state["replacing_problem"] = "Two files cannot replace the same one. Change one of them."
        return
    draft.change_files(replaced, added)
    _settle()


def _start(files: list[File]) -> None:
    draft.start(files)
    _settle()


def _take_newer(replaced: File | None, upload: UploadedFile | None) -> None:
    if upload is None:
        return
    file = File(upload.name, upload.getvalue())
    if replaced:
        draft.change_files({replaced: file})
    else:
        draft.change_files({}, [file])
    ROUNDS.advance()


def _remove(file: File) -> None:
    draft.change_files({file: None})
    ROUNDS.advance()


def _settle() -> None:
    """Closes the question, the menus and the upload box."""
    st.session_state.pop(_WAITING, None)
    ROUNDS.advance()
