"""Where the product's files live, and how they are written."""

import errno
import os
import stat
import sys
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

from hsbqr_core.errors import InputError

if sys.platform != "win32":
    import fcntl

_PACKAGE = Path(__file__).parent
_IS_WINDOWS = sys.platform == "win32"
_STALE_SECONDS = 600
_ADVICE = {
    errno.EFBIG: "It is over a limit on the size of files: raise that (`ulimit -f`), or use another disk.",
    errno.ENOSPC: "Make room on that disk, or use another.",
    errno.EDQUOT: "Make room within your quota, or use another disk.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
}
_partials: set[Path] = set()  # that this process is writing
_partials_lock = threading.RLock()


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
    with staged(path, content, overwrite):
        pass


@contextmanager
def staged(path: Path, content: bytes, overwrite: bool = True) -> Iterator[None]:
    """Writes beside `path` at once, and takes its place only if the block ends without an error.

    A file that is replaced keeps its mode, and a symbolic link is written through.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    path, old = _behind_link(path), None
    with suppress(FileNotFoundError):
        old = path.stat()
    if old and overwrite and not stat.S_ISREG(old.st_mode):  # a pipe or a device must not be replaced
        yield
        path.write_bytes(content)
        return
    _remove_stale(path.parent)
    with _partial(path.parent, content, old) as partial:
        yield
        if overwrite:
            _replace(partial, path)
        else:
            _add(partial, path)


def probe(folder: Path) -> None:
    """Raises OSError if no file can be made there. On Windows, `tempfile` would try again almost for ever."""
    with _partial(folder, b"", None):
        pass


def check_writable(path: Path) -> None:
    """Raises InputError if `path` could not be written. Ask before fitting, so that nobody waits for that."""
    try:
        if path.is_dir():
            raise InputError(f"Cannot write '{path}': it is a folder. Give a file's name.")
        if path.is_file() or not path.exists():
            probe(_behind_link(path).parent)
        if _IS_WINDOWS and path.is_file():  # Office locks what it has open
            path.open("r+b").close()
    except OSError as error:
        raise cannot_write(path, error) from None


def cannot_write(path: Path, error: OSError, otherwise: str = "Check its folder.") -> InputError:
    """The error with the advice that fits its cause, or else with `otherwise`."""
    advice = _ADVICE.get(error.errno or 0, otherwise)
    is_refused = error.errno == errno.EBUSY or (_IS_WINDOWS and isinstance(error, PermissionError))
    if is_refused and os.path.isfile(path):  # noqa: PTH113 (it never raises)
        advice = "Close it if it is open in another program."
    return InputError(f"Cannot write '{path}': {error.strerror or error}. {advice}")


def abandon_writing() -> None:
    """For a process that is about to end: removes its unfinished files, and lets no thread start another."""
    _partials_lock.acquire()
    for partial in list(_partials):
        with suppress(OSError):
            partial.unlink()


def _behind_link(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() else path


@contextmanager
def _partial(folder: Path, content: bytes, like: os.stat_result | None) -> Iterator[Path]:
    """A new file with that content, which is locked while in use and removed afterwards."""
    partial, mode = folder / f"{uuid.uuid4().hex}.partial", 0o600 if like else 0o666
    try:
        with _partials_lock:
            _partials.add(partial)
            file = open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
        with file:
            if not _IS_WINDOWS:
                with suppress(OSError):  # some disks have no locks
                    fcntl.flock(file, fcntl.LOCK_EX)
            file.write(content)
            file.flush()
            if _IS_WINDOWS:  # it cannot move an open file
                file.close()
            elif like:
                with suppress(OSError):
                    os.chown(partial, like.st_uid if os.geteuid() == 0 else -1, like.st_gid)
                with suppress(OSError):
                    partial.chmod(stat.S_IMODE(like.st_mode))
            yield partial
    finally:
        with suppress(OSError):
            partial.unlink()
        _partials.discard(partial)


@cache
def _remove_stale(folder: Path) -> None:
    """Those that a killed process left: nobody holds their lock or, where that cannot tell, they are old."""
    for partial in folder.glob("[0-9a-f]" * 32 + ".partial"):
        with suppress(OSError):
            status = partial.stat()
            is_old = status.st_mtime < time.time() - _STALE_SECONDS
            if not _IS_WINDOWS and stat.S_ISREG(status.st_mode) and (status.st_size or is_old):
                with partial.open("rb") as file:  # a new and empty one may not be locked yet
                    fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                partial.unlink()
            elif is_old:
                partial.unlink()


def _replace(partial: Path, path: Path) -> None:
    """Windows refuses while a reader or a virus scanner has either file open, which is seldom for long."""
    for pause in (0.02, 0.1, 0.3, 0.6) if _IS_WINDOWS else ():
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause)
    partial.replace(path)


def _add(partial: Path, path: Path) -> None:
    """A link fails where the name is taken, even in a race. So does renaming, on Windows."""
    try:
        path.hardlink_to(partial)
    except OSError:
        if path.exists():
            raise FileExistsError(path) from None
        partial.rename(path)  # a disk that has no links
