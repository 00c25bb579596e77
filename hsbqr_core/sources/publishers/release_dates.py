"""The day on which a quarter's US GDP, or its Survey of Professional Forecasters, first came out."""

from datetime import date

import pandas as pd

FIRST_LIVE_VINTAGE = pd.Period("2015-01")  # of FRED-MD; the earlier ones were reconstructed
GDP, SPF = "GDP", "SPF"
# Months after the quarter's last, and the day: GDP at the end of the next month, the SPF in mid-quarter.
_USUAL = {GDP: (1, 28), SPF: (-1, 15)}
# Put off by government shutdowns. GDP's other delays show in its vintages, and need no entry.
_DELAYED = {
    (GDP, "2018Q4"): date(2019, 2, 28),
    (SPF, "2019Q1"): date(2019, 3, 22),
    (SPF, "2026Q1"): date(2026, 3, 6),
}


def published_on(what: str, quarter: pd.Period) -> date:
    later, day = _USUAL[what]
    year, month = divmod(12 * quarter.year + 3 * quarter.quarter - 1 + later, 12)
    return _DELAYED.get((what, f"{quarter.year}Q{quarter.quarter}")) or date(year, month + 1, day)


def is_out(what: str, quarter: pd.Period, month: pd.Period, day: int | None = None) -> bool:
    """By that day of the month, or by its end."""
    return published_on(what, quarter) <= date(month.year, month.month, day or month.days_in_month)
