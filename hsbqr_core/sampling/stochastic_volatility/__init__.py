"""The joint and factor models: all quantiles at once, with a trend, changing volatility and fat tails."""

import math

import numpy as np

from hsbqr_core.sampling.schedule import FACTOR_EFFORTS, JOINT_EFFORTS, WIDTH
from hsbqr_core.sampling.stochastic_volatility.draws import StochasticVolatilityDraws
from hsbqr_core.sampling.threads import CORES, run_all

__all__ = ["StochasticVolatilityDraws", "sample_stochastic_volatility"]

_BAND = np.array([[-1.6449], [0], [1.6449]])  # a normal's 5%, 50% and 95% quantiles


def sample_stochastic_volatility(
    y: np.ndarray,
    x: np.ndarray,
    f: np.ndarray,
    steps: np.ndarray,
    prior_sd: np.ndarray | None,
    effort: str,
    seed: list[int],
    threads: int = CORES,
    with_paths: bool = True,
) -> StochasticVolatilityDraws:
    """Fit the model of `model.py` to standardised data. `steps` are the rows' calendar quarters.

    β has the horseshoe prior, or else normal priors with the standard deviations `prior_sd`.
    Each group of chains has its own random stream, so `threads` does not change the draws.
    Without `with_paths`, the trend and the variance are kept for the last row alone, which is quicker.
    """
    from hsbqr_core.sampling.stochastic_volatility.chains import KernelData, VolatilityChains

    schedule = (JOINT_EFFORTS if prior_sd is None else FACTOR_EFFORTS)[effort]
    layout, count = KernelData(x, f, steps), math.ceil(schedule.chains_per_level / WIDTH)
    path_rows = len(y) if with_paths else 1
    groups: list[tuple[np.ndarray, ...]] = [()] * count

    def run(group: int) -> None:
        # The second key keeps these streams apart from the quantile regression's on the same seed.
        streams = np.random.SeedSequence(seed, spawn_key=[group, 1 + (prior_sd is None)])
        chains = VolatilityChains(y, layout, prior_sd, streams)
        groups[group] = chains.parts(chains.advance(schedule, path_rows=path_rows), path_rows)

    run_all(run, count, threads)
    beta, trend, log_variance, shifts = (np.concatenate(part, axis=2) for part in zip(*groups, strict=True))
    base, width = shifts[:, 0], shifts[:, 1:]
    log_variance -= np.einsum("tj,djc->dtc", f[-path_rows:].astype(np.float32), width.astype(np.float32))
    return StochasticVolatilityDraws(
        beta=_by_chain(beta),
        width=_by_chain(width),
        trend=_by_chain(trend[:, -1]).astype(float),
        base=_by_chain(base),
        volatility=_by_chain(log_variance[:, -1] - base),
        trend_path=_band(trend),
        log_variance_path=_band(log_variance),
    )


def _by_chain(values: np.ndarray) -> np.ndarray:
    return np.moveaxis(values, -1, 0).copy()


def _band(paths: np.ndarray) -> np.ndarray:
    mean = paths.mean(axis=0).mean(axis=1, keepdims=True)
    spread = np.sqrt(np.square(paths - mean).mean(axis=0).mean(axis=1))
    return mean.T + _BAND * spread
