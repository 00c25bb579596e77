"""Arrays from a caller's data. Where both sides have pandas labels, the labels decide what goes with what."""

from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError


def finite(name: str, values: Any) -> np.ndarray:
    """`values` as an array of floats. Raises, with their `name`, if one is missing or no number."""
    try:
        array = np.asarray(values, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold only numbers.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} has missing or infinite values. Drop or fill them first.")
    return array


def predictor_names(x: Any) -> pd.Index | None:
    """The labels of the predictors, or None for an array."""
    if isinstance(x, pd.Series) and x.name is not None:
        return pd.Index([x.name])
    if not isinstance(x, pd.DataFrame):
        return None
    _check_unique(x.columns, "X's columns")
    return x.columns


def in_row_order(y: Any, x: Any) -> Any:
    """`y`, in the order of the rows of `x`."""
    if isinstance(y, pd.Series) and isinstance(x, pd.Series | pd.DataFrame):
        return y.iloc[_positions(y.index, "y's rows", x.index, "X's rows")]
    return y


def as_rows(name: str, new: Any, names: pd.Index | None, count: int) -> tuple[np.ndarray, pd.Index | None]:
    """New values of the `count` predictors as (rows, predictors), and the rows' labels if they have any."""
    if isinstance(new, pd.Series):
        new = _as_frame(new, names, count)
    labels = new.index if isinstance(new, pd.DataFrame) else None
    if labels is not None and names is not None:
        new = new.iloc[:, _positions(new.columns, f"{name}'s predictors", names, "the fitted predictors")]
    rows = finite(name, new)
    if rows.ndim < 2:
        rows = rows.reshape(-1, 1) if count == 1 else rows.reshape(1, -1)
    if rows.shape[1:] != (count,):
        raise InputError(f"{name} must have {count} predictors in a row, but has shape {np.shape(new)}.")
    return rows, labels


def _as_frame(series: pd.Series, names: pd.Index | None, count: int) -> pd.DataFrame:
    """A series is one row, unless it can only be the column of a lone predictor."""
    if count != 1 or (names is not None and series.index.equals(names)):
        return series.to_frame().T
    if names is None or series.name is not None:
        return series.to_frame()
    is_another_row = len(series) == 1 and isinstance(series.index[0], str)
    return series.to_frame().T if is_another_row else series.to_frame(names[0])


def _positions(given: pd.Index, given_name: str, wanted: pd.Index, wanted_name: str) -> np.ndarray:
    """Where each wanted label is among the given ones."""
    if given.equals(wanted):
        return np.arange(len(given))
    _check_unique(given, given_name)
    _check_unique(wanted, wanted_name)
    position = {label: index for index, label in enumerate(given)}
    missing, extra = [label for label in wanted if label not in position], position.keys() - set(wanted)
    if missing or extra:
        odd = {wanted_name: missing, given_name: [label for label in given if label in extra]}
        causes = " ".join(f"Only among {side}: {_some(labels)}." for side, labels in odd.items() if labels)
        raise InputError(
            f"The labels of {given_name} and {wanted_name} do not match. {causes} "
            "Give the same labels, or pass arrays to go by position."
        )
    return np.array([position[label] for label in wanted])


def _check_unique(labels: pd.Index, name: str) -> None:
    if labels.has_duplicates:
        repeated = _some(list(labels[labels.duplicated()].unique()))
        raise InputError(f"The labels of {name} repeat ({repeated}), so they cannot be matched.")


def _some(labels: list[Any]) -> str:
    return ", ".join(map(str, labels[:3])) + (f" and {len(labels) - 3} more" if len(labels) > 3 else "")
