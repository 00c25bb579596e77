"""Background workers for the dashboard, shared by all its browser sessions.

Short runs go first, one per session at a time. Long runs then take turns between sessions. Runs that
no session is looking at any more get only idle time, and are forgotten after a while; what they finished
stays cached. When nothing else is left, the cores fit what is likely to be asked for next.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Entry, Run, Task
from hsbqr_core.runs.cache import Cache, user_cache
from hsbqr_core.runs.idle import Guesses, IdleWork
from hsbqr_core.sampling.cores import CORES

_FORGET_SECONDS = 120
_PAUSE_SECONDS = 5


@dataclass
class _Job:
    waiting: deque[Task]
    is_short: bool
    wanted_at: float


class JobPool:
    def __init__(self, cache: Cache, cores: int = CORES) -> None:
        self._cache, self._cores = cache, cores
        self._lock = threading.Lock()
        self._jobs: dict[str, _Job] = {}  # by run key
        self._focus: dict[str, list[str]] = {}  # run keys by session; the next to be served comes first
        self._running: dict[str, str | None] = {}  # by task key: the session of a short task, else None
        self._failures: dict[str, str] = {}
        self._short_started_at = 0.0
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

    def settled(self, run: Run) -> int:
        """How many of the run's tasks have finished or failed."""
        return sum(task.key in self._failures or self._cache.read(task.key) is not None for task in run.tasks)

    def focus(self, session: str, runs: Sequence[Run]) -> None:
        """Work on `runs` for this session, in order, in place of whatever it asked for before."""
        missing = [deque(task for task in run.tasks if self._cache.read(task.key) is None) for run in runs]
        with self._lock:
            for run, tasks in zip(runs, missing, strict=True):
                self._jobs[run.key] = _Job(tasks, run.is_short, time.monotonic())
            self._focus[session] = [run.key for run in runs]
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
        for session, job in self._watched():
            if (
                job.is_short
                and session not in self._running.values()
                and self._count(short=True) <= self._cores
            ):
                self._start(job, session)
                self._short_started_at = time.monotonic()
        # A short task has all cores, so long ones pause for it, unless it turns out not to be short.
        slots = self._cores
        if self._count(short=True):
            slots = int(time.monotonic() - self._short_started_at > _PAUSE_SECONDS)
        while self._count(short=False) < slots and self._start_long():
            pass
        if self._running:
            self._idle.pause()
        else:
            self._idle.resume()

    def _watched(self) -> Iterator[tuple[str, _Job]]:
        for session, keys in list(self._focus.items()):
            yield from ((session, self._jobs[key]) for key in keys if key in self._jobs)

    def _count(self, short: bool) -> int:
        return sum((session is not None) == short for session in self._running.values())

    def _start_long(self) -> bool:
        for session, job in self._watched():
            if not job.is_short and self._start(job, None):
                self._focus[session] = self._focus.pop(session)
                return True
        left_behind = sorted(self._jobs.values(), key=lambda job: -job.wanted_at)
        return not self._count(short=True) and any(self._start(job, None) for job in left_behind)

    def _start(self, job: _Job, session: str | None) -> bool:
        while job.waiting:
            task = job.waiting.popleft()
            if task.key not in self._running and task.key not in self._failures:
                self._running[task.key] = session
                threads = 1 if session is None else self._cores
                threading.Thread(target=self._work, args=(task, threads), daemon=True).start()
                return True
        return False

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


def shared_pool() -> JobPool:
    with _SHARING:  # sessions that arrive together must not each make their own
        return _pool_for(user_cache())


_SHARING = threading.Lock()
_pool_for = lru_cache(maxsize=1)(JobPool)
