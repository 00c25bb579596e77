"""Historical quantiles: Q(p) is the p-quantile of the training outcomes, whatever the economy is doing."""

import pandas as pd

from hsbqr_core.forecasting.models.benchmark import Benchmark
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.smoothing import from_points
from hsbqr_core.information.sample import Snapshot
from hsbqr_core.sources.benchmark_data import BenchmarkData


class Historical(Benchmark):
    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast:
        return Forecast(origin, from_points(sample.outcome[sample.training_rows(origin)]))
