"""A panel at a glance, so that a user can check how it was read."""

from collections.abc import Mapping

import pandas as pd

from hsbqr_core.sources.panel import TRANSFORMS, Panel

_COLUMNS = [
    "Series",
    "Description",
    "Group",
    "Transformation",
    "Why",
    "From",
    "To",
    "Last value",
    "Gaps",
    "Months to",
]


def series_overview(panel: Panel, reasons: Mapping[str, str]) -> pd.DataFrame:
    rows = []
    months = panel.monthly.values if panel.monthly else pd.DataFrame()
    for name, series in panel.values.items():
        if len(known := series.dropna()):
            first, last = known.index[0], known.index[-1]
            rows.append(
                (
                    name,
                    panel.names[name] if panel.names[name] != name else "",
                    panel.groups[name],
                    TRANSFORMS[panel.codes[name]],
                    reasons.get(name, ""),
                    str(first),
                    str(last),
                    known.iloc[-1],
                    last.ordinal - first.ordinal + 1 - len(known),
                    str(months[name].last_valid_index() or "") if name in months else "",
                )
            )
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.loc[:, (table != "").any()]
