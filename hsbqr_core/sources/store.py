"""The per-user store: one self-contained, checksummed file for each data set."""

import gzip
import hashlib
import io
import json
import re
import zipfile
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.locations import cannot_write, home, write_atomically
from hsbqr_core.sources.files.limits import explaining

FORMAT = 1


class Shelf(NamedTuple):
    """The folder for one kind of data set."""

    name: str
    ids: str  # a pattern: ids become file names and arrive in URLs, so only these spellings exist
    is_packed: bool = False  # binary, and described without being read: for large or many files
    collection: str | None = None  # what to call its files together, if they are too many to list
    prefix: str = ""  # what users put before a file's id, where another shelf has the same ids
    panel_id: str = ""  # the id for --data, where its files make panels only together

    @property
    def folder(self) -> Path:
        return home() / "data" / self.name

    @property
    def suffix(self) -> str:
        return ".npz" if self.is_packed else ".json.gz"

    def accepts(self, id: str) -> bool:
        return bool(re.fullmatch(self.ids, id, re.ASCII))


@dataclass(frozen=True, eq=False)
class StoredData:
    shelf: Shelf
    id: str
    label: str
    values: pd.DataFrame  # indexed by quarter or, on a packed shelf, by gap-free quarters or months
    codes: dict[str, int] = field(default_factory=dict)
    stored_on: str = field(default_factory=lambda: date.today().isoformat())
    details: dict[str, Any] = field(default_factory=dict)  # the publisher's own; kept on packed shelves
    source: str = ""  # a digest of the file that it was read from; kept on packed shelves
    file_name: str = ""  # of that file; kept on packed shelves, though not by earlier releases

    @property
    def span(self) -> str:
        return f"{self.values.index.min()} to {self.values.index.max()}"

    @property
    def digest(self) -> str:
        numbers = self.values.to_numpy(dtype=float)
        frame = json.dumps([self.span, list(self.values), self.codes, self.details], sort_keys=True)
        # NaN has many spellings in bytes.
        return hashlib.sha256(frame.encode() + np.nan_to_num(numbers, nan=np.inf).tobytes()).hexdigest()


class Summary(NamedTuple):
    label: str
    span: str
    stored_on: str
    digest: str
    source: str


class StoredFile(NamedTuple):
    """Equal for as long as the file is unchanged, which makes it a key for memoising."""

    shelf: Shelf
    id: str
    path: str
    stamp: tuple[int, int, int]


def stored_ids(shelf: Shelf) -> list[str]:
    """The ids of a shelf's files, sorted."""
    names = (path.name.removesuffix(shelf.suffix) for path in shelf.folder.glob(f"*{shelf.suffix}"))
    return sorted(filter(shelf.accepts, names))


def stored_file(shelf: Shelf, id: str) -> StoredFile | None:
    return _stamped(shelf, shelf.folder, id) if shelf.accepts(id) else None


def stored_files(shelf: Shelf) -> tuple[StoredFile, ...]:
    folder = shelf.folder
    return tuple(filter(None, (_stamped(shelf, folder, id) for id in stored_ids(shelf))))


def save(dataset: StoredData) -> Summary | None:
    """Returns what was stored under the same id, if that held different data."""
    shelf = dataset.shelf
    replaced = None
    if earlier := stored_file(shelf, dataset.id):
        with suppress(InputError):  # an unreadable file is no loss
            replaced = summary(earlier) if summary(earlier).digest != dataset.digest else None
    about = {
        "format": FORMAT,
        "label": dataset.label,
        "stored_on": dataset.stored_on,
        "columns": list(dataset.values.columns),
        "codes": dataset.codes,
    }
    content = _packed(dataset, about) if shelf.is_packed else _plain(dataset, about)
    write(shelf.folder / f"{dataset.id}{shelf.suffix}", content)
    return replaced


def write(path: Path, content: bytes | None, overwrite: bool = True) -> bool:
    """Store a file whole, or delete it for None. False if it exists and may not be overwritten."""
    try:
        path.unlink(missing_ok=True) if content is None else write_atomically(path, content, overwrite)
    except OSError as error:
        if isinstance(error, FileExistsError) and path.is_file():
            return False
        raise UnwritableError(
            str(cannot_write(path, error, "Set HSBQR_HOME to a writable folder."))
        ) from None
    return True


class UnwritableError(InputError):
    """The store's fault, not that of the file being stored."""


@lru_cache(maxsize=32)
def read(file: StoredFile) -> StoredData:
    """The file's data, or an InputError that names it as damaged."""
    with _explaining_damage(file):
        if file.shelf.is_packed:
            with zipfile.ZipFile(file.path) as packed:
                about = _about(file, packed.read("about.json"))
                numbers = np.load(io.BytesIO(packed.read("rows.npy")))
            index = pd.period_range(pd.Period(about["span"].split()[0]), periods=len(numbers))
        else:
            about = _about(file, gzip.decompress(Path(file.path).read_bytes()))
            numbers = np.array(about["rows"], dtype=float)
            ordinals = [4 * (int(text[:4]) - 1970) + int(text[5]) - 1 for text in about["quarters"]]
            index = pd.PeriodIndex.from_ordinals(ordinals, freq="Q")
        values = pd.DataFrame(numbers, index=index, columns=about["columns"])
        extras = {name: about[name] for name in ("details", "source", "file_name") if name in about}
        return StoredData(
            file.shelf, file.id, about["label"], values, about["codes"], about["stored_on"], **extras
        )


@lru_cache(maxsize=2048)
def summary(file: StoredFile) -> Summary:
    """What a listing shows of a file, without unpacking its arrays."""
    if not file.shelf.is_packed:
        return Summary(*(getattr(read(file), name) for name in Summary._fields))
    with _explaining_damage(file), zipfile.ZipFile(file.path) as packed:
        about = _about(file, packed.read("about.json"))
        return Summary(*(about[name] for name in Summary._fields))


def is_whole(file: StoredFile | None) -> bool:
    """Whether the file is there and can be read."""
    with suppress(InputError):
        return file is not None and bool(read(file))
    return False


def labels(files: list[StoredFile] | tuple[StoredFile, ...]) -> dict[str, str]:
    """The labels by id, without the unreadable files, which the inventory reports."""
    by_id = {}
    for file in files:
        with suppress(InputError):
            by_id[file.id] = summary(file).label
    return by_id


def _stamped(shelf: Shelf, folder: Path, id: str) -> StoredFile | None:
    path = folder / f"{id}{shelf.suffix}"
    try:
        status = path.stat()
    except OSError:
        return None
    return StoredFile(shelf, id, str(path), (status.st_ino, status.st_mtime_ns, status.st_size))


def _plain(dataset: StoredData, about: dict) -> bytes:
    numbers = dataset.values.to_numpy(dtype=float)
    table = {
        "quarters": [str(quarter) for quarter in dataset.values.index],
        "rows": np.where(np.isnan(numbers), np.array(None), numbers).tolist(),
    }
    return gzip.compress(json.dumps(about | table).encode(), compresslevel=3)


def _packed(dataset: StoredData, about: dict) -> bytes:
    about |= {name: getattr(dataset, name) for name in ("span", "digest", "source", "details", "file_name")}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr("about.json", json.dumps(about))
        with packed.open("rows.npy", "w") as rows:
            np.save(rows, np.asfortranarray(dataset.values.to_numpy(dtype=float)))
    return content.getvalue()


def _about(file: StoredFile, text: bytes) -> dict:
    about = json.loads(text)
    if about["format"] > FORMAT:
        raise InputError(
            f"The stored file {file.path} has format {about['format']}, and this version of hsbqr reads "
            f"format {FORMAT}. Upgrade hsbqr, or pull or add the data again."
        )
    return about


def _explaining_damage(file: StoredFile) -> AbstractContextManager[None]:
    return explaining(f"The stored file {file.path} is damaged. Pull or add it again, or delete it.")
