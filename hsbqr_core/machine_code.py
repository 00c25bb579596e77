"""Where the sampler's machine code is kept: a folder of the user's, never the installed package."""

import hashlib
import os
import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from hsbqr_core.locations import home, probe

_DIGITS = 12  # short, because Windows allows a path 260 characters
_UNUSED_SECONDS = 14 * 24 * 3600  # until then, another installed version may still want its code


def machine_code_folder(*version: str) -> Path | None:
    """The first place that can be written to, or None. Each `version` has a folder of its own."""
    name = "code-" + hashlib.sha256(repr(version).encode()).hexdigest()[:_DIGITS]
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    places = [Path(chosen) / "hsbqr"] if chosen else []
    for place in [*places, user_cache_path("hsbqr", appauthor=False), home()]:
        with suppress(OSError):
            (place / name).mkdir(parents=True, exist_ok=True)
            probe(place / name)
            os.utime(place / name)
            _remove_unused(place)
            return place / name
    return None


def _remove_unused(place: Path) -> None:
    """Only Numba's files go, so a folder that holds anything else stays."""
    for folder in place.glob("code-" + "[0-9a-f]" * _DIGITS):
        with suppress(OSError):
            if not folder.is_symlink() and folder.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                for path in folder.glob("*.nb[ic]"):
                    path.unlink()
                folder.rmdir()
