"""`hsbqr_core.fit`: one Bayesian quantile regression, on the caller's own arrays or frames."""

import math
from collections.abc import Sequence
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hsbqr_core.api.labels import as_rows, finite, in_row_order, predictor_names
from hsbqr_core.errors import InputError
from hsbqr_core.sampling.levels import check_levels
from hsbqr_core.sampling.posterior import Draws, sample_posterior
from hsbqr_core.sampling.scaling import Scaling
from hsbqr_core.sampling.schedule import WIDTH, Schedule, assign_chains

_INTERCEPT = "(intercept)"


class Posterior:
    """What `fit` returns. Quantiles are in the order that they were given."""

    def __init__(
        self, draws: Draws, count: int, levels: np.ndarray, names: pd.Index | None, y: np.ndarray, x: Scaling
    ) -> None:
        self._draws, self._count, self._names, self._scaling = draws, count, names, x
        self._levels, self._y_mean, self._y_spread = pd.Index(levels, name="quantile"), y.mean(), y.std()

    def predict(self, X: ArrayLike) -> pd.DataFrame | np.ndarray:
        """The posterior mean of each fitted quantile, at any number of rows.

        Parameters
        ----------
        X : array, DataFrame or Series
            Rows by predictors, or a single row. If `fit` had labels too, they must be the same, in any order.

        Returns
        -------
        pandas.DataFrame or numpy.ndarray
            Rows by quantiles, in the units of y: a frame for pandas input, else an array. Each quantile is
            fitted alone, so they may cross.

        Examples
        --------
        >>> import hsbqr_core, numpy as np, pandas as pd
        >>> rng = np.random.default_rng(0)
        >>> X = pd.DataFrame(rng.standard_normal((400, 2)), columns=["spread", "oil"])
        >>> posterior = hsbqr_core.fit(5 - 2 * X["spread"] + rng.standard_normal(400), X, [0.15, 0.5])
        >>> posterior.predict(pd.DataFrame({"oil": [0, 0], "spread": [0, 1]})).round().to_numpy()
        array([[4., 5.],
               [2., 3.]])
        """
        rows, labels = as_rows("X", X, self._names, len(self._scaling.varies))
        means = self._draws.mean_coefficients()
        fitted = means[:, 0] + np.einsum("rk,qk->rq", self._scaling.apply(rows), means[:, 1:])
        predicted = self._y_mean + self._y_spread * fitted
        return predicted if labels is None else pd.DataFrame(predicted, labels, self._levels)

    def predict_draws(self, x_new: ArrayLike) -> np.ndarray:
        """Draws of each fitted quantile at one row of predictors.

        Parameters
        ----------
        x_new : array, Series or one-row DataFrame
            Matched to the predictors as in `predict`.

        Returns
        -------
        numpy.ndarray
            Quantiles by draws, in the units of y. The draws come chain after chain.

        Examples
        --------
        >>> import hsbqr_core, numpy as np
        >>> X = np.random.default_rng(0).standard_normal((100, 3))
        >>> hsbqr_core.fit(X[:, 0] ** 3, X, draws=200).predict_draws(X[0]).shape
        (2, 200)
        """
        rows, _ = as_rows("x_new", x_new, self._names, len(self._scaling.varies))
        if len(rows) != 1:
            raise InputError(f"x_new must be one row, but has {len(rows)}. For several rows, use predict.")
        fitted = self._draws.fitted(self._scaling.apply(rows[0]))
        taken = [_spread_out(chains.ravel(), self._count) for chains in self._draws.by_level(fitted)]
        return self._y_mean + self._y_spread * np.array(taken)

    def coefficients(self, interval: float = 0.9) -> pd.DataFrame:
        """Each coefficient's posterior mean and credible interval, in the units of y and X.

        Parameters
        ----------
        interval : float
            The probability inside the interval, which leaves out equal tails.

        Returns
        -------
        pandas.DataFrame
            `mean`, `lower` and `upper`, indexed by `predictor` and `quantile`. "(intercept)" comes first.
            Predictors without labels are numbered from 0, and a constant one has a coefficient of 0.

        Examples
        --------
        >>> import hsbqr_core, numpy as np, pandas as pd
        >>> rng = np.random.default_rng(0)
        >>> X = pd.DataFrame(rng.standard_normal((400, 2)), columns=["spread", "oil"])
        >>> table = hsbqr_core.fit(5 - 2 * X["spread"] + rng.standard_normal(400), X).coefficients()
        >>> round(table.loc[("spread", 0.5), "mean"])
        -2
        """
        if not 0 < interval < 1:
            raise InputError(f"interval must be between 0 and 1, such as 0.9, not {interval!r}.")
        varies, tails = self._scaling.varies, [(1 - interval) / 2, (1 + interval) / 2]
        table = np.zeros((1 + len(varies), len(self._levels), 3))
        for level, chains in enumerate(self._draws.by_level(self._draws.coefficients)):
            draws = self._y_spread * chains.reshape(-1, chains.shape[2]).astype(float)
            draws[:, 1:] /= self._scaling.spread
            draws[:, 0] += self._y_mean - np.einsum("dk,k->d", draws[:, 1:], self._scaling.mean)
            table[np.append(True, varies), level] = np.c_[draws.mean(axis=0), np.quantile(draws, tails, 0).T]
        names = [_INTERCEPT, *(range(len(varies)) if self._names is None else self._names)]
        # Codes in rising order keep pandas from warning that the index is unsorted.
        predictors, levels = pd.Index(names, tupleize_cols=False), self._levels.unique()
        codes = [
            np.arange(len(names)).repeat(len(self._levels)),
            np.tile(levels.get_indexer(self._levels), len(names)),
        ]
        index = pd.MultiIndex([predictors, levels], codes, names=["predictor", "quantile"])
        return pd.DataFrame(table.reshape(-1, 3), index, ["mean", "lower", "upper"])


def fit(
    y: ArrayLike,
    X: ArrayLike,
    quantiles: Sequence[float] = (0.05, 0.5),
    prior: str = "horseshoe",
    draws: int = 5000,
    burn: int = 1000,
    seed: int = 0,
) -> Posterior:
    """Bayesian quantile regression of `y` on the columns of `X`, with an intercept that is never shrunk.

    Parameters
    ----------
    y : array or Series
        The outcomes. If both `y` and `X` have row labels, they must be the same, in any order.
    X : array, DataFrame or Series
        Rows by predictors. It is standardised for the prior, and its constant columns are dropped.
    quantiles : list of float
        The levels to fit, each between 0 and 1.
    prior : str
        "horseshoe", "lasso", "elastic-net" or "adaptive-lasso".
    draws : int
        How many draws `predict_draws` gives for each quantile. Several chains share them.
    burn : int
        How many iterations each chain drops first.
    seed : int
        Fixes the draws, however many cores there are.

    Returns
    -------
    Posterior
        With the methods `predict`, `predict_draws` and `coefficients`.

    Raises
    ------
    ValueError
        For bad input, such as missing values or labels that do not match.

    Examples
    --------
    >>> import hsbqr_core, numpy as np
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((120, 200))
    >>> posterior = hsbqr_core.fit(2 + X[:, 0] + rng.standard_normal(120), X, quantiles=[0.05, 0.5])
    >>> posterior.predict(X[:3]).shape
    (3, 2)
    """
    names = predictor_names(X)
    y, x, levels = finite("y", in_row_order(y, X)), finite("X", X), finite("quantiles", quantiles).ravel()
    x = x[:, None] if x.ndim == 1 else x
    if y.ndim != 1 or x.ndim != 2 or len(x) != len(y):
        raise InputError(f"y must have shape (rows,) and X (rows, predictors), not {y.shape} and {x.shape}.")
    if len(y) < 2 or np.ptp(y) == 0:
        raise InputError("y must take at least two different values.")
    check_levels(levels)
    for name, value, least in (("draws", draws, 1), ("burn", burn, 0), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")

    scaling, schedule = Scaling.of(x), _schedule(levels, int(draws), int(burn))
    sampled = sample_posterior((y - y.mean()) / y.std(), scaling.apply(x), levels, prior, schedule, [seed])
    return Posterior(sampled, draws, levels, names, y, scaling)


def _schedule(levels: np.ndarray, draws: int, burn: int) -> Schedule:
    """A long run has two groups of chains, so that it can use two cores. Each level gets `draws` or more."""
    groups = 2 if draws >= 4 * burn else 1
    chains_per_level = max(1, (groups * WIDTH - 0.5) / len(levels))
    kept = math.ceil(draws / np.bincount(assign_chains(levels, chains_per_level)).min())
    return Schedule(burn, math.ceil(draws / groups / kept - 0.1), kept, chains_per_level)


def _spread_out(values: np.ndarray, count: int) -> np.ndarray:
    return values[np.arange(count) * len(values) // count]
