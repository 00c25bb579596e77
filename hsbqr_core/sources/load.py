"""The way in: a panel from the store, a path, an upload or a frame."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.limits import MAX_BYTES
from hsbqr_core.sources.files.own_file import preview_file
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.stored import (
    default_panel,
    is_stored_id,
    load_benchmark_data,
    load_stored_panel,
    stored_panels,
)

__all__ = [
    "load_benchmark_data",
    "load_panel",
    "load_stored_panel",
    "read_file",
    "read_panel",
    "stored_panels",
]


def load_panel(data: str | Path | pd.DataFrame | list | None = None, options: ReadOptions = DETECT) -> Panel:
    """The default panel, a stored one by its id, a file by its path, or a frame read as its CSV would be."""
    if isinstance(data, list):
        (data,) = data or [None]
    if isinstance(data, pd.DataFrame):
        content = data.to_csv(index=not isinstance(data.index, pd.RangeIndex)).encode()
        return read_panel(content, "DataFrame", options)
    if data is None:
        return _adjusted(default_panel(), options)
    if isinstance(data, str) and is_stored_id(data):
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
        flags=(*panel.flags, *options.to_flags()) if panel.flags else (),
    )
