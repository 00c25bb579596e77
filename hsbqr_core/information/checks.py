"""Signs that a series does not suit the model. `jumps` finds single cells; these judge a whole series."""

import numpy as np
import pandas as pd

from hsbqr_core.information.news import last_month
from hsbqr_core.information.sample import Sample, Snapshot, in_pandemic

_FEWEST_FOR_SEASONS = 16
_SEASONAL_CHI_SQUARE = 21.1075  # with 3 degrees of freedom, chance exceeds it once in 10,000
_SEASONAL_TARGET, _SEASONAL_PREDICTOR = 0.25, 0.55  # the share of the ranks' variance that seasons explain
_TIES = 0.4
_WILD_GROWTH = 30


def is_seasonal(sample: Sample) -> bool:
    return bool(_seasonal(sample, sample.growth[:, None], _SEASONAL_TARGET)[0])


def seasonal_predictors(sample: Snapshot, columns: np.ndarray) -> list[str]:
    found = columns[_seasonal(sample, sample.predictors[:, columns], _SEASONAL_PREDICTOR)]
    return list(dict.fromkeys(sample.columns[index] for index in found))


def seasonal_swing(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """The calendar quarters with the lowest and highest median of the target, and those medians."""
    medians = np.array([np.nanmedian(sample.growth[sample.quarters.quarter == q]) for q in range(1, 5)])
    ends = np.array([medians.argmin(), medians.argmax()])
    return ends + 1, medians[ends]


def commonest_tie(sample: Sample) -> tuple[float, int, int] | None:
    """The value that the target takes too often for a smooth distribution, how often, and out of how many."""
    known = sample.growth[np.isfinite(sample.growth)]
    values, counts = np.unique(np.round(known / known.std(), 9), return_counts=True)
    if counts.max() < _TIES * len(known):
        return None
    return float(values[counts.argmax()] * known.std()), int(counts.max()), len(known)


def is_guess_implausible(sample: Sample) -> bool:
    """Whether a guessed form gives what no growth rate looks like."""
    panel, target = sample.panel, sample.target
    is_guess = panel.is_form_guessed and target.column == panel.default_target
    if not is_guess or sample.settings.target_form is not None:
        return False
    known = sample.growth[np.isfinite(sample.growth) & ~in_pandemic(sample.quarters)]
    low, median, high = np.quantile(known, [0.25, 0.5, 0.75])
    persistence = np.corrcoef(known[1:], known[:-1])[0, 1]
    if target.form == "growth":  # a level that was not differenced
        return bool(persistence > 0.97 and abs(median) > _WILD_GROWTH)
    if target.form != "level" or is_seasonal(sample):
        return False
    # Differencing what was steady already leaves noise that undoes itself, and logging a log leaves little.
    is_noise = persistence < -0.35 and abs(known.mean()) < 0.05 * known.std()
    return bool(max(abs(median), high - low) > _WILD_GROWTH or is_noise or max(abs(low), abs(high)) < 0.7)


def recent_blanks(sample: Sample) -> pd.PeriodIndex:
    """The months, or else quarters, that are blank inside the target and bear on its latest forecast."""
    panel, column, last = sample.panel, sample.target.column, sample.quarters[-1]
    values = panel.values[column].loc[last:]
    # Up to its last value if a gap holds the forecast back, and otherwise as far as the news goes.
    until = max(last_month(values.last_valid_index(), 0), last_month(last, sample.edge.reach.get(column, 0)))
    if panel.monthly and column in panel.monthly.values:
        # The last quarter's growth rests on the one before too.
        values = panel.monthly.values[column].loc[
            last_month(last, -5 if panel.monthly.makes_quarters else 1) :
        ]
    is_known = values.notna().to_numpy()
    blanks = values.index[~is_known & np.maximum.accumulate(is_known[::-1])[::-1]]
    return blanks[blanks.asfreq("M", "end") <= until]


def _seasonal(sample: Sample, values: np.ndarray, least_share: float) -> np.ndarray:
    """Kruskal and Wallis's test by calendar quarter, on ranks, which one crisis cannot sway."""
    known = np.isfinite(values)
    ranks = np.where(known, np.argsort(np.argsort(values, axis=0, kind="stable"), axis=0), 0.0)
    count = known.sum(axis=0)
    centred = np.where(known, ranks - (count - 1) / 2, 0)
    seasons = np.eye(4)[sample.quarters.quarter - 1].T
    between = ((seasons @ centred) ** 2 / np.maximum(seasons @ known, 1)).sum(axis=0)
    share = between / np.maximum((centred**2).sum(axis=0), 1)
    is_clear = share * np.maximum(count - 1, 0) > _SEASONAL_CHI_SQUARE
    return (count >= _FEWEST_FOR_SEASONS) & (share >= least_share) & is_clear
