"""Growth-at-Risk with Bayesian quantile regression. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hsbqr_core.api.commands import backtest, evaluate, forecast, year_ahead
    from hsbqr_core.api.regression import fit
    from hsbqr_core.api.sensitivity import sensitivity
    from hsbqr_core.api.stress import stress

__all__ = ["backtest", "evaluate", "fit", "forecast", "sensitivity", "stress", "year_ahead"]
_MODULES = {
    "fit": "regression",
    "sensitivity": "sensitivity",
    "stress": "stress",
}  # the others are in `commands`


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the command line loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'hsbqr_core' has no attribute '{name}'")
    return getattr(import_module(f"hsbqr_core.api.{_MODULES.get(name, 'commands')}"), name)


def __dir__() -> list[str]:
    return __all__
