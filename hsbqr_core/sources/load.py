"""The way in: panels and benchmark data, from the store, a path or an upload.

Stored data are memoised on the identity of their files, so callers get the same object until one changes.
"""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.added_series import with_added_series
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.sources.files.own_file import preview_file
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.bundled import BUNDLED, BUNDLED_LABEL, bundled_panel, us_panel
from hsbqr_core.sources.store import StoredFile, stored_files
from hsbqr_core.sources.vintages import published


def load_panel(data: str | Path | pd.DataFrame | None = None, options: ReadOptions = DETECT) -> Panel:
    """The default panel, a stored one by its id, a file by its path, or a frame read as its CSV would be."""
    if isinstance(data, pd.DataFrame):
        content = data.to_csv(index=not isinstance(data.index, pd.RangeIndex)).encode()
        return read_panel(content, "DataFrame", options)
    if data is None:
        return _adjusted(_default_panel(), options)
    is_id = data == BUNDLED or (isinstance(data, str) and store.ID_PATTERNS[store.FRED_QD].fullmatch(data))
    if is_id:
        return _adjusted(load_stored_panel(str(data)), options)
    return read_panel(read_file(Path(data)), Path(data).name, options)


def read_panel(content: bytes, filename: str, options: ReadOptions = DETECT) -> Panel:
    """A panel from a file's bytes. Nothing is written to disk or kept in memory."""
    found = preview_file(content, filename, options)
    if found.panel is None:
        raise InputError(f"{filename}: {found.problem}")
    return found.panel


def read_file(path: Path) -> bytes:
    """At most one byte more than the readers accept, so that a huge file is refused quickly."""
    try:
        with path.expanduser().open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open '{path}': {error.strerror}. Check the path.") from None


def load_stored_panel(id: str) -> Panel:
    """Never reads a path, so `id` may come from a URL."""
    vintages = {file.id: file for file in _vintages()}
    if id != BUNDLED and id not in vintages:
        raise InputError(f"No data are stored as '{id}'. Choose {' or '.join(stored_panels())}, or pull it.")
    return _stored_panel(vintages.get(id), stored_files(store.FRED_SERIES))


def stored_panels() -> dict[str, str]:
    """The label of each panel that can be loaded, by id, the default first."""
    labels = {}
    for file in _vintages():
        try:
            labels[file.id] = store.read(file).label
        except InputError:  # the inventory and the default panel's notes report it
            continue
    return labels | {BUNDLED: BUNDLED_LABEL}


def load_benchmark_data() -> BenchmarkData:
    return _benchmark_data(stored_files(store.BENCHMARK))


def _vintages() -> list[StoredFile]:
    return sorted(stored_files(store.FRED_QD), key=lambda file: published(file.id), reverse=True)


def _default_panel() -> Panel:
    added = stored_files(store.FRED_SERIES)
    problems: list[str] = []
    for file in _vintages():
        try:
            return _noting(_stored_panel(file, added), *problems)
        except InputError as error:
            problems.append(str(error))
    return _noting(_stored_panel(None, added), *problems)


@lru_cache(maxsize=4)
def _noting(panel: Panel, *problems: str) -> Panel:
    return panel.noting(*problems) if problems else panel


@lru_cache(maxsize=16)
def _stored_panel(vintage: StoredFile | None, added: tuple[StoredFile, ...]) -> Panel:
    if vintage is None:
        return with_added_series(bundled_panel(), added)
    dataset = store.read(vintage)
    return with_added_series(us_panel(dataset.values, dataset.codes, dataset.label), added)


@lru_cache(maxsize=16)
def _adjusted(panel: Panel, options: ReadOptions) -> Panel:
    if replace(options, target=None, target_form=None, transforms=()) != DETECT:
        raise InputError(
            "The sheet, date column, country, date order, decimal mark and encoding describe your own file, "
            f"not {panel.label}. Leave them out, or give the file (--data FILE)."
        )
    if options == DETECT:
        return panel
    target = panel.column(options.target or panel.default_target)
    return replace(
        panel,
        codes={**panel.codes, **{panel.column(name): code for name, code in options.transforms}},
        default_target=target,
        target_form=options.target_form or ("level" if target == panel.default_target else None),
    )


@lru_cache(maxsize=4)
def _benchmark_data(files: tuple[StoredFile, ...]) -> BenchmarkData:
    parts, problems = {}, []
    for file in files:
        try:
            parts[file.id] = store.read(file).values
        except InputError as error:
            problems.append(str(error))
    return BenchmarkData(
        spf_levels=parts.get("spf-levels"),
        spf_median=parts.get("spf-median"),
        spf_recess=parts.get("spf-recess"),
        nfci=parts["nfci"]["NFCI"] if "nfci" in parts else None,
        problems=tuple(problems),
    )
