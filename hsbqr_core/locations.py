"""Where the product's files live, and how they are written."""

import os
import uuid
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


def write_atomically(path: Path, content: bytes, overwrite: bool = True) -> None:
    """Readers see the old file or the new one, never a part of either. It may raise FileExistsError."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        if overwrite or not _linked(partial, path):
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _linked(partial: Path, path: Path) -> bool:
    """A link fails where the name is taken, even in a race. False on a disk that has no links."""
    try:
        path.hardlink_to(partial)
    except OSError:
        if path.exists():
            raise FileExistsError(path) from None
        return False
    return True
