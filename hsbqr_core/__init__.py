"""Growth-at-Risk with Bayesian quantile regression. `fit` is the only public name."""

from hsbqr_core.api import fit

__all__ = ["fit"]
