"""Rows sorted into series by the columns that describe them."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.sources.files.cells import Cell, as_text
from hsbqr_core.sources.files.dated import Label
from hsbqr_core.sources.files.limits import check_shape
from hsbqr_core.sources.files.table.dimensions import code_and_text_columns, make_label, role_by_values

Labelled = tuple[list[int], dict[str, Label]]  # the positions of a series' rows, and its labels


def label_rows(
    columns: Mapping[str, Sequence[Cell]], dates: Sequence[Cell], doubtful: Collection[str] = ()
) -> list[Labelled]:
    """A column is a dimension unless its heading says otherwise. A `doubtful` one must prove it.

    Columns that are no dimension become attributes if they keep one value in each series.
    """
    texts = {name: _texts(cells) for name, cells in columns.items()}
    spelled = code_and_text_columns(texts)
    roles = {
        name: role_by_values(name, cells)
        or role_by_values(spelled.get(name, ""), texts[spelled.get(name, name)])
        for name, cells in texts.items()
        if name not in spelled.values() and any(cells)
    }
    roles = {name: role for name, role in roles.items() if role not in ("remark", "value")}
    codes = {name: _numbered(texts[name]) for name in roles}
    days, series = _numbered(dates), np.zeros(len(dates), dtype=np.int64)

    def certainty(name: str) -> int:
        last_resort = {"id": 2, "title": 3, "vintage": 3, "code": 4, "group": 4}.get(roles[name], 0)
        return last_resort or int(name in doubtful and roles[name] != "country")

    dimensions = []
    for name in sorted(roles, key=certainty):
        finer = _crossed(series, codes[name])
        if certainty(name) in (1, 3, 4):
            # A stray duplicate gets its own message later.
            resolved = _crossed(finer, days).max() - _crossed(series, days).max()
            is_dimension = resolved > min(len(dates) // 50, 8) and certainty(name) < 4
        else:
            is_dimension = certainty(name) == 0 or finer.max() > series.max()
        if is_dimension:
            dimensions.append(name)
            series = finer
    kept = [name for name in roles if _crossed(series, codes[name]).max() == series.max()]

    def labels(row: int) -> dict[str, Label]:
        return {
            name.partition(":")[0] or name: make_label(
                texts[name][row],
                texts[spelled[name]][row] if name in spelled else "",
                roles[name],
                spelled.get(name, name.partition(":")[2].strip()),
                name in dimensions,
            )
            for name in kept
        }

    check_shape(1, int(series.max()) + 2)
    order = np.argsort(series, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(series[order])) + 1)
    return [(rows.tolist(), labels(rows[0])) for rows in groups]


def _texts(cells: Sequence[Cell]) -> list[str]:
    """One spelling for each value, whatever its case."""
    first: dict[str, str] = {}
    texts = {cell: first.setdefault(as_text(cell).casefold(), as_text(cell)) for cell in dict.fromkeys(cells)}
    return [texts[cell] for cell in cells]


def _numbered(cells: Sequence[Cell]) -> np.ndarray:
    numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    return np.array([numbers[cell] for cell in cells], dtype=np.int64)


def _crossed(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Numbers the distinct pairs from 0, in order of appearance."""
    return pd.factorize(left * (right.max() + 1) + right)[0]
