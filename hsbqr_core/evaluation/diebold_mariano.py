"""Do two forecasts have the same expected loss? DM = mean(d) / √(V / n) for the loss differences d.

V is the Newey-West long-run variance. Harvey, Leybourne and Newbold's small-sample correction scales
DM by √((n + 1 - 2h + h (h - 1) / n) / n) and compares it with Student's t on n - 1 degrees of freedom.
Here h is the overlap: forecasts fewer than h quarters apart share news.
"""

import numpy as np

_FEWEST_DATES = 8


def diebold_mariano(losses: np.ndarray, other_losses: np.ndarray, overlap: int) -> float:
    """The two-sided p-value; NaN for too few dates or a difference that never changes."""
    from scipy.special import stdtr  # slow to import, and a forecast tests nothing

    difference, count = losses - other_losses, len(losses)
    if count < max(_FEWEST_DATES, 3 * overlap) or np.ptp(difference) <= 1e-12 * np.abs(losses).max():
        return np.nan
    # The overlap accounts for h - 1 lags. Newey and West's rule adds those of ordinary persistence.
    lags = overlap - 1 + int(4 * (count / 100) ** (2 / 9))
    centred = difference - difference.mean()
    covariances = np.correlate(centred, centred, "full")[count - 1 : count + lags] / count
    variance = 2 * covariances @ (1 - np.arange(lags + 1) / (lags + 1)) - covariances[0]
    correction = (count + 1 - 2 * overlap + overlap * (overlap - 1) / count) / count
    return float(2 * stdtr(count - 1, -abs(difference.mean()) * np.sqrt(correction * count / variance)))
