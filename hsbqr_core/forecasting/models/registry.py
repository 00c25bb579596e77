"""The one registry of models: the paper's priors, the mixes and the benchmarks."""

from collections.abc import Iterable

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.abg import GrowthAndConditions
from hsbqr_core.forecasting.models.ar_garch import ArGarch
from hsbqr_core.forecasting.models.base import Model, Selectable
from hsbqr_core.forecasting.models.benchmark import Historical
from hsbqr_core.forecasting.models.blend import Blend
from hsbqr_core.forecasting.models.combined import Combination
from hsbqr_core.forecasting.models.regression import Regression
from hsbqr_core.forecasting.models.spf import SurveyPlusErrors, SurveySpread
from hsbqr_core.forecasting.models.stochastic_volatility import StochasticVolatility
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData

_PRIORS = (
    HORSESHOE := Regression("horseshoe", "Horseshoe", colour="#1F7FC1"),
    Regression("lasso", "Lasso", colour="#E69F00"),
    Regression("elastic-net", "Elastic net", colour="#009E73"),
    Regression("adaptive-lasso", "Adaptive lasso", colour="#CC79A7"),
)
_BENCHMARKS = (
    HISTORICAL := Historical("historical", "Historical quantiles", colour="#8C8C8C", dash="dot"),
    GrowthAndConditions("abg", "Growth and NFCI", colour="#56B4E9", dash="6px,3px"),
    ArGarch("ar-garch", "AR-GARCH", colour="#999933", dash="dashdot"),
    SurveySpread("spf", "SPF respondents", colour="#D55E00"),
    SurveyPlusErrors("spf-errors", "SPF plus past errors", colour="#B03A74", dash="9px,2px"),
)
JOINT = StochasticVolatility("joint", "Joint", on_factors=False, colour="#A6761D", dash="4px,2px")
FACTOR = StochasticVolatility("factor", "Factor", on_factors=True, colour="#44AA99", dash="4px,2px")
_SELECTABLE: tuple[Selectable, ...] = (
    BLEND := Blend("blend", "Blend", (HORSESHOE, JOINT, FACTOR), colour="#4A55C8"),
    *_PRIORS,
    JOINT,
    FACTOR,
    COMBINED := Combination("combined", "Combined", HORSESHOE, _BENCHMARKS, colour="#8064D8"),
)

MODELS: dict[str, Model] = {model.key: model for model in (*_SELECTABLE, *_BENCHMARKS)}
MODEL_NAMES, PRIORS, SELECTABLE, BENCHMARKS = (
    {model.key: model.name for model in models}
    for models in (MODELS.values(), _PRIORS, _SELECTABLE, _BENCHMARKS)
)


def model_of(settings: Settings) -> Selectable:
    model = MODELS.get(settings.prior)
    if not isinstance(model, Selectable):
        raise InputError(f"Unknown prior '{settings.prior}'. Choose from {', '.join(SELECTABLE)}.")
    return model


def runnable(models: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """`models` without those that lack their data."""
    return [model for model in models if not MODELS[model].unavailable(sample, data)]
