"""An equal mixture of Student's t distributions with 6 degrees of freedom, whose CDF has a closed form."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from hsbqr_core.sampling.stochastic_volatility.model import FREEDOM

_REACH = 27.0  # a t has less than 1e-7 beyond this
_NODES, _HALVINGS = 25, 30
# An interval is halved if the slopes at its ends, as shares of its chord's, differ or stray by more.
_MOST_TURN, _MOST_STRAY = 0.3, 0.01
_NEWTON_STEPS, _CLOSE = 8, 1e-3  # the step after so small a gap leaves about its square
_NEGLIGIBLE = 1e-6  # in log-odds
_MODE_MASS = 1e-3
_CELLS_AT_ONCE = 12_000  # so that the work stays in the processor's cache


@dataclass(frozen=True, eq=False)
class StudentMixture:
    centres: np.ndarray
    scales: np.ndarray  # of the same shape

    def components_at(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every component's CDF and density, with a first axis for the values."""
        sine = np.subtract.outer(values, self.centres)
        reciprocal = np.reciprocal(np.sqrt(self._spreads + sine * sine))
        sine *= reciprocal
        rest = 1 - sine * sine
        square = rest * rest
        return 0.5 + sine * (0.5 + 0.25 * rest + 0.1875 * square), 0.9375 * square * rest * reciprocal

    @cached_property
    def _spreads(self) -> np.ndarray:
        return FREEDOM * self.scales**2

    def quantiles(self, levels: ArrayLike) -> np.ndarray:
        """Cubic interpolation between exact points of the CDF, which do not depend on the levels asked for.

        It runs from log-odds to the inverse hyperbolic sine of the value, and that curve is nearly straight.
        """
        middle, unit = self.centres.mean(), 2 * np.hypot(self.scales.mean(), self.centres.std())

        def curve_at(places: np.ndarray) -> np.ndarray:
            cdf, density = self._cdf_and_density(middle + unit * np.sinh(places))
            slope = cdf * (1 - cdf) / (density * unit * np.cosh(places))
            return np.array([places, np.log(cdf / (1 - cdf)), slope, cdf])

        ends = [(self.centres - _REACH * self.scales).min(), (self.centres + _REACH * self.scales).max()]
        low, high = np.arcsinh((np.array(ends) - middle) / unit)
        curve, bump = curve_at(np.linspace(low, high, _NODES)), 2 * self.scales.mean() / unit
        for _ in range(_HALVINGS):
            places, log_odds, _slope, cdf = curve
            start, end = _end_slopes(curve)
            bent = (np.abs(end - start) > _MOST_TURN) | (np.abs((start + end) / 2 - 1) > _MOST_STRAY)
            may_hide_a_mode = (np.diff(np.sinh(places)) > bump) & (np.diff(cdf) > _MODE_MASS)
            after = 1 + np.flatnonzero(may_hide_a_mode | (bent & (np.diff(log_odds) > _NEGLIGIBLE)))
            if not len(after):
                break
            curve = np.insert(curve, after, curve_at((places[after - 1] + places[after]) / 2), axis=1)
        levels = np.asarray(levels, float)
        return middle + unit * np.sinh(_interpolate(curve, np.log(levels / (1 - levels))))

    def quantile(self, level: float) -> float:
        """One level is found sooner by Newton's steps on the log-odds, unless they stray between modes."""
        goal = math.log(level / (1 - level))
        value = self.centres.mean() + 0.7 * goal * self.scales.mean()  # a t is much like a logistic
        for _ in range(_NEWTON_STEPS):
            cdf, density = (each.sum() / each.size for each in self.components_at(np.array(value)))
            if not (0 < cdf < 1 and density > 0):
                break
            gap = goal - math.log(cdf / (1 - cdf))
            value += gap * cdf * (1 - cdf) / density
            if abs(gap) < _CLOSE:
                return float(value)
        return float(self.quantiles([level])[0])

    def _cdf_and_density(self, values: np.ndarray) -> np.ndarray:
        size = self.centres.size
        parts = map(self.components_at, np.array_split(values, 1 + len(values) * size // _CELLS_AT_ONCE))
        return np.hstack([[each.reshape(-1, size).mean(axis=1) for each in part] for part in parts])


def student_quantiles(levels: ArrayLike) -> np.ndarray:
    """Of the t with 6 degrees of freedom and a scale of 1."""
    return np.array([*map(_student_quantile, np.ravel(levels))])


_student_quantile = cache(StudentMixture(np.zeros(1), np.ones(1)).quantile)


def _end_slopes(curve: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At both ends of each interval, as shares of its chord's. Up to 3, a cubic through them keeps rising."""
    places, log_odds, slope, _ = curve
    run = np.diff(log_odds) / np.diff(places)
    return np.clip(slope[:-1] * run, 0, 3), np.clip(slope[1:] * run, 0, 3)


def _interpolate(curve: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    places, log_odds = curve[:2]
    at = np.searchsorted(log_odds[1:-1], wanted)
    start, end = (slopes[at] for slopes in _end_slopes(curve))
    share = (wanted - log_odds[at]) / np.diff(log_odds)[at]
    bend = share * (1 - share) * ((start - 1) * (1 - share) - (end - 1) * share)
    return places[at] + np.diff(places)[at] * (share + bend)
