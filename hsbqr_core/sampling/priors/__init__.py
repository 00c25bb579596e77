"""One module per prior; `base.Prior` says what a module supplies."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from hsbqr_core.errors import InputError
from hsbqr_core.sampling.priors.base import Prior


@cache
def load_prior(name: str) -> Prior:
    """Imported on demand, so that naming a prior does not load Numba."""
    known = [module.name.replace("_", "-") for module in iter_modules(__path__) if module.name != "base"]
    if name not in known:
        raise InputError(f"Unknown prior '{name}'. Choose from {', '.join(known)}.")
    return import_module(f"{__name__}.{name.replace('-', '_')}").PRIOR
