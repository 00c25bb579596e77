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
    HORSESHOE := Regression("horseshoe", "Horseshoe"),
    Regression("lasso", "Lasso"),
    Regression("elastic-net", "Elastic net"),
    Regression("adaptive-lasso", "Adaptive lasso"),
)
_BENCHMARKS = (
    HISTORICAL := Historical("historical", "Historical quantiles"),
    GrowthAndConditions("abg", "Growth and NFCI"),
    ArGarch("ar-garch", "AR-GARCH"),
    SurveySpread("spf", "SPF respondents"),
    SurveyPlusErrors("spf-errors", "SPF plus past errors"),
)
JOINT = StochasticVolatility("joint", "Joint", on_factors=False)
FACTOR = StochasticVolatility("factor", "Factor", on_factors=True)
_SELECTABLE: tuple[Selectable, ...] = (
    BLEND := Blend("blend", "Blend", (HORSESHOE, JOINT, FACTOR)),
    *_PRIORS,
    JOINT,
    FACTOR,
    COMBINED := Combination("combined", "Combined", HORSESHOE, _BENCHMARKS),
)

MODELS: dict[str, Model] = {model.key: model for model in (*_SELECTABLE, *_BENCHMARKS)}
MODEL_NAMES, PRIORS, SELECTABLE, BENCHMARKS = (
    {model.key: model.name for model in models}
    for models in (MODELS.values(), _PRIORS, _SELECTABLE, _BENCHMARKS)
)


def model_of(settings: Settings) -> Selectable:
    """The model that `settings.prior` names. A benchmark is refused."""
    model = MODELS.get(settings.prior)
    if not isinstance(model, Selectable):
        raise InputError(f"Unknown prior '{settings.prior}'. Choose from {', '.join(SELECTABLE)}.")
    return model


def runnable(models: Iterable[str], sample: Sample, data: BenchmarkData) -> list[str]:
    """`models` without those that lack their data."""
    return [model for model in models if not MODELS[model].unavailable(sample, data)]
