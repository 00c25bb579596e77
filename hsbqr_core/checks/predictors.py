"""Predictors that do not suit the model."""

import numpy as np
import pandas as pd

from hsbqr_core.check import Check, Severity
from hsbqr_core.checks.measures import moves, still_unknown, surprises, widths
from hsbqr_core.checks.words import (
    UNDERSTATED,
    doubtful,
    finding,
    named,
    note_unless,
    some_named,
    understated,
    weighed,
)
from hsbqr_core.information.design import Design, build_design
from hsbqr_core.information.predictors import first_quarters
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.seasons import are_seasonal
from hsbqr_core.information.settings import SHORTEST_WINDOW

_LEAST_LEFT = 0.15  # of the target's surprises, by any one predictor
_SEASONAL_SHARE = 0.55
_SPARE_QUARTERS = 8  # for the horizon and for 2020


def leakage(sample: Sample) -> Check | None:
    """A predictor that leaves next to nothing of the target's surprises unexplained."""
    design = build_design(sample, sample.origins[-1])
    seen = design.sample
    if not len(design.used):
        return None
    both = surprises(seen, design.origin, np.column_stack([moves(seen)[design.rows], design.x]))
    outcome, predictors = both[:, :1], both[:, 1:]
    slopes = (predictors * outcome).sum(axis=0) / np.maximum((predictors**2).sum(axis=0), 1e-12)
    left = widths(outcome - slopes * predictors)
    if not left.min() < _LEAST_LEFT * still_unknown(seen) * widths(outcome)[0]:
        return None
    column = design.columns[left.argmin()]
    detail = (
        f"{UNDERSTATED}: {named(sample, column)} all but equals the outcome that it is meant to predict. "
        "Most likely it is a copy or a later vintage of the target, or is dated too early."
    )
    remedy = "Leave it out (--predictors), or correct its dates."
    return understated("leakage", column, "one series seems to give the outcome away", detail, remedy)


def seasonal(sample: Sample) -> Check | None:
    design = build_design(sample, sample.origins[-1])
    verdicts = are_seasonal(design.sample.quarters, design.sample.predictors[:, design.used], _SEASONAL_SHARE)
    names = [name for name, is_seasonal in zip(design.columns, verdicts, strict=True) if is_seasonal]
    if not (names := [name for name in dict.fromkeys(names) if name != sample.target.column]):
        return None
    detail = f"Seasonal predictors: {some_named(sample, names)}. The seasons drown their signal."
    remedy = "Use seasonally adjusted series, or leave them out (--predictors)."
    cause = "some of the data swing with the seasons"
    return weighed(sample, doubtful("seasonal-predictors", ", ".join(names), cause, detail, remedy), names)


def late(sample: Sample) -> Check | None:
    """Series that the default start leaves out. That changes the reading only if it leaves no other."""
    panel = sample.panel
    if sample.settings.start or panel.default_start or sample.settings.real_time:
        return None
    design = build_design(sample, sample.origins[-1])
    ready = _begin_late(sample, design, [name for name in sample.series if name not in panel.added])
    if (ready := ready[ready <= design.origin.ordinal]).empty:
        return None
    detail = (
        f"Left out, as waiting for {'them' if len(ready) > 1 else 'it'} would cost too much of the sample "
        f"from {sample.quarters[design.rows[0]]}: {some_named(sample, ready.index, most=8)}."
    )
    cause = "series that begin late were left out"
    remedy = _later_start(sample, design, ready)
    check = doubtful("late-predictors", ", ".join(ready.index), cause, detail, remedy)
    return note_unless(set(design.columns) <= {sample.target.column}, check)


def added_unused(sample: Sample) -> Check | None:
    """Series that the user added, and so expects to count, but that have no value where the fit starts."""
    if sample.settings.real_time or not sample.panel.added:
        return None
    design = build_design(sample, sample.origins[-1])
    observed = {design.sample.columns[column] for column in design.known.observed}
    lacking = sample.panel.added - observed - {sample.target.column}
    unused = [name for name in sample.series if name in lacking]
    if not unused:
        return None
    detail = (
        f"Added but not used: {some_named(sample, unused, most=8)}. A predictor needs a value in "
        f"{sample.quarters[design.rows[0]]}, where the fit starts."
    )
    remedy = _later_start(sample, design, _begin_late(sample, design, unused))
    remedy += " To do without, choose the predictors (--predictors)."
    stake, cause = "This figure leaves out data that were added", "they do not cover the start of the sample"
    return finding(Severity.WARNING, stake, "added-unused", ", ".join(unused), cause, detail, remedy.strip())


def _begin_late(sample: Sample, design: Design, names: list[str]) -> pd.Series:
    """The ordinal of the first quarter of each series that is left out for beginning after the fit does."""
    unused = [name for name in names if name in sample.panel.values and name not in design.columns]
    ready = first_quarters(sample.panel, unused)
    return ready[ready > sample.quarters[design.rows[0]].ordinal]


def _later_start(sample: Sample, design: Design, ready: pd.Series) -> str:
    """The start that takes late series in, as a sentence. Empty if none leaves enough quarters."""
    possible = ready[ready <= design.origin.ordinal - SHORTEST_WINDOW - _SPARE_QUARTERS]
    if possible.empty:
        return ""
    start = pd.Period(ordinal=possible.max(), freq="Q")
    if len(possible) < len(ready):
        which = some_named(sample, possible.index)
    else:
        which = "them" if len(ready) > 1 else "it"
    return f"A later start (--start {start}) takes {which} in."
