"""The joined series of a user's files, without those that are faulty or that give the outcome away."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, as_text, listing, quoted
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.join.join import Column, side_by_side, trimmed
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.numbers import is_missing, parse_number, shows_percent
from hsbqr_core.sources.panel import TRANSFORMS

_HORIZONS = range(13)


@dataclass(frozen=True)
class FileSeries:
    values: pd.DataFrame
    monthly: Mapping[str, pd.Series]
    sources: Mapping[str, DatedSeries]

    @property
    def stated_codes(self) -> dict[str, Cell]:
        """As the file's `transform` row has them."""
        return {name: each.code for name, each in self.sources.items() if not is_missing(each.code)}

    def has_percent_signs(self, name: str) -> bool:
        cells = self.sources[name].cells
        return "%" in as_text(
            next(cell for cell in reversed(cells) if not is_missing(cell))
        ) or shows_percent(cells)


def stated_code(name: str, cell: Cell) -> int:
    code = parse_number(cell, "point") or parse_number(cell, "comma")
    if code is None or code not in TRANSFORMS:
        raise InputError(f"Column '{name}' has the unknown transformation code {quoted(cell)}; use 1 to 7.")
    return int(code)


def usable(
    columns: Collection[Column[DatedSeries]], targets: Collection[str] = ()
) -> tuple[FileSeries, Notes]:
    """`targets` are the series that may be forecast."""
    notes = [
        Note(f"Left out: {{}}. {each.fault or 'No quarter is complete.'}", each.name)
        for each in columns
        if each.quarters is None
    ]
    quarters = {each.name: each.quarters for each in columns if each.quarters is not None}
    if not quarters:
        raise InputError(
            "No series is left that covers a whole quarter. Use longer or finer data, or fewer filters."
        )
    values = side_by_side(quarters)
    kept = [each for each in columns if each.name in quarters]
    optional = {each.name: (each.origin, each.source.sheet) for each in kept if each.source.is_optional}
    for target in [name for name in targets if optional and name in quarters and name not in optional][:3]:
        for name in _foretelling(values[list(optional)], values[target]):
            note = (
                f"Sheets left out (--sheet would read them): {{}}. '{name}' holds later values of '{target}'."
            )
            notes.append(Note(note, optional[name][1]))
            kept = [each for each in kept if (each.origin, each.source.sheet) != optional[name]]
    values = trimmed(values[[each.name for each in kept]])
    known = values.notna()
    gaps = ~known & known.cummax() & known[::-1].cummax()[::-1]
    for name in gaps.columns[gaps.any()]:
        notes.append(
            Note(
                "Values are missing inside these series: {}.",
                f"{name} ({listing(gaps.index[gaps[name]], 3)})",
            )
        )
    months = {each.name: each.months for each in kept if each.months is not None}
    return FileSeries(values, months, {each.name: _renamed(each.source, each.name) for each in kept}), tuple(
        notes
    )


def _foretelling(others: pd.DataFrame, target: pd.Series) -> list[str]:
    """Those that nearly always turn with the target's later level or growth, trend and seasons apart."""

    def turns(values: pd.DataFrame) -> np.ndarray:
        return np.nan_to_num(np.sign(values.diff().diff(4).round(9).to_numpy()))

    forms = [target, np.log(target.where(target > 0)), target.cumsum()]  # growth rates add up to a level
    outcomes = [
        later.shift(-ahead)
        for ahead in _HORIZONS
        for each in forms
        for later in (each, each.diff(), each.diff(4), each.diff(ahead or 1))
    ]
    theirs, its = turns(others), turns(pd.concat(outcomes, axis="columns"))
    counts = np.abs(theirs.T) @ np.abs(its)
    agreement = np.where(counts >= 30, theirs.T @ its / np.maximum(counts, 1), 0)
    now, later = np.split(agreement, [len(outcomes) // len(_HORIZONS)], axis=1)
    return list(others.columns[later.max(axis=1) > np.maximum(0.85, now.max(axis=1))])


def _renamed(series: DatedSeries, name: str) -> DatedSeries:
    title = series.title and series.title + name.removeprefix(series.name)
    return series if name == series.name else replace(series, name=name, title=title)
