"""The paper's four error processes, e in y = x'β + e, and what each adds to the coefficients at level p.

Where the error's spread depends on the first predictor, that predictor is x₁ = exp(z₁) with z₁ standard
normal. The paper's text leaves it normal, but a spread that changes sign has no linear quantiles.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

NEIGHBOUR_CORRELATION = 0.5  # of adjacent predictors
_NODES = 60


@dataclass(frozen=True)
class ErrorProcess:
    name: str
    explanation: str
    draw: Callable[[np.ndarray, np.random.Generator], np.ndarray]  # given x₁
    shift: Callable[[float], tuple[float, ...]]  # β(p) - β for the leading coefficients, intercept first
    is_heteroskedastic: bool


@cache
def _mixed_shift(level: float) -> tuple[float, ...]:
    """Solves E[(F(a + b x₁ + c x₂ | x₁) - p)(1, x₁, x₂)] = 0 for e = N(0, 1) + x₁ U(0, 2).

    The paper states (Φ⁻¹(p), 2p), but quantiles of independent terms do not add, and those of e are not
    linear in x₁. This is the line that a quantile regression finds in an endless sample. It leans a little
    on x₂, which says something of log x₁; given x₂, no later predictor does.
    """
    from scipy.optimize import root

    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    first, own = (grid.ravel() for grid in np.meshgrid(nodes, nodes))
    second = NEIGHBOUR_CORRELATION * first + np.sqrt(1 - NEIGHBOUR_CORRELATION**2) * own
    x = np.array([np.ones_like(first), np.exp(first), second])
    mass = np.outer(weights, weights).ravel()

    def gradient(shift: np.ndarray) -> np.ndarray:
        line, width = (shift[:, None] * x).sum(axis=0), 2 * x[1]
        below = (_normal_cdf_area(line) - _normal_cdf_area(line - width)) / width
        return (x * mass * (below - level)).sum(axis=1)

    return tuple(root(gradient, [ndtri(level), 2 * level, 0]).x)


def _normal_cdf_area(end: np.ndarray) -> np.ndarray:
    """∫ Φ from -∞ to `end`."""
    return end * ndtr(end) + np.exp(-(end**2) / 2) / np.sqrt(2 * np.pi)


ERRORS = {
    "normal": ErrorProcess(
        "Normal (y1)",
        "Standard normal errors: only the intercept changes from one quantile to the next.",
        lambda first, rng: rng.standard_normal(len(first)),
        lambda level: (ndtri(level),),
        is_heteroskedastic=False,
    ),
    "student": ErrorProcess(
        "Student t (y2)",
        "Heavy-tailed errors (t with 3 degrees of freedom): only the intercept changes across quantiles.",
        lambda first, rng: rng.standard_t(3, len(first)),
        lambda level: (stdtrit(3, level),),
        is_heteroskedastic=False,
    ),
    "scaled": ErrorProcess(
        "Scaled (y3)",
        "Normal errors that widen with the first predictor, so its slope changes across quantiles too.",
        lambda first, rng: (1 + first) * rng.standard_normal(len(first)),
        lambda level: (ndtri(level), ndtri(level)),
        is_heteroskedastic=True,
    ),
    "mixed": ErrorProcess(
        "Mixed (y4)",
        "A normal error plus a uniform one that widens with the first predictor. Its quantiles are not "
        "straight lines, so the truth here is the best straight line, not the formula in the paper.",
        lambda first, rng: rng.standard_normal(len(first)) + first * rng.uniform(0, 2, len(first)),
        _mixed_shift,
        is_heteroskedastic=True,
    ),
}
