"""Plain quantile regression: min_b Σ ρ_p(y - x'b), with ρ_p(r) = r (p - 1{r < 0}).

The dual linear programme, max y'a subject to X'a = (1 - p) X'1 and 0 ≤ a ≤ 1, is solved by a
primal-dual interior-point method. All levels advance together, which is many times faster than one
call to a general solver for each.
"""

import numpy as np
from numpy.typing import ArrayLike

_MOST_STEPS = 60
_TOLERANCE = 1e-9


def check_loss(residual: np.ndarray, level: ArrayLike) -> np.ndarray:
    """The pinball loss of each residual, in its units."""
    return residual * (np.asarray(level) - (residual < 0))


def fit_quantiles(outcome: np.ndarray, predictors: np.ndarray, levels: ArrayLike) -> np.ndarray:
    """Coefficients of shape (levels, 1 + predictors), the intercept first.

    `predictors` has shape (rows, predictors), or (levels, rows, predictors) to give each level its own.
    """
    levels = np.asarray(levels, dtype=float)
    predictors = np.broadcast_to(predictors, (len(levels), *predictors.shape[-2:]))
    centre = predictors.mean(axis=1, keepdims=True)
    # An infinite spread gives a constant column the coefficient zero.
    varies = np.ptp(predictors, axis=1, keepdims=True) > 0
    spread = np.where(varies, predictors.std(axis=1, keepdims=True), np.inf)
    design = np.insert((predictors - centre) / spread, 0, 1, axis=2)
    scale = outcome.std() or 1.0
    solution = scale * _solve((outcome - outcome.mean()) / scale, design, levels)
    slopes = solution[:, 1:] / spread[:, 0]
    intercept = outcome.mean() + solution[:, 0] - (slopes * centre[:, 0]).sum(axis=1)
    return np.column_stack([intercept, slopes])


def _solve(outcome: np.ndarray, design: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Newton steps on `over - under = y - Xb`, `rank * under = μ` and `(1 - rank) * over = μ`, as μ → 0."""
    count, rows, columns = design.shape
    transposed = np.ascontiguousarray(design.transpose(0, 2, 1))
    coefficients = np.zeros((count, columns))
    rank = np.repeat(1 - levels[:, None], rows, axis=1)
    slack = 1 - rank
    over = np.tile(np.maximum(outcome, 0) + 0.5, (count, 1))
    under = over - outcome
    for _ in range(_MOST_STEPS):
        gap = (rank * under + slack * over).sum(axis=1, keepdims=True) / rows
        if gap.max() < _TOLERANCE:
            break
        # Levels that are done hold their place instead of running into rounding error.
        barrier = 0.05 * np.maximum(gap, _TOLERANCE)
        weight = 1 / (under / rank + over / slack)
        pull = over - under + barrier / rank - barrier / slack
        weighted = transposed * weight[:, None]
        normal = weighted @ design
        normal += 1e-13 * normal[:, :1, :1] * np.eye(columns)  # solvable with collinear columns too
        move = np.linalg.solve(normal, weighted @ pull[..., None])
        rank_move = weight * (pull - (design @ move)[..., 0])
        under_move = (barrier - under * rank_move) / rank - under
        over_move = (barrier + over * rank_move) / slack - over
        step = _step_inside(np.minimum(rank_move / rank, -rank_move / slack))
        rank += step * rank_move
        slack -= step * rank_move
        step = _step_inside(np.minimum(under_move / under, over_move / over))
        under += step * under_move
        over += step * over_move
        coefficients += step * move[..., 0]
    return coefficients


def _step_inside(relative_move: np.ndarray) -> np.ndarray:
    """The longest step, up to 1, that leaves every variable positive."""
    return 0.99 / np.maximum(-relative_move.min(axis=1, keepdims=True), 0.99)
