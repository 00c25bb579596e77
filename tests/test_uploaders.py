"""A slow browser reports once more on an uploader that the page has already emptied."""

import pytest
import streamlit as st

from pages.components.data_tabs import stored, uploads


@pytest.mark.parametrize(
    ("rounds", "take"), [(stored._ROUNDS, stored._add_files), (uploads.ROUNDS, uploads._take_uploads)]
)
def test_its_late_report_undoes_nothing(rounds, take, monkeypatch):
    reports = []
    monkeypatch.setattr(st, "file_uploader", lambda *_, on_change, **__: reports.append(on_change))
    monkeypatch.setattr(
        st, "session_state", {"files_0": [], "files_1": [], "download": "running", "draft": "unsaved"}
    )
    rounds.uploader("files", "Files", take)
    rounds.advance()
    before = dict(st.session_state)
    reports[0]()
    assert st.session_state == before
