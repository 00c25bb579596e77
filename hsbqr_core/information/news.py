"""What is known of the quarter after the origin, as more predictors.

A series' *reach* is how many months past the origin it runs. Its last level is carried through the rest
of that quarter, averaged and transformed. Every row hides the same months, so the coefficients are fitted
to what is really known.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.predictors import apply_codes
from hsbqr_core.sources.panel import Panel

QUARTER = 3
_LONGEST_LAG = 6  # months; a series further behind has ended
_LONGEST_GAP = 2


@dataclass(frozen=True, eq=False)
class Edge:
    """The ragged edge of the chosen series, in months past the last quarter whose target is known."""

    held: int  # in the data
    used: int | None  # by the forecast; None without news
    reach: Mapping[str, int]  # of each monthly series at `used`
    ahead: tuple[str, ...]  # quarterly series that have the next quarter already
    backlog: int = 0  # the last origins, for which some series are later than usual and so short of `reach`

    @property
    def origins_lost(self) -> int:
        """The last origins, for which the data do not hold `used` months yet."""
        return 0 if self.used is None else max(0, math.ceil((self.used - self.held) / QUARTER))


def find_edge(
    source: Panel,
    target: str,
    series: Sequence[str],
    last: pd.Period,
    end: pd.Period | None,
    months: str,
    origin: pd.Period | None = None,
) -> Edge:
    """Lags are read from the uncut `source`: they are the publishers' habit, and `end` does not undo it.

    A backlog, as after a shutdown, is no habit. So with a set number of months a series is no later than it
    usually is, unless the edge is for an `origin` at which its months are still missing.
    """
    reached = _reached(source, series, last)
    # One series that runs far ahead, such as a projection, must not make all the others look late.
    furthest = np.median([*reached.values()] or 0) + QUARTER
    edge = max((each for each in reached.values() if each <= furthest), default=None)
    if edge is None or edge < -QUARTER:
        reached, edge = {}, 0
    reached = {name: each for name, each in reached.items() if edge - each <= _LONGEST_LAG}
    visible = math.inf if end is None else QUARTER * (end.ordinal - last.ordinal)
    quarterly = [name for name in series if name not in reached and name != target]
    ahead = _ahead(source, quarterly, last) if visible else ()
    held = int(min(edge, visible)) if reached or not ahead else QUARTER
    if months == "none" or not (reached or ahead or months in ("1", "2")):
        return Edge(held, None, {}, ahead)
    if not reached and months != "latest":
        raise InputError(_no_months(source))
    used = held if months == "latest" else int(months)
    reach = {name: min(QUARTER, used - max(0, edge - each)) for name, each in reached.items()}
    if reach.get(target) == QUARTER:  # three of its own months are the outcome, so the quarter has a gap
        reach[target] = 0
    if months == "latest" or source.monthly is None:
        return Edge(held, used, reach, ahead)
    lags = source.monthly.usual_lags
    usual = {name: max(each, used - lags[name]) if name in lags else each for name, each in reach.items()}
    backlog = (
        0 if usual == reach else max(math.ceil((usual[name] - reached[name]) / QUARTER) for name in usual)
    )
    if origin is not None and origin > last - backlog:
        return Edge(held, used, reach, ())
    return Edge(held, used, usual, (), max(backlog, 0))


def carried(
    monthly: pd.DataFrame,
    codes: Mapping[str, int],
    reach: Mapping[str, int],
    origins: pd.PeriodIndex,
    step: int,
) -> np.ndarray:
    """For each origin, the transformed value of the quarter `step` after it, of each series in `reach`."""
    levels = monthly[list(reach)].ffill(limit=_LONGEST_GAP).to_numpy(dtype=float)
    levels = np.vstack([levels, np.full(len(reach), np.nan)])  # months outside the data point at this row
    ends = QUARTER * origins.asi8[:, None] + 2 - monthly.index[0].ordinal
    limits, columns = np.array(list(reach.values()), dtype=int), np.arange(len(reach))

    def month(offset: int) -> np.ndarray:
        rows = ends + np.minimum(offset, limits)
        return levels[np.where((rows >= 0) & (rows < len(monthly)), rows, -1), columns]

    earliest, before, now = (
        (month(QUARTER * each - 2) + month(QUARTER * each - 1) + month(QUARTER * each)) / QUARTER
        for each in range(step - 2, step + 1)
    )
    return apply_codes(earliest, before, now, np.array([codes[name] for name in reach]))


def last_month(origin: pd.Period, months: int) -> pd.Period:
    """The month that lies so many months past the end of the origin's quarter."""
    return origin.asfreq("M", how="end") + months


def _reached(panel: Panel, series: Sequence[str], last: pd.Period) -> dict[str, int]:
    if panel.monthly is None:
        return {}
    values = panel.monthly.values
    known = values.notna().to_numpy()
    final = values.index[-1].ordinal - last_month(last, 0).ordinal - known[::-1].argmax(axis=0)
    found = dict(zip(values.columns[known.any(axis=0)], final[known.any(axis=0)].tolist(), strict=True))
    return {name: found[name] for name in series if name in found}


def _ahead(panel: Panel, series: Sequence[str], last: pd.Period) -> tuple[str, ...]:
    if last + 1 not in panel.values.index:
        return ()
    known = panel.values.loc[last + 1].dropna().index
    return tuple(name for name in series if name in known)


def _no_months(panel: Panel) -> str:
    if panel.monthly is not None:
        advice = "None of the chosen predictors is monthly and up to date: choose others"
    elif panel.is_us:
        advice = "Store FRED-MD of the same vintage (`hsbqr data pull` or `hsbqr data add FILE`)"
    else:
        advice = "Give monthly, weekly or daily series"
    return (
        f"There is no monthly news in {panel.label}. {advice}, or set the news (--months) to latest or none."
    )
