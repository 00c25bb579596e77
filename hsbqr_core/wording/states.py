"""Is the trend lower now, and is uncertainty high?"""

import pandas as pd

from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, decimals, number


def trend_sentence(states: pd.DataFrame, sample: Sample) -> str:
    now, usual = (amount(value, sample) for value in (states["trend"].iloc[-1], states["trend"].mean()))
    place = _against_usual(states, "trend")
    return f"The trend is now {now}, {place} its average of {usual} since {states.index[0].year}."


def volatility_sentence(states: pd.DataFrame, sample: Sample) -> str:
    sizes = states["volatility"]
    now, usual = (number(value, decimals(sample)) for value in (sizes.iloc[-1], sizes.mean()))
    place, unit = _against_usual(states, "volatility"), " points" * bool(sample.target.suffix)
    since = states.index[0].year
    return f"A typical surprise is now {now}{unit}, {place} its average of {usual} since {since}."


def _against_usual(states: pd.DataFrame, state: str) -> str:
    """A difference counts only if the average lies outside today's 90% range."""
    last, usual = states.iloc[-1], states[state].mean()
    if last[f"{state}_low"] <= usual <= last[f"{state}_high"]:
        return "not clearly different from"
    return "below" if last[state] < usual else "above"
