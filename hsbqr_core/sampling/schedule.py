"""How many chains run at each level, and for how long."""

import math
from dataclasses import dataclass

import numpy as np

WIDTH = 16  # chains in one group, which the default sampler runs as one vector


@dataclass(frozen=True)
class Schedule:
    burn: int
    thin: int
    kept: int  # draws per chain
    chains_per_level: float = 1  # on average, before rounding up to whole groups


EFFORTS = {
    "quick": Schedule(burn=64, thin=2, kept=72, chains_per_level=1.5),
    "standard": Schedule(burn=150, thin=6, kept=200, chains_per_level=3),
    "thorough": Schedule(burn=375, thin=14, kept=240, chains_per_level=6),
}
# These two models fit all levels at once, so every chain serves each level.
JOINT_EFFORTS = {
    "quick": Schedule(burn=40, thin=2, kept=40, chains_per_level=WIDTH),
    "standard": Schedule(burn=150, thin=10, kept=100, chains_per_level=WIDTH),
    "thorough": Schedule(burn=500, thin=25, kept=150, chains_per_level=2 * WIDTH),
}
FACTOR_EFFORTS = {
    "quick": Schedule(burn=10, thin=2, kept=30, chains_per_level=WIDTH),
    "standard": Schedule(burn=40, thin=3, kept=100, chains_per_level=WIDTH),
    "thorough": Schedule(burn=100, thin=6, kept=150, chains_per_level=2 * WIDTH),
}


def assign_chains(levels: np.ndarray, chains_per_level: float = 1) -> np.ndarray:
    """The index of each chain's level, in order. Spare chains go to the tails, which mix slowest."""
    chains = WIDTH * math.ceil(len(levels) * chains_per_level / WIDTH)
    need = (levels * (1 - levels)) ** -0.75
    counts = np.ones(len(levels), dtype=int)
    for _ in range(chains - len(levels)):
        counts[np.argmax(need / counts)] += 1
    return np.repeat(np.arange(len(levels)), counts)
