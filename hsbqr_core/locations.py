"""Where the product's files live, and how they are written."""

import os
import tempfile
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).parent


def dashboard_root() -> Path:
    """The folder with app.py, pages/ and data/: inside an installed package, or the checkout."""
    installed = _PACKAGE / "_dashboard"
    return installed if installed.is_dir() else _PACKAGE.parent


def home() -> Path:
    """The per-user folder for downloads and the cache."""
    chosen = os.environ.get("HSBQR_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("hsbqr", appauthor=False)


def write_atomically(path: Path, content: bytes) -> None:
    """Readers see the old file or the new one, never a part of either."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(dir=path.parent, suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as partial:
            partial.write(content)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
