"""The one registry of models: priors, the combination and the benchmarks."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hsbqr_core.forecasting.models.base import Forecaster

COMBINED = "combined"
PRIOR, BENCHMARK = "prior", "benchmark"


@dataclass(frozen=True)
class Model:
    name: str
    role: str
    module: str  # in this package; its FORECASTER does the work
    colour: str  # from Okabe and Ito's colour-blind-safe set, extended
    dash: str = "solid"  # tells near colours apart

    @property
    def forecaster(self) -> "Forecaster":
        """Imported on demand, so that settings can name the models that read those settings."""
        return import_module(f"{__name__}.{self.module}").FORECASTER


MODELS = {
    "horseshoe": Model("Horseshoe", PRIOR, "regression", "#1F7FC1"),
    "lasso": Model("Lasso", PRIOR, "regression", "#E69F00"),
    "elastic-net": Model("Elastic net", PRIOR, "regression", "#009E73"),
    "adaptive-lasso": Model("Adaptive lasso", PRIOR, "regression", "#CC79A7"),
    COMBINED: Model("Combined", COMBINED, "combined", "#8064D8"),
    "historical": Model("Historical quantiles", BENCHMARK, "historical", "#8C8C8C", "dot"),
    "abg": Model("Growth and NFCI", BENCHMARK, "abg", "#56B4E9", "6px,3px"),
    "ar-garch": Model("AR-GARCH", BENCHMARK, "ar_garch", "#999933", "dashdot"),
    "spf": Model("SPF respondents", BENCHMARK, "spf_spread", "#D55E00"),
    "spf-errors": Model("SPF plus past errors", BENCHMARK, "spf_errors", "#B03A74", "9px,2px"),
}

MODEL_NAMES = {key: model.name for key, model in MODELS.items()}
PRIORS = {key: model.name for key, model in MODELS.items() if model.role == PRIOR}
BENCHMARKS = {key: model.name for key, model in MODELS.items() if model.role == BENCHMARK}
SELECTABLE = {key: name for key, name in MODEL_NAMES.items() if key not in BENCHMARKS}


def regression_prior(model: str) -> str:
    """The prior of the Bayesian regression inside a selectable model."""
    return "horseshoe" if model == COMBINED else model
