"""Azzalini and Capitanio's skew-t: f(x) = 2 t(x; ν) T(αx √((ν + 1) / (ν + x²)); ν + 1), shifted and scaled.

For a given shape (α, ν) the quantiles are linear in location and scale, so least squares has a closed
form. Trying every shape of a fixed grid leaves nothing to iterate, and so nothing that can hang.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from hsbqr_core.forecasting.distribution import LEVELS, Distribution

_DEGREES = (2, 2.5, 3, 3.5, 4, 5, 6, 8, 11, 16, 30)  # from 2, so that the expected shortfall exists
_SLANTS = np.tan(np.linspace(0, np.arctan(12), 21))  # denser near 0, where the shape changes fastest
_STEPS = np.linspace(-11, 11, 2201)  # x = sinh(step) is fine in the centre and reaches far into the tails


def fit_skew_t(levels: ArrayLike, quantiles: np.ndarray) -> Distribution:
    """The skew-t nearest to the sorted `quantiles`. The `levels` must be among `distribution.LEVELS`."""
    shapes = _shapes()
    standard = shapes[:, np.searchsorted(LEVELS, levels)]
    centred, wanted = standard - standard.mean(axis=1, keepdims=True), quantiles - quantiles.mean()
    scales = centred @ wanted / (centred**2).sum(axis=1)
    best = ((wanted - scales[:, None] * centred) ** 2).sum(axis=1).argmin()
    scale = max(scales[best], 1e-6 * np.abs(quantiles).max(), 1e-12)
    return Distribution(quantiles.mean() + scale * (shapes[best] - standard[best].mean()))


def standard_quantiles(slant: float, degrees: float) -> np.ndarray:
    """The quantiles at `distribution.LEVELS` for location 0 and scale 1."""
    from scipy.special import stdtr  # slow to import, and a cached run does without

    x = np.sinh((_STEPS[1:] + _STEPS[:-1]) / 2)
    tilt = stdtr(degrees + 1, slant * x * np.sqrt((degrees + 1) / (degrees + x**2)))
    mass = np.cumsum((1 + x**2 / degrees) ** (-(degrees + 1) / 2) * tilt * np.sqrt(1 + x**2))
    return np.sinh(np.interp(LEVELS, mass / mass[-1], _STEPS[1:]))


@cache
def _shapes() -> np.ndarray:
    leaning_right = np.array(
        [standard_quantiles(slant, degrees) for slant in _SLANTS for degrees in _DEGREES]
    )
    return np.vstack([leaning_right, -leaning_right[:, ::-1]])
