"""How the forecast from one origin moved as the months came in, and which series moved it.

A series' part is its coefficient times its surprise: the new reading, less what its reading of the step
before would lead one to expect.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import Split, added, at_risk, terms_of
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.design import Design
from hsbqr_core.information.news import QUARTER, last_month
from hsbqr_core.information.sample import Sample

LESS_UNKNOWN = "Less left unknown, and refitting"


@dataclass(frozen=True, eq=False)
class Step:
    sample: Sample
    forecast: Forecast
    split: Split | None  # of the move since the step before

    @property
    def month(self) -> pd.Period | None:
        """The last month seen; None for quarterly data alone."""
        used = self.sample.edge.used
        return None if used is None else last_month(self.forecast.origin, min(used, QUARTER))


def news_samples(sample: Sample) -> list[Sample]:
    """From the start of the running quarter, a month at a time, to the sample itself. Empty without news."""
    used = sample.edge.used
    if used is None or sample.settings.real_time:
        return []
    earlier = [str(months) for months in range(min(used, QUARTER)) if sample.edge.reach] or ["none"]
    return [*(sample.replace(months=months) for months in earlier), sample]


def news_steps(samples: Sequence[Sample], forecasts: Sequence[Forecast]) -> list[Step]:
    steps = [Step(samples[0], forecasts[0], None)]
    for sample, forecast in zip(samples[1:], forecasts[1:], strict=True):
        steps.append(Step(sample, forecast, _split(steps[-1], sample, forecast)))
    return steps


def _split(before: Step, sample: Sample, forecast: Forecast) -> Split:
    pairs = zip(terms_of(forecast, sample), terms_of(before.forecast, before.sample), strict=True)
    series = added(new.share * new.by_series(_surprise(new.design, old.design)) for new, old in pairs)
    total = at_risk(forecast, sample) - at_risk(before.forecast, before.sample)
    return Split(sample, total, series, {LESS_UNKNOWN: total - series.sum()})


def _surprise(new: Design, old: Design) -> np.ndarray:
    """By predictor of `new`, in standard deviations."""
    newest = {name: place for place, name in enumerate(old.columns)}
    first = {name: place for place, name in reversed(list(enumerate(old.columns)))}
    is_news = new.sample.is_news[new.used]
    places = [
        (newest if news else first).get(name, -1) for name, news in zip(new.columns, is_news, strict=True)
    ]
    # A series that is new altogether is matched with a column of zeros.
    past = np.pad(old.x, ((0, 0), (0, 1)))[:, places]
    then = np.append(old.x_at(old.origin), 0)[places]
    slopes = (new.x * past).sum(axis=0) / np.maximum((past**2).sum(axis=0), 1e-12)
    return new.x_at(new.origin) - slopes * then
