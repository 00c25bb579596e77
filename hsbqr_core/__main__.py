"""The `hsbqr` command's entry point. Most of a cached command's time is Python's starting and stopping."""

import atexit
import gc
import os
import sys
from contextlib import suppress


def run() -> None:
    # Importing pandas and Numba makes many lasting objects. Scanning them is wasted time.
    gc.set_threshold(1_000_000)
    # Our own threads fill the cores, and BLAS's would spin beside them as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Only Streamlit needs Arrow, in its own process, but pandas loads it if it can.
    sys.modules.setdefault("pyarrow", None)  # type: ignore[arg-type]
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


def _leave(status: list[int]) -> None:
    """Skip taking the interpreter apart, which is slow, and unsafe while a stopped thread is compiling."""
    with suppress(OSError, ValueError):  # Python's own exit reports output that cannot be written
        sys.stdout.flush()
        sys.stderr.flush()
        if status:
            os._exit(status[0])


if __name__ == "__main__":
    run()
