"""Stored panels by their ids, and the benchmarks' data.

They are memoised on the identity of their files, so callers get the same object until one changes.
"""

from functools import lru_cache

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.added_series import with_added_series
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.bundled import BUNDLED, BUNDLED_LABEL, bundled_panel, us_panel
from hsbqr_core.sources.store import StoredFile, stored_files
from hsbqr_core.sources.vintages import published


def is_stored_id(text: str) -> bool:
    """Whether `text` is spelled like a published panel's id, stored or not, and so is not a path."""
    return text == BUNDLED or bool(store.ID_PATTERNS[store.FRED_QD].fullmatch(text))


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


def default_panel() -> Panel:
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
