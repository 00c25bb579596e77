"""Odds and chances. SciPy has these, but importing it would be a sixth of a cached command's time."""

import numpy as np
from numpy.typing import ArrayLike


@np.errstate(divide="ignore")
def logit(chance: ArrayLike) -> np.ndarray:
    return np.log(np.divide(chance, np.subtract(1, chance)))


@np.errstate(invalid="ignore")  # NaN stays NaN
def log_expit(log_odds: ArrayLike) -> np.ndarray:
    return -np.logaddexp(0, np.negative(log_odds))


def expit(log_odds: ArrayLike) -> np.ndarray:
    return np.exp(log_expit(log_odds))
