"""Standardising, so that the priors mean the same whatever the data's units."""

from dataclasses import dataclass
from typing import Self

import numpy as np


@dataclass(frozen=True, eq=False)
class Scaling:
    """Means and spreads of the training rows. Constant columns are dropped."""

    varies: np.ndarray
    mean: np.ndarray
    spread: np.ndarray
    clip: float

    @classmethod
    def of(cls, training: np.ndarray, clip: float = np.inf) -> Self:
        """Every column needs at least one value that is not NaN."""
        mean, spread = np.nanmean(training, axis=0), np.nanstd(training, axis=0)
        varies = spread > 1e-12 * np.abs(mean)
        return cls(varies, mean[varies], spread[varies], clip)

    def apply(self, values: np.ndarray) -> np.ndarray:
        """Standardised and clipped; a missing value becomes the training mean."""
        standard = np.clip((values[..., self.varies] - self.mean) / self.spread, -self.clip, self.clip)
        return np.where(np.isnan(standard), 0, standard)
