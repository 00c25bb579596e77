"""The one join: series from sheets, files and stored panels, under distinct names and on one calendar."""

from collections.abc import Iterable, Mapping
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.notes import Note, Notes

Source = TypeVar("Source")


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
    notes, origins = [], {}
    for each in columns:
        name, earlier, stem = each.name, joined.get(each.name.casefold()), each.origin.partition(".")[0]
        origins[each.origin] = Note("Joined by date: {}.", each.origin)
        if earlier and (
            not renames or (each.quarters is not None and each.quarters.equals(earlier.quarters))
        ):
            notes.append(Note("Left out for repeating a name: {}.", f"{name} of {each.origin}"))
            continue
        if earlier:
            copies = sum(taken.startswith(f"{name} ({stem}".casefold()) for taken in joined)
            name = f"{name} ({stem}{f' {copies + 1}' * bool(copies)})"
            notes.append(
                Note(f"'{each.name}' is in an earlier file too, so that of {each.origin} is '{name}'.")
            )
        joined[name.casefold()] = each._replace(name=name)
    return {each.name: each for each in joined.values()}, (
        *notes,
        *(origins.values() if len(origins) > 1 else ()),
    )


def side_by_side(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Quarterly or monthly series on one index without gaps."""
    indexes = [each.index for each in series.values()]
    spans = np.array([index.asi8[[0, -1]] for index in indexes])
    first, last = spans.min(), spans.max()
    numbers = np.full((last - first + 1, len(series)), np.nan)
    for position, each in enumerate(series.values()):
        numbers[each.index.asi8 - first, position] = each.to_numpy()
    index = pd.PeriodIndex.from_ordinals(np.arange(first, last + 1), freq=indexes[0].freq)
    return pd.DataFrame(numbers, index=index, columns=list(series))


def trimmed(values: pd.DataFrame) -> pd.DataFrame:
    return values.loc[values.first_valid_index() : values.last_valid_index()]
