"""The paper's Monte Carlo designs: y = β₀ + x'β + e, with corr(x_i, x_j) = 0.5^|i - j|."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.studies.error_processes import ERRORS, NEIGHBOUR_CORRELATION

LEVELS = (0.1, 0.3, 0.5, 0.7, 0.9)
SIZES = ("100", "400", "900")  # training rows; the paper's samples of 200, 500 and 1000 include the test rows
TEST_ROWS = 100


@dataclass(frozen=True)
class Pattern:
    name: str
    explanation: str
    slopes: tuple[float, ...]


PATTERNS = {
    "sparse": Pattern(
        "Sparse", "Sparse: 5 of 405 predictors matter.", (1, 1 / 2, 1 / 3, 1 / 4, 1 / 5) + (0,) * 400
    ),
    "dense": Pattern("Dense", "Dense: all 200 predictors matter equally.", (0.85,) * 200),
    "block": Pattern(
        "Block",
        "Block: the first and last 200 of 600 predictors matter equally.",
        (0.85,) * 200 + (0,) * 200 + (0.85,) * 200,
    ),
}


@dataclass(frozen=True, eq=False)
class Dataset:
    y: np.ndarray
    x: np.ndarray
    x_test: np.ndarray


@dataclass(frozen=True)
class SimulationDesign:
    pattern: str
    errors: str
    size: int

    @classmethod
    def from_text(cls, pattern: str, errors: str, size: str) -> Self:
        """Read a design as flags and URLs spell it."""
        check_choice("design", pattern, PATTERNS)
        check_choice("errors", errors, ERRORS)
        check_choice("size", size, SIZES)
        return cls(pattern, errors, int(size))

    @property
    def name(self) -> str:
        return f"{PATTERNS[self.pattern].name}, {ERRORS[self.errors].name}, {self.size} training rows"

    @property
    def explanation(self) -> tuple[str, str]:
        return PATTERNS[self.pattern].explanation, ERRORS[self.errors].explanation

    def true_coefficients(self) -> np.ndarray:
        """Shape (LEVELS, 1 + predictors), the intercept first."""
        shifts = np.array([ERRORS[self.errors].shift(level) for level in LEVELS])
        truth = np.tile(self._coefficients, (len(LEVELS), 1))
        truth[:, : shifts.shape[1]] += shifts
        return truth

    def draw(self, seed: list[int]) -> Dataset:
        """The test rows come first in the stream, so every training size is judged on the same ones."""
        rng, errors = np.random.default_rng(seed), ERRORS[self.errors]
        x = rng.standard_normal((TEST_ROWS + self.size, len(self._coefficients) - 1))
        for column in range(1, x.shape[1]):
            x[:, column] *= np.sqrt(1 - NEIGHBOUR_CORRELATION**2)
            x[:, column] += NEIGHBOUR_CORRELATION * x[:, column - 1]
        if errors.is_heteroskedastic:
            x[:, 0] = np.exp(x[:, 0])
        x_test, x = x[:TEST_ROWS], x[TEST_ROWS:]
        return Dataset(linear(self._coefficients, x) + errors.draw(x[:, 0], rng), x, x_test)

    @property
    def _coefficients(self) -> np.ndarray:
        return np.array([1.0, *PATTERNS[self.pattern].slopes])


def linear(coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
    """β₀ + x'β as (..., rows). Not matmul, whose rounding may differ between a laptop and a cluster."""
    return coefficients[..., :1] + np.einsum("...k,rk->...r", coefficients[..., 1:], x)


def check_choice(flag: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        raise InputError(f"Unknown {flag} '{given}'. Choose from {', '.join(choices)}.")
