"""A slow browser reports once more on an uploader that the page has already emptied."""

import pytest
import streamlit as st

from pages.components.data_tabs import own_file, stored


@pytest.mark.parametrize(
    ("callback", "uploader", "counter"),
    [
        (stored._add_files, "published_files", "files_added"),
        (own_file._take_uploads, "own_files", "own_file_round"),
    ],
)
def test_its_late_report_undoes_nothing(callback, uploader, counter, monkeypatch):
    before = {counter: 1, f"{uploader}_0": [], f"{uploader}_1": [], "download": "running", "draft": "unsaved"}
    monkeypatch.setattr(st, "session_state", dict(before))
    callback(f"{uploader}_0")
    assert st.session_state == before
