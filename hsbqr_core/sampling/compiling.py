"""How the kernels are compiled, and how their machine code is saved and loaded."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from llvmlite import binding

from hsbqr_core.machine_code import machine_code_folder
from hsbqr_core.version import source_digest

# For functions that only compiled code calls. Skipping their Python wrappers shortens the first start.
_UNWRAPPED: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
helper: Any = numba.njit(error_model="numpy", forceinline=True, **_UNWRAPPED)
# For an innermost loop. Inlined, it would share its registers with the whole kernel, and spill some of them.
apart: Any = numba.njit(error_model="numpy", **_UNWRAPPED)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile on first use, run without the GIL, and keep the machine code on disk if that is possible."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    try:
        if cache_class := _cache_class():
            compiled._cache = cache_class(function)
    except Exception:  # Numba's cache has no public interface, so any release may change it
        logging.getLogger("hsbqr").debug("Machine code cannot be kept with this Numba", exc_info=True)
    return compiled


@cache
def _cache_class() -> type | None:
    """Numba notices edits only to a function's own file, so our folder is named after all of them.

    Machines of several kinds may share one home folder, and must not write to the same files.
    """
    from numba.core import caching

    digest = source_digest("sampling")
    folder = machine_code_folder(digest, numba.__version__, binding.get_host_cpu_name())

    class Locator(caching._CacheLocator):
        """Numba's own locators read a global setting, and fall back to folders that have no digest."""

        @classmethod
        def from_function(cls, py_func: Any, py_file: str) -> "Locator":
            return cls()

        def get_cache_path(self) -> str:
            return str(folder)

        def get_source_stamp(self) -> str:
            return digest

        def get_disambiguator(self) -> str:
            return "0"

    class Files(caching.CompileResultCacheImpl):
        _locator_classes: Any = (Locator,)

    class MachineCodeCache(caching.FunctionCache):
        """A damaged file, a full disk or a changed Numba costs a compilation, and no more."""

        _impl_class = Files

        def __init__(self, function: Callable[..., Any]) -> None:
            super().__init__(function)
            if self.cache_path != str(folder):  # code in any other folder could be stale
                raise RuntimeError("Numba did not take our folder")

        def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
            try:
                return super().load_overload(*arguments, **keywords)
            except Exception:  # unpickling can raise nearly anything
                with suppress(Exception):
                    self.flush()
                return None

        def save_overload(self, *arguments: Any, **keywords: Any) -> None:
            with suppress(Exception):
                super().save_overload(*arguments, **keywords)

    return MachineCodeCache if folder else None
