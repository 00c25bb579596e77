"""The default sampler: sets up sixteen chains for the compiled kernel and runs them."""

from functools import cache
from typing import Any

import numpy as np

from hsbqr_core.sampling import kernel
from hsbqr_core.sampling.lanes import ROW_BLOCK, lane_array
from hsbqr_core.sampling.priors.base import SIGMA_PRIOR, START_SHARED, Prior
from hsbqr_core.sampling.schedule import WIDTH, Schedule
from hsbqr_core.sampling.threads import stop_if_asked
from hsbqr_core.sampling.variates import seeded_streams

_START_SWEEPS = 20
_CELLS_PER_CALL = 30_000_000  # of the design: some 30 ms, after which the chains can be stopped


class Regressors:
    """The design as the kernel reads it, which all the chains of one regression share."""

    def __init__(self, x: np.ndarray) -> None:
        self.rows, self.count = x.shape
        self.design = np.zeros((self.count + 1, self.rows + -self.rows % ROW_BLOCK), np.float32)
        self.design[0, : self.rows], self.design[1:, : self.rows] = 1, x.T
        sums = [values.sum(axis=1, dtype=float) for values in (self.design, np.square(self.design))]
        self.moments = np.array(sums, np.float32)
        # With few predictors a sweep costs less than the rest of an iteration, so more of them pay.
        self.sweeps = min(max(200 // (self.count + 1), 2), 5)


class QuantileChains:
    """The state of sixteen chains. The last axis of each array is the chain."""

    def __init__(
        self, y: np.ndarray, x: Regressors, levels: np.ndarray, prior: Prior, seed: np.random.SeedSequence
    ) -> None:
        self._x, self._prior = x, prior
        self._rows = lane_array(2, x.design.shape[1])
        self._rows[:, : x.rows] = y[:, None]
        self.y = self._rows[0, : x.rows]
        self._state = lane_array(4, x.count + 1)
        self.beta, self.local = self._state[kernel.BETA], self._state[kernel.LOCAL]
        self.local[1:] = 1
        self._state[kernel.MOMENTUM] = np.random.default_rng(seed.spawn(1)[0]).laplace(size=self.beta.shape)
        self.scalars = lane_array(5)
        self.scalars[kernel.LEVEL] = levels
        # A tail's posterior has wider slopes and fits the rows more closely, and so does its start.
        self.scalars[kernel.START_WEIGHT] = widening = np.maximum(4 * levels * (1 - levels), 0.1) ** -0.35
        self.scalars[kernel.GLOBAL_SCALE] = prior.start_scale(x.count) * widening
        self.scalars[kernel.SHARED] = START_SHARED
        self._scratch = lane_array(x.count + 4)
        self._streams = seeded_streams(seed)

    def find_start(self, quantiles: np.ndarray) -> None:
        """Start from a regression with normal errors. `quantiles` are those of y, one for each chain."""
        self._run(-_START_SWEEPS, 0, Schedule(0, 1, 0), SIGMA_PRIOR, np.empty((WIDTH, 0, 0), np.float32))
        self.beta[0] = 0.7 * quantiles * self.scalars[kernel.SIGMA]

    def advance(
        self, schedule: Schedule, kept: np.ndarray, sigma_prior: tuple[float, float] = SIGMA_PRIOR
    ) -> None:
        """Fills `kept`, which is (chains, draws, 1 + predictors)."""
        self._run(0, schedule.burn + schedule.thin * schedule.kept, schedule, sigma_prior, kept)

    def _run(
        self, first: int, last: int, schedule: Schedule, sigma_prior: tuple[float, float], kept: np.ndarray
    ) -> None:
        x, run = self._x, _compiled_kernel()
        arrays = (x.design, x.moments, self._rows, self._state, self.scalars, self._scratch, self._streams)
        piece = max(1, _CELLS_PER_CALL // (x.sweeps * x.design.size + 1000))
        for start in range(first, last, piece):
            stop_if_asked()
            plan = (start, min(start + piece, last), x.sweeps, schedule.burn, schedule.thin)
            run(self._prior.update, *arrays, sigma_prior, plan, kept)


@cache
def _compiled_kernel() -> Any:
    """Numba's own lock makes threads that arrive together compile it once."""
    return kernel.run_chains.compile(kernel.SIGNATURE)
