"""Did the risk rise or fall, and what pushed it? Every output compares with the forecast of a quarter ago."""

import math
from dataclasses import replace
from textwrap import shorten

import numpy as np
import pandas as pd

from hsbqr_core.analysis import drivers
from hsbqr_core.analysis.drivers import REMAINDER, VOLATILITY, Split, at_risk
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.catalogue import DRIVER_GROUPS, OTHER
from hsbqr_core.wording.headline import amount, decimals, difference, opening, outcome_dates

A_QUARTER_AGO = "a quarter ago"
_NOISE_MULTIPLE = 2
_LONGEST_NAME = 60  # as in the chart
_MEANINGS = {
    VOLATILITY: "how far a bad outcome lies from the trend, given the size of recent surprises",
    drivers.TREND: "the trend, or what to expect with every series at its average",
    drivers.STARTING_POINT: "the figure that the model gives with every series at its average",
    drivers.LATEST_VALUE: "the latest value, from which the forecast starts",
    drivers.KNOWN_QUARTERS: "the growth of the year's quarters that are already known",
    drivers.RE_ESTIMATION: "the new weight that refitting gives to series without a new reading",
    drivers.JOINING: "the allowance for quarters that do not all turn out badly at once",
    drivers.CORRECTIONS: "what the simple benchmarks and the correction for past errors add",
    drivers.UNCERTAINTY: "the allowance for doubt about the model's own estimates",
    drivers.SMOOTHING: "the effect of smoothing the model's estimates into one range of outcomes",
    drivers.ROUNDING: "the effect of rounding the figures",
}


def direction(sample: Sample, latest: Forecast, previous: Forecast) -> str:
    """As in "Risk is higher than a quarter ago". A move within rounding or simulation noise is none."""
    now = at_risk(latest, sample)
    before = at_risk(previous, sample)
    noise = math.hypot(*(forecast.fit.gar_error for forecast in (latest, previous) if forecast.fit))
    way = higher_or_lower(now, before, noise, sample)
    return f"Risk is {f'{way} than' if way else 'about the same as'} {A_QUARTER_AGO}"


def higher_or_lower(now: float, before: float, noise: float, sample: Sample) -> str:
    """Of the risk, from two figures and the simulation error of their difference. Empty for neither."""
    if amount(now, sample) == amount(before, sample) or abs(now - before) < _NOISE_MULTIPLE * noise:
        return ""
    return "higher" if (now > before) == sample.settings.is_upper else "lower"


def comparison(sample: Sample, latest: Forecast, previous: Forecast) -> str:
    """To follow the headline."""
    before = amount(at_risk(previous, sample), sample)
    dates = outcome_dates(sample, previous.origin)
    return f"{direction(sample, latest, previous)}, when this figure was {before} (for {dates})."


def as_reported(split: Split) -> Split:
    """A move is the difference of the two figures as they are shown. Its remainder takes the rounding."""
    if split.before is None or drivers.ROUNDING in split.others:
        return split
    digits = decimals(split.sample)
    total = round(split.before + split.total, digits) - round(split.before, digits)
    return replace(split, total=total, others=split.others | {drivers.ROUNDING: total - split.total})


def shown_bars(split: Split) -> pd.Series:
    """The groups by size, recent volatility and the remainder, rounded so that they add up as shown."""
    split, digits = as_reported(split), decimals(split.sample) + 1
    bars = split.by_group().round(digits)
    bars[REMAINDER] = round(round(split.total, digits) - bars.iloc[:-1].sum(), digits)
    count = len(split.groups)
    return pd.concat([bars.iloc[:count].sort_values(key=abs, ascending=False), bars.iloc[count:]])


def pushes(change: Split) -> str:
    """The longest bar each way in the chart of `change`. Empty if none shows at the chart's precision."""
    rest = large_remainder(change)
    said = longest_each_way(shown_bars(change).drop(REMAINDER), change.sample)
    return f"{rest} Of the others, {said}" if rest and said else rest or opening(said)


def longest_each_way(bars: pd.Series, sample: Sample) -> str:
    """The end of a sentence on the largest pushes among rounded `bars`. Empty if all are zero."""
    towards_risk = bars * (1 if sample.settings.is_upper else -1)
    phrases = []
    for way, strengths in (("more", towards_risk), ("less", -towards_risk)):
        if strengths.max() > 0:
            name = bars.index[strengths.argmax()]
            size = bars.iloc[strengths.argmax()]
            phrases.append((way, f"from {named_bar(name)} ({difference(size, sample, finer=1)})"))
    if not phrases:
        return ""
    (way, source), *other = phrases
    rest = "".join(f"; towards {way}, {source}" for way, source in other)
    return f"the largest push towards {way} risk came {source}{rest}."


def named_bar(name: str) -> str:
    """Inside a sentence. A user's own names keep their capitals."""
    if name in (*DRIVER_GROUPS, VOLATILITY):
        return name.lower()
    return "other series" if name == OTHER else shorten(name, _LONGEST_NAME, placeholder="…")


def level_remainder(sample: Sample) -> str:
    """The remainder's name in a split of the figure itself, where it holds what the forecast starts from."""
    start = drivers.TREND if model_of(sample.settings).has_trend else drivers.STARTING_POINT
    return f"{drivers.known_part_name(sample) or start} and remainder"


def large_remainder(split: Split) -> str:
    """What it means that the remainder is the longest bar. Empty if it is not."""
    sizes = shown_bars(split).abs()
    if not sizes[REMAINDER] > sizes.drop(REMAINDER).to_numpy().max(initial=0):
        return ""
    parts = pd.Series(as_reported(split).remainder)
    meaning = part_meaning((parts * np.sign(parts.sum())).idxmax(), split)
    return f"The largest part is the remainder, which no series explains: it is mainly {meaning}."


def part_meaning(name: str, split: Split) -> str:
    """What one of `split.others` is, as a phrase."""
    is_moved = split.before is not None and name not in (drivers.RE_ESTIMATION, drivers.ROUNDING)
    return f"a change in {_MEANINGS[name]}" if is_moved else _MEANINGS[name]
