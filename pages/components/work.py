"""A page's side of the background workers: ask for results, and show progress until they come."""

import uuid
from collections.abc import Callable

import streamlit as st

from hsbqr_core.forecasting.work import Result, Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.likely_next import likely_runs
from hsbqr_core.runs.pool import shared_pool
from hsbqr_core.sources.stored import load_benchmark_data

# Every poll and redraw costs the browser time, on the cores that the sampler needs.
_SHORT_POLL_SECONDS, _LONG_POLL_SECONDS, _REDRAW_SECONDS = 0.25, 1.0, 3.0


class Work:
    """Lives for one pass of a page's script."""

    def __init__(self) -> None:
        self._pool = shared_pool()
        self._pool.anticipate(None)  # this pass gets the cores
        self._session = st.session_state.setdefault("session", uuid.uuid4().hex)
        self.pending: list[Run] = []
        self._headline: Run | None = None  # the first thing asked for, while it is not ready
        self._has_asked = False

    def get(self, run: Run[Result]) -> Result | None:
        """The result if it is ready. If not, it is queued, and the page runs again when it arrives."""
        self._pool.raise_failure(run)
        entries, is_first, self._has_asked = self._pool.entries(run), not self._has_asked, True
        if all(task.key in entries for task in run.tasks):
            return run.assemble(entries)
        if all(run.key != other.key for other in self.pending):
            self.pending.append(run)
        if is_first:  # it starts while the rest of the page is laid out
            self._headline = run
            self._focus()
        return None

    def preview(self, run: Run[Result], draw: Callable[[Result], None]) -> None:
        """Keep drawing an unfinished run from the entries that it has so far."""

        @st.fragment(run_every=_REDRAW_SECONDS)
        def redraw() -> None:
            draw(run.assemble(self._pool.entries(run)))

        redraw()

    def watch(self, shown: Sample | None = None) -> None:
        """Start what is pending, in place of this session's earlier wishes, and show a progress bar.

        After that, idle cores fit what is likely to follow the `shown` sample.
        """
        self._focus()
        if shown:
            self._pool.anticipate(lambda: likely_runs(shown, load_benchmark_data()))
        if self.pending:
            is_due = self._headline is not None and self._headline.is_short
            st.fragment(self._poll, run_every=_SHORT_POLL_SECONDS if is_due else _LONG_POLL_SECONDS)()

    def _focus(self) -> None:
        self._pool.focus(self._session, self.pending, self._headline)

    def _poll(self) -> None:
        settled = [self._pool.settled(run) for run in self.pending]
        if any(done == len(run.tasks) for done, run in zip(settled, self.pending, strict=True)):
            st.rerun()
        self._focus()
        run, done = min(zip(self.pending, settled, strict=True), key=lambda pair: not pair[0].is_short)
        count = "" if run.is_short else f": {done} of {len(run.tasks)}"
        more = f" ({len(self.pending) - 1} more to come)" if len(self.pending) > 1 else ""
        st.progress(done / len(run.tasks), f"{run.label}{count}{more}")
