"""Past quarters worth a look."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from hsbqr_core.analysis.year_ahead import has_falls
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.information.sample import Sample

_CALM = (pd.Period("2005Q1"), pd.Period("2017Q3"))
_OPENS_ON = pd.Period("2008Q4")
_WORST_SHOWN = 4
_BAD = 0.1  # shares of the sample's quarters
_VERY_BAD = 0.025
_MOSTLY_GROWS = 0.4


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
    names = {}
    for peak, trough in sorted(
        sample.target.recessions, key=lambda span: not span[0] <= _OPENS_ON <= span[1]
    ):
        if len(during := badness.loc[peak + 1 : trough]):
            names[during.idxmax()] = f"Recession {peak}–{trough}"
    if not names or sample.target.risk == "inflation":
        worst = badness.nlargest(_WORST_SHOWN).index
        names = {quarter: f"{'High' if is_upper else 'Low'} point: {quarter}" for quarter in worst} | names
    if sample.target.recessions:
        names |= {
            quarter: f"Calm: {quarter}"
            for quarter in _CALM
            if quarter in values.index and quarter not in names
        }
    latest = outcome_quarters(sample)[-1]
    return names | {latest: f"Latest forecast: {latest}"}


@dataclass(frozen=True)
class Spell:
    """A run of quarters, with both its ends."""

    first: pd.Period
    last: pd.Period

    @property
    def length(self) -> int:
        return self.last.ordinal - self.first.ordinal + 1

    @property
    def years(self) -> str:
        """As in "2008–09"."""
        if self.first.year == self.last.year:
            return str(self.first.year)
        return f"{self.first.year}–{self.last.year % 100:02}"

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}–{self.last}"


def spells(quarters: Iterable[pd.Period], gap: int = 0) -> list[Spell]:
    """The quarters as runs, oldest first. A run may skip up to `gap` quarters at a time."""
    runs: list[Spell] = []
    for quarter in sorted(set(quarters)):
        if runs and quarter <= runs[-1].last + 1 + gap:
            runs[-1] = Spell(runs[-1].first, quarter)
        else:
            runs.append(Spell(quarter, quarter))
    return runs


def dates_in(spell: Spell, sample: Sample) -> pd.PeriodIndex:
    """The dates of the outcomes that hold a quarter of the spell. An average holds one for longer."""
    averaged = 1 if sample.settings.outcome == "quarter" else sample.settings.horizon
    return pd.period_range(spell.first, spell.last + averaged + sample.target.span - 2)


def follows_recessions(sample: Sample) -> bool:
    """Whether the tail at risk is the one that a recession brings."""
    if sample.target.risk == "inflation":
        return False
    return sample.settings.is_upper == (sample.target.risk == "unemployment")


@lru_cache(maxsize=32)
def downturns_in(sample: Sample) -> list[Spell]:
    """The published recessions, joined with the bad spells that the target itself shows.

    A quarter is bad if it is in the sample's worst tenth or, in a series that mostly grows, a fall.
    A spell takes two such quarters in a row, or one in the worst fortieth.
    """
    values = pd.Series(sample.growth, sample.quarters).dropna()
    badness = values if sample.settings.is_upper else -values
    is_bad = badness > badness.quantile(1 - _BAD)
    # A series that falls as often as it rises, such as a return, has no downturn in two falls.
    if has_falls(sample) and (values < 0).mean() < _MOSTLY_GROWS:
        is_bad |= values < 0
    quarters: list[pd.Period] = []
    for spell in spells(values.index[is_bad]):
        if spell.length > 1 or badness[spell.first] > badness.quantile(1 - _VERY_BAD):
            quarters.extend(pd.period_range(spell.first, spell.last))
    if follows_recessions(sample):
        for peak, trough in sample.target.recessions:
            quarters.extend(values.loc[peak + 1 : trough].index)
    return spells(quarters, gap=1)
