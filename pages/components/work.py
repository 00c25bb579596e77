"""A page's side of the background workers: ask for results, and show progress until they come."""

import uuid
from collections.abc import Callable
from functools import lru_cache

import streamlit as st

from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.pool import JobPool
from hsbqr_core.runs.work import Result, Run

_POLL_SECONDS = 0.3
_REDRAW_SECONDS = 1.5
_pool_for = lru_cache(maxsize=1)(JobPool)


class Work:
    """Lives for one pass of a page's script."""

    def __init__(self) -> None:
        self._pool = _pool_for(user_cache())
        self._session = st.session_state.setdefault("session", uuid.uuid4().hex)
        self.pending: list[Run] = []

    def get(self, run: Run[Result]) -> Result | None:
        """The result if it is ready. If not, it is queued, and the page runs again when it arrives."""
        self._pool.raise_failure(run)
        entries = self._pool.entries(run)
        if all(task.key in entries for task in run.tasks):
            return run.assemble(entries)
        if all(run.key != other.key for other in self.pending):
            self.pending.append(run)
        return None

    def preview(self, run: Run[Result], draw: Callable[[Result], None]) -> None:
        """Keep drawing an unfinished run from the entries that it has so far."""

        @st.fragment(run_every=_REDRAW_SECONDS)
        def redraw() -> None:
            draw(run.assemble(self._pool.entries(run)))

        redraw()

    def watch(self) -> None:
        """Start what is pending, in place of this session's earlier wishes, and show a progress bar."""
        self._pool.focus(self._session, self.pending)
        if self.pending:
            st.fragment(self._poll, run_every=_POLL_SECONDS)()

    def _poll(self) -> None:
        settled = [self._pool.settled(run) for run in self.pending]
        if any(done == len(run.tasks) for done, run in zip(settled, self.pending, strict=True)):
            st.rerun()
        self._pool.focus(self._session, self.pending)
        run, done = min(zip(self.pending, settled, strict=True), key=lambda pair: not pair[0].is_short)
        count = "" if run.is_short else f": {done} of {len(run.tasks)}"
        more = f" ({len(self.pending) - 1} more to come)" if len(self.pending) > 1 else ""
        st.progress(done / len(run.tasks), f"{run.label}{count}{more}")
