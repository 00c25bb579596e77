"""A last look at a forecast and its target, whatever the model and the source.

The other checks look for known faults in the data. These look for what any misreading leaves behind: a
forecast that is too sure of itself or out of line with the present, or a target that cannot be an outcome.
"""

import numpy as np
import pandas as pd

from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample, Snapshot, in_pandemic
from hsbqr_core.sources.meaning import LEVEL_FORMS, PERCENT

RECENT = 4  # quarters
_NARROWEST = 0.25  # of the target's own surprises
_LEAST_LEFT = 0.15  # of those surprises, by any one predictor
_CALM_ROWS = 20
# What is left of a quarter's surprise once 0, 1 or 2 of the target's own months are known. The change in a
# quarter's average weighs five monthly changes by 1, 2, 3, 2 and 1.
_LEFT_BY_MONTHS = np.sqrt(np.array([14, 5, 1]) / 19)
_UNLIKELY = 0.01
_LEAP = 4  # times the usual large surprise
# Usual sizes in percent: of a year's growth, by the risk that it measures, and of an unemployment rate.
_PLAUSIBLE_GROWTH = {"growth": (0.5, 30), "inflation": (0.2, 60), None: (0.2, 150)}
_PLAUSIBLE_RATE = (0.5, 50)


def narrower_than(sample: Sample, origin: pd.Period, low: float, high: float) -> float | None:
    """The 90% range of the target's own surprises, if that of the forecast is implausibly far below it."""
    seen = sample.view(origin)
    surprises = _surprises(seen, origin, _moves(seen)[seen.training_rows(origin), None])
    usual = min(_range(surprises)[0], _range(surprises[-_CALM_ROWS:])[0])
    return float(usual) if high - low < _NARROWEST * _still_unknown(seen) * usual else None


def leakage(sample: Sample, origin: pd.Period) -> str | None:
    """A predictor that leaves next to nothing of the target's surprises unexplained."""
    design = build_design(sample, origin)
    seen = design.sample
    if not len(design.used):
        return None
    both = _surprises(seen, origin, np.column_stack([_moves(seen)[design.rows], design.x]))
    outcome, predictors = both[:, :1], both[:, 1:]
    slopes = (predictors * outcome).sum(axis=0) / np.maximum((predictors**2).sum(axis=0), 1e-12)
    left = _range(outcome - slopes * predictors)
    is_given = left.min() < _LEAST_LEFT * _still_unknown(seen) * _range(outcome)[0]
    return design.columns[left.argmin()] if is_given else None


def side_of_recent(sample: Sample, origin: pd.Period, low: float, high: float) -> str | None:
    """Where the last outcomes lie, if all are on one side of the range. A rate's level goes by its moves."""
    seen = sample.view(origin)
    last = seen.row(origin) - seen.settings.horizon
    recent = _moves(seen)[max(0, last + 1 - RECENT) : last + 1]
    start = seen.level_at(origin) if is_rate(seen) else 0
    # With the target's own months the range is rightly narrow, and past outcomes seldom lie in it.
    reach = (high - low) / 2 / _still_unknown(seen)
    distance = recent + start - (low + high) / 2
    return "above" if (distance > reach).all() else "below" if (distance < -reach).all() else None


def absurd_size(sample: Sample, origin: pd.Period) -> tuple[float, float] | None:
    """The quartiles of growth, or of an unemployment rate, that is far too large or small for its unit."""
    target, quarters = sample.target, sample.quarters[: sample.row(origin) + 1]
    is_jobless = target.risk == "unemployment" and target.raw_meaning.kind == "rate"
    meaning = target.raw_meaning if is_jobless else target.meaning
    if meaning.scale is None or not (is_jobless or meaning.kind == "growth"):
        return None
    values = sample.panel.values[target.column] if is_jobless else target.values
    low, high = np.nanquantile(values.loc[quarters[~in_pandemic(quarters, target.span)]], [0.25, 0.75])
    size = max(abs(low), abs(high), high - low) * PERCENT / meaning.scale
    # Growth over an unknown period may be a quarter's or a year's.
    yearly = size if is_jobless else size * 4 / meaning.quoted_quarters
    least, most = (
        _PLAUSIBLE_RATE if is_jobless else _PLAUSIBLE_GROWTH.get(target.risk, _PLAUSIBLE_GROWTH[None])
    )
    return (low, high) if 0 < yearly < least or (yearly if meaning.period else size) > most else None


def repeats(sample: Sample, origin: pd.Period) -> int:
    """How often the target's value is repeated up to `origin`, if its past makes that no coincidence."""
    raw = sample.panel.values[sample.target.column].loc[:origin].dropna().to_numpy()
    is_same = np.isclose(raw[1:], raw[:-1], rtol=1e-12, atol=0)[::-1]
    count = int(is_same.argmin())
    fewest = 1 if sample.target.form in LEVEL_FORMS else 2  # rates are rounded, and may well stand still
    return count if count >= fewest and is_same[count:].mean() ** count < _UNLIKELY else 0


def recent_leap(sample: Sample, origin: pd.Period) -> pd.Period | None:
    """A lone move in the last year that is too small to be a `Jump`, and yet too large for the series.

    The fit can bear it, but a year's growth that counts it is wrong by as much.
    """
    target = sample.target
    raw = sample.panel.values[target.column].loc[sample.quarters[0] : origin]
    moves = target.raw_meaning.in_form(raw, "level" if target.form == "year-on-year" else target.form)
    sizes = np.abs(moves.to_numpy() - moves.median())
    is_calm = ~in_pandemic(raw.index, RECENT + 1)
    earlier = sizes[:-RECENT][is_calm[:-RECENT] & np.isfinite(sizes[:-RECENT])]
    if len(earlier) < _CALM_ROWS - RECENT or np.isnan(sizes[-RECENT:]).all():
        return None
    row = len(sizes) - RECENT + int(np.nanargmax(sizes[-RECENT:]))
    beside = np.delete(sizes[row - 2 : row + 3], 2)
    usual = np.nanmax([np.quantile(earlier, 0.95), *beside])
    is_collapse = raw.index[row].year == 2020 and raw.index[row].quarter < 3
    return raw.index[row] if sizes[row] > _LEAP * usual > 0 and not is_collapse else None


def first_in_future(sample: Sample, today: pd.Period) -> pd.Period | None:
    """The first of the target's quarters that have not ended, or else of the months used that lie ahead."""
    last, reach = sample.quarters[-1], sample.edge.reach
    if last >= today.asfreq("Q"):
        return max(today.asfreq("Q"), sample.quarters[0])
    newest = last.asfreq("M", "end") + max(reach.values(), default=0)
    return today + 1 if newest > today else None


def is_rate(sample: Sample) -> bool:
    """Whether the outcome is a rate's level, which drifts, so that its past values say little of the next."""
    target = sample.target
    return sample.settings.outcome == "level" or (target.form, target.raw_meaning.kind) == ("growth", "rate")


def _moves(seen: Snapshot) -> np.ndarray:
    """The outcome from each origin or, for a rate's level, how far it moves."""
    if not is_rate(seen):
        return seen.outcome
    return seen.outcome - seen.target.values.reindex(seen.quarters).ffill().to_numpy()


def _surprises(seen: Snapshot, origin: pd.Period, values: np.ndarray) -> np.ndarray:
    """What the target's own latest value leaves unexplained of `values`, which has the training rows."""
    own = seen.growth[seen.training_rows(origin)]
    own = np.nan_to_num(own - np.nanmean(own))[:, None]
    values = np.nan_to_num(values - np.nanmean(values, axis=0))
    return values - own * (own * values).sum(axis=0) / ((own**2).sum() or 1)


def _still_unknown(seen: Snapshot) -> float:
    months = seen.edge.reach.get(seen.target.column, -1)
    return float(_LEFT_BY_MONTHS[months]) if months >= 0 and seen.settings.horizon == 1 else 1.0


def _range(values: np.ndarray) -> np.ndarray:
    return np.ptp(np.quantile(values, [0.05, 0.95], axis=0), axis=0)
