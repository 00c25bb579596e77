"""A model's chance of a fall against the survey's own: Brier score = mean (chance - 1{y < 0})²."""

from dataclasses import dataclass

import numpy as np

from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Record
from hsbqr_core.forecasting.models.survey import chance_of_fall
from hsbqr_core.sources.benchmark_data import BenchmarkData


@dataclass(frozen=True)
class BrierScores:
    n: int
    falls: int
    model: float
    survey: float
    p_value: float  # Diebold-Mariano, of the gap between the two


def brier_scores(record: Record, data: BenchmarkData) -> BrierScores | None:
    """On the dates that the record and the survey's RECESS share; None if there are none."""
    survey = np.array([chance_of_fall(record.sample, data, origin) for origin in record.origins], dtype=float)
    shared = np.isfinite(survey)
    if not shared.any():
        return None
    fell = record.actual[shared] < 0
    ours, theirs = (record.chance_of_fall[shared] - fell) ** 2, (survey[shared] - fell) ** 2
    p_value = diebold_mariano(ours, theirs, record.overlap)
    return BrierScores(len(fell), int(fell.sum()), float(ours.mean()), float(theirs.mean()), p_value)
