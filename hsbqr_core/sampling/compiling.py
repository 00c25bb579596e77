"""How the kernels are compiled, and how their machine code is saved and loaded."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core import caching

from hsbqr_core.machine_code import machine_code_folder
from hsbqr_core.version import source_digest

# For functions that only compiled code calls. Skipping their Python wrappers shortens the first start.
_UNWRAPPED: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
helper: Any = numba.njit(error_model="numpy", forceinline=True, **_UNWRAPPED)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile on first use, run without the GIL, and keep the machine code on disk if there is a place."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    if _folder():
        compiled._cache = _Cache(function)
    return compiled


@cache
def _folder() -> Path | None:
    """Numba notices edits only to a function's own file, so the folder is named after all of them.

    Machines of several kinds may share one home folder, and must not write to the same files.
    """
    return machine_code_folder(source_digest("sampling"), numba.__version__, binding.get_host_cpu_name())


class _Locator(caching._CacheLocator):
    """Numba's own locators read a global setting, and fall back to folders that have no digest."""

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls()

    def get_cache_path(self) -> str:
        return str(_folder())

    def get_source_stamp(self) -> str:
        return source_digest("sampling")

    def get_disambiguator(self) -> str:
        return "0"


class _Files(caching.CompileResultCacheImpl):
    _locator_classes: Any = (_Locator,)


class _Cache(caching.FunctionCache):
    """A damaged file or a full disk costs a compilation, and no more."""

    _impl_class = _Files

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
