"""Statistics that several checks rest on: the target's own surprises."""

import numpy as np
import pandas as pd

from hsbqr_core.information.sample import Sample, Snapshot

RECENT = 4  # quarters
CALM_ROWS = 20
# What is left of a quarter's surprise once 0, 1 or 2 of the target's own months are known. The change in a
# quarter's average weighs five monthly changes by 1, 2, 3, 2 and 1.
_LEFT_BY_MONTHS = np.sqrt(np.array([14, 5, 1]) / 19)


def is_rate(sample: Sample) -> bool:
    """Whether the outcome is a rate's level, which drifts, so that its past values say little of the next."""
    target = sample.target
    return sample.settings.outcome == "level" or (target.form, target.raw_meaning.kind) == ("growth", "rate")


def moves(seen: Snapshot) -> np.ndarray:
    """The outcome from each origin less what is known of it: a rate's level, or a year's past quarters."""
    if seen.adds_known_quarters:
        return seen.outcome - np.array([seen.known_part(origin) for origin in seen.quarters])
    if not is_rate(seen):
        return seen.outcome
    return seen.outcome - seen.target.values.reindex(seen.quarters).ffill().to_numpy()


def surprises(seen: Snapshot, origin: pd.Period, values: np.ndarray) -> np.ndarray:
    """What the target's own latest value leaves unexplained of `values`, which has the training rows."""
    own = seen.growth[seen.training_rows(origin)]
    own = np.nan_to_num(own - np.nanmean(own))[:, None]
    values = np.nan_to_num(values - np.nanmean(values, axis=0))
    return values - own * (own * values).sum(axis=0) / ((own**2).sum() or 1)


def still_unknown(seen: Snapshot) -> float:
    """The share of a surprise's size that the target's own known months leave."""
    months = seen.edge.reach.get(seen.target.column, -1)
    return float(_LEFT_BY_MONTHS[months]) if months >= 0 and seen.settings.horizon == 1 else 1.0


def widths(values: np.ndarray) -> np.ndarray:
    """The 90% range of each column."""
    return np.ptp(np.quantile(values, [0.05, 0.95], axis=0), axis=0)
