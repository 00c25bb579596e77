"""How the kernels are compiled and where their machine code is kept."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from hsbqr_core.version import source_digest

_HERE = Path(__file__).parent

# For functions that only compiled code calls. Skipping their Python wrappers shortens the first start.
_UNWRAPPED: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
helper: Any = numba.njit(error_model="numpy", forceinline=True, **_UNWRAPPED)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile on first use, run without the GIL, and keep the machine code on disk.

    Numba notices edits only to the function's own file, so the folder is named after all of them.
    """
    config: Any = numba.config
    chosen = config.CACHE_DIR
    config.CACHE_DIR = str(Path(chosen or _HERE / "__pycache__") / source_digest("sampling"))
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = chosen
