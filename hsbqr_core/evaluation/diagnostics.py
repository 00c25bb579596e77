"""The numbers behind the calibration and comparison charts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.evaluation.records import Record
from hsbqr_core.evaluation.uniformity import ks_critical_value


def pit_qq(record: Record) -> pd.DataFrame:
    """The sorted PITs (`pit`) against where they should be (`uniform`), in a band from `lower` to `upper`.

    A calibrated model stays wholly inside the band 95% of the time. It is NaN for too few dates.
    """
    count = len(record.pit)
    uniform = (np.arange(count) + 0.5) / count
    # The points sit mid-step of the empirical CDF. Half a step less keeps the band and the KS test in accord.
    reach = ks_critical_value(record.pit, record.overlap) - 0.5 / count
    lower, upper = np.clip([uniform - reach, uniform + reach], 0, 1)
    return pd.DataFrame({"uniform": uniform, "pit": np.sort(record.pit), "lower": lower, "upper": upper})


def pit_histogram(record: Record, bins: int = 10) -> pd.DataFrame:
    """The `count` of PITs in each bin from `left` to `right`, and the count `expected` if calibrated."""
    counts, edges = np.histogram(record.pit, bins=bins, range=(0, 1))
    return pd.DataFrame({"left": edges[:-1], "right": edges[1:], "count": counts, "expected": counts.mean()})


def cumulative_differences(records: Sequence[Record], score: str) -> pd.DataFrame:
    """Each later model's running loss minus the first model's, by outcome date, for records of one horizon.

    A line rises while the first model does better, whichever the score.
    """
    first, *others = records
    sign = -1 if score == "log_score" else 1
    lines = {other.model: sign * np.cumsum(getattr(other, score) - getattr(first, score)) for other in others}
    return pd.DataFrame(lines, index=first.target_dates.rename("target_date"))
