"""One model's record as the months of a quarter come in, in real time and on revised data."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, Record, align
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.record import RealTimeRecord
from hsbqr_core.information.sample import Sample

NEWS = ("none", "0", "1", "2")


class Case(NamedTuple):
    is_real_time: bool
    news: str


def month_samples(sample: Sample) -> dict[Case, Sample]:
    """The most telling first. Beside a real-time record, the newest vintage gives the same series revised."""
    bases = {False: sample.settings}
    if isinstance(sample, RealTimeRecord):
        newest = sample.archive.months[-1]
        bases = {True: sample.settings, False: sample.settings.replace(real_time=False, as_of=newest)}
    samples = {}
    for news in ("1", "none", "2", "0"):
        for is_real_time, settings in bases.items():
            with suppress(InputError):
                samples[Case(is_real_time, news)] = sample.replace(**vars(settings.replace(months=news)))
    return samples


def month_records(backtests: Mapping[Case, Backtest], sample: Sample, period: Period) -> dict[Case, Record]:
    """On common dates, and all against the outcomes of `sample`, so that only what they saw differs."""
    cases = sorted(backtests, key=lambda case: (not case.is_real_time, NEWS.index(case.news)))
    judged = []
    for case in cases:
        forecasts = tuple(
            forecast for forecast in backtests[case].forecasts if forecast.origin in sample.quarters
        )
        judged.append(replace(backtests[case], sample=sample, forecasts=forecasts))
    return dict(zip(cases, align(judged, period), strict=True))


def month_scores(records: Mapping[Case, Record]) -> pd.DataFrame:
    """One row of mean scores for each kind of data and amount of news, in the target's units."""
    return pd.DataFrame(
        {
            "real_time": case.is_real_time,
            "months": case.news,
            "n": len(record.actual),
            "quantile_score": record.quantile_score.mean(),
            "crps": record.crps.mean(),
            "median_rmsfe": np.sqrt(record.squared_error.mean()),
            "breach_rate": record.breach.mean(),
        }
        for case, record in records.items()
    )
