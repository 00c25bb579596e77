"""The one join: series from sheets, files and panels on one calendar, without the faulty ones."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, as_text, listing, quoted
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.notes import Note, Notes, noted
from hsbqr_core.sources.files.numbers import is_missing, parse_number, shows_percent
from hsbqr_core.sources.panel import TRANSFORMS

Source = TypeVar("Source")
_HORIZONS = (1, 2, 3, 4, 6, 8, 12)  # quarters


class Column(NamedTuple, Generic[Source]):
    name: str
    origin: str  # the name of its file or panel
    source: Source  # what else is known of it
    quarters: pd.Series | None = None
    months: pd.Series | None = None
    breaks: tuple[pd.Period, ...] = ()  # the quarters in which its publisher flags one
    fault: InputError | None = None  # why it has neither


def join(columns: Iterable[Column[Source]], renames: bool) -> tuple[dict[str, Column[Source]], Notes]:
    """The first keeps a name. A later one with other values gets its origin's name too, or is left out."""
    joined: dict[str, Column[Source]] = {}
    notes = []
    origins = {}
    for column in columns:
        name = column.name
        earlier = joined.get(column.name.casefold())
        stem = column.origin.partition(".")[0]
        origins[column.origin] = Note("Joined by date: {}.", column.origin)
        if earlier and (
            not renames or (column.quarters is not None and column.quarters.equals(earlier.quarters))
        ):
            notes.append(Note("Left out for repeating a name: {}.", f"{name} of {column.origin}"))
            continue
        if earlier:
            copies = sum(taken.startswith(f"{name} ({stem}".casefold()) for taken in joined)
            name = f"{name} ({stem} {copies + 1})" if copies else f"{name} ({stem})"
            notes.append(
                Note(f"'{column.name}' is in an earlier file too, so that of {column.origin} is '{name}'.")
            )
        joined[name.casefold()] = column._replace(name=name)
    notes += origins.values() if len(origins) > 1 else ()
    return {column.name: column for column in joined.values()}, tuple(notes)


def side_by_side(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Quarterly or monthly series on one index without gaps."""
    indexes = [values.index for values in series.values()]
    spans = np.array([index.asi8[[0, -1]] for index in indexes])
    first, last = spans.min(), spans.max()
    numbers = np.full((last - first + 1, len(series)), np.nan)
    for position, column in enumerate(series.values()):
        numbers[column.index.asi8 - first, position] = column.to_numpy()
    index = pd.PeriodIndex.from_ordinals(np.arange(first, last + 1), freq=indexes[0].freq)
    return pd.DataFrame(numbers, index=index, columns=list(series))


def trimmed(values: pd.DataFrame) -> pd.DataFrame:
    return values.loc[values.first_valid_index() : values.last_valid_index()]


@dataclass(frozen=True)
class FileSeries:
    values: pd.DataFrame
    monthly: Mapping[str, pd.Series]
    sources: Mapping[str, DatedSeries]
    origins: Mapping[str, str]  # the name of each one's file

    @property
    def stated_codes(self) -> dict[str, Cell]:
        """The codes as the file's `transform` row has them."""
        return {name: source.code for name, source in self.sources.items() if not is_missing(source.code)}

    def has_percent_signs(self, name: str) -> bool:
        cells = self.sources[name].cells
        last = next(cell for cell in reversed(cells) if not is_missing(cell))
        return "%" in as_text(last) or shows_percent(cells)


def stated_code(name: str, cell: Cell) -> int:
    code = parse_number(cell, "point") or parse_number(cell, "comma")
    if code is None or code not in TRANSFORMS:
        raise InputError(f"Column '{name}' has the unknown transformation code {quoted(cell)}; use 1 to 7.")
    return int(code)


def usable(
    columns: Collection[Column[DatedSeries]], targets: Collection[str] = ()
) -> tuple[FileSeries, Notes]:
    """`targets` are the series that may be forecast, if any is known."""
    faults = {
        column.name: column.fault or "No quarter is complete."
        for column in columns
        if column.quarters is None
    }
    notes = [Note(f"Left out: {{}}. {fault}", name) for name, fault in faults.items()]
    quarters = {column.name: column.quarters for column in columns if column.quarters is not None}
    if not quarters:
        raise InputError(
            "No series is left that covers a whole quarter. Use longer or finer data, or fewer filters."
        )
    values = side_by_side(quarters)
    kept = [column for column in columns if column.name in quarters]
    optional = {
        column.name: (column.origin, column.source.sheet) for column in kept if column.source.is_optional
    }
    for target in [
        name for name in targets or quarters if optional and name in quarters and name not in optional
    ][:3]:
        for name in _foretelling(values[list(optional)], values[target]):
            note = f"Sheets left out (--sheet): {{}}. '{name}' holds later values of '{target}'."
            notes.append(Note(note, optional[name][1]))
            kept = [column for column in kept if (column.origin, column.source.sheet) != optional[name]]
    values = trimmed(values[[column.name for column in kept]])
    known = values.notna()
    gaps = ~known & known.cummax() & known[::-1].cummax()[::-1]
    gapped = (f"{name} ({listing(gaps.index[gaps[name]], 3)})" for name in gaps.columns[gaps.any()])
    notes += noted("Values are missing inside these series: {}.", gapped)
    months = {column.name: column.months for column in kept if column.months is not None}
    sources = {column.name: renamed(column.source, column.name) for column in kept}
    return FileSeries(values, months, sources, {column.name: column.origin for column in kept}), tuple(notes)


def _foretelling(others: pd.DataFrame, target: pd.Series) -> list[str]:
    """The series that nearly always turn with the target's later level or growth, trend and seasons apart."""

    def turns(values: np.ndarray) -> np.ndarray:
        steps = np.diff(values, axis=0)
        return np.nan_to_num(np.sign((steps[4:] - steps[:-4]).round(9))).astype(np.int8)

    def agreement(ahead: int) -> np.ndarray:
        products = np.einsum("ti,tj->ijt", theirs[: max(0, len(theirs) - ahead)], its[ahead:], order="C")
        counts = np.count_nonzero(products, axis=2)
        return np.where(counts >= 30, products.sum(axis=2) / np.maximum(counts, 1), 0).max(axis=1)

    # Growth rates add up to a level.
    forms = pd.concat([target, np.log(target.where(target > 0)), target.cumsum()], axis="columns")
    theirs = turns(others.to_numpy())
    its = turns(np.hstack([forms, *map(forms.diff, _HORIZONS)]))
    return list(others.columns[np.max([*map(agreement, _HORIZONS)], axis=0) > np.maximum(0.85, agreement(0))])


def renamed(series: DatedSeries, name: str) -> DatedSeries:
    """The series under the name that joining gave it. Its title gains the same ending."""
    title = series.title and series.title + name.removeprefix(series.name)
    return series if name == series.name else replace(series, name=name, title=title)
