"""The Survey of Professional Forecasters, aligned to a forecast's origin, horizon and outcome.

Origin t goes with the survey of quarter t + 1, whose respondents have seen GDP for t. In that survey
RGDP1 is quarter t, so growth in t + h is 400 log(RGDP{h+1} / RGDP{h}).
"""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.publishers.release_dates import SPF, is_out, published_on

LONGEST_HORIZON = 5
HOW_TO_GET = "Get it on the Data page or with `hsbqr data pull`, or add a copy with `hsbqr data add FILE`."
_NOTHING = pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float)


def mismatch(sample: Sample, origin: pd.Period | None = None) -> str | None:
    """Why the survey does not answer this sample's request, at one origin or at most of them."""
    if reason := _other_question(sample):
        return reason
    if origin is not None:
        return None if is_known(sample, origin) else not_out(sample, origin)
    if 2 * len(withheld(sample)) > len(sample.origins):
        return "The SPF comes out in the middle of a quarter's second month, so it was not known yet."
    return None


def _other_question(sample: Sample) -> str | None:
    if not sample.target.is_us_gdp:
        return "The SPF benchmarks forecast US real GDP growth only. Choose GDPC1 in US data as the target."
    if sample.settings.horizon > LONGEST_HORIZON:
        return f"The SPF looks at most {LONGEST_HORIZON} quarters ahead. Choose a shorter horizon."
    return None


def is_known(sample: Sample, origin: pd.Period) -> bool:
    """Whether the survey that goes with the origin was out by the end of the month of its vintage."""
    month = sample.vintage(origin)
    return month is None or is_out(SPF, origin + 1, month)


@lru_cache(maxsize=32)
def withheld(sample: Sample) -> tuple[pd.Period, ...]:
    """The origins whose own survey was not out. Every earlier survey always was."""
    return tuple(origin for origin in sample.origins if not is_known(sample, origin))


def not_out(sample: Sample, origin: pd.Period) -> str:
    return (
        f"The SPF of {origin + 1} came out in {published_on(SPF, origin + 1):%B %Y}, so a forecast as of "
        f"{pd.Period(sample.vintage(origin)).strftime('%B %Y')} does without it."
    )


def inputs(sample: Sample, *values: ArrayLike) -> np.ndarray:
    """What a model of the survey reads: `values`, and which surveys it must do without."""
    return np.concatenate([*values, [origin.ordinal for origin in withheld(sample)]])


def not_stored(what: str) -> str:
    return f"The SPF's file of {what} is not stored yet. {HOW_TO_GET}"


def answers(sample: Sample, data: BenchmarkData) -> pd.Series:
    """Every respondent's forecast of the outcome, indexed by origin, whether it was out or not."""
    settings = sample.settings
    return _NOTHING if _other_question(sample) else _answers(data, settings.horizon, settings.outcome)


def respondents(sample: Sample, data: BenchmarkData, origin: pd.Period) -> np.ndarray:
    """The forecasts from one origin; empty without a survey."""
    every = answers(sample, data)
    return every.to_numpy()[(every.index == origin) & is_known(sample, origin)]


def medians(sample: Sample, data: BenchmarkData) -> np.ndarray:
    """The survey's median forecast from each quarter of the sample, out or not; NaN without a survey."""
    settings = sample.settings
    every = _NOTHING if _other_question(sample) else _medians(data, settings.horizon, settings.outcome)
    return every.reindex(sample.quarters).to_numpy(dtype=float)


def median(sample: Sample, data: BenchmarkData, origin: pd.Period) -> float | None:
    """The survey's median forecast from `origin`, in percent annualised; None if it is not known."""
    if origin not in sample.quarters or not is_known(sample, origin):
        return None
    return _number(medians(sample, data)[sample.row(origin)])


def chance_of_fall(sample: Sample, data: BenchmarkData, origin: pd.Period) -> float | None:
    """The respondents' mean probability (RECESS), as a share, that GDP falls in the outcome's quarter."""
    chances = chances_of_fall(sample, data)
    if chances is None or not is_known(sample, origin):
        return None
    return _number(chances.get(origin + 1, np.nan) / 100)


def chances_of_fall(sample: Sample, data: BenchmarkData) -> pd.Series | None:
    """In percent, by survey; None where the survey does not ask about this outcome, or is not stored."""
    horizon = sample.settings.horizon
    is_average = sample.settings.outcome == "average" and horizon > 1
    if mismatch(sample) or is_average or data.spf_recess is None:
        return None
    return data.spf_recess[f"RECESS{horizon}"]


@lru_cache(maxsize=16)
def _answers(data: BenchmarkData, horizon: int, outcome: str) -> pd.Series:
    if data.spf_levels is None:
        return _NOTHING
    span = horizon if outcome == "average" else 1
    first, last = (data.spf_levels[f"RGDP{step}"] for step in (horizon + 1 - span, horizon + 1))
    growth = 400 / span * np.log(last.where(last > 0) / first.where(first > 0))
    return growth.set_axis(growth.index - 1).dropna()


@lru_cache(maxsize=16)
def _medians(data: BenchmarkData, horizon: int, outcome: str) -> pd.Series:
    """By origin: the published median where there is one, and the respondents' otherwise."""
    of_respondents = _answers(data, horizon, outcome).groupby(level=0).median()
    if data.spf_median is None:
        return of_respondents
    steps = range(1 if outcome == "average" else horizon, horizon + 1)
    compounded = data.spf_median[[f"drgdp{step + 1}" for step in steps]]
    published = (100 * np.log1p(compounded / 100)).mean(axis=1, skipna=False)
    return published.set_axis(published.index - 1).combine_first(of_respondents)


def _number(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
