"""Results by key: on disk up to a size limit, with the most recently used in memory too."""

import logging
import os
import re
import threading
from collections import OrderedDict
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.work import Entry, Task
from hsbqr_core.locations import home, write_atomically
from hsbqr_core.runs.entry_format import decode, encode

MEGABYTE = 1_000_000
_IN_MEMORY = 200 * MEGABYTE
_PRUNE_TO = 0.8  # of the limit, so that a full cache is not scanned at every write
# An entry, or one that was being written. Whatever else is in the folder is not ours to count or delete.
_OUR_FILE = re.compile(r"[0-9a-f]{32}\.(entry|partial)")


class Cache:
    def __init__(self, folder: Path, limit: int) -> None:
        self.folder, self.limit = folder, limit
        self._lock = threading.RLock()
        self._memory: OrderedDict[str, Entry] = OrderedDict()
        self._memory_bytes = 0
        self._disk_bytes: int | None = None
        self._warned = False

    def read(self, key: str) -> Entry | None:
        """None if the entry is absent or damaged."""
        with self._lock:
            if key in self._memory:
                self._memory.move_to_end(key)
                return self._memory[key]
        if not self.is_saved(key):
            return None
        path = self._path(key)
        try:
            entry = decode(path.read_bytes())
        except OSError:
            return None
        if entry is not None:
            self._remember(key, entry)
            with suppress(OSError):
                os.utime(path)  # pruning takes the least recently used first
        return entry

    def read_all(self, tasks: Iterable[Task]) -> dict[str, Entry]:
        """The entries that there are, by key."""
        return {task.key: entry for task in tasks if (entry := self.read(task.key)) is not None}

    def write(self, key: str, entry: Entry) -> None:
        """It stays in memory even if the disk refuses it."""
        content = encode(entry)
        try:
            write_atomically(self._path(key), content)
            self._account_for(len(content))
        except OSError as error:
            if not self._warned:
                logging.getLogger("hsbqr").warning("Results are not being saved: %s", error)
            self._warned = True
        self._remember(key, entry)

    def has(self, key: str) -> bool:
        """Without reading it, which would push other entries out of memory."""
        return key in self._memory or self.is_saved(key)

    def is_saved(self, key: str) -> bool:
        # A waiting page asks this of thousands of keys a second, and pathlib would take five times as long.
        return os.access(f"{self.folder}/{key}.entry", os.F_OK)

    def size(self) -> int:
        """In bytes on disk."""
        return sum(status.st_size for _, status in self._files())

    def clear(self) -> None:
        with self._lock:
            self._memory.clear()
            self._memory_bytes = 0
            self._prune(0)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.entry"

    def _remember(self, key: str, entry: Entry) -> None:
        with self._lock:
            if key not in self._memory:
                self._memory[key] = entry
                self._memory_bytes += _bytes(entry)
            while self._memory_bytes > _IN_MEMORY and len(self._memory) > 1:
                self._memory_bytes -= _bytes(self._memory.popitem(last=False)[1])

    def _account_for(self, written: int) -> None:
        with self._lock:
            self._disk_bytes = self.size() if self._disk_bytes is None else self._disk_bytes + written
            if self._disk_bytes > self.limit:
                self._prune(int(_PRUNE_TO * self.limit))

    def _prune(self, most: int) -> None:
        files = sorted(self._files(), key=lambda file: file[1].st_mtime)
        total = sum(status.st_size for _, status in files)
        for path, status in files:
            if total > most:
                with suppress(OSError):
                    path.unlink()
                    total -= status.st_size
        self._disk_bytes = total

    def _files(self) -> list[tuple[Path, os.stat_result]]:
        files = []
        for path in self.folder.glob("*"):
            with suppress(OSError):  # another process may be pruning too
                if _OUR_FILE.fullmatch(path.name):
                    files.append((path, path.stat()))
        return files


def _bytes(entry: Entry) -> int:
    return sum(array.nbytes for array in entry.values())


def user_cache() -> Cache:
    """The cache under the user's folder, limited to HSBQR_CACHE_MB."""
    limit = os.environ.get("HSBQR_CACHE_MB", "1000").strip()
    if not limit.isdecimal():
        raise InputError(f"HSBQR_CACHE_MB must be a whole number of megabytes, not '{limit}'.")
    return _shared_cache(home() / "cache", int(limit) * MEGABYTE)


_shared_cache = lru_cache(maxsize=1)(Cache)
