"""Past quarters worth a look."""

import pandas as pd

from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.sources.catalogue import recessions

_CALM = (pd.Period("2005Q1"), pd.Period("2017Q3"))
_OPENS_ON = pd.Period("2008Q4")
_WORST_SHOWN = 4


def outcome_quarters(sample: Sample) -> pd.PeriodIndex:
    return sample.origins + sample.settings.horizon


def episodes(sample: Sample) -> dict[pd.Period, str]:
    """Names by outcome quarter: each NBER recession at its worst, or for other data the worst quarters."""
    growth = pd.Series(sample.growth, sample.quarters).reindex(outcome_quarters(sample)).dropna()
    found = {}
    if sample.panel.is_us:
        spans = sorted(recessions(), key=lambda span: not span[0] <= _OPENS_ON <= span[1])
        for peak, trough in spans:
            if len(during := growth.loc[peak + 1 : trough]):
                found[during.idxmin()] = f"Recession {peak}–{trough}"
        found |= {quarter: f"Calm: {quarter}" for quarter in _CALM if quarter in growth.index}
    else:
        found = {quarter: f"Low point: {quarter}" for quarter in growth.nsmallest(_WORST_SHOWN).index}
    latest = outcome_quarters(sample)[-1]
    return found | {latest: f"Latest forecast: {latest}"}
