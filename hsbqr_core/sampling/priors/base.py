"""What the samplers need from a prior.

Every prior has β_j ~ N(0, ν² / η_j) with a global scale ν ~ half-Cauchy(0, 1), which the samplers
handle. A prior is then only the law of the local precisions η_j, updated given the ratios u_j = β_j / ν.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Prior:
    # Compiled, on lane arrays: update(|ratio|, local, shared, scratch, streams) sets `local` and `shared`.
    update: Any
    # The same step for one chain in NumPy: (ratio, local, shared, rng) -> (local, shared).
    update_plain: Callable[[np.ndarray, np.ndarray, float, np.random.Generator], tuple[np.ndarray, float]]
    # Local precisions from the prior itself: (shared, rng) -> one for each entry of `shared`.
    simulate: Callable[[np.ndarray, np.random.Generator], np.ndarray]
    # A starting ν, times the square root of the number of predictors. It affects only the burn-in.
    typical_scale: float

    def start_scale(self, count: int) -> float:
        return self.typical_scale / max(count, 1) ** 0.5


SIGMA_PRIOR = (0.1, 0.1)  # shape and rate of σ's inverse gamma

# `shared` is one more parameter in (0, 1), common to all coefficients, for a prior that wants it.
START_SHARED = 0.5


def laplace_precision(ratio: np.ndarray, rate: np.ndarray | float, rng: np.random.Generator) -> np.ndarray:
    """η | u when u ~ Laplace(rate) is written as a normal with exponential variance 1/η."""
    return rng.wald(rate / np.maximum(np.abs(ratio), 1e-8), rate**2)
