"""Every statistic of every record, as one wide frame for CSV and JSON."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.evaluation.coverage import christoffersen, dynamic_quantile, kupiec, without_overlap
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Record
from hsbqr_core.evaluation.scores import CRPS_LEVELS, pseudo_r2
from hsbqr_core.evaluation.uniformity import ks_test
from hsbqr_core.forecasting.models.survey import chance_of_fall
from hsbqr_core.sources.benchmark_data import BenchmarkData

PSEUDO_R2_COLUMNS = {f"pseudo_r2_{percent:02}": percent / 100 for percent in (5, 25, 50, 75, 95)}


def summarise(records: Sequence[Record], with_shape: bool = True) -> pd.DataFrame:
    """One row per record. Diebold-Mariano tests are against the first record of the same horizon.

    The columns on the shape of the whole distribution take a second, and only specialists are shown them.
    """
    first = {record.horizon: record for record in reversed(records)}
    by_horizon = sorted(records, key=lambda record: record.horizon)
    return pd.DataFrame(
        [
            _row(record, first[record.horizon]) | (_shape(record) if with_shape else {})
            for record in by_horizon
        ]
    )


def breach_rate_p_value(record: Record) -> float:
    """Of the test that the line is breached as often as it should be. NaN for too short a record."""
    return without_overlap(
        lambda kept: kupiec(record.breach[kept], record.tail_chance), record.origins.asi8, record.overlap
    )


def _row(record: Record, reference: Record) -> dict[str, object]:
    overlap = record.overlap
    quarters = record.origins.asi8
    breach = record.breach
    return {
        "model": record.model,
        "horizon": record.horizon,
        "n": len(record.actual),
        "first_outcome": str(record.target_dates[0]),
        "last_outcome": str(record.target_dates[-1]),
        "level": record.level,
        "quantile_score": record.quantile_score.mean(),
        "crps": record.crps.mean(),
        "log_score": record.log_score.mean(),
        "median_rmsfe": np.sqrt(record.squared_error.mean()),
        "dm_against": reference.model,
        "dm_quantile_score_p": diebold_mariano(record.quantile_score, reference.quantile_score, overlap),
        "dm_crps_p": diebold_mariano(record.crps, reference.crps, overlap),
        "dm_squared_error_p": diebold_mariano(record.squared_error, reference.squared_error, overlap),
        "breaches": int(breach.sum()),
        "breach_rate": breach.mean(),
        "kupiec_p": breach_rate_p_value(record),
        "christoffersen_p": without_overlap(lambda kept: christoffersen(breach[kept]), quarters, overlap),
        "dynamic_quantile_p": without_overlap(
            lambda kept: dynamic_quantile(breach[kept], record.at_risk[kept], record.tail_chance),
            quarters,
            overlap,
        ),
    }


def _shape(record: Record) -> dict[str, object]:
    uniformity = ks_test(record.pit, record.overlap)
    levels = list(PSEUDO_R2_COLUMNS.values())
    fits = pseudo_r2(record.actual, record.grid[:, np.searchsorted(CRPS_LEVELS, levels)], levels)
    return {
        "ks_statistic": uniformity.statistic,
        "ks_p": uniformity.p_value,
        "crossing_rate": record.crossed.mean(),
        **dict(zip(PSEUDO_R2_COLUMNS, fits, strict=True)),
    }


@dataclass(frozen=True)
class BrierScores:
    n: int
    falls: int
    model: float
    survey: float
    p_value: float  # Diebold-Mariano, of the gap between the two


def brier_scores(record: Record, data: BenchmarkData) -> BrierScores | None:
    """The mean of (chance - 1{y < 0})², on the dates that the record and the survey's RECESS share."""
    survey = np.array([chance_of_fall(record.sample, data, origin) for origin in record.origins], dtype=float)
    shared = np.isfinite(survey)
    if not shared.any():
        return None
    fell = record.actual[shared] < 0
    ours, theirs = (record.chance_of_fall[shared] - fell) ** 2, (survey[shared] - fell) ** 2
    p_value = diebold_mariano(ours, theirs, record.overlap)
    return BrierScores(len(fell), int(fell.sum()), float(ours.mean()), float(theirs.mean()), p_value)
