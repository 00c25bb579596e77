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


def assign_chains(levels: np.ndarray, chains_per_level: float = 1) -> np.ndarray:
    """The index of each chain's level, in order. Spare chains go to the tails, which mix slowest."""
    chains = WIDTH * math.ceil(len(levels) * chains_per_level / WIDTH)
    need = (levels * (1 - levels)) ** -0.75
    counts = np.ones(len(levels), dtype=int)
    for _ in range(chains - len(levels)):
        counts[np.argmax(need / counts)] += 1
    return np.repeat(np.arange(len(levels)), counts)
