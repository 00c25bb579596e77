"""What the models share of one origin's design: its standardised rows and their principal components."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hsbqr_core.information.design import CLIP, Design
from hsbqr_core.sampling.threads import use_one_blas_thread

MOST = 8
_NEGLIGIBLE = 1e-9  # of the first eigenvalue: the predictors repeat each other


@dataclass(frozen=True, eq=False)
class Components:
    """Each has a standard deviation of 1 in the training rows, and is 0 where every predictor is."""

    loadings: np.ndarray  # (predictors, components)
    eigenvalues: np.ndarray

    def unclipped(self, x: np.ndarray) -> np.ndarray:
        return np.einsum("...k,kj->...j", x, self.loadings)

    def of(self, x: np.ndarray) -> np.ndarray:
        """The components of standardised predictors, clipped as the predictors are."""
        return np.clip(self.unclipped(x), -CLIP, CLIP)


@lru_cache(maxsize=4)
def standardised(design: Design) -> np.ndarray:
    """The predictors in the training rows. A blend's members share them."""
    return design.x


@lru_cache(maxsize=8)
def components_of(design: Design) -> Components:
    """The first `MOST`, or as many as there are."""
    from scipy.linalg import eigh  # slow to import, and a cached forecast does without

    use_one_blas_thread()
    x = standardised(design)
    centred = x - x.mean(axis=0)
    rows, count = centred.shape
    if not count:
        return Components(np.empty((0, 0)), np.empty(0))
    narrow = centred if count <= rows else centred.T  # its products are the smaller problem
    size = narrow.shape[1]
    values, vectors = eigh(narrow.T @ narrow / rows, subset_by_index=[max(size - MOST, 0), size - 1])
    kept = np.flatnonzero(values > _NEGLIGIBLE * values[-1])[::-1]
    values = values[kept]
    vectors = vectors[:, kept]
    directions = vectors if count <= rows else centred.T @ vectors / np.sqrt(rows * values)
    signs = np.sign(directions[np.abs(directions).argmax(axis=0), np.arange(len(values))])
    return Components(directions * signs / np.sqrt(values), values)
