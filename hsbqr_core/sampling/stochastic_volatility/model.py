"""The constants of the joint and factor models, on standardised data. N(0, ·) gives a variance.

y_t = a_t + x_t'β + exp(v_t / 2) ε_t     ε_t is Student's t with 6 degrees of freedom
a_t = a_(t-1) + N(0, 0.002)              the trend, which starts from N(0, 10)
v_t = c + h_t + f_t'd                    c ~ N(0, 10), and each d_j ~ N(0, 0.2²)
h_t = 0.95 h_(t-1) + N(0, 0.03)          recent volatility, which starts from its stationary law
"""

import numpy as np
from numpy.typing import ArrayLike

FREEDOM = 6  # the kernel's gamma draw and the mixture's CDF are written for this number
TREND_START_VARIANCE, TREND_STEP_VARIANCE = 10.0, 0.002
BASE_VARIANCE, WIDTH_VARIANCE = 10.0, 0.2**2
PERSISTENCE, VOLATILITY_STEP_VARIANCE = 0.95, 0.03


def volatility_step(quarters: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The share of h that is left after so many quarters, and the variance of what has been added."""
    left = np.power(PERSISTENCE, quarters)
    return left, VOLATILITY_STEP_VARIANCE * (1 - left**2) / (1 - PERSISTENCE**2)
