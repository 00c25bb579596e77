"""How the forecast from one origin moved as the months came in, and which series moved it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from hsbqr_core.analysis.drivers import Split, split_change
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.news import QUARTER, last_month
from hsbqr_core.information.sample import Sample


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
    """One for each of `news_samples`, with the move from the one before."""
    steps = [Step(samples[0], forecasts[0], None)]
    for sample, forecast in zip(samples[1:], forecasts[1:], strict=True):
        move = split_change(forecast, steps[-1].forecast, sample, steps[-1].sample)
        steps.append(Step(sample, forecast, move))
    return steps
