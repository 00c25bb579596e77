"""Sets up sixteen chains of the joint or factor model for the compiled kernel, and runs them."""

import numpy as np
from scipy import linalg

from hsbqr_core.sampling.lanes import ROW_BLOCK, lane_array
from hsbqr_core.sampling.schedule import Schedule
from hsbqr_core.sampling.stochastic_volatility import model
from hsbqr_core.sampling.stochastic_volatility.kernel import advance_chains
from hsbqr_core.sampling.stochastic_volatility.volatility import INFORMATION
from hsbqr_core.sampling.threads import stop_if_asked
from hsbqr_core.sampling.variates import seeded_streams

_START_ITERATIONS = 12  # in which every move of the log variance is accepted, however far off it starts
_START_SCALE = 0.5  # of ν, times the square root of the number of predictors. It affects only the burn-in
_CELLS_PER_CALL = 30_000_000  # of the design: some 30 ms, after which the chains can be stopped
_CELLS_PER_ROW = 150  # what the states cost


class KernelData:
    """The data as the kernel reads them, which all the chains of one fit share.

    A row's information about its log variance is a constant, so the posterior precision of (h, c, d) is known
    nearly, and in advance. The chains move in coordinates (z, s) that make it the identity:
    v = B⁻¹z + Gs and (c, d) = Rs, with B upper bidiagonal.
    """

    def __init__(self, x: np.ndarray, f: np.ndarray, steps: np.ndarray) -> None:
        self.rows, self.count = x.shape
        self.design = np.zeros((self.count, self.rows + -self.rows % ROW_BLOCK), np.float32)
        self.design[:, : self.rows] = x.T
        gaps = np.diff(steps)
        self.links = np.append(1 / (model.TREND_STEP_VARIANCE * gaps), 0).astype(np.float32)

        left, added = model.volatility_step(np.append(np.inf, gaps))
        diagonal = 1 / added + np.append((left**2 / added)[1:], 0) + INFORMATION
        above, on = banded = linalg.cholesky_banded([-left / added, diagonal])
        shifters = np.column_stack([np.ones(self.rows), f])
        beyond_h = shifters - INFORMATION * linalg.cho_solve_banded((banded, False), shifters)
        prior = np.diag(1 / np.append(model.BASE_VARIANCE, np.full(f.shape[1], model.WIDTH_VARIANCE)))
        precision = prior + INFORMATION * np.einsum("ti,tj->ij", shifters, beyond_h)
        self.to_shifts = np.linalg.inv(np.linalg.cholesky(precision)).T  # R
        loadings = np.einsum("ti,ij->jt", beyond_h, self.to_shifts)  # G'
        self.whitening = np.array([1 / on, np.append(above[1:], 0) / on, *loadings], np.float32)


class VolatilityChains:
    """The state of sixteen chains. The last axis of each array is the chain."""

    def __init__(
        self, y: np.ndarray, layout: KernelData, prior_sd: np.ndarray | None, seed: np.random.SeedSequence
    ) -> None:
        self._data, self._horseshoe = layout, prior_sd is None
        rows, count = layout.rows, layout.count
        self.state = lane_array(count + 3 * rows + len(layout.to_shifts))
        self.prior_variances = lane_array(count + 1)
        self.prior_variances[:] = _START_SCALE**2 / max(count, 1)
        if prior_sd is not None:
            self.prior_variances[:count] = np.square(prior_sd)[:, None] + 1e-30
        self._rows = lane_array(2, layout.design.shape[1])
        self.residual = self._rows[0, :rows]
        self.residual[:] = y[:, None]
        self._scratch = lane_array(4, len(self.state) + ROW_BLOCK)
        self._streams = seeded_streams(seed)

    def advance(self, schedule: Schedule, first: int = -_START_ITERATIONS, path_rows: int = 1) -> np.ndarray:
        """The kept states, as (draws, state, chains). Of the trend and v they hold the last `path_rows`."""
        layout, places = self._data, np.arange(len(self.state))
        beta, trend, log_variance, _, shifts = np.split(places, layout.count + layout.rows * np.arange(4))
        recorded = np.concatenate([beta, trend[-path_rows:], log_variance[-path_rows:], shifts])
        kept = lane_array(schedule.kept, len(recorded))
        data = (layout.design, layout.links, layout.whitening)
        arrays = (self.state, self.prior_variances, self._rows, self._scratch, self._streams)
        piece = max(1, _CELLS_PER_CALL // (layout.rows * (layout.count + _CELLS_PER_ROW)))
        last = schedule.burn + schedule.thin * schedule.kept
        for start in range(first, last, piece):
            stop_if_asked()
            plan = (start, min(start + piece, last), schedule.burn, schedule.thin)
            advance_chains(*data, *arrays, self._horseshoe, plan, recorded, kept)
        return kept

    def parts(self, states: np.ndarray, path_rows: int | None = None) -> tuple[np.ndarray, ...]:
        """β, the trend, v, and (c, d): from `state`, or from what `advance` kept with these `path_rows`."""
        layout = self._data
        ends = layout.count + (path_rows or layout.rows) * np.arange(3)
        beta, trend, log_variance, rest = np.split(states, ends, axis=-2)
        whitened = rest[..., -len(layout.to_shifts) :, :]
        return beta, trend, log_variance, np.einsum("ij,...jc->...ic", layout.to_shifts, whitened)
