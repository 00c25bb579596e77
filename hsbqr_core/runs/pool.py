"""Background workers for the dashboard, shared by all its browser sessions.

Anyone's headline goes first, then everyone's other forecasts, then the backtests, in turns between sessions.
While only one session waits, one task of its backtests runs beside its other forecasts.
Runs that no session is looking at any more get only idle time, and are forgotten after a while; what they
finished stays cached. When nothing else is left, the cores fit what is likely to be asked for next.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Entry, Run, Task
from hsbqr_core.runs.cache import Cache, user_cache
from hsbqr_core.runs.idle import Guesses, IdleWork
from hsbqr_core.sampling.threads import CORES

_FORGET_SECONDS = 120
_PAUSE_SECONDS = 5
_WAITING_THEIR_TURN = 2  # a backtest's tasks beyond the cores, since some wait to summarise their draws


class _Urgency(IntEnum):
    HEADLINE, FORECAST, BACKTEST = range(3)


@dataclass
class _Job:
    waiting: deque[Task]
    wanted_at: float


class JobPool:
    def __init__(self, cache: Cache, cores: int = CORES) -> None:
        self._cache, self._cores = cache, cores
        self._lock = threading.Lock()
        self._jobs: dict[str, _Job] = {}  # by run key
        self._focus: dict[str, dict[str, _Urgency]] = {}  # by session, in turn, and by run key
        self._running: dict[str, tuple[_Urgency, float]] = {}  # by task key, with its start
        self._gil_holder = ""  # the key of the last backtest task started that holds the GIL
        self._failures: dict[str, str] = {}
        self._idle = IdleWork(cache, cores)

    def entries(self, run: Run) -> dict[str, Entry]:
        """What is finished so far."""
        return self._cache.read_all(run.tasks)

    def raise_failure(self, run: Run) -> None:
        """A failure is raised once, so that asking again retries the task."""
        with self._lock:
            failures = [self._failures.pop(task.key) for task in run.tasks if task.key in self._failures]
        if failures:
            raise InputError(failures[0])

    def is_settled(self, run: Run) -> bool:
        """Whether all its tasks have finished or failed."""
        return all(map(self._has_ended, reversed(run.tasks)))  # the last to start tells soonest

    def count_left(self, runs: Sequence[Run]) -> int:
        """How many of their tasks have neither finished nor failed."""
        return sum(not self._has_ended(task) for run in runs for task in run.tasks)

    def _has_ended(self, task: Task) -> bool:
        return task.key in self._failures or self._cache.read(task.key) is not None

    def focus(self, session: str, runs: Sequence[Run], headline: Run | None = None) -> None:
        """Work on `runs` for this session, in order, in place of whatever it asked for before.

        `headline` is the one without which its page shows no number.
        """
        missing = [deque(task for task in run.tasks if self._cache.read(task.key) is None) for run in runs]
        with self._lock:
            for run, tasks in zip(runs, missing, strict=True):
                self._jobs[run.key] = _Job(tasks, time.monotonic())
            self._focus[session] = {run.key: _urgency(run, run is headline) for run in runs}
            self._dispatch()

    def anticipate(self, guesses: Guesses | None) -> None:
        """Give idle time to these runs, in place of any earlier guesses."""
        with self._lock:
            self._idle.guess(guesses)
            self._dispatch()

    def _dispatch(self) -> None:
        """Start every task that may start now. Call with the lock held."""
        oldest = time.monotonic() - _FORGET_SECONDS
        self._jobs = {key: job for key, job in self._jobs.items() if job.waiting and job.wanted_at > oldest}
        self._focus = {session: keys for session, keys in self._focus.items() if self._jobs.keys() & keys}
        for urgency in _Urgency:
            while self._has_room(urgency) and self._start_next(urgency):
                pass
        self._start_beside_forecasts()
        if self._running:
            self._idle.pause()
        else:
            self._idle.resume()

    def _has_room(self, urgency: _Urgency) -> bool:
        """Less urgent fits are not waited for. A forecast has every core, unless it turns out to be slow."""
        rivals = [(own, started) for own, started in self._running.values() if own <= urgency]
        recent = time.monotonic() - _PAUSE_SECONDS
        is_held_back = any(own < urgency and started > recent for own, started in rivals)
        takes_turns = urgency == _Urgency.BACKTEST and self._cores > 1
        room = self._cores + (_WAITING_THEIR_TURN if takes_turns else 0)
        return not is_held_back and sum(own == urgency for own, _ in rivals) < room

    def _start_next(self, urgency: _Urgency) -> bool:
        for session, keys in self._focus.items():
            jobs = (self._jobs[key] for key in keys if keys[key] == urgency and key in self._jobs)
            if any(self._start(job, urgency) for job in jobs):
                if urgency == _Urgency.BACKTEST:  # half a forecast is of no use, so those take no turns
                    self._focus[session] = self._focus.pop(session)
                return True
        left_behind = sorted(self._jobs.values(), key=lambda job: -job.wanted_at)
        return urgency == _Urgency.BACKTEST and any(self._start(job, urgency) for job in left_behind)

    def _start_beside_forecasts(self) -> None:
        """Backtests queue for the GIL, which forecasts leave free. So one of their tasks need not wait."""
        only_forecasts_run = all(urgency == _Urgency.FORECAST for urgency, _ in self._running.values())
        delays_nobody_else = len(self._focus) == 1
        if self._cores > 1 and only_forecasts_run and delays_nobody_else:
            for key in self._wanted(_Urgency.BACKTEST):
                if self._start(self._jobs[key], _Urgency.BACKTEST):
                    return

    def _wanted(self, urgency: _Urgency) -> list[str]:
        """The keys of the unfinished runs that some session wants so urgently."""
        wanted = {key for keys in self._focus.values() for key in keys if keys[key] == urgency}
        return [key for key in self._jobs if key in wanted]

    def _start(self, job: _Job, urgency: _Urgency) -> bool:
        while job.waiting:
            needs_turn = job.waiting[0].holds_gil and urgency == _Urgency.BACKTEST
            if needs_turn and self._gil_holder in self._running:
                return False  # a second one would only wait for the first, while a sampler could run
            task = job.waiting.popleft()
            if task.key not in self._running and task.key not in self._failures:
                self._running[task.key] = urgency, time.monotonic()
                if needs_turn:
                    self._gil_holder = task.key
                threads = self._threads_for(urgency)
                threading.Thread(target=self._work, args=(task, threads), daemon=True).start()
                return True
        return False

    def _threads_for(self, urgency: _Urgency) -> int:
        """A queue of forecasts fills the cores anyway, and more threads would slow the drawing of pages."""
        if urgency != _Urgency.FORECAST:
            return self._cores if urgency == _Urgency.HEADLINE else 1
        queued = sum(len(self._jobs[key].waiting) for key in self._wanted(urgency))
        return 1 if queued > 2 * self._cores else self._cores

    def _work(self, task: Task, threads: int) -> None:
        failure = None
        try:
            if self._cache.read(task.key) is None:  # another run may have shared this task
                self._cache.write(task.key, task.compute(threads))
        except InputError as error:
            failure = str(error)
        except Exception as error:
            logging.getLogger("hsbqr").exception("A fit failed")
            failure = f"A fit failed ({type(error).__name__}: {error}). Try other settings or another seed."
        with self._lock:
            del self._running[task.key]
            if failure:
                self._failures[task.key] = failure
            self._dispatch()


def _urgency(run: Run, is_headline: bool) -> _Urgency:
    return _Urgency.BACKTEST if not run.is_short else _Urgency.HEADLINE if is_headline else _Urgency.FORECAST


def shared_pool() -> JobPool:
    """The one pool of this process."""
    with _SHARING:  # sessions that arrive together must not each make their own
        return _pool_for(user_cache())


_SHARING = threading.Lock()
_pool_for = lru_cache(maxsize=1)(JobPool)
