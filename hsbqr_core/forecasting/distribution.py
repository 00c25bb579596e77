"""The forecast distribution that every model produces and every number is read from.

It is stored as its quantiles at the fixed `LEVELS`. Between them the log-odds of the CDF is linear, and
beyond them it runs on in a straight line, which makes the tails exponential. The CDF, the density and
the expected shortfall are exact for that one curve, so they cannot disagree.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hsbqr_core.forecasting.logistic import expit, log_expit, logit

_TAIL = np.array([1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 2e-3, 3e-3, 0.0075, 0.0125])
LEVELS = np.sort(np.concatenate([_TAIL, np.arange(1, 200) / 200, 1 - _TAIL]))
LOG_ODDS = logit(LEVELS)
_LOW, _MIDDLE, _HIGH = np.searchsorted(LEVELS, [0.05, 0.5, 0.95])


@dataclass(frozen=True, eq=False)
class Distribution:
    knots: np.ndarray  # the quantiles at LEVELS, strictly increasing

    def quantile(self, level: ArrayLike) -> np.ndarray:
        """In the target's units, at levels between 0 and 1."""
        return _line(logit(level), LOG_ODDS, self.knots)[0]

    def cdf(self, value: ArrayLike) -> np.ndarray:
        """The chance, from 0 to 1, of an outcome below `value`."""
        return expit(_line(value, self.knots, LOG_ODDS)[0])

    def log_density(self, value: ArrayLike) -> np.ndarray:
        log_odds, slope = _line(value, self.knots, LOG_ODDS)
        return log_expit(log_odds) + log_expit(-log_odds) + np.log(slope)

    def density(self, value: ArrayLike) -> np.ndarray:
        """Per unit of the target."""
        return np.exp(self.log_density(value))

    @property
    def median(self) -> float:
        return float(self.knots[_MIDDLE])

    def shortfall(self, level: float) -> float:
        """The mean outcome below the `level` quantile: (1/p) ∫₀ᵖ Q(u) du. Past one half, above it."""
        if level > 0.5:
            return -type(self)(-self.knots[::-1]).shortfall(1 - level)
        ends = np.append(LEVELS[level > LEVELS], level)
        starts = np.append(0, ends[:-1])
        middle = logit((starts + ends) / 2)
        value, slope = _line(middle, LOG_ODDS, self.knots)
        area = (value - slope * middle) * (ends - starts) + slope * (_logit_area(ends) - _logit_area(starts))
        return float(area.sum() / level)

    def shifted(self, amount: float) -> Self:
        """The same shape, moved by `amount` in the target's units."""
        return type(self)(self.knots + amount)

    def stretched_to(self, low: float, median: float, high: float) -> Self:
        """The same shape, stretched smoothly to have these 5%, 50% and 95% quantiles."""
        least = 0.01 * (self.knots[_HIGH] - self.knots[_LOW])
        below, above = max(median - low, least), max(high - median, least)
        # A stretch that changes gradually from tail to tail leaves no step in the density at the median.
        tilts = np.linspace(-3, 3, 61)
        position = np.clip(LOG_ODDS[1:], LOG_ODDS[_LOW], LOG_ODDS[_HIGH])
        tried = np.diff(self.knots) * np.exp(tilts[:, None] * position)
        skews = np.log(tried[:, _MIDDLE:_HIGH].sum(axis=1) / tried[:, _LOW:_MIDDLE].sum(axis=1))
        steps = np.diff(self.knots) * np.exp(np.interp(np.log(above / below), skews, tilts) * position)
        steps[:_MIDDLE] *= below / steps[_LOW:_MIDDLE].sum()
        steps[_MIDDLE:] *= above / steps[_MIDDLE:_HIGH].sum()
        knots = np.append(0, np.cumsum(steps))
        return type(self)(knots - knots[_MIDDLE] + median)


def _line(x: ArrayLike, xs: np.ndarray, ys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Value and slope at `x` of the broken line through the points, extended past both ends."""
    x = np.asarray(x, dtype=float)
    left = xs[1:-1].searchsorted(x)
    slope = (ys[left + 1] - ys[left]) / (xs[left + 1] - xs[left])
    return ys[left] + slope * (x - xs[left]), slope


def _logit_area(level: np.ndarray) -> np.ndarray:
    return level * np.log(np.where(level > 0, level, 1)) + (1 - level) * np.log1p(-level)
