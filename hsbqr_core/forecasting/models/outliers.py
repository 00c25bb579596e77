"""The outlier switch, for benchmarks that keep their predictors in their own units."""

import numpy as np

from hsbqr_core.information.design import CLIP
from hsbqr_core.information.settings import Settings


def winsorised(values: np.ndarray, training: np.ndarray, settings: Settings) -> np.ndarray:
    """Each column held within CLIP standard deviations of its training mean, unless outliers are kept."""
    if settings.outliers == "keep":
        return values
    centre, reach = training.mean(axis=0), CLIP * training.std(axis=0)
    return np.clip(values, centre - reach, centre + reach)
