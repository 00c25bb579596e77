"""The blend's members, and how the models on offer differ."""

from hsbqr_core.forecasting.models.registry import BLEND, MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.spans import members_of
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, listing

BLEND_OR_COMBINED = (
    "The blend is the plain average of three Bayesian models; Combined mixes the horseshoe with simple "
    "benchmarks and corrects it for its past errors."
)
TRY_THE_BLEND = (
    f"This is the paper's horseshoe. The dashboard opens on the blend (--prior {BLEND.key}), "
    "whose figure is usually steadier."
)


def members_sentence(forecast: Forecast, sample: Sample) -> str | None:
    """Their figures at risk, so that disagreement shows. None for a model without members."""
    figures = [
        f"{amount(float(each.quantile(sample.settings.level)), sample)} ({MODEL_NAMES[key].lower()})"
        for key, each in members_of(forecast, sample).items()
    ]
    return f"The blend averages three models, which say {listing(figures)}." if figures else None
