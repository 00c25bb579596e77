"""The SPF median plus its own past errors: Q(p) = median_t + the p-quantile of (outcome - median)."""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.benchmarks import survey
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.settings import SHORTEST_WINDOW
from hsbqr_core.forecasting.smoothing import from_points
from hsbqr_core.sources.benchmark_data import BenchmarkData


def unavailable(sample: Sample, data: BenchmarkData) -> str | None:
    absent = f"The SPF's file of median forecasts (medianGrowth.xlsx) is not stored yet. {survey.HOW_TO_GET}"
    is_stored = data.spf_median is not None or data.spf_levels is not None
    return survey.mismatch(sample) or (None if is_stored else absent)


def forecast(sample: Sample, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
    medians = survey.medians(sample, data)
    errors = (sample.outcome - medians)[sample.training_rows(origin)]
    errors, median = errors[np.isfinite(errors)], medians[sample.row(origin)]
    if len(errors) < SHORTEST_WINDOW or np.isnan(median):
        return None
    return Forecast(origin, from_points(errors).shifted(median))
