"""The per-user store: one self-contained, checksummed file for each data set."""

import gzip
import json
import re
import zlib
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.locations import home, write_atomically

FORMAT = 1
_SUFFIX = ".json.gz"

FRED_QD, BENCHMARK, FRED_SERIES = "fred-qd", "benchmark", "fred-series"
# Ids become file names and arrive in URLs, so only these spellings exist.
ID_PATTERNS = {
    FRED_QD: re.compile(r"\d{4}-(0[1-9]|1[0-2])|to-\d{4}Q[1-4]", re.ASCII),
    BENCHMARK: re.compile(r"spf-levels|spf-median|spf-recess|nfci"),
    FRED_SERIES: re.compile(r"[A-Z0-9_]{1,60}"),
}


@dataclass(frozen=True, eq=False)
class Dataset:
    kind: str
    id: str
    label: str
    values: pd.DataFrame  # indexed by quarter
    codes: dict[str, int] = field(default_factory=dict)
    stored_on: str = field(default_factory=lambda: date.today().isoformat())

    @property
    def span(self) -> str:
        return f"{self.values.index.min()} to {self.values.index.max()}"


class StoredFile(NamedTuple):
    """Equal for as long as the file is unchanged, which makes it a key for memoising."""

    kind: str
    id: str
    path: Path
    stamp: tuple[int, int, int]


def stored_files(kind: str) -> tuple[StoredFile, ...]:
    files = []
    for path in sorted(_folder(kind).glob(f"*{_SUFFIX}")):
        name = path.name.removesuffix(_SUFFIX)
        try:
            status = path.stat()
        except FileNotFoundError:  # removed since the listing
            continue
        if ID_PATTERNS[kind].fullmatch(name):
            files.append(StoredFile(kind, name, path, (status.st_ino, status.st_mtime_ns, status.st_size)))
    return tuple(files)


def save(dataset: Dataset) -> None:
    numbers = dataset.values.to_numpy(dtype=float)
    document = {
        "format": FORMAT,
        "label": dataset.label,
        "stored_on": dataset.stored_on,
        "quarters": [str(quarter) for quarter in dataset.values.index],
        "columns": list(dataset.values.columns),
        "codes": dataset.codes,
        "rows": np.where(np.isnan(numbers), np.array(None), numbers).tolist(),
    }
    path = _folder(dataset.kind) / f"{dataset.id}{_SUFFIX}"
    try:
        write_atomically(path, gzip.compress(json.dumps(document).encode(), compresslevel=3))
    except OSError as error:
        raise InputError(
            f"Cannot write to {path.parent}: {error.strerror}. Set HSBQR_HOME to a writable folder."
        ) from None


@lru_cache(maxsize=64)
def read(file: StoredFile) -> Dataset:
    try:
        document = json.loads(gzip.decompress(file.path.read_bytes()))
        if document["format"] <= FORMAT:
            return _dataset(file, document)
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        raise InputError(
            f"The stored file {file.path} is damaged. Pull or add it again, or delete it."
        ) from None
    raise InputError(
        f"The stored file {file.path} has format {document['format']}, and this version of hsbqr reads "
        f"format {FORMAT}. Upgrade hsbqr, or pull or add the data again."
    )


def remove(kind: str, name: str) -> None:
    """Delete one stored data set, whether or not it can be read."""
    for file in stored_files(kind):
        if file.id == name:
            file.path.unlink(missing_ok=True)
            return
    raise InputError(f"Nothing is stored as '{name}'. `hsbqr data list` shows what is.")


def _dataset(file: StoredFile, document: dict) -> Dataset:
    ordinals = [4 * (int(text[:4]) - 1970) + int(text[5]) - 1 for text in document["quarters"]]
    values = pd.DataFrame(
        np.array(document["rows"], dtype=float),
        index=pd.PeriodIndex.from_ordinals(ordinals, freq="Q"),
        columns=document["columns"],
    )
    return Dataset(file.kind, file.id, document["label"], values, document["codes"], document["stored_on"])


def _folder(kind: str) -> Path:
    return home() / "data" / kind
