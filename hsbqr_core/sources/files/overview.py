"""A panel at a glance, so that a user can check how a file was read."""

import pandas as pd

from hsbqr_core.sources.panel import TRANSFORMS, Panel


def series_overview(panel: Panel) -> pd.DataFrame:
    rows = []
    for column, series in panel.values.items():
        known = series.dropna()
        if len(known):
            first, last = known.index[0], known.index[-1]
            gaps = last.ordinal - first.ordinal + 1 - len(known)
            rows.append(
                (
                    column,
                    TRANSFORMS[panel.codes[column]],
                    str(first),
                    known.iloc[0],
                    str(last),
                    known.iloc[-1],
                    gaps,
                )
            )
    return pd.DataFrame(
        rows, columns=["Series", "Transformation", "From", "First value", "To", "Last value", "Gaps"]
    )
