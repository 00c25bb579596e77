"""A prior's shrinkage factor κ = 1/(1 + λ²): the share of an estimate that it takes away."""

from functools import cache

import numpy as np
import pandas as pd

from hsbqr_core.sampling.priors import load_prior

_DRAWS, _BINS = 600_000, 40


@cache
def shrinkage_density(prior: str) -> pd.Series:
    """The prior density of κ when the global scale and the estimate's standard error are 1, by simulation."""
    rng = np.random.default_rng(0)
    precision = load_prior(prior).simulate(rng.random(_DRAWS), rng)
    density, edges = np.histogram(precision / (1 + precision), _BINS, (0, 1), density=True)
    return pd.Series(density, pd.Index((edges[1:] + edges[:-1]) / 2, name="shrinkage_factor"))
