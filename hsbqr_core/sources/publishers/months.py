"""From a publisher's months to quarters, and codes that the values can bear."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.sources.panel import Panel

_WITHOUT_LOG = {4: 1, 5: 2, 6: 3}


def quarterly_means(monthly: pd.DataFrame) -> pd.DataFrame:
    """Averages of complete quarters, with a single unpublished month set midway between its neighbours.

    A quarter's last month is never filled, since that would use the next quarter.
    """
    first, last = monthly.index[0], monthly.index[-1]
    months = np.pad(
        monthly.to_numpy(), [((first.month - 1) % 3, -last.month % 3), (0, 0)], constant_values=np.nan
    )
    midway = np.full_like(months, np.nan)
    midway[1:-1] = (months[:-2] + months[2:]) / 2
    midway[2::3] = np.nan
    means = (
        np.where(np.isnan(months), midway, months).reshape(len(months) // 3, 3, months.shape[1]).mean(axis=1)
    )
    return pd.DataFrame(means, pd.period_range(first.asfreq("Q"), periods=len(means)), monthly.columns)


def one_series(panel: Panel, name: str) -> Panel:
    """The panel cut down to one series. One that it holds only by month is averaged to quarters."""
    if name in panel.values or panel.monthly is None:
        return replace(panel, values=panel.values[[name]])
    return replace(panel, values=quarterly_means(panel.monthly.values[[name]]), codes=panel.monthly.codes)


def gap_notes(monthly: pd.DataFrame) -> list[str]:
    """Which months `quarterly_means` fills."""
    known = monthly.notna().to_numpy()
    counts = (known[:-2] & ~known[1:-1] & known[2:]).sum(axis=1)
    months = monthly.index[1:-1]
    filled = [
        f"{months[at].strftime('%B %Y')} ({counts[at]} series)"
        for at in np.flatnonzero(counts * (months.month % 3))[::-1]
    ]
    if not filled:
        return []
    shown = ", ".join(filled[:4]) + (" and others" if filled[4:] else "")
    return [f"Unpublished months are set midway between their neighbours: {shown}."]


def bearable_codes(values: pd.DataFrame, codes: Mapping[str, int]) -> tuple[dict[str, int], list[str]]:
    """The codes, without the log for a series that reaches zero, and a note if there is one."""
    reaches_zero = values.columns[(values.to_numpy() <= 0).any(axis=0)]
    changed = {name: _WITHOUT_LOG[codes[name]] for name in reaches_zero if codes[name] in _WITHOUT_LOG}
    note = f"These series reach zero, so the publisher's log is not taken: {', '.join(changed)}."
    return {**codes, **changed}, [note] if changed else []
