"""What someone who is looking at one outlook is likely to ask for next."""

from collections.abc import Iterator
from contextlib import suppress

from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models import PRIORS
from hsbqr_core.forecasting.sample import Sample, build_sample
from hsbqr_core.forecasting.settings import HORIZONS
from hsbqr_core.forecasting.work import Run
from hsbqr_core.runs.outlook import FAN_QUARTERS, outlook_runs
from hsbqr_core.runs.plans import benchmark_data_for, draws_run


def likely_runs(sample: Sample) -> Iterator[Run]:
    """Every neighbour's first number comes before any backtest, which takes twenty times as long."""
    if sample.settings.sampler == "paper" or sample.settings.effort == "thorough":
        return  # each backtest would take minutes
    data, outlooks = benchmark_data_for(sample), []
    for each in _neighbours(sample):
        with suppress(InputError):
            outlooks.append(outlook_runs(each, data))
            if outlooks[-1].latest.is_short:
                yield outlooks[-1].latest
    with suppress(InputError):
        yield draws_run(sample, sample.origins[-1])
    for outlook in outlooks:
        yield from outlook.every()


def _neighbours(sample: Sample) -> Iterator[Sample]:
    """The sample itself, the other priors, the other risks and the next horizons."""
    settings = sample.settings
    last = min(max(FAN_QUARTERS, settings.horizon + 1), HORIZONS[-1])
    nearby = [
        settings,
        *(settings.but(prior=prior) for prior in PRIORS),
        *watched_risks(sample.source, settings).values(),
        *(settings.but(horizon=horizon) for horizon in range(settings.horizon + 1, last + 1)),
    ]
    for each in dict.fromkeys(nearby):
        with suppress(InputError):
            yield build_sample(sample.source, each)
