"""The default sampler: sets up sixteen chains for the compiled kernel and runs them."""

import threading
from functools import cache
from typing import Any

import numpy as np

from hsbqr_core.sampling import kernel
from hsbqr_core.sampling.lanes import lane_array
from hsbqr_core.sampling.priors.base import SIGMA_PRIOR, START_SHARED, Prior
from hsbqr_core.sampling.schedule import Schedule
from hsbqr_core.sampling.variates import seeded_streams

_COMPILING = threading.Lock()


class ChainGroup:
    """The state of sixteen chains. The last axis of each array is the chain."""

    def __init__(
        self, y: np.ndarray, x: np.ndarray, levels: np.ndarray, prior: Prior, seed: np.random.SeedSequence
    ) -> None:
        rows, count = x.shape
        self.prior = prior
        self.design = np.ascontiguousarray(np.vstack([np.ones(rows), x.T]), dtype=np.float32)
        self.y = lane_array(rows)
        self.y[:] = y[:, None]
        self.beta = lane_array(count + 1)
        self.beta[0] = np.quantile(y, levels)
        self.local = lane_array(count + 1)
        self.local[1:] = 1
        self.scalars = lane_array(5)
        self.scalars[kernel.LEVEL] = levels
        # The tails' random walk is slower, and gains more from overshooting.
        self.scalars[kernel.RELAXATION] = -0.85 - 0.2 * np.abs(levels - 0.5)
        self.scalars[kernel.GLOBAL_SCALE] = prior.start_scale(count)
        self.scalars[kernel.SHARED] = START_SHARED
        self.streams = seeded_streams(seed)
        self._work = lane_array(5, max(rows, count) + 4)

    def advance(self, schedule: Schedule, sigma_prior: tuple[float, float] = SIGMA_PRIOR) -> np.ndarray:
        """Returns the kept draws as (chains, draws, 1 + predictors)."""
        kept = lane_array(schedule.kept, len(self.beta))
        with _COMPILING:
            run = _compiled_kernel()
        state = (self.design, self.y, self.beta, self.local, self.scalars, self._work, self.streams)
        run(self.prior.update, *state, sigma_prior, schedule.burn, schedule.thin, kept)
        return kept.transpose(2, 0, 1)


@cache
def _compiled_kernel() -> Any:
    return kernel.run_chains.compile(kernel.SIGNATURE)
