"""The SPF median plus its own past errors: Q(p) = median_t + the p-quantile of (outcome - median)."""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.benchmark import Benchmark
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.smoothing import from_points
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import SHORTEST_WINDOW
from hsbqr_core.sources.benchmark_data import BenchmarkData


class SurveyPlusErrors(Benchmark):
    def unavailable(self, sample: Sample, data: BenchmarkData) -> str | None:
        absent = survey.not_stored("median forecasts (medianGrowth.xlsx)")
        is_stored = data.spf_median is not None or data.spf_levels is not None
        return survey.mismatch(sample) or (None if is_stored else absent)

    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
        errors = (sample.outcome - survey.medians(sample, data))[sample.training_rows(origin)]
        errors, median = errors[np.isfinite(errors)], survey.median(sample, data, origin)
        if len(errors) < SHORTEST_WINDOW or median is None:
            return None
        return Forecast(origin, from_points(errors).shifted(median))

    def inputs(self, sample: Sample, data: BenchmarkData) -> np.ndarray | None:
        return survey.inputs(sample, survey.medians(sample, data))
