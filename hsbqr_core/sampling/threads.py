"""Sharing the cores between fits, and stopping fits: after Ctrl-C, or to make way for more urgent work."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
_this_thread = threading.local()
_WAKE_SECONDS = 0.2  # Windows delivers Ctrl-C only between waits
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_turn, _next_in_line = threading.Lock(), threading.Lock()


class Stopped(Exception):
    """The fit's result is no longer wanted."""


def stop_if_asked() -> None:
    """The samplers call this many times a second."""
    if any(signal.is_set() for signal in _signals()):
        raise Stopped


@contextmanager
def stopped_by(*signals: threading.Event) -> Iterator[None]:
    """Fits in this block, and in the threads that they start, raise `Stopped` once a signal is set."""
    outer = _signals()
    _this_thread.signals = (*outer, *signals)
    try:
        yield
    finally:
        _this_thread.signals = outer


@contextmanager
def in_turn(forecasts: int) -> Iterator[None]:
    """For the Python of a task with so many forecasts. A single one may be a headline, and goes at once.

    Two threads of small NumPy calls pass the GIL to and fro at each, and take longer than they would in turn.
    """
    if forecasts == 1:
        yield
        return
    with _next_in_line:  # or a thread that comes straight back would take every turn
        _turn.acquire()
    try:
        yield
    finally:
        _turn.release()


def in_threads(
    work: Callable[[Item], Result], items: Sequence[Item], count: int
) -> Generator[tuple[Item, Result], None, None]:
    """Each item with its result, as it ends. The threads stop with the iteration, and never delay exit."""
    waiting, left, inherited = deque(items), threading.Event(), _signals()
    ended: SimpleQueue[tuple[Item, Any, BaseException | None]] = SimpleQueue()

    def serve() -> None:
        with stopped_by(left, *inherited), suppress(IndexError):  # nothing is waiting any more
            while not left.is_set():
                item = waiting.popleft()
                try:
                    stop_if_asked()
                    ended.put((item, work(item), None))
                except BaseException as error:
                    ended.put((item, None, error))
                    return

    try:
        for _ in range(min(count, len(items))):
            threading.Thread(target=serve, daemon=True).start()
        for _ in items:
            item, result, error = _next_in(ended)
            if error:
                raise error
            yield item, result
    finally:
        left.set()


def run_all(run: Callable[[int], None], count: int, threads: int) -> None:
    """Call `run` on 0, 1, ..., `count` - 1, in this thread if there is nothing to share."""
    if min(threads, count) == 1:
        for piece in range(count):
            run(piece)
    else:
        list(in_threads(run, range(count), threads))


def _next_in(queue: SimpleQueue[Item]) -> Item:
    while True:
        with suppress(Empty):
            return queue.get(timeout=_WAKE_SECONDS)


def _signals() -> tuple[threading.Event, ...]:
    return getattr(_this_thread, "signals", ())


@cache
def use_one_blas_thread() -> None:
    """Our own threads fill the cores, and one BLAS thread adds in the same order on any machine."""
    import scipy.linalg  # noqa: F401  SciPy has its own BLAS, which must be loaded to be limited.
    from threadpoolctl import threadpool_limits

    threadpool_limits(1, user_api="blas")
