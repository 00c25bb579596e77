"""Downloading in the background, so that a click or a change of page does not cut it off."""

import threading
from concurrent.futures import Future

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.load import stored_panels
from hsbqr_core.sources.remote.pull import SOURCES, Outcome, pull
from hsbqr_core.sources.store import FRED_QD
from hsbqr_core.sources.vintages import parse_vintage
from pages.components import datasets
from pages.components.display import literal


class _Download:
    def __init__(self, vintage: str | None) -> None:
        self.vintage, self.progress = vintage, (0.0, "Connecting")
        self.outcomes: Future[list[Outcome]] = Future()
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        try:
            self.outcomes.set_result(
                pull([FRED_QD] if self.vintage else list(SOURCES), self.vintage, self._report)
            )
        except Exception as error:  # raised again in the page's thread
            self.outcomes.set_exception(error)

    def _report(self, done: int, total: int, label: str) -> None:
        self.progress = done / total, f"Fetching {label} ({done + 1} of {total})"


def pull_button(primary: bool = True) -> None:
    st.button(
        "Get FRED-QD and the SPF",
        icon=":material/cloud_download:",
        type="primary" if primary else "secondary",
        help="Downloads the newest FRED-QD, the SPF and the NFCI from their publishers. No key is needed.",
        on_click=_start,
        disabled="download" in st.session_state,
    )


def vintage_form() -> None:
    with st.form("vintage", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("An earlier vintage of FRED-QD", placeholder="2020-05", key="vintage_wanted", width=220)
        st.form_submit_button(
            "Get this vintage", on_click=_start_vintage, disabled="download" in st.session_state
        )


def settle_download() -> None:
    """Once a download ends, switch to what it brought. Call before the sidebar is drawn."""
    download = st.session_state.get("download")
    if download is None or not download.outcomes.done():
        return
    del st.session_state["download"]
    try:
        outcomes = download.outcomes.result()
    except (InputError, OSError) as error:
        st.session_state["download_faults"] = [str(error)]
        return
    st.session_state["download_faults"] = [outcome.message for outcome in outcomes if not outcome.ok]
    if stored := [outcome.message for outcome in outcomes if outcome.ok]:
        st.toast(literal(" ".join(stored)))
    if any(outcome.ok and outcome.source == FRED_QD for outcome in outcomes):
        datasets.switch_to(download.vintage or next(iter(stored_panels())))


def show_download() -> None:
    """Its progress or its failures, on whichever page the user is by now."""
    if "download" in st.session_state:
        _show_progress()
    if faults := st.session_state.get("download_faults"):
        st.error("\n\n".join(map(literal, faults)))
        st.button("Dismiss", on_click=st.session_state.pop, args=["download_faults", None])


@st.fragment(run_every=0.3)
def _show_progress() -> None:
    download = st.session_state.get("download")
    if download is None or download.outcomes.done():
        st.rerun()
    st.progress(*download.progress)


def _start(vintage: str | None = None) -> None:
    st.session_state["download"], st.session_state["download_faults"] = _Download(vintage), []


def _start_vintage() -> None:
    try:
        _start(parse_vintage(st.session_state["vintage_wanted"]))
    except InputError as error:
        st.session_state["download_faults"] = [str(error)]
