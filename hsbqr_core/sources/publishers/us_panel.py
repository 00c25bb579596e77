"""What all panels of US series share: names, groups, risks and recessions."""

import re
from collections.abc import Mapping

import pandas as pd

from hsbqr_core.sources.catalogue import describe, recessions
from hsbqr_core.sources.meaning import PERCENT, Meaning
from hsbqr_core.sources.panel import US_GDP, Monthly, Panel

US_START = pd.Period("1970Q1")
_RISKS = {  # the first that a panel has
    "growth": (US_GDP,),
    "inflation": ("CPIAUCSL",),
    "unemployment": ("UNRATE",),
    "house prices": ("USSTHPI", "SPCS10RSA", "SPCS20RSA"),
}
FOREIGN = frozenset({"NIKKEI225"})


def us_panel(
    values: pd.DataFrame,
    codes: Mapping[str, int],
    label: str,
    notes: tuple[str, ...] = (),
    monthly: Monthly | None = None,
    id: str | None = None,
) -> Panel:
    entries = {column: describe(column) for column in (*values, *(monthly.values if monthly else ()))}
    risks = {risk: [name for name in names if name in values] for risk, names in _RISKS.items()}
    scales = {column: PERCENT for column, entry in entries.items() if entry.group == "Interest rates"}
    vintage = next(iter(re.findall(r"\d{4}-\d\d", label)), None)
    return Panel(
        values=values,
        codes=codes,
        names={column: entry.name for column, entry in entries.items()},
        groups={column: entry.group for column, entry in entries.items()},
        label=label,
        default_target=US_GDP,
        # Second differences cost the first two quarters.
        default_start=max(US_START, values[US_GDP].first_valid_index() + 2),
        is_us=True,
        notes=notes,
        meanings={
            column: Meaning("rate" if code < 4 else "level", scales.get(column), vintage=vintage)
            for column, code in codes.items()
        },
        monthly=monthly,
        recessions=tuple(recessions()),
        foreign=FOREIGN.intersection(values.columns),
        risks={risk: names[0] for risk, names in risks.items() if names},
        flags=("--data", id) if id else (),
    )
