"""Growth on the year as the mean of four annualised quarters, of which up to three are already known."""

import numpy as np

from hsbqr_core.information.settings import Settings

YEAR = 4
MOST_KNOWN = YEAR - 1


def weights_on_the_year(settings: Settings) -> np.ndarray:
    """The weight in the outcome of each of the last three known quarters, and then of each quarter ahead."""
    horizon = settings.horizon
    years = np.zeros((horizon, MOST_KNOWN + horizon))  # a row for the year that ends in each quarter ahead
    for step in range(horizon):
        years[step, step : step + YEAR] = 1 / YEAR
    return years.mean(axis=0) if settings.outcome == "average" else years[-1]


def last_quarters(logs: np.ndarray) -> np.ndarray:
    """Annualised growth in the last three quarters of a level's natural log, in percent."""
    return 100 * YEAR * np.diff(last_year(logs))


def last_year(logs: np.ndarray) -> np.ndarray:
    """The last four of a level's logs, with any that are missing filled in.

    The quarters around a gap share its growth evenly. Beyond the values, a quarter has the median growth.
    """
    padded = np.concatenate([np.full(YEAR, np.nan), logs])
    return (_filled(padded) if np.isnan(padded[-YEAR:]).any() else padded)[-YEAR:]


def _filled(logs: np.ndarray) -> np.ndarray:
    rows = np.arange(len(logs))
    known = rows[np.isfinite(logs)]
    if len(known) < 2:
        return logs
    trend = rows * np.median(np.diff(logs[known]) / np.diff(known))
    return trend + np.interp(rows, known, (logs - trend)[known])
