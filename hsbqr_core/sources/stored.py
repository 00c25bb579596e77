"""Published panels by their ids, and the benchmarks' data.

They are memoised on the identity of their files, so callers get the same object until one changes.
"""

import re
from functools import lru_cache

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.economies import find_economy
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers import fred_series, spf, st_louis
from hsbqr_core.sources.publishers.base import BENCHMARKS, Panels
from hsbqr_core.sources.publishers.bundled import BUNDLED
from hsbqr_core.sources.publishers.registry import PUBLISHERS
from hsbqr_core.sources.publishers.world.stored_economies import is_world_id
from hsbqr_core.sources.publishers.world.tables import WORLD

_PANELS = [publisher.panels for publisher in PUBLISHERS if publisher.panels]


def is_stored_id(text: str) -> bool:
    """Whether `text` is spelled like a published panel's id, stored or not, and so is not a path."""
    return _owner(text) is not None


def stored_panels() -> dict[str, str]:
    """The data menu: labels by id, the default first. Vintages from an archive load without being on it."""
    return {id: label for panels in _PANELS for id, label in panels.menu().items()}


def ids_of_economy(name: str) -> list[str]:
    """The ids on the menu whose labels name this economy, however they spell it."""
    economy = find_economy(name)
    labels = stored_panels().items()
    return [id for id, label in labels if economy and find_economy(label.partition(" (")[0]) == economy]


def stored_label(id: str) -> str | None:
    """The label of any panel that loads, on the menu or not."""
    try:
        return load_stored_panel(id).label
    except InputError:
        return None


def load_stored_panel(id: str) -> Panel:
    """Never reads a path, so `id` may come from a URL."""
    owner = _owner(id)
    panel = owner.load(id) if owner else None
    if panel is None:
        ids = dict.fromkeys(WORLD if is_world_id(offered) else offered for offered in stored_panels())
        raise InputError(f"No data are stored as '{id}'. Choose {' or '.join(ids)}, or pull it.")
    if not panel.is_us:
        return panel
    return fred_series.with_added_series(panel, store.stored_files(fred_series.SHELF))


def default_panel() -> Panel:
    """The newest readable FRED-QD, or else the bundled panel."""
    problems: list[str] = []
    for file in st_louis.newest_first():
        try:
            return _noting(load_stored_panel(file.id), *problems)
        except InputError as error:
            problems.append(str(error))
    return _noting(load_stored_panel(BUNDLED), *problems)


def economies(id: str) -> dict[str, Panel]:
    """By name, every stored economy of the source that `id` belongs to. Empty for a source of one economy."""
    owner = _owner(id)
    return owner.economies() if owner else {}


def load_benchmark_data() -> BenchmarkData:
    """The stored parts of the SPF and the NFCI, and why any could not be read."""
    return _benchmark_data(store.stored_files(BENCHMARKS))


def _owner(id: str) -> Panels | None:
    return next((panels for panels in _PANELS if re.fullmatch(panels.ids, id, re.ASCII)), None)


@lru_cache(maxsize=4)
def _noting(panel: Panel, *problems: str) -> Panel:
    return panel.noting(*problems) if problems else panel


@lru_cache(maxsize=4)
def _benchmark_data(files: tuple[store.StoredFile, ...]) -> BenchmarkData:
    parts, problems = {}, []
    for file in files:
        try:
            parts[file.id] = store.read(file).values
        except InputError as error:
            problems.append(str(error))
    # Version 0.1.0 stored them without noticing.
    if "spf-median" in parts and spf.are_means(parts["spf-median"], parts.get("spf-levels")):
        del parts["spf-median"]
        problems.append(f"The file stored as the SPF's median growth {spf.MEANS_NOT_MEDIANS}")
    levels, median, recess = (parts.get(f"spf-{name}") for name in ("levels", "median", "recess"))
    nfci = parts["nfci"]["NFCI"] if "nfci" in parts else None
    return BenchmarkData(levels, median, recess, nfci, tuple(problems))
