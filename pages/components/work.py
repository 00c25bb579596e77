"""A page's side of the background workers: ask for results, and show progress until they come."""

import time
import uuid
from collections.abc import Callable

import streamlit as st

from hsbqr_core.forecasting.work import Result, Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.pool import shared_pool
from hsbqr_core.sources.stored import load_benchmark_data
from hsbqr_core.topics.meeting import runs_to_fit_ahead

# Every poll and redraw costs the browser time, on the cores that the sampler needs. So a poll that expects
# a result stays to wait for it, and results that come close together are drawn in one pass.
_SHORT_POLL_SECONDS, _LONG_POLL_SECONDS, _REDRAW_SECONDS = 0.25, 1.0, 4.0
_STAY_SECONDS, _GLANCE_SECONDS = 1.5, 0.025
_GATHER_FORECASTS_SECONDS, _GATHER_BACKTESTS_SECONDS = 3.0, 6.0


class Work:
    """Lives for one pass of a page's script."""

    def __init__(self) -> None:
        self._pool = shared_pool()
        self._pool.anticipate(None)  # this pass gets the cores
        self._session = st.session_state.setdefault("session", uuid.uuid4().hex)
        self.pending: list[Run] = []
        self._headline: Run | None = None  # the first thing asked for, while it is not ready
        self._has_asked = False
        self._drawn_at = 0.0
        self._left_at_last_poll: int | None = None

    def get(self, run: Run[Result]) -> Result | None:
        """The result if it is ready. If not, it is queued, and the page runs again when it arrives."""
        self._pool.raise_failure(run)
        entries, is_first, self._has_asked = self._pool.entries(run), not self._has_asked, True
        if all(task.key in entries for task in run.tasks):
            return run.assemble(entries)
        if is_first:
            self._headline = run
        if all(run.key != other.key for other in self.pending):
            self.pending.append(run)
            if len(self.pending) == 1:  # it starts while the rest of the page is laid out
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
            self._pool.anticipate(lambda: runs_to_fit_ahead(shown, load_benchmark_data()))
        if self.pending:
            self._drawn_at = time.monotonic()
            st.fragment(self._poll, run_every=_SHORT_POLL_SECONDS if self._short else _LONG_POLL_SECONDS)()

    @property
    def _short(self) -> list[Run]:
        return [run for run in self.pending if run.is_short]

    def _focus(self) -> None:
        self._pool.focus(self._session, self.pending, self._headline)

    def _poll(self) -> None:
        self._focus()
        before, left = self._left_at_last_poll, self._pool.count_left(self.pending)
        self._left_at_last_poll = left
        # The first poll is part of the page's pass, and the last page's figures stay up until that ends.
        is_expecting = before is not None and (self._short or left <= before - left)
        leave_at = time.monotonic() + (_STAY_SECONDS if is_expecting else 0)
        while not (is_due := self._is_worth_a_pass()) and time.monotonic() < leave_at:
            time.sleep(_GLANCE_SECONDS)
        if is_due:
            st.rerun()
        self._show_progress()

    def _is_worth_a_pass(self) -> bool:
        """With the headline, with all the forecasts, with everything, or after a while with any model's."""
        is_settled, awaited = self._pool.is_settled, self._short or self.pending
        if (self._headline and is_settled(self._headline)) or all(map(is_settled, awaited)):
            return True
        gather = _GATHER_FORECASTS_SECONDS if self._short else _GATHER_BACKTESTS_SECONDS
        is_time = time.monotonic() - self._drawn_at > gather
        return is_time and any(is_settled(run) for run in awaited if not _is_benchmark(run))

    def _show_progress(self) -> None:
        left = [run for run in self.pending if not self._pool.is_settled(run)] or self.pending
        run = min(left, key=lambda run: (not run.is_short, _is_benchmark(run)))
        done = len(run.tasks) - self._pool.count_left([run])
        count = "" if run.is_short else f": {done} of {len(run.tasks)}"
        more = f" ({len(left) - 1} more to come)" if len(left) > 1 else ""
        st.progress(done / len(run.tasks), f"{run.label}{count}{more}")


def _is_benchmark(run: Run) -> bool:
    return all(task.holds_gil for task in run.tasks)
