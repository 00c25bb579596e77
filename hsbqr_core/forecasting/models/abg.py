"""Adrian, Boyarchenko and Giannone (2019): Q(p) = b₀(p) + b₁(p) growth_t + b₂(p) NFCI_t.

A skew-t through the fitted 5%, 25%, 75% and 95% quantiles makes the distribution.
"""

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models.benchmark import Benchmark, winsorised
from hsbqr_core.forecasting.models.quantile_regression import fit_quantiles
from hsbqr_core.forecasting.models.skew_t import fit_skew_t
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import SHORTEST_WINDOW
from hsbqr_core.sampling.levels import even_levels
from hsbqr_core.sources.benchmark_data import BenchmarkData

_FITTED_LEVELS = even_levels(19)  # the priors' default grid, so that crossing rates compare
_MATCHED_LEVELS = (0.05, 0.25, 0.75, 0.95)
_COLUMN_NAMES = ("nfci", "fci")


def conditions(sample: Sample, data: BenchmarkData) -> np.ndarray | None:
    """Financial conditions in each quarter of the sample: the panel's own index, or else the stored NFCI."""
    panel = sample.panel
    columns = {column.strip().casefold(): column for column in panel.values.columns}
    own = [panel.values[columns[name]] for name in _COLUMN_NAMES if name in columns]
    index = (
        own[0] if own else data.nfci if panel.is_us and sample.target.column not in panel.foreign else None
    )
    return None if index is None else index.reindex(sample.quarters).to_numpy(dtype=float)


class GrowthAndConditions(Benchmark):
    def unavailable(self, sample: Sample, data: BenchmarkData) -> str | None:
        if sample.settings.as_of is not None or sample.settings.real_time:
            return "The NFCI is estimated afresh over its whole history, so no real-time model may use it."
        index = conditions(sample, data)
        if index is None and sample.panel.is_us and sample.target.column not in sample.panel.foreign:
            return (
                "The Chicago Fed's financial conditions index (NFCI) is not stored yet. Get it on the Data "
                "page or with `hsbqr data pull`, or add a copy with `hsbqr data add FILE`."
            )
        if index is None:
            return "It needs a financial conditions index. Add a column named FCI or NFCI to your file."
        if np.isfinite(index + sample.outcome).sum() < SHORTEST_WINDOW:
            return (
                f"The financial conditions index covers fewer than {SHORTEST_WINDOW} quarters of this "
                "sample. Choose a longer sample, or supply a longer index."
            )
        return None

    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
        index = conditions(sample, data)
        if index is None:
            return None
        predictors = np.column_stack([sample.growth, index])
        complete = np.isfinite(predictors).all(axis=1)
        rows, now = sample.training_rows(origin), sample.row(origin)
        rows = rows[complete[rows]]
        if len(rows) < SHORTEST_WINDOW or not complete[now]:
            return None
        predictors = winsorised(predictors, predictors[rows], sample.settings)
        fitted = fit_quantiles(sample.outcome[rows], predictors[rows], _FITTED_LEVELS) @ [1, *predictors[now]]
        matched = np.sort(fitted[np.isin(_FITTED_LEVELS, _MATCHED_LEVELS)])
        return Forecast(origin, fit_skew_t(_MATCHED_LEVELS, matched), fitted)

    def inputs(self, sample: Sample, data: BenchmarkData) -> np.ndarray | None:
        return conditions(sample, data)
