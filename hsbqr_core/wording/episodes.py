"""How a forecast of a past quarter turned out."""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.wording.headline import (
    amount,
    chance,
    chance_label,
    measures,
    outcome_name,
    percent,
    risk_name,
)


def hindsight(sample: Sample, quarter: pd.Period, forecast: Distribution) -> tuple[str, str]:
    """A sentence on the outcome against the forecast, and one of detail."""
    settings, actual = sample.settings, sample.outcome_dated(quarter)
    origin, said = quarter - settings.horizon, measures(sample, forecast)
    name = outcome_name(sample, origin, opens_sentence=True)
    detail = (
        f"With data to {origin} (the origin), the model gave a median of {amount(said['median'], sample)}. "
        f"{chance_label(sample)}: {chance(said['chance'])}."
    )
    risk = risk_name(sample, opens_sentence=False).removeprefix("the ")
    at_risk = f"{percent(settings.level)} {risk} of {amount(said['gar'], sample)}"
    if np.isnan(actual):
        return f"{name} has a {at_risk}.", f"{detail} The outcome is not known yet."
    return (
        f"{name} was {amount(actual, sample)}, {'below' if actual < said['gar'] else 'above'} its {at_risk}.",
        detail,
    )
