"""The target as a forecast will see it, and every series at a glance, to confirm how the data were read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.meaning import Meaning
from hsbqr_core.sources.panel import TRANSFORMS, Panel
from hsbqr_core.wording.headline import decimals, number

_SHOWN = 4
_BARS = "▁▂▃▄▅▆▇█"
_ADJUSTED = {True: "seasonally adjusted", False: "not seasonally adjusted", None: ""}


@dataclass(frozen=True)
class Card:
    title: str
    facts: dict[str, str]
    latest: dict[str, str]  # by quarter


def card(sample: Sample) -> Card:
    """The target's title, how it was read, and its last four values as text."""
    target, origin = sample.target, sample.origins[-1]
    used = set(build_design(sample, origin).columns)
    predictors = str(len(used))
    if target.column in used:
        predictors += ", with the target's own past"
    if unused := len(sample.series) - len(used):
        predictors += f"; {unused} more start too late or do not vary"
    unit = target.unit
    if target.meaning.kind == "growth" and not target.meaning.period:
        unit += "; the period is not stated (--target-unit)"
    facts = {
        "Economy": target.economy or "not stated (--title)",
        "Unit": unit,
        "Read from": f"{target.column}, {_described(target.raw_meaning)}",
        "Predictors": predictors,
    }
    digits = decimals(sample)
    latest = {
        str(quarter): "set aside" if pd.isna(value) else number(value, digits) + target.suffix
        for quarter, value in target.values.loc[sample.quarters[-_SHOWN:]].items()
    }
    return Card(target.title, facts, latest)


def sparkline(values: np.ndarray) -> str:
    """A chart for a terminal. Its scale leaves out the extremes, so that 2020 does not flatten the rest."""
    low, high = np.nanquantile(values, [0.05, 0.95])
    heights = np.clip((values - low) / (high - low or 1), 0, 1) * (len(_BARS) - 1)
    return "".join(" " if np.isnan(height) else _BARS[round(height)] for height in heights)


def _described(meaning: Meaning) -> str:
    kind = {"level": "a level", "log": "a log", "rate": "a rate", "growth": "a growth rate"}[meaning.kind]
    compounded = "compounded" if meaning.is_annualised and meaning.is_compounded else ""
    vintage = meaning.vintage and f"vintage {meaning.vintage}"
    return ", ".join(filter(None, [kind, compounded, _ADJUSTED[meaning.is_adjusted], vintage]))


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
