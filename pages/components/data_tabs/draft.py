"""The files that this browser session is working on, with their corrections."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import DETECT, OF_THE_TARGET
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved import Saved, opened, saved_sets

# Each correction, and those that it makes meaningless.
_RESETS = {
    "sheet": ("date_column", "country"),
    "country": ("title",),
    "target": OF_THE_TARGET,
    "target_form": ("target_unit",),
    "target_unit": ("target_form",),
}


def current() -> OwnData | None:
    return st.session_state.get("draft")


def saved_as() -> Saved | None:
    """The saved data that the draft came from, and may replace."""
    return st.session_state.get("draft_source")


def is_saved() -> bool:
    source = saved_as()
    return source is not None and source in saved_sets().values() and not st.session_state["draft_changed"]


def dropped() -> list[str]:
    """The series whose corrections the last change left without a use."""
    return st.session_state.get("draft_dropped", [])


def start(files: Sequence[File]) -> None:
    st.session_state["draft_source"] = None
    _hold(OwnData(files) if files else None)


def open_saved(saved: Saved) -> None:
    st.session_state.update(
        draft=opened(saved, DETECT), draft_source=saved, draft_dropped=[], draft_changed=False
    )


def change_files(files: Sequence[File]) -> None:
    _hold(st.session_state["draft"].with_files(files))


def _hold(data: OwnData | None) -> None:
    data, lost = data.without_stale_choices() if data else (None, [])
    st.session_state.update(draft=data, draft_dropped=lost, draft_changed=True)


def correct(**changes: Any) -> None:
    data: OwnData = st.session_state["draft"]
    resets: dict[str, Any] = {other: None for name in changes for other in _RESETS.get(name, ())}
    _hold(OwnData(data.files, replace(data.options, **resets | changes)))
