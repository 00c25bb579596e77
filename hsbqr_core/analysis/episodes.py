"""Past quarters worth a look."""

from dataclasses import dataclass

import pandas as pd

from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.information.sample import Sample

_CALM = (pd.Period("2005Q1"), pd.Period("2017Q3"))
_OPENS_ON = pd.Period("2008Q4")
_WORST_SHOWN = 4


@dataclass(frozen=True, eq=False)
class MonthForecast:
    month: pd.Period  # whose published data it was made on
    quarter: pd.Period
    distribution: Distribution
    actual: float


def as_of(record: Sample, month: pd.Period) -> Sample:
    """All that was published in `month`, under the settings of a real-time record."""
    months = "none" if record.settings.news == "none" else "latest"
    return record.replace(real_time=False, as_of=month, months=months, end=None)


def month_of(quarter: pd.Period, horizon: int) -> pd.Period:
    """The middle month of the three in which `quarter` is `horizon` quarters past the latest figure."""
    return (quarter - horizon + 1).asfreq("M", "start") + 1


def outcome_quarters(sample: Sample) -> pd.PeriodIndex:
    """The quarter that each origin forecasts."""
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
