"""How a forecast of a past quarter turned out."""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import (
    amount,
    chance,
    chance_label,
    in_full,
    in_sentence,
    measures,
    outcome_name,
    percent,
    risk_name,
)
from hsbqr_core.wording.news import month_name, seen


def hindsight(sample: Sample, quarter: pd.Period, forecast: Distribution, actual: float) -> tuple[str, str]:
    """A sentence on the outcome against the forecast, and one of detail."""
    settings = sample.settings
    origin, said = quarter - settings.horizon, measures(sample, forecast)
    name = outcome_name(sample, origin, opens_sentence=True)
    month, known = sample.vintage(origin), seen(sample, origin)
    opening = f"As of {month_name(month)} ({known})" if month else f"With {known}"
    opening += " (the origin)" if month is None and sample.months_seen(origin) is None else ""
    detail = (
        f"{opening}, the median was {amount(said['median'], sample)} and the "
        f"{in_sentence(chance_label(sample))} was {chance(said['chance'])}."
    )
    risk = risk_name(sample, opens_sentence=False).removeprefix("the ")
    at_risk = f"{percent(settings.level)} {risk} of {amount(said['gar'], sample)}"
    if np.isnan(actual):
        whole = f"{percent(settings.level)} {risk} of {in_full(said['gar'], sample)}"
        return f"{name} has a {whole}.", f"{detail} The outcome is not known yet."
    place = "below" if actual < said["gar"] else "above"
    return f"{name} was {in_full(actual, sample)}, {place} its {at_risk}.", detail
