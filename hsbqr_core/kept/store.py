"""The user's kept outlooks: one file each, written once and never changed."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count
from pathlib import Path

from hsbqr_core.errors import InputError
from hsbqr_core.kept.container import MAX_BYTES, is_kept_file
from hsbqr_core.kept.file_format import decode, encode
from hsbqr_core.kept.names import LONGEST_NAME, SUFFIX, checked_name, file_name, folded
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.locations import cannot_write, home, write_atomically
from hsbqr_core.sources.files.cells import listing, quoted
from hsbqr_core.sources.load import read_file


@dataclass(frozen=True)
class Stored:
    name: str  # of one that cannot be opened, its file's
    path: Path
    kept: Kept | None
    problem: str = ""

    @property
    def note(self) -> str:
        """What to tell the user who has just kept it."""
        return f"Kept as '{self.name}', in {self.path}"

    def opened(self) -> Kept:
        if self.kept is None:
            raise InputError(self.problem)
        return self.kept


def stored_outlooks() -> list[Stored]:
    """The newest first, and then those that cannot be opened."""
    entries = []
    for path in sorted(_folder().glob(f"*{SUFFIX}")):
        with suppress(FileNotFoundError):  # removed since the listing
            status = path.stat()
            entries.append(_stored(path, (status.st_ino, status.st_mtime_ns, status.st_size)))
    return sorted(
        entries, key=lambda entry: (1, 0) if entry.kept is None else (0, -entry.kept.kept_at.timestamp())
    )


def kept_outlooks() -> list[Kept]:
    """The stored outlooks that can be read."""
    return [entry.kept for entry in stored_outlooks() if entry.kept]


def find(name: str) -> Stored:
    """The stored outlook of that name. Raises, and names the others, if there is none."""
    if entry := _named(name):
        return entry
    names = [quoted(entry.name) for entry in stored_outlooks()]
    advice = f"Choose from {listing(names)}." if names else "Keep one first (--keep NAME)."
    raise InputError(f"No outlook is kept as {quoted(name)}. {advice}")


def free_name(text: str) -> str:
    """The name as it will be kept. Ask before fitting, so that nobody waits for a refusal."""
    name = checked_name(text)
    if taken := _named(name):
        raise _taken(taken.name)
    return name


def save(kept: Kept) -> Stored:
    """Stores it under its name, which must be free."""
    path = _folder() / file_name(free_name(kept.name))
    content = encode(kept)
    try:
        decode(content)
    except InputError as error:
        raise InputError(f"This outlook cannot be kept, as its file would not open. {error}") from None
    try:
        write_atomically(path, content, overwrite=False)
    except FileExistsError:
        if path.exists():  # another program was quicker
            raise _taken(kept.name) from None
        raise InputError(f"Cannot write to {_folder()}: a file is in its place.") from None
    except OSError as error:
        raise cannot_write(_folder(), error, "Set HSBQR_HOME to a writable folder.") from None
    return find(kept.name)


def add(content: bytes) -> Stored:
    """A colleague's file. Where another outlook has its name, it gets a number after it."""
    kept = given = decode(content)
    numbers = count(2)
    while taken := _named(given.name):
        if taken.kept and encode(taken.kept) == encode(given):
            return taken
        mark = f" ({next(numbers)})"
        given = replace(kept, name=kept.name[: LONGEST_NAME - len(mark)].rstrip() + mark)
    return save(given)


def add_if_kept(path: Path) -> Stored | None:
    """The outlook once it is added, or None where the file is missing or of another kind."""
    start = b""
    with suppress(OSError), path.expanduser().open("rb") as file:
        start = file.read(100)
    is_ours = is_kept_file(start) or (start and path.suffix == SUFFIX)
    return add(read_file(path, MAX_BYTES)) if is_ours else None


def remove(stored: Stored) -> None:
    """Removes the outlook for good."""
    try:
        stored.path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot remove {stored.path}: {error.strerror}.") from None


def _named(name: str) -> Stored | None:
    """A damaged one answers to the name that it was kept under, and to its file's."""
    wanted = folded(name)
    file = folded(file_name(name))
    matches = (
        entry
        for entry in stored_outlooks()
        if wanted == folded(entry.name) or file == folded(entry.path.name)
    )
    return next(matches, None)


def _taken(name: str) -> InputError:
    return InputError(
        f"An outlook is already kept as {quoted(name)}, and is never overwritten. Choose another name, or "
        "remove that one first (`hsbqr kept NAME --remove`, or the Kept outlooks page)."
    )


@lru_cache(maxsize=256)
def _stored(path: Path, stamp: tuple[int, int, int]) -> Stored:
    try:
        kept = decode(read_file(path, MAX_BYTES))
    except InputError as error:
        return Stored(path.stem, path, None, f"The kept outlook '{path.stem}' cannot be opened. {error}")
    return Stored(kept.name, path, kept)


def _folder() -> Path:
    return home() / "kept"
