"""A scenario's growth in each quarter, from figures that may span years."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.errors import InputError
from hsbqr_core.sources.paths.conventions import YEAR, Change, changes_of, is_year, last_quarter
from hsbqr_core.sources.paths.scenarios import Scenario

_IMPOSSIBLE = 0.16  # a log change in a quarter: about 90% at an annual rate


def stress_path(scenario: Scenario, past: pd.Series) -> StressPath:
    """`past` holds the data's log changes by quarter. Raises at a figure that must be a slip.

    Growth over a year rests on the quarters before the path. Where the data lack those, the path can only be
    judged as if it began now, so the data's last quarters stand in.
    """
    reading, origin = scenario
    changes = changes_of(reading.figures, reading.rates)
    for date, change in changes.items():
        if not -2 * _IMPOSSIBLE < change.logs / change.quarters < _IMPOSSIBLE:
            raise InputError(
                f"'{reading.scenario}' has {reading.figures[date]:g} in {date}, which moves output by "
                f"{np.expm1(change.logs / change.quarters):+.0%} in a quarter. Look for a missing decimal "
                "point, and check how the figures are written (--rates)."
            )
    earliest = min(change.since.asfreq("Q", "start") for change in changes.values())
    before = past.reindex(pd.period_range(earliest + 1, origin)).to_numpy()
    is_chained_to_latest = bool(np.isnan(before).any())
    if is_chained_to_latest:
        before = past.to_numpy()[-len(before) :]
    if np.isnan(before).any():
        raise InputError(
            f"'{reading.scenario}' is given over years, which needs the quarters before it, and one of the "
            "data's last is missing or in doubt. Give growth on the quarter, or levels."
        )
    quarters = smoothest_quarters(list(changes.values()), origin, before)
    return StressPath(
        reading.scenario, quarters, origin + 1, reading=reading, is_chained_to_latest=is_chained_to_latest
    )


def smoothest_quarters(changes: Sequence[Change], origin: pd.Period, before: np.ndarray) -> np.ndarray:
    """The log changes after `origin` that vary least, among those that meet every figure (Denton's method).

    `before` holds those up to the origin. A figure for every quarter leaves only one such path.
    """
    count = max(last_quarter(change.period).ordinal for change in changes) - origin.ordinal
    first = origin - len(before)

    def level_weights(date: pd.Period) -> np.ndarray:
        """That average the levels of its quarters, among those from `first` on."""
        weights = np.zeros(1 + len(before) + count)
        end, width = last_quarter(date).ordinal - first.ordinal + 1, YEAR if is_year(date) else 1
        weights[end - width : end] = 1 / width
        return weights

    later = np.array([level_weights(change.period) for change in changes])
    earlier = np.array([level_weights(change.since) for change in changes])
    wanted = np.array([change.logs for change in changes])
    slopes = (later - earlier)[:, -count:] @ np.tril(np.ones((count, count)))
    steps = np.diff(np.eye(count), axis=0)
    system = np.block([[steps.T @ steps, slopes.T], [slopes, np.zeros((len(changes), len(changes)))]])
    quarters = np.zeros(count)
    for _ in range(5):  # a mean of levels is nearly linear in their logs
        levels = np.exp(np.concatenate([[0], before, quarters]).cumsum())
        missed = wanted - np.log((later @ levels) / (earlier @ levels))
        quarters = quarters + np.linalg.solve(system, np.append(np.zeros(count), missed))[:count]
    # Rounding must not make a flat quarter a fall.
    return quarters.round(14)
