"""Whether a user's file really holds US data, and what follows if it does."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.sources.catalogue import describe, has_fred_names, recessions
from hsbqr_core.sources.files.vocabulary import is_us_gdp_name
from hsbqr_core.sources.panel import US_GDP, Panel
from hsbqr_core.sources.publishers.bundled import bundled_panel
from hsbqr_core.sources.publishers.us_panel import US_START, us_panel


def with_us_facts(panel: Panel, states_codes: bool) -> Panel:
    """FRED's spellings, names, groups and risks, and US recessions, if the panel's GDP is that of the US."""
    columns, target = list(panel.values), panel.default_target
    is_fred_qd = states_codes and has_fred_names(columns)
    gdp = next((name for name in columns if name.upper() == US_GDP), None) if is_fred_qd else target
    if gdp is None or not is_us_gdp_name(gdp):
        return panel
    if not _moves_like_us_gdp(panel.values[gdp]):
        return panel.noting(f"'{gdp}' does not move like US GDP, so US recessions and the SPF are not shown.")
    listed = columns if has_fred_names(columns) else [name for name in columns if name.upper() == US_GDP]
    entries = {name: describe(name) for name in listed}
    spelling = {name: entries[name].series if name in entries else name for name in columns}
    names = {**panel.names, **{name: entry.name for name, entry in entries.items() if entry.name != name}}
    if is_us_gdp_name(target) and target.upper() != US_GDP and panel.meaning(target).period:
        names[target] = "Real GDP growth"

    def respelled(by_name: Mapping[str, Any]) -> dict[str, Any]:
        return {spelling[name]: each for name, each in by_name.items()}

    values, monthly = panel.values.rename(columns=spelling), panel.monthly
    known = panel.values[target].dropna().index
    return replace(
        panel,
        values=values,
        codes=respelled(panel.codes),
        names=respelled(names),
        groups=respelled({**panel.groups, **{name: entry.group for name, entry in entries.items()}}),
        chosen_groups={},
        default_target=spelling[target],
        default_start=US_START if is_fred_qd and known[0] < US_START < known[-1] - 40 else None,
        is_us=True,
        recessions=tuple(recessions()),
        meanings=respelled(panel.meanings),
        monthly=monthly
        and replace(monthly, values=monthly.values.rename(columns=spelling), codes=respelled(monthly.codes)),
        risks={risk: spelling[name] for risk, name in panel.risks.items()}
        | dict(us_panel(values, {}, "").risks if US_GDP in values else {}),
    )


def _moves_like_us_gdp(series: pd.Series) -> bool:
    """A file for another country may borrow the name GDPC1, but not its ups and downs.

    The series may be a level or a growth rate over a quarter or a year, from any vintage.
    """
    logs = np.log(bundled_panel().values[US_GDP])
    pairs = (
        (series / series.shift(), logs.diff()),
        (series.diff(), logs.diff()),
        (series, logs.diff()),
        (series, logs.diff(4)),
    )
    for own, us in pairs:
        both = pd.concat([own, us], axis="columns").replace([np.inf, -np.inf], np.nan).dropna().iloc[:40]
        if len(both) >= 8 and both.corr().iloc[0, 1] > 0.8:
            return True
    return False
