"""The chosen series of a panel as columns of numbers, and the quarter from which they are all there."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.information.target import Target
from hsbqr_core.sources.panel import LOG_CODES, Panel, transform

QUARTERS_TO_KEEP = 40
_SPARED_FOR_ADDED = 0.1  # of the quarters


def chosen_series(panel: Panel, choices: Sequence[str]) -> tuple[str, ...]:
    """`choices` are groups or series, and none means all. Some may exist only as monthly series."""
    if not choices:
        return panel.series
    chosen = {column for choice in choices for column in panel.members(choice)}
    return tuple(column for column in panel.series if column in chosen)


def codes_for(target: Target, codes: Mapping[str, int]) -> Mapping[str, int]:
    """A target is not differenced past its own form: the change of inflation says little about inflation."""
    once_less = {("level", 6): 5, ("change", 3): 2}.get((target.form, codes.get(target.column, 0)))
    return codes if once_less is None else {**codes, target.column: once_less}


def transformed(values: pd.DataFrame, codes: Mapping[str, int]) -> np.ndarray:
    """Shape (periods, series): each series under its transformation code."""
    raw = values.to_numpy(dtype=float)
    listed = np.array([codes[column] for column in values.columns])
    for column in values.columns[(raw <= 0).any(axis=0) & np.isin(listed, LOG_CODES)]:
        transform(values[column], codes[column])  # raises, and names the cell
    padded = np.vstack([np.full((2, raw.shape[1]), np.nan), raw])
    return apply_codes(padded[:-2], padded[1:-1], raw, listed)


def apply_codes(earliest: np.ndarray, before: np.ndarray, now: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """McCracken and Ng's codes, one for each column, on three quarters in a row. NaN where undefined."""
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = (now / before - 1) - (before / earliest - 1)
        first, second, third = (
            np.log(levels, where=np.isin(codes, LOG_CODES), out=levels.copy())
            for levels in (earliest, before, now)
        )
        by_differences = [third, third - second, (third - second) - (second - first)]
    result = np.where(codes == 7, growth, np.choose((codes.astype(int) - 1) % 3, by_differences))
    return np.where(np.isfinite(result), result, np.nan)


def first_quarters(panel: Panel, columns: Sequence[str]) -> pd.Series:
    """The ordinal of the first quarter in which each series has a transformed value."""
    known = panel.values[list(columns)].notna().to_numpy()
    lost = np.array([2 if panel.codes[name] == 7 else (panel.codes[name] - 1) % 3 for name in columns])
    rows = np.where(known.any(axis=0), known.argmax(axis=0) + lost, len(known))
    return pd.Series(panel.values.index[0].ordinal + rows, list(columns), dtype=int)


def natural_start(ready: pd.Series, known: pd.PeriodIndex, named: Collection[str] = ()) -> pd.Period:
    """The first quarter of a sample, which waits for the series that leave enough `known` quarters.

    Only series observed at the start are used. None may cost most of them, unless the user `named` it.
    """
    first, last = known[0].ordinal, known[-1].ordinal
    # The two quarters that differencing costs are always given up, however short the file.
    latest = min(last, max(first + 2, last + 1 - QUARTERS_TO_KEEP))
    is_cheap = (ready <= max(first + 2, (first + last + 1) // 2)) | ready.index.isin(named)
    return pd.Period(ordinal=max([first, *ready[is_cheap & (ready <= latest)]]), freq="Q")


def start_with_added(usual: pd.Period, ready: pd.Series, last: pd.Period) -> pd.Period:
    """The `usual` start, put off for those of the user's added series that cost few quarters up to `last`."""
    latest = usual.ordinal + _SPARED_FOR_ADDED * (last.ordinal - usual.ordinal + 1)
    return pd.Period(ordinal=max([usual.ordinal, *ready[ready <= latest]]), freq="Q")
