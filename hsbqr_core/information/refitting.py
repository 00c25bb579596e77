"""When a record needs a new fit. The rule reads only the data, so it is known before any fit.

An *anchor* is an origin with a fit of its own. Its *followers* carry that fit on, until the next is due.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.sample import FIRST_WINDOW, RECORD_STARTS_BY, Sample

_MOST_NEW_ROWS = 0.03  # as a share of the anchor's
_MOST_QUARTERS = 8
_LARGEST_OUTCOME = 2.0  # in standard deviations from the mean
_LARGEST_MEAN_SQUARE = 2.0  # of the standardised predictors


@lru_cache(maxsize=64)
def anchors_with_followers(sample: Sample) -> tuple[tuple[pd.Period, ...], ...]:
    """The sample's origins in order, in groups that each begin with an anchor."""
    first, *later = sample.origins
    groups = [[first]]
    anchor = build_design(sample, first)
    fitted_on = _predictors(anchor)
    for origin in later:
        carried = anchor.carried_to(sample.view(origin), origin)
        predictors = _predictors(carried)
        if predictors != fitted_on or _is_due(anchor, carried):
            groups.append([origin])
            anchor, fitted_on = build_design(sample, origin), predictors
        else:
            groups[-1].append(origin)
    return tuple(map(tuple, groups))


def _is_due(anchor: Design, carried: Design) -> bool:
    new_outcomes = carried.y[carried.rows > anchor.rows[-1]]
    if (
        _may_precede_the_record(anchor)
        or len(new_outcomes) > _MOST_NEW_ROWS * len(anchor.rows)
        or carried.origin.ordinal - anchor.origin.ordinal >= _MOST_QUARTERS
        or (np.abs(new_outcomes) > _LARGEST_OUTCOME).any()
    ):
        return True
    x = carried.x_at(carried.origin)
    return bool(np.square(x).sum() > _LARGEST_MEAN_SQUARE * len(x))


def _may_precede_the_record(anchor: Design) -> bool:
    """Whether longer data would start their record later. Carrying such a fit would let them move anchors."""
    is_expanding = anchor.sample.settings.window is None
    return is_expanding and len(anchor.rows) < FIRST_WINDOW and anchor.origin < RECORD_STARTS_BY


def _predictors(design: Design) -> list[tuple[str, bool]]:
    """The series that are observed at the window's start, each with whether it varies within the window."""
    known = design.known
    training = known.predictors[known.rows]
    varies = (np.fmax.reduce(training) > np.fmin.reduce(training)).tolist()
    return [(design.sample.columns[column], varies[column]) for column in known.observed.tolist()]
