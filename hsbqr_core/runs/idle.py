"""Work that nobody has asked for yet. It fills the cache while the cores are idle, and stops at once."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Run, Task
from hsbqr_core.runs.cache import Cache
from hsbqr_core.sampling.threads import Stopped, in_threads, stop_if_asked, stopped_by

Guesses = Callable[[], Iterable[Run]]  # called in the background, since making a run takes time too

_QUIET_SECONDS = 1.5  # the browser may be drawing, on these very cores
_BUDGET_SECONDS = 90  # for one set of guesses
_MOST_THREADS = 4


class IdleWork:
    """Call it under one lock, as the pool does."""

    def __init__(self, cache: Cache, cores: int) -> None:
        self._cache, self._threads = cache, min(max(cores - 1, 1), _MOST_THREADS)
        self._guesses: Guesses | None = None
        self._seconds_left = 0.0
        self._stop = threading.Event()
        self._stop.set()

    def guess(self, guesses: Guesses | None) -> None:
        """They replace the earlier ones, and wait for `resume`."""
        self.pause()
        is_off = os.environ.get("HSBQR_FIT_AHEAD", "").strip().lower() in ("0", "off", "no", "false")
        self._guesses, self._seconds_left = None if is_off else guesses, _BUDGET_SECONDS

    def pause(self) -> None:
        self._stop.set()

    def resume(self) -> None:
        if self._guesses and self._stop.is_set():
            self._stop = threading.Event()
            threading.Thread(target=self._work, args=(self._guesses, self._stop), daemon=True).start()

    def _work(self, guesses: Guesses, stop: threading.Event) -> None:
        if stop.wait(_QUIET_SECONDS):
            return
        started, timer = time.monotonic(), threading.Timer(self._seconds_left, stop.set)
        timer.daemon = True
        timer.start()
        try:
            with stopped_by(stop):
                for run in guesses():
                    stop_if_asked()
                    self._fill(run)
        except Stopped:
            pass
        except Exception:  # whoever asks for this result will be told
            logging.getLogger("hsbqr").debug("Fitting ahead failed", exc_info=True)
        finally:
            timer.cancel()
            if guesses is self._guesses:
                self._seconds_left -= time.monotonic() - started

    def _fill(self, run: Run) -> None:
        def fit(task: Task) -> None:
            self._cache.write(task.key, task.compute(self._threads if run.is_short else 1))

        missing = [task for task in run.tasks if not self._cache.has(task.key)]
        with suppress(InputError):
            list(in_threads(fit, missing, self._threads))
