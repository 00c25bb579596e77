"""Past quarters worth a look."""

import pandas as pd

from hsbqr_core.forecasting.sample import Sample

_CALM = (pd.Period("2005Q1"), pd.Period("2017Q3"))
_OPENS_ON = pd.Period("2008Q4")
_WORST_SHOWN = 4


def outcome_quarters(sample: Sample) -> pd.PeriodIndex:
    return sample.origins + sample.settings.horizon


def episodes(sample: Sample) -> dict[pd.Period, str]:
    """Names by outcome quarter: each recession at its worst, or else the worst quarters."""
    is_upper = sample.settings.is_upper
    values = pd.Series(sample.growth, sample.quarters).reindex(outcome_quarters(sample)).dropna()
    badness = values if is_upper else -values
    found = {}
    for peak, trough in sorted(
        sample.target.recessions, key=lambda span: not span[0] <= _OPENS_ON <= span[1]
    ):
        if len(during := badness.loc[peak + 1 : trough]):
            found[during.idxmax()] = f"Recession {peak}–{trough}"
    if not found or sample.target.risk == "inflation":
        worst = badness.nlargest(_WORST_SHOWN).index
        found = {quarter: f"{'High' if is_upper else 'Low'} point: {quarter}" for quarter in worst} | found
    if sample.target.recessions:
        found |= {
            quarter: f"Calm: {quarter}"
            for quarter in _CALM
            if quarter in values.index and quarter not in found
        }
    latest = outcome_quarters(sample)[-1]
    return found | {latest: f"Latest forecast: {latest}"}
