"""The public Python interface: `hsbqr_core.fit`."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hsbqr_core.errors import InputError
from hsbqr_core.sampling.levels import check_levels
from hsbqr_core.sampling.posterior import Draws, sample_posterior
from hsbqr_core.sampling.scaling import Scaling
from hsbqr_core.sampling.schedule import Schedule, assign_chains


class Posterior:
    """What `fit` returns."""

    def __init__(self, draws: Draws, count: int, scaling: Scaling, y_mean: float, y_spread: float) -> None:
        self._draws, self._count, self._scaling = draws, count, scaling
        self._y_mean, self._y_spread = y_mean, y_spread

    def predict_draws(self, x_new: ArrayLike) -> np.ndarray:
        """Draws of each fitted quantile at one row of predictors: (quantiles, draws), in the units of y."""
        row, size = _finite("x_new", x_new), len(self._scaling.varies)
        if row.size != size:
            raise InputError(f"x_new must be one row of {size} predictors, but has shape {row.shape}.")
        fitted = self._draws.fitted(self._scaling.apply(row.ravel()))
        taken = [_spread_out(chains.ravel(), self._count) for chains in self._draws.by_level(fitted)]
        return self._y_mean + self._y_spread * np.array(taken)


def fit(
    y: ArrayLike,
    X: ArrayLike,
    quantiles: Sequence[float] = (0.05, 0.5),
    prior: str = "horseshoe",
    draws: int = 5000,
    burn: int = 1000,
    seed: int = 0,
) -> Posterior:
    """Bayesian quantile regression of `y` on the columns of `X`, with an intercept that is never shrunk.

    `prior` is "horseshoe", "lasso", "elastic-net" or "adaptive-lasso", and applies to standardised data.
    Several chains may run at a level; each drops its first `burn` iterations. Bad input raises ValueError.
    """
    y, x, levels = _finite("y", y), _finite("X", X), _finite("quantiles", quantiles).ravel()
    x = x[:, None] if x.ndim == 1 else x
    if y.ndim != 1 or x.ndim != 2 or len(x) != len(y):
        raise InputError(f"y must have shape (rows,) and X (rows, predictors), not {y.shape} and {x.shape}.")
    if len(y) < 2 or np.ptp(y) == 0:
        raise InputError("y must take at least two different values.")
    check_levels(levels)
    for name, value, least in (("draws", draws, 1), ("burn", burn, 0), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")

    # Each chain runs `draws` iterations, thinned so that the level with the fewest chains still has enough.
    thin = int(np.bincount(assign_chains(levels)).min())
    schedule = Schedule(int(burn), thin, math.ceil(draws / thin))
    scaling = Scaling.of(x)
    sampled = sample_posterior((y - y.mean()) / y.std(), scaling.apply(x), levels, prior, schedule, [seed])
    return Posterior(sampled, draws, scaling, y.mean(), y.std())


def _finite(name: str, values: Any) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold only numbers.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} has missing or infinite values. Drop or fill them first.")
    return array


def _spread_out(values: np.ndarray, count: int) -> np.ndarray:
    return values[np.arange(count) * len(values) // count]
