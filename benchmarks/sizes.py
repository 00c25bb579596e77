"""How often each test rejects a right model at 5%, on records of realistic length.

Errors overlap as a right forecast's do: weakly (one quarter's growth, whose news fades by 0.4 a quarter)
or fully (an average, or growth on the year).
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from hsbqr_core.evaluation.coverage import kupiec, without_overlap
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.uniformity import ks_test

RECORDS = 1000
CASES = [(1, 40), (1, 150), (2, 40), (2, 150), (4, 40), (4, 80), (4, 150), (8, 70), (8, 150)]


def rejections(overlap: int, count: int, fading: float) -> pd.Series:
    rng, weights = np.random.default_rng([overlap, count]), fading ** np.arange(overlap)
    shocks = rng.normal(size=(RECORDS, 2, count + overlap - 1))
    errors = np.lib.stride_tricks.sliding_window_view(shocks, overlap, axis=2) @ weights
    p_values = [
        {
            "KS": ks_test(ndtr(own), overlap).p_value,
            "Kupiec": _kupiec(ndtr(own) < 0.05, overlap),
            "Diebold-Mariano": diebold_mariano(np.abs(own), np.abs(rival), overlap),
        }
        for own, rival in errors / np.linalg.norm(weights)
    ]
    return (pd.DataFrame(p_values) < 0.05).mean()


def _kupiec(breaches: np.ndarray, overlap: int) -> float:
    return without_overlap(lambda kept: kupiec(breaches[kept], 0.05), np.arange(len(breaches)), overlap)


if __name__ == "__main__":
    sizes = {
        (overlap, count, name): rejections(overlap, count, fading)
        for overlap, count in CASES
        for name, fading in (("weak", 0.4), ("full", 1.0))
    }
    table = pd.DataFrame(sizes).T.rename_axis(["overlap", "outcomes", "dependence"])
    print(table.to_string(float_format="{:.1%}".format))
