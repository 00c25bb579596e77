"""Values that leap far beyond their series' usual moves: typing errors, breaks and crises.

A jump is measured against earlier moves only. It is taken for a typing error, or a run of them, once a later
value leaps back. So a sample judges such cells again for each origin that has not seen that.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

# In usual large moves.
SUSPECT, PLAIN, _GROSS = 7, 20, 50
_SLIPPED_DIGIT = np.log(7)
_FIRST_MOVES = 18  # no forecast trains on fewer, so early cells may be judged by all of them
_RECENT = 5
_OPENING = 4  # values
# Real swings in these years pass any ordinary test, so only a gross error counts. Or a move this many times
# those around it: a crisis takes several quarters, and a change of base takes one.
_ALONE = 5
_CRISES = (("2008-07", "2009-06"), ("2020-01", "2021-12"))


@dataclass(frozen=True)
class Jump:
    column: str
    period: pd.Period
    value: float
    neighbour: float  # the value before it; for a series' first, the one after
    size: float  # in usual large moves
    is_typo: bool
    is_newest: bool
    is_plain: bool  # no volatile series, such as a market's in a crash, would do this


_Leap = tuple[Sequence[int], int, float, bool, bool]


def find_jumps(values: pd.DataFrame, logged: Sequence[bool], gross_only: bool = False) -> list[Jump]:
    """`logged` says which columns move in proportion to their level."""
    raw = values.to_numpy(dtype=float)
    if len(raw) <= _FIRST_MOVES:
        return []
    in_logs = np.asarray(logged, dtype=bool) & ~(raw <= 0).any(axis=0)
    levels = np.log(raw, where=in_logs, out=raw.copy())
    moves = np.abs(np.diff(levels, axis=0, prepend=np.nan))
    jumps = []
    least = _GROSS if gross_only else SUSPECT
    standing_out = _stands_out(moves, least)
    for column in np.flatnonzero(standing_out.any(axis=0)):
        known = np.flatnonzero(np.isfinite(raw[:, column]))
        rows = np.searchsorted(known, np.flatnonzero(standing_out[:, column]))
        for cells, beside, size, is_typo, is_alone in _leaps(levels[known, column], rows, least):
            place = cells[0]
            period = values.index[known[place]]
            leap = np.ptp(levels[known[[place, beside]], column])
            has_slipped = in_logs[column] and leap >= _SLIPPED_DIGIT
            is_gross = size >= _GROSS and (has_slipped or not in_logs[column])
            if is_gross or not (gross_only or (in_crisis(period) and not is_alone)):
                is_newest = place == len(known) - 1
                # Series that cannot be negative are skewed, and real spikes in them are large.
                is_signed = (raw[known[: max(place, _FIRST_MOVES)], column] < 0).any()
                is_plain = bool(size >= PLAIN or has_slipped or is_signed)
                name = values.columns[column]
                neighbour = raw[known[beside], column]
                jumps += [
                    Jump(
                        name,
                        values.index[row],
                        raw[row, column],
                        neighbour,
                        size,
                        is_typo,
                        is_newest,
                        is_plain,
                    )
                    for row in known[cells]
                ]
    return jumps


def without(values: pd.DataFrame, jumps: Sequence[Jump]) -> pd.DataFrame:
    """`values`, with the cells of `jumps` blank."""
    values = values.copy() if jumps else values
    for jump in jumps:
        values.loc[jump.period, jump.column] = np.nan
    return values


def _stands_out(moves: np.ndarray, times: float) -> np.ndarray:
    """A quick screen against typical earlier moves, which are smaller than large ones. Few cells pass it."""
    known = np.isfinite(moves)
    seen = known.cumsum(axis=0)
    sizes = np.where(known, moves, 0)
    first = np.minimum(known.argmax(axis=0) + np.arange(_FIRST_MOVES)[:, None], len(moves) - 1)
    early = np.sort(np.take_along_axis(sizes, first, axis=0), axis=0)[_FIRST_MOVES // 2]
    # A typing error makes two large moves in a row, so the least of three is an ordinary one.
    ordinary = np.minimum(sizes[2:], np.minimum(sizes[1:-1], sizes[:-2])).cumsum(axis=0)
    typical = 2 * np.vstack([np.zeros((3, moves.shape[1])), ordinary])[: len(moves)] / np.maximum(seen, 1)
    return moves > times * 1.5 * np.where(seen <= _FIRST_MOVES, early, typical)


def _leaps(levels: np.ndarray, places: np.ndarray, least: float) -> list[_Leap]:
    """For each jump among `places`: its cells, neighbour and size, if it returns, and if it is alone."""
    steps = np.diff(levels)
    moves = np.abs(steps)
    leaps: list[_Leap] = []
    if len(moves) < _FIRST_MOVES:
        return []
    ordinary = np.ones(len(moves), dtype=bool)
    for step in places - 1:
        if not ordinary[step]:  # the way back from a typing error
            continue
        others = ordinary.copy()
        others[step : step + 2] = False
        others[max(step, _FIRST_MOVES) :] = False
        earlier = moves[others]
        if not len(earlier):  # all lie in runs of typing errors, so nothing says what is usual
            continue
        usual = max(np.sort(earlier)[int(0.95 * (len(earlier) - 1))], earlier[-_RECENT:].mean())
        if usual == 0 or moves[step] < least * usual:
            continue
        back = _way_back(levels, step)
        ordinary[step : step + back + bool(back)] = False
        is_first = step == 0 and not back
        cells, beside = ([0], 1) if is_first else (range(step + 1, step + 1 + max(back, 1)), step)
        around = np.append(moves[max(0, step - 2) : step], moves[step + 1 : step + 3])
        is_alone = step + 1 < len(steps) and moves[step] > _ALONE * around.max()
        size = float(moves[step] / usual)
        is_typo = bool(back or is_first)
        leaps.append((cells, beside, size, is_typo, bool(is_alone)))
    return leaps


def _way_back(levels: np.ndarray, step: int) -> int:
    """How many values after `step` stay far off before one leaps back; 0 if the series stays or drifts."""
    away = levels[step + 1 :] - levels[step]
    is_near = np.abs(away[1:]) < np.minimum.accumulate(np.abs(away))[:-1] / 3
    if not is_near.any():
        return 0
    count = int(is_near.argmax()) + 1
    typical = np.median(levels) - levels[step]
    if step < _OPENING and count > step + 1 and abs(typical - away[0]) < abs(typical):
        return 0  # the opening values are the odd ones, and a later spike merely comes near them
    is_level = np.abs(away[:count]).min() > 0.7 * abs(away[0])  # a real spike fades
    # One that has drifted back may then come very near by chance.
    has_drifted = np.abs(away[:count]).min() < abs(away[0]) / 10
    return count if is_level or (abs(away[count]) < abs(away[0]) / _GROSS and not has_drifted) else 0


def in_crisis(period: pd.Period) -> bool:
    """Whether it lies in the financial crisis or the pandemic."""
    month = f"{period.year}-{period.month:02}"
    return any(first <= month <= last for first, last in _CRISES)
