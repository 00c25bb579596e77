"""Are the PITs uniform? The Kolmogorov-Smirnov statistic is D = sup_r |F_n(r) - r|.

Where forecasts overlap, their PITs are dependent and the usual law of D does not hold. There it is
replaced by that of sup_r |F*_n(r) - F_n(r)| under a circular block bootstrap, widened for having few blocks.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.evaluation.records import Record

_RESAMPLES = 999
_FEWEST_BLOCKS = 3
_FREEDOM_PER_BLOCK = 3  # chosen by simulation; benchmarks/sizes.py measures the size that results


@dataclass(frozen=True)
class Uniformity:
    statistic: float
    p_value: float


def ks_test(pits: np.ndarray, overlap: int) -> Uniformity:
    """The Kolmogorov-Smirnov statistic of the PITs against the uniform, and its p-value."""
    from scipy.stats import kstwo

    excess = np.arange(1, len(pits) + 1) / len(pits) - np.sort(pits)
    statistic = float(max(excess.max(), 1 / len(pits) - excess.min()))
    if overlap == 1:
        return Uniformity(statistic, float(kstwo.sf(statistic, len(pits))))
    null = _bootstrap(pits, overlap)
    return Uniformity(
        statistic, np.nan if null is None else (1 + np.sum(null >= statistic)) / (1 + len(null))
    )


def ks_critical_value(pits: np.ndarray, overlap: int) -> float:
    """The value that D exceeds 5% of the time when the forecasts are calibrated."""
    from scipy.stats import kstwo

    if overlap == 1:
        return float(kstwo.isf(0.05, len(pits)))
    null = _bootstrap(pits, overlap)
    return np.nan if null is None else float(np.quantile(null, 0.95))


def _bootstrap(pits: np.ndarray, overlap: int) -> np.ndarray | None:
    count = len(pits)
    block = 2 * overlap + round(count ** (1 / 3))
    if count < _FEWEST_BLOCKS * block:
        return None
    # A fixed seed: the same forecasts always get the same p-value.
    rng = np.random.default_rng(0)
    starts = rng.integers(count, size=(_RESAMPLES, -(-count // block), 1))
    dates = (starts + np.arange(block)).reshape(_RESAMPLES, -1)[:, :count]
    ranks = np.tile(np.argsort(np.argsort(pits, kind="stable")), 2)[dates]
    cells = ranks + count * np.arange(_RESAMPLES)[:, None]
    times_drawn = np.bincount(cells.ravel(), minlength=cells.size).reshape(cells.shape)
    gaps = np.abs(np.cumsum(times_drawn - 1, axis=1)).max(axis=1) / count
    # Centring on the sample loses a share of the variance, and so does cutting overlaps at a block's ends.
    kept = (1 - block / count) * (1 - (overlap**2 - 1) / (3 * overlap * block))
    # That variance itself comes from a few blocks, so the law widens as Student's does from the normal.
    freedom = _FREEDOM_PER_BLOCK * (count / block - 1)
    return gaps / np.sqrt(kept * rng.chisquare(freedom, _RESAMPLES) / freedom)


def pit_qq(record: Record) -> pd.DataFrame:
    """The sorted PITs (`pit`) against where they should be (`uniform`), in a band from `lower` to `upper`.

    A calibrated model stays wholly inside the band 95% of the time. It is NaN for too few dates.
    """
    count = len(record.pit)
    uniform = (np.arange(count) + 0.5) / count
    # The points sit mid-step of the empirical CDF. Half a step less keeps the band and the KS test in accord.
    reach = ks_critical_value(record.pit, record.overlap) - 0.5 / count
    lower, upper = np.clip([uniform - reach, uniform + reach], 0, 1)
    return pd.DataFrame({"uniform": uniform, "pit": np.sort(record.pit), "lower": lower, "upper": upper})


def pit_histogram(record: Record, bins: int = 10) -> pd.DataFrame:
    """The `count` of PITs in each bin from `left` to `right`, and the count `expected` if calibrated."""
    counts, edges = np.histogram(record.pit, bins=bins, range=(0, 1))
    return pd.DataFrame({"left": edges[:-1], "right": edges[1:], "count": counts, "expected": counts.mean()})
