"""Downloading and storing in the background, so that a click or a change of page does not cut it off."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.adding import Receipt, add_file
from hsbqr_core.sources.fetch import Progress
from hsbqr_core.sources.publishers.base import STANDARD, UnusedFileError
from hsbqr_core.sources.publishers.st_louis import FRED_QD, parse_vintage
from hsbqr_core.sources.publishers.world.stored_economies import economies_in, id_of
from hsbqr_core.sources.publishers.world.tables import SHELF as WORLD_SHELF
from hsbqr_core.sources.pull import PullResult, pull, sources_of
from hsbqr_core.sources.stored import stored_panels
from pages.components import datasets
from pages.components.display import literal

Work = Callable[[Progress], list[PullResult]]


class _Download:
    def __init__(self, work: Work) -> None:
        self.progress = (0.0, "Starting")
        self.outcomes: Future[list[PullResult]] = Future()
        threading.Thread(target=self._run, args=[work], daemon=True).start()

    def _run(self, work: Work) -> None:
        try:
            self.outcomes.set_result(work(self._report))
        except Exception as error:  # raised again in the page's thread
            self.outcomes.set_exception(error)

    def _report(self, what: str, done: int, total: int) -> None:
        self.progress = done / total, literal(f"{what} ({min(done + 1, total)} of {total})")


def is_busy() -> bool:
    return "download" in st.session_state


def pull_button(primary: bool = True, kind: str = STANDARD, label: str = "Get FRED-QD and the SPF") -> None:
    st.button(
        label,
        icon=":material/cloud_download:",
        type="primary" if primary else "secondary",
        help="Downloads from the publishers. No key is needed.",
        on_click=start_download,
        args=[partial(pull, sources_of(kind), None)],
        disabled=is_busy(),
    )


def vintage_form() -> None:
    with st.form("vintage", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("An earlier vintage of FRED-QD", placeholder="2020-05", key="vintage_wanted", width=190)
        st.form_submit_button("Get this vintage", on_click=_start_vintage, disabled=is_busy())


def start_adding(files: list[tuple[bytes, str]]) -> None:
    start_download(partial(_add, files))


def settle_download() -> None:
    """Once a download ends, switch to what it brought. Call before the sidebar is drawn."""
    download = st.session_state.get("download")
    if download is not None and download.outcomes.done():
        _take_results(download)
        # Last, since a newer pass may cut this one off at any step, and must then find the results again.
        st.session_state.pop("download", None)


def _take_results(download: _Download) -> None:
    try:
        outcomes = download.outcomes.result()
    except (InputError, OSError) as error:
        st.session_state["download_faults"] = [str(error)]
        return
    st.session_state["download_faults"] = [outcome.message for outcome in outcomes if not outcome.ok]
    st.session_state["download_results"] = [
        outcome.message for outcome in outcomes if outcome.ok and outcome.message
    ]
    st.session_state["download_warnings"] = [outcome.warning for outcome in outcomes if outcome.warning]
    entries = [entry for outcome in outcomes for entry in outcome.receipt.entries]
    for notice in Receipt(entries).notices:  # on whichever page the user is by now
        st.toast(literal(notice), duration="long")
    brought = {entry.id for entry in entries if not entry.shelf.collection}
    pulled = economies_in(entry.id for entry in entries if entry.shelf == WORLD_SHELF)
    if panel := next((id for id in stored_panels() if id in brought), None):
        datasets.switch_to(panel)
    elif len(pulled) == 1:
        datasets.forecast_with(id_of(pulled[0]))


def show_download() -> None:
    """Its progress or its failures, on whichever page the user is by now."""
    if is_busy():
        _show_progress()
    for name, box in (("download_faults", st.error), ("download_warnings", st.warning)):
        if lines := st.session_state.get(name):
            box("\n\n".join(map(literal, lines)))
            st.button("Dismiss", key=f"dismiss_{name}", on_click=st.session_state.pop, args=[name, None])


def show_results() -> None:
    if results := st.session_state.get("download_results"):
        st.success("  \n".join(map(literal, results)))


@st.fragment(run_every=0.3)
def _show_progress() -> None:
    download = st.session_state.get("download")
    if download is None or download.outcomes.done():
        st.rerun()
    st.progress(*download.progress)


def start_download(work: Work) -> None:
    """Runs `work` in the background. `settle_download` takes its results."""
    st.session_state.update(
        download=_Download(work), download_faults=[], download_warnings=[], download_results=[]
    )


def _start_vintage() -> None:
    try:
        start_download(partial(pull, [FRED_QD.name], parse_vintage(st.session_state["vintage_wanted"])))
    except InputError as error:
        st.session_state["download_faults"] = [str(error)]


def _add(files: list[tuple[bytes, str]], progress: Progress) -> list[PullResult]:
    total = Receipt()
    unused = ""
    for done, (content, name) in enumerate(files):
        progress(f"Storing {name}", done, len(files))
        try:
            total.extend(add_file(content, name, progress=progress))
        except UnusedFileError as error:
            total.remarks.append(f"{name} was passed over.")
            unused = str(error)
        except InputError as error:
            total.problems.append(f"{name}: {error}")
    failures = [PullResult(False, problem, Receipt()) for problem in total.problems]
    if not total.entries:
        return failures or [PullResult(False, f"Nothing was stored. {unused}", total)]
    words = [f"Stored {total.stored}.", *total.notices, unused]
    return [PullResult(True, " ".join(words).strip(), total), *failures]
