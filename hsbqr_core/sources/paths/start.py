"""Where a path begins: the end of its history, and the base that levels and cumulative changes need."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import quoted
from hsbqr_core.sources.files.date_spellings import spell
from hsbqr_core.sources.paths import history
from hsbqr_core.sources.paths.conventions import (
    FROM_A_BASE,
    LEVEL,
    YEAR,
    changes_of,
    in_order,
    is_year,
    last_quarter,
)
from hsbqr_core.sources.paths.request import Choices, QuestionError, Wanted
from hsbqr_core.sources.paths.result import PathReading

_LONGEST = 24  # figures; a longer table that does not say where its scenario starts must hold history
_SAME_SCALE = 0.05  # a first level within this share of the data's last is in the data's units


def with_base(reading: PathReading, wanted: Wanted, origin: pd.Period | None) -> PathReading:
    """With the figure that its first level or cumulative change is measured from, if it can be told.

    `origin` is the last quarter before the path, if that is known.
    """
    if reading.convention not in FROM_A_BASE:
        return reading
    first, value = next(iter(reading.leading.items()))
    stated = _period(reading.base)
    if stated is not None and stated.freqstr != first.freqstr:
        stated = None
    before = first - 1
    is_ahead = origin is not None and last_quarter(first) > origin
    if is_ahead and not is_year(first):
        before = stated if stated == origin else before
    if reading.convention == LEVEL:
        if stated == before:
            return _from(reading, before, 100.0)
        is_on_scale = wanted.level and abs(value / wanted.level - 1) < _SAME_SCALE and reading.base is None
        if is_ahead and is_on_scale and origin == wanted.last and not is_year(first) and wanted.level:
            return replace(_from(reading, wanted.last, wanted.level), is_base_from_data=True)
        return reading
    if stated is not None and stated < first:
        return _from(reading, stated, 0.0) if stated == before or is_ahead else reading
    if stated is not None or (value == 0 and origin is not None and not is_ahead):
        return reading
    if is_ahead and not is_year(first) and not reading.series:  # typed, so from now
        before = origin
    return _from(reading, before, 0.0)


def after(reading: PathReading, origin: pd.Period) -> PathReading:
    """Without the figures up to `origin`, but for the last of them if it is the base of the others."""
    past = [date for date in reading.figures if last_quarter(date) <= origin]
    if reading.convention in FROM_A_BASE:
        past = past[:-1]
    figures = {date: value for date, value in reading.figures.items() if date not in past}
    return replace(reading, figures=figures, history=tuple(past))


def joined_to_their_history(readings: Sequence[PathReading]) -> list[PathReading]:
    """A scenario's history or first part may stand apart, under a heading of its own."""
    earlier = [one for one in readings if any(_leads_to(one, other) for other in readings)]
    earlier.sort(key=lambda part: last_quarter(max(part.leading)), reverse=True)
    whole = []
    for reading in (one for one in readings if one not in earlier):
        for part in earlier:
            if _leads_to(part, reading):
                # A short part that is not marked as history may be the scenario's opening.
                marks = part.marks or (((max(part.leading), True),) if len(part.leading) > 2 * YEAR else ())
                figures = in_order(part.figures | reading.figures)
                reading = replace(reading, figures=figures, marks=(*marks, *reading.marks))
        whole.append(reading)
    return whole


def last_of_history(
    reading: PathReading, every: Sequence[PathReading], wanted: Wanted, choices: Choices
) -> tuple[pd.Period, bool]:
    """The quarter before a scenario, and whether that was inferred from the figures alone.

    It is as the user says, else as the file marks it, else after what the scenarios or the data share.
    """
    changes = changes_of(reading.leading, reading.rates)
    if not changes:
        raise InputError("It has one level and nothing to set it against. Add the level before it.")
    dates = list(changes)
    opening = last_quarter(dates[0] - 1)
    if choices.origin is not None:
        if choices.origin >= opening:
            return choices.origin, False
        if reading.convention in FROM_A_BASE and choices.origin >= last_quarter(dates[0] - 2):
            raise InputError(
                f"It has no figure for {dates[0] - 2}, so its first fall cannot be told. Add that figure, or "
                f"give the base in the heading, as in '{dates[0] - 2} = 100'."
            )
    if (marked := _marked_end(reading)) is not None:
        return max(opening, last_quarter(marked)), False
    seen = history.overlap(reading.leading, reading.convention, wanted.log_level)
    count = _shared(reading, every, seen)
    if not count and seen.tracking:
        count = dates.index(seen.dates[seen.tracking - 1]) + 1
    if count:
        return last_quarter(dates[count - 1]), True
    logs = np.array([change.logs for change in changes.values()])
    before_fall = min(int(np.argmax(logs < 0)), len(seen.dates))
    quarters_each = YEAR if is_year(dates[0]) else 1
    opens_like_history = before_fall * quarters_each >= YEAR or min(before_fall, seen.near) >= 2
    if opens_like_history or (len(dates) > _LONGEST and len(seen.dates) > _LONGEST / 2):
        answers = [str(last_quarter(date)) for date in (dates[0] - 1, *seen.dates)][::-1]
        mark = "put a row that says Projections above the scenario"
        flag = choices.flags.origin
        remedy = f"Give its last quarter ({flag}), or {mark}." if flag else f"Please {mark}."
        raise QuestionError(
            f"{quoted(reading.scenario)} runs from {dates[0]} to {dates[-1]}, "
            "and nothing shows where history ends.",
            remedy,
            "origin",
            {quarter: quarter for quarter in answers},
        )
    return opening, False


def _period(text: str | None) -> pd.Period | None:
    spelled = spell(text) if text else None
    if spelled is None:
        return None
    if spelled.kind == "quarter":
        return pd.Period(year=spelled.year, quarter=spelled.first, freq="Q")
    return pd.Period(year=spelled.year, freq="Y")


def _from(reading: PathReading, date: pd.Period, value: float) -> PathReading:
    return replace(reading, figures=in_order({date: value} | reading.figures))


def _marked_end(reading: PathReading) -> pd.Period | None:
    marks = [(date, is_past) for date, is_past in reading.marks if date in reading.leading]
    ahead = [date for date, is_past in marks if not is_past]
    past = [date for date, is_past in marks if is_past]
    if ahead and (min(ahead) > min(reading.leading) or reading.is_all_projection):
        return min(ahead) - 1
    return max(past, default=None)


def _leads_to(part: PathReading, other: PathReading) -> bool:
    dates, later = list(part.leading), list(other.leading)
    if part is other or part.convention != other.convention or is_year(dates[0]) != is_year(later[0]):
        return False
    if part.is_all_projection:
        return False
    is_history = _marked_end(part) == dates[-1]
    return dates[-1] + 1 == later[0] or (is_history and later[0] <= dates[-1] < later[-1])


def _shared(reading: PathReading, every: Sequence[PathReading], seen: history.Overlap) -> int:
    """The opening figures that all of a file's scenarios have in common, if they are history."""
    is_annual = is_year(next(iter(reading.leading)))
    alike = [other for other in every if is_year(next(iter(other.leading))) == is_annual]
    columns = [
        pd.Series(
            {date: change.logs for date, change in changes_of(one.leading, one.rates).items()}, dtype=float
        )
        for one in (reading, *alike)
    ]
    table = pd.concat(columns, axis=1).loc[columns[0].index]
    count = int(np.argmin(table.notna().all(axis=1) & (np.ptp(table.to_numpy(), axis=1) < 1e-9)))
    gaps = np.abs(seen.gaps / seen.quarters)[:count]
    is_past = count >= YEAR or (len(gaps) > 0 and gaps.mean() < history.REVISION)
    return min(count, len(seen.dates)) if is_past else 0
