"""The files that this browser session is working on, with their corrections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from hsbqr_core.sources import saved
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import DETECT
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.revising import Revision
from hsbqr_core.sources.saved import UPLOAD, Saved
from pages.components import choices, datasets


@dataclass(frozen=True)
class Draft:
    revision: Revision
    source: Saved | None = None  # the saved data that it came from, and may replace
    is_changed: bool = True
    is_upload: bool = False  # whether the session's upload was made from it, and so follows it


def held() -> Draft | None:
    return st.session_state.get("draft")


def current() -> OwnData | None:
    draft = held()
    return draft.revision.data if draft else None


def saved_as() -> Saved | None:
    draft = held()
    return draft.source if draft else None


def is_saved() -> bool:
    draft = held()
    return draft is not None and not draft.is_changed and draft.source in saved.saved_sets().values()


def saved_by_another() -> Saved | None:
    """The saved data that have replaced the draft's source since it was opened."""
    source = saved_as()
    return saved.saved_since(source) if source else None


def is_ahead_of_forecast() -> bool:
    """Whether the forecast uses an earlier upload, or the draft's source without its changes."""
    draft, in_use = held(), choices.stored().get("data")
    if draft is None:
        return False
    if in_use == UPLOAD:
        upload = datasets.held_upload()
        data = draft.revision.data
        is_in_use = upload is not None and (upload.files, upload.options) == (data.files, data.options)
        return draft.is_changed and not is_in_use
    return draft.is_changed and draft.source is not None and draft.source.id == in_use


def dropped() -> Sequence[str]:
    """The series whose corrections the last change left without a use."""
    draft = held()
    return draft.revision.dropped if draft else ()


def start(files: Sequence[File]) -> None:
    st.session_state["draft"] = Draft(Revision(OwnData(files))) if files else None


def open_saved(source: Saved) -> None:
    st.session_state["draft"] = Draft(Revision(saved.opened(source, DETECT)), source, is_changed=False)


def change_files(replaced: Mapping[File, File | None], added: Sequence[File] = ()) -> None:
    if draft := held():
        _revise(draft, draft.revision.with_files(replaced, added))


def correct(**changes: Any) -> None:
    if draft := held():
        _revise(draft, draft.revision.corrected(**changes))


def forecast_with_it() -> None:
    draft: Draft = st.session_state["draft"]
    if draft.source and is_saved():
        datasets.forecast_with(draft.source.id)
        return
    st.session_state["draft"] = replace(draft, is_upload=True)
    datasets.hold_upload(draft.revision.data)
    datasets.forecast_with(UPLOAD)


def forecast_beside(economy: Panel) -> None:
    """Forecasts with the draft joined to a stored economy. The join does not follow later changes."""
    draft: Draft = st.session_state["draft"]
    data = draft.revision.data
    datasets.hold_upload(OwnData([economy, *data.files], data.options))
    st.session_state["draft"] = replace(draft, is_upload=False)
    datasets.forecast_with(UPLOAD)


def save(name: str) -> None:
    """Saves the draft, and forecasts with it."""
    draft: Draft = st.session_state["draft"]
    data, source = draft.revision.data, draft.source
    is_in_use = source is not None and source.id == saved.id_of(name) == choices.stored().get("data")
    before = (
        saved.opened(source, DETECT).reading.panel
        if source and is_in_use and not saved_by_another()
        else None
    )
    kept = saved.save_again(source, name, data) if source else saved.save(name, data)
    open_saved(kept)
    if not _is_same_forecast(before, data.panel):
        datasets.forecast_with(kept.id)


def _revise(draft: Draft, revision: Revision) -> None:
    st.session_state["draft"] = replace(draft, revision=revision, is_changed=True)
    upload, panel = datasets.held_upload(), revision.data.reading.panel
    if draft.is_upload and upload and panel:
        datasets.hold_upload(revision.data)
        if choices.stored().get("data") == UPLOAD and not _is_same_forecast(upload.panel, panel):
            datasets.forecast_with(UPLOAD)


def _is_same_forecast(before: Panel | None, after: Panel) -> bool:
    """Whether the settings, scenario and house view that were chosen for one panel suit the other."""
    return (
        before is not None
        and (before.default_target, before.target_form) == (after.default_target, after.target_form)
        and before.economy == after.economy
        and set(before.series) <= set(after.series)
    )
