"""Did the risk rise or fall, and what pushed it? Every output compares with the forecast of a quarter ago."""

import math
from textwrap import shorten

from hsbqr_core.analysis.drivers import Split, at_risk
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import amount, decimals, difference, outcome_dates

A_QUARTER_AGO = "a quarter ago"
_NOISE_MULTIPLE = 2
_LONGEST_NAME = 60  # as in the chart


def direction(sample: Sample, latest: Forecast, previous: Forecast) -> str:
    """As in "Risk is higher than a quarter ago". A move within rounding or simulation noise is none."""
    now, before = at_risk(latest, sample), at_risk(previous, sample)
    noise = math.hypot(*(each.fit.gar_error for each in (latest, previous) if each.fit))
    if amount(now, sample) == amount(before, sample) or abs(now - before) < _NOISE_MULTIPLE * noise:
        return f"Risk is about the same as {A_QUARTER_AGO}"
    return (
        f"Risk is {'higher' if (now > before) == sample.settings.is_upper else 'lower'} than {A_QUARTER_AGO}"
    )


def comparison(sample: Sample, latest: Forecast, previous: Forecast) -> str:
    """To follow the headline."""
    before, dates = amount(at_risk(previous, sample), sample), outcome_dates(sample, previous.origin)
    return f"{direction(sample, latest, previous)}, when this figure was {before} (for {dates})."


def pushes(change: Split) -> str:
    """The longest bar each way in the chart of `change`. Empty if none shows at the chart's precision."""
    sample, bars = change.sample, change.by_group()
    bars = bars[bars.index.isin([*change.groups.index, *change.others])]
    towards_risk = bars.round(decimals(sample) + 1) * (1 if sample.settings.is_upper else -1)
    found = []
    for way, strengths in (("more", towards_risk), ("less", -towards_risk)):
        if strengths.max() > 0:
            name, size = bars.index[strengths.argmax()], bars.iloc[strengths.argmax()]
            named = f"“{name}”" if name in change.others else shorten(name, _LONGEST_NAME, placeholder="…")
            found.append((way, f"from {named} ({difference(size, sample, finer=1)})"))
    if not found:
        return ""
    (way, source), *other = found
    rest = "".join(f"; towards {way}, {source}" for way, source in other)
    return f"The largest push towards {way} risk came {source}{rest}."
