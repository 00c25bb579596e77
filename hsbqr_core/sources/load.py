"""The way in: a panel from the store, from files or frames, or from several of these joined by date."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import stored
from hsbqr_core.sources.combining import adjusted
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.sources.files.reading import Reading
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.panel import NUMBERED, Panel
from hsbqr_core.sources.publishers.world import stored_economies
from hsbqr_core.sources.saved import Saved, id_of, opened, saved_panel, saved_sets
from hsbqr_core.sources.stored import load_benchmark_data, load_stored_panel, stored_panels

__all__ = ["load_benchmark_data", "load_panel", "load_stored_panel", "read_panel", "stored_panels"]

Source: TypeAlias = str | Path | pd.DataFrame | pd.Series


def load_panel(data: Source | Sequence[Source] | None = None, options: ReadOptions = DETECT) -> Panel:
    """The default panel, a stored or saved one by its id, a file by its path, or a frame read as its CSV."""
    return load_explained(data, options)[0]


def load_explained(data: Source | Sequence[Source] | None, options: ReadOptions) -> tuple[Panel, Reading]:
    """The panel, and what was found in reading any files for it."""
    given = [] if data is None else list(data) if isinstance(data, list | tuple) else [data]
    parts = [_resolved(source, options.country) for source in given] or [stored.default_panel()]
    if any(map(is_world, given)):  # a file beside it follows the economy, however it spells the name
        options = replace(options, country=None)
    if len(parts) == 1 and isinstance(parts[0], Saved):
        return saved_panel(parts[0], options), opened(parts[0], options).reading
    if len(parts) == 1 and isinstance(parts[0], Panel):
        return adjusted(parts[0], options), Reading()
    joined = _together(parts, options)
    return joined.panel, joined.reading


def load_economies(data: Sequence[Source], options: ReadOptions = DETECT) -> dict[str, Panel]:
    """The panels by economy, or by label or path where that is unknown or repeated.

    A source of several economies gives them all, and one without GDP joins each of the others.
    """
    if len(data) == 1 and is_world(data[0]):
        world = stored_economies.economies(str(data[0]), options.country)
        return {name: _adjusted_if_possible(panel, options) for name, panel in world.items()}
    parts = [_resolved(source, options.country) for source in data] or [stored.default_panel()]
    if any(map(is_world, data)):
        options = replace(options, country=None)
    if len(data) == 1 and isinstance(parts[0], Panel) and (every := stored.economies(str(data[0]))):
        return {name: adjusted(panel, options) for name, panel in every.items()}
    alone = [_of_some_country([part], DETECT).reading.panel for part in parts]
    shared = [part for part, panel in zip(parts, alone, strict=True) if panel and "growth" not in panel.risks]
    shared = [] if shared == parts else shared
    paths = [
        f"DataFrame {place}" if isinstance(source, pd.DataFrame | pd.Series) else str(source)
        for place, source in enumerate(data, 1)
    ]
    panels = []
    names = []
    for path, part in dict(zip(paths or [""], parts, strict=True)).items():
        if part in shared:
            continue
        joined = _of_some_country([part, *shared], options)
        is_one = options.country or (isinstance(part, Saved) and parts[1:])
        several = {} if is_one else joined.economies
        for economy, panel in several.items() or [(joined.panel.economy, joined.panel)]:
            panels.append(panel)
            names.append((economy or panel.label, panel.label, f"{economy} ({path})" if economy else path))
    return dict(zip(_told_apart(names), panels, strict=True))


def is_world(source: object) -> bool:
    """Whether it names the world's data. A file or saved set had such a name first, and so keeps it."""
    if not isinstance(source, str) or not stored_economies.is_world_id(source):
        return False
    return not Path(source).is_file() and source not in saved_sets()


def _adjusted_if_possible(panel: Panel, options: ReadOptions) -> Panel:
    """An economy without the target stays as it is, and is refused by name when its sample is built."""
    target = (options.target or "GDP").strip().casefold()
    has_target = any(target in (column.casefold(), panel.names[column].casefold()) for column in panel.values)
    return adjusted(panel, replace(options, country=None)) if has_target else panel


def _told_apart(names: Sequence[tuple[str, str, str]]) -> list[str]:
    """Of each panel's names, from the plainest to the fullest, the first that no other panel has."""
    counts = Counter(name for candidates in names for name in set(candidates))
    return [next((name for name in candidates if counts[name] == 1), candidates[-1]) for candidates in names]


def _together(parts: Sequence[File | Saved | Panel], options: ReadOptions) -> OwnData:
    if isinstance(parts[0], Saved) and not parts[1:]:
        return opened(parts[0], options)
    sources = [saved_panel(part, DETECT) if isinstance(part, Saved) else part for part in parts]
    return OwnData(sources, options)


def _of_some_country(parts: Sequence[File | Saved | Panel], options: ReadOptions) -> OwnData:
    joined = _together(parts, options)
    if "country" not in joined.reading.asked:
        return joined
    return _together(parts, replace(options, country=joined.reading.countries[0]))


def read_panel(content: bytes, filename: str, options: ReadOptions = DETECT) -> Panel:
    """A panel from a file's bytes. Nothing is written to disk or kept in memory."""
    return OwnData([File(filename, content)], options).panel


def read_file(path: Path, most: int = MAX_BYTES, what: str = "", advice: str = "Check the path.") -> bytes:
    """A file's content, cut one byte past the readers' limit, so that a huge file is refused quickly."""
    try:
        with path.expanduser().open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        named = f"{what} '{path}'".strip()
        raise InputError(f"Cannot open {named}: {error.strerror}. {advice}".strip()) from None


def _resolved(source: object, country: str | None) -> File | Saved | Panel:
    """A file that exists wins over saved data of the same name."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return File("DataFrame", _as_csv(pd.DataFrame(source)))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Data must be a path, a stored name or a DataFrame, not {type(source).__name__}.")
    if is_world(source):
        return stored_economies.load(str(source), country)
    if isinstance(source, str) and stored.is_stored_id(source) and not stored_economies.is_world_id(source):
        return load_stored_panel(source)
    if isinstance(source, str) and not os.path.isfile(source):  # noqa: PTH113 - it never raises
        saved = saved_sets().get(id_of(source))
        if saved and source.casefold() in (saved.id, saved.label.casefold()):
            return saved
    return File(Path(source).name, read_file(Path(source)))


def _as_csv(frame: pd.DataFrame) -> bytes:
    if isinstance(frame.index, pd.PeriodIndex) and frame.index.freqstr not in ("Q-DEC", "M"):
        frame = frame.set_axis(frame.index.end_time.date)  # weeks, and the quarters of a fiscal year
    frame = frame.rename(columns=lambda name: NUMBERED.format(name) if isinstance(name, int) else name)
    return frame.to_csv(index=not isinstance(frame.index, pd.RangeIndex)).encode()
