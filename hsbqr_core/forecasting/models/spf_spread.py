"""The SPF as in the paper: Q(p) is the p-quantile of the respondents' point forecasts.

That measures how far forecasters disagree, not how uncertain they are.
"""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.benchmark import Benchmark
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.smoothing import from_points, kernel_smooth
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.sampling.levels import even_levels
from hsbqr_core.sources.benchmark_data import BenchmarkData

_FEWEST_RESPONDENTS = 5


class SurveySpread(Benchmark):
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
