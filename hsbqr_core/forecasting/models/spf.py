"""The two benchmarks that the Survey of Professional Forecasters gives."""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.benchmark import Benchmark
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.smoothing import from_points, kernel_smooth
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import SHORTEST_WINDOW
from hsbqr_core.sampling.levels import even_levels
from hsbqr_core.sources.benchmark_data import BenchmarkData

_FEWEST_RESPONDENTS = 5


class SurveySpread(Benchmark):
    """Q(p) is the p-quantile of the respondents' point forecasts: their disagreement, not their doubt."""

    def unavailable(self, sample: Sample, data: BenchmarkData) -> str | None:
        absent = survey.not_stored("individual answers (Individual_RGDP.xlsx)")
        return survey.mismatch(sample) or (absent if data.spf_levels is None else None)

    def inputs(self, sample: Sample, data: BenchmarkData) -> np.ndarray:
        """The answers, their dates and the recipe, which no other benchmark depends on."""
        answers = survey.answers(sample, data)
        return survey.inputs(
            sample, answers.to_numpy(), answers.index.asi8, [sample.settings.recipe == "paper"]
        )

    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
        answers = survey.respondents(sample, data, origin)
        if len(answers) < _FEWEST_RESPONDENTS:
            return None
        if sample.settings.recipe == "paper":
            return Forecast(origin, kernel_smooth(np.quantile(answers, even_levels(19))))
        return Forecast(origin, from_points(answers))


class SurveyPlusErrors(Benchmark):
    """The SPF median plus its own past errors: Q(p) = median_t + the p-quantile of (outcome - median)."""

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
