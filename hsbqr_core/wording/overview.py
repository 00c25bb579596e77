"""A panel at a glance, so that a user can check how it was read."""

from collections.abc import Mapping

import pandas as pd

from hsbqr_core.sources.panel import TRANSFORMS, Panel


def series_overview(panel: Panel, reasons: Mapping[str, str]) -> pd.DataFrame:
    """Columns that would be blank throughout are left out."""
    rows = []
    months = panel.monthly.values if panel.monthly else pd.DataFrame()
    for name, series in panel.values.items():
        if len(known := series.dropna()):
            first, last = known.index[0], known.index[-1]
            rows.append(
                {
                    "Series": panel.names[name],
                    "Id": name if panel.names[name] != name else "",
                    "Group": panel.driver_groups[name],
                    "Transformation": TRANSFORMS[panel.codes[name]],
                    "Why": reasons.get(name, ""),
                    "From": str(first),
                    "To": str(last),
                    "Last value": known.iloc[-1],
                    "Gaps": last.ordinal - first.ordinal + 1 - len(known),
                    "Months to": str(months[name].last_valid_index() or "") if name in months else "",
                }
            )
    table = pd.DataFrame(rows)
    return table.loc[:, (table != "").any()]
