"""The `hsbqr` command's entry point. Most of a cached command's time is Python's starting and stopping."""

import atexit
import gc
import io
import os
import signal
import sys
from contextlib import suppress

from hsbqr_core.locations import abandon_writing


def run() -> None:
    # Importing pandas and Numba makes many lasting objects. Scanning them is wasted time.
    gc.set_threshold(1_000_000)
    # Our own threads fill the cores, and BLAS's would spin beside them as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Only Streamlit needs Arrow, in its own process, but pandas loads it if it can.
    sys.modules.setdefault("pyarrow", None)  # type: ignore[arg-type]
    _buffer_output()
    for each in signal.Signals:
        if each.name in ("SIGTERM", "SIGHUP", "SIGBREAK") and signal.getsignal(each) == signal.SIG_DFL:
            signal.signal(each, _terminate)  # unless it is ignored, as under `nohup`
    status: list[int] = []
    atexit.register(_leave, status)  # the first registered is the last to run
    try:
        from hsbqr_core.cli.main import main

        main()
    except KeyboardInterrupt:
        status.append(130)
        sys.exit(130)
    except SystemExit as end:
        if not isinstance(end.code, str):
            status.append(end.code or 0)
        raise


def _buffer_output() -> None:
    """Unbuffered, as under PYTHONUNBUFFERED, Python drops in silence what one write could not take."""
    old = sys.stdout
    if isinstance(getattr(old, "buffer", None), io.FileIO):
        sys.stdout = open(old.fileno(), "w", 1, old.encoding, old.errors, closefd=False)  # noqa: SIM115


def _terminate(number: int, frame: object) -> None:
    abandon_writing()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def _leave(status: list[int]) -> None:
    """Skip taking the interpreter apart, which is slow, and unsafe while a stopped thread is compiling."""
    if not status:
        return
    abandon_writing()
    try:
        print(end="", flush=True)
    except (OSError, ValueError) as error:
        if not status[0] and not isinstance(error, BrokenPipeError):
            with suppress(OSError):
                print(f"Error: {error}", file=sys.stderr)
        status[0] = status[0] or 1
    with suppress(OSError, ValueError):
        print(end="", file=sys.stderr, flush=True)
    os._exit(status[0])


if __name__ == "__main__":
    run()
