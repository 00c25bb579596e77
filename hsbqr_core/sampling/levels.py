"""Grids of quantile levels."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from hsbqr_core.errors import InputError

MOST_LEVELS = 199


@cache
def even_levels(count: int) -> tuple[float, ...]:
    """`count` levels that cut (0, 1) into equal parts: 19 gives 0.05, 0.10, ..., 0.95."""
    if not 1 <= count <= MOST_LEVELS:
        raise InputError(f"The number of quantiles must be from 1 to {MOST_LEVELS}, not {count}.")
    return tuple(round(step / (count + 1), 6) for step in range(1, count + 1))


def check_levels(levels: Iterable[float]) -> None:
    """Raises InputError if there are too many or too few, or one is out of range."""
    levels = list(levels)
    if not 1 <= len(levels) <= MOST_LEVELS:
        raise InputError(f"Give from 1 to {MOST_LEVELS} quantile levels, not {len(levels)}.")
    for level in levels:
        if not 0 < level < 1:
            raise InputError(f"The quantile level {level:g} is outside (0, 1). Write 5% as 0.05.")
        if not 0.0001 <= level <= 0.9999:
            raise InputError(f"The quantile level {level:g} is too extreme. Use 0.0001 to 0.9999.")


def level_weights(levels: Iterable[float]) -> np.ndarray:
    """Weights that pool sorted levels: the share of (0, 1) nearest to each, and equal on an even grid."""
    grid = np.array(list(levels))
    if np.allclose(grid, even_levels(len(grid)), atol=1e-4):
        return np.full(len(grid), 1 / len(grid))
    return np.diff(np.concatenate([[0], (grid[1:] + grid[:-1]) / 2, [1]]))
