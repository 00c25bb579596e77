"""Stopping a fit that runs in another thread: after Ctrl-C, or to make way for more urgent work."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")
_this_thread = threading.local()


class Stopped(Exception):
    """The fit's result is no longer wanted."""


def stop_if_asked() -> None:
    """The samplers call this many times a second."""
    if any(signal.is_set() for signal in _signals()):
        raise Stopped


def until(signal: threading.Event, work: Callable[..., Result], *arguments: Any) -> Result:
    """Do `work` in this thread, and raise `Stopped` from its fits once `signal` is set."""
    outer = _signals()
    _listen_to((*outer, signal))
    try:
        return work(*arguments)
    finally:
        _listen_to(outer)


@contextmanager
def workers(count: int) -> Iterator[ThreadPoolExecutor]:
    """Threads whose fits stop when the block is left, or when the thread that made them is asked to stop."""
    left = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=_listen_to, initargs=[(*_signals(), left)])
    try:
        yield pool
    finally:
        left.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _signals() -> tuple[threading.Event, ...]:
    return getattr(_this_thread, "signals", ())


def _listen_to(signals: tuple[threading.Event, ...]) -> None:
    _this_thread.signals = signals
