"""How a forecast of a past quarter turned out."""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.wording.headline import amount, chance, outcome_name, percent


def hindsight(sample: Sample, quarter: pd.Period, forecast: Distribution) -> tuple[str, str]:
    """A sentence on the outcome against the forecast, and one of detail."""
    origin, level, actual = (
        quarter - sample.settings.horizon,
        sample.settings.level,
        sample.outcome_dated(quarter),
    )
    gar, name = float(forecast.quantile(level)), outcome_name(sample, origin, opens_sentence=True)
    said = (
        f"With data to {origin} (the origin), the model gave a median of {amount(forecast.median, sample)} "
        f"and a chance of {chance(float(forecast.cdf(0)))} for an outcome below zero."
    )
    at_risk = f"{percent(level)} Growth-at-Risk of {amount(gar, sample)}"
    if np.isnan(actual):
        return (
            f"{name} has a {at_risk}.",
            f"{said} The outcome is not known yet.",
        )
    side = "below" if actual < gar else "above"
    return f"{name} was {amount(actual, sample)}, {side} its {at_risk}.", said
