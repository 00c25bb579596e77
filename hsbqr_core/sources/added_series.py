"""Series added from FRED, joined to a US panel as extra columns."""

from dataclasses import replace

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.panel import Panel, transform

ADDED_GROUP = "Added from FRED"


def with_added_series(panel: Panel, files: tuple[store.StoredFile, ...]) -> Panel:
    for file in files:
        try:
            panel = _joined(panel, store.read(file))
        except InputError as error:
            panel = panel.noting(f"The added series {file.id} is left out. {error}")
    return panel


def _joined(panel: Panel, added: store.Dataset) -> Panel:
    name = added.id
    if name.casefold() in {column.casefold() for column in panel.values.columns}:
        raise InputError(f"{panel.label} has its own.")
    series = added.values[name].reindex(panel.values.index)
    first = transform(series, added.codes[name]).first_valid_index()
    if first is None:
        raise InputError(f"It covers {added.span}, outside {panel.label}.")
    if first > panel.default_start:
        panel = panel.noting(f"{name} is a predictor only in samples that start in {first} or later.")
    return replace(
        panel,
        values=panel.values.join(series),
        codes={**panel.codes, **added.codes},
        names={**panel.names, name: added.label},
        groups={**panel.groups, name: ADDED_GROUP},
    )
