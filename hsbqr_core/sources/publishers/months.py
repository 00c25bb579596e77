"""From a publisher's months to quarters, and codes that the values can bear."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.sources.panel import Panel

_WITHOUT_LOG = {4: 1, 5: 2, 6: 3}


def bridged(monthly: pd.DataFrame, seen: int = 3) -> pd.DataFrame:
    """With an estimate for one or two blank months inside a series, from nothing later than their quarter.

    A blank lies on the line between its neighbours, unless the later one is in the next quarter, or the blank
    is among a quarter's first `seen` months and the later one is not. Then it continues the year's trend.
    """
    values = monthly.to_numpy(dtype=float, copy=True)
    known = np.pad(np.isfinite(values), [(2, 2), (0, 0)])
    earlier, before, now, after, later = (known[shift : shift + len(values)] for shift in range(5))
    # A series with one value a quarter has no blank months.
    for first, column in np.argwhere(before & ~now & (after | (later & earlier))):
        series, end = values[:, column], first + (1 if after[first, column] else 2)
        year = series[max(0, first - 13) : first]
        year = year[np.isfinite(year).argmax() :]
        last = series[first - 1]
        for steps, row in enumerate(range(first, end), start=1):
            own = (monthly.index[row].month - 1) % 3 + 1
            if own + end - row <= (seen if own <= seen else 3):
                series[row] = ((end - row) * last + steps * series[end]) / (end - first + 1)
            elif earlier[first, column]:
                trend = last + steps * (last - year[0]) / (len(year) - 1)
                series[row] = trend if trend * last > 0 else last  # a log must stay possible
    return pd.DataFrame(values, monthly.index, monthly.columns)


def quarterly_means(monthly: pd.DataFrame) -> pd.DataFrame:
    """Averages of the quarters that are complete once `bridged`."""
    first, last = monthly.index[0], monthly.index[-1]
    months = np.pad(
        bridged(monthly).to_numpy(),
        [((first.month - 1) % 3, -last.month % 3), (0, 0)],
        constant_values=np.nan,
    )
    means = months.reshape(len(months) // 3, 3, months.shape[1]).mean(axis=1)
    return pd.DataFrame(means, pd.period_range(first.asfreq("Q"), periods=len(means)), monthly.columns)


@lru_cache(maxsize=16)
def with_whole_quarters(panel: Panel) -> Panel:
    """A quarter that is blank for want of a month inside the data gets its estimate, and a note."""
    if panel.monthly is None or not panel.monthly.makes_quarters:
        return panel
    monthly, values = panel.monthly.values, panel.values
    blanks = (
        (monthly.index[row].asfreq("Q"), monthly.columns[at]) for row, at in np.argwhere(_blanks(monthly))
    )
    lacking = [(at, name) for at, name in blanks if name in values and pd.isna(values[name].get(at))]
    means = quarterly_means(monthly) if lacking else values
    estimates = {cell: means.loc[cell] for cell in lacking if pd.notna(means.loc[cell])}
    if not estimates:
        return panel
    quarters = [values.index[0], values.index[-1], *(at for at, _ in estimates)]
    values = values.reindex(pd.period_range(min(quarters), max(quarters))).copy()
    for cell, estimate in estimates.items():
        values.loc[cell] = estimate
    names = list(dict.fromkeys(name for _, name in estimates))
    return replace(panel, values=values).noting(*gap_notes(monthly[names]))


def one_series(panel: Panel, name: str) -> Panel:
    """The panel cut down to one series. One that it holds only by month is averaged to quarters."""
    if name in panel.values or panel.monthly is None:
        return replace(panel, values=panel.values[[name]])
    return replace(panel, values=quarterly_means(panel.monthly.values[[name]]), codes=panel.monthly.codes)


def gap_notes(monthly: pd.DataFrame) -> list[str]:
    """Which months `quarterly_means` fills, the newest first."""
    blanks, filled = _blanks(monthly), []
    for row in np.flatnonzero(blanks.any(axis=1))[::-1]:
        names = monthly.columns[blanks[row]]
        whose = f"{len(names)} series" if len(names) > 1 else names[0]
        filled.append(f"{monthly.index[row].strftime('%B %Y')} ({whose})")
    if not filled:
        return []
    shown = ", ".join(filled[:4]) + (" and others" if filled[4:] else "")
    return [f"Blank months are estimated from the months beside them: {shown}."]


def bearable_codes(values: pd.DataFrame, codes: Mapping[str, int]) -> tuple[dict[str, int], list[str]]:
    """The codes, without the log for a series that reaches zero, and a note if there is one."""
    reaches_zero = values.columns[(values.to_numpy() <= 0).any(axis=0)]
    changed = {name: _WITHOUT_LOG[codes[name]] for name in reaches_zero if codes[name] in _WITHOUT_LOG}
    note = f"These series reach zero, so the publisher's log is not taken: {', '.join(changed)}."
    return {**codes, **changed}, [note] if changed else []


def _blanks(monthly: pd.DataFrame) -> np.ndarray:
    """True where `bridged` has an estimate."""
    return np.isfinite(bridged(monthly).to_numpy()) & np.isnan(monthly.to_numpy())
