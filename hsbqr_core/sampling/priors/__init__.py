"""One module per prior; `base.Prior` says what a module supplies."""

from importlib import import_module

from hsbqr_core.errors import InputError
from hsbqr_core.sampling.priors.base import Prior

PRIORS = {
    "horseshoe": "Horseshoe",
    "lasso": "Lasso",
    "elastic-net": "Elastic net",
    "adaptive-lasso": "Adaptive lasso",
}


def load_prior(name: str) -> Prior:
    """Imported on demand, so that naming the priors does not load Numba."""
    if name not in PRIORS:
        raise InputError(f"Unknown prior '{name}'. Choose from {', '.join(PRIORS)}.")
    return import_module(f"{__name__}.{name.replace('-', '_')}").PRIOR
