"""What the pages are likely to ask for on a fresh visit, and after the next click."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import BLEND, PRIORS
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.runs.monitor import monitored_samples
from hsbqr_core.runs.outlook import FAN_QUARTERS, OutlookRuns, outlook_runs
from hsbqr_core.sources.benchmark_data import BenchmarkData

# Not defaults, which would change what commands and older links mean.
FRESH_VISIT = {"prior": BLEND.key, "months": "latest"}


def on_a_fresh_visit(sample: Sample) -> Sample:
    """The sample as the dashboard opens on it. News that was asked for stays as it is."""
    sample = sample.replace(prior=FRESH_VISIT["prior"])
    if sample.settings.months is None and sample.settings.news == "none":
        with suppress(InputError):
            return sample.replace(**FRESH_VISIT)
    return sample


def likely_runs(sample: Sample, data: BenchmarkData) -> Iterator[Run]:
    """Every neighbour's first number comes before any backtest, which takes ten times as long."""
    neighbours = _neighbours(sample)
    stages: list[Callable[[OutlookRuns], list[Run | None]]] = [
        lambda runs: [runs.latest],
        lambda runs: [runs.previous],
        lambda runs: [runs.backtest, runs.benchmarks],
    ]
    for pick, each in product(stages, neighbours):
        with suppress(InputError):
            yield from filter(None, pick(outlook_runs(each, data, uses_backtest=False)))


def _neighbours(sample: Sample) -> list[Sample]:
    """The sample itself, the other priors, the other risks and the next horizons."""
    horizon = sample.settings.horizon
    risks = [each for each in monitored_samples(sample).values() if isinstance(each, Sample)]
    later = sample.at_horizons(range(horizon + 1, min(max(FAN_QUARTERS, horizon + 1), HORIZONS[-1]) + 1))
    return [sample, *(sample.replace(prior=prior) for prior in PRIORS), *risks, *later.values()]
