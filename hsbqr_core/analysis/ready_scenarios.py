"""Scenarios to start from, built on whichever of the usual series the model has."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.analysis.scenario import Scenario
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.information.design import Design
from hsbqr_core.sources.panel import Panel

OWN_SCENARIO = "What if"  # the name of one that is not a ready one

# Each tuple holds patterns for one thing in FRED's or the euro-area data, the best first.
_RISE_WITH_STRESS = (("BAA10YM",), ("VIXCLSx", "VXOCLSx"), ("N?FCI",))
_FALL_WITH_STRESS = (("S&P 500", r"SHIX(_\w+)?"),)
_OIL, _ENERGY = ("OILPRICEx",), (r"PPINRG(_\w+)?",)
_SHORT_RATE = ("FEDFUNDS", "TB3MS", r"IRT3M(_\w+)?")
_OIL_PERCENT, _ENERGY_PERCENT, _RATE_POINTS = 50.0, 10.0, 1.0
_LEHMAN = pd.Period("2008Q3")


@dataclass(frozen=True)
class NamedScenario:
    name: str
    scenario: Scenario

    def is_like(self, other: Scenario) -> bool:
        """Whether it moves the same series the same way, by whatever amount."""
        own, edited = (
            (each.replay, {(shock.name, shock.size > 0) for shock in each.shocks})
            for each in (self.scenario, other)
        )
        return own == edited


def ready_scenarios(design: Design) -> dict[str, NamedScenario]:
    """By the key that links use. A replay needs no particular series, so there is always one."""
    found = {}
    stress = [
        shock
        for kinds, direction in ((_RISE_WITH_STRESS, 1), (_FALL_WITH_STRESS, -1))
        for patterns in kinds
        if (column := _find(patterns, design))
        and (shock := _worst_of_2008(design.sample.panel, column, direction))
    ]
    if stress:
        found["stress"] = NamedScenario("2008's financial stress", Scenario(tuple(stress)))
    elif design.sample.quarters[0] <= _LEHMAN < design.origin:
        found["stress"] = NamedScenario("2008's crisis, replayed", Scenario(replay=_LEHMAN))
    if oil := _find(_OIL, design):
        found["oil"] = NamedScenario("An oil shock", Scenario((Shock(oil, _OIL_PERCENT, "percent"),)))
    elif energy := _find(_ENERGY, design):
        found["oil"] = NamedScenario(
            "An energy shock", Scenario((Shock(energy, _ENERGY_PERCENT, "percent"),))
        )
    if rate := _find(_SHORT_RATE, design):
        found["rates"] = NamedScenario("A rate rise", Scenario((Shock(rate, _RATE_POINTS, "own"),)))
    worst = np.argmax(design.y) if design.sample.settings.is_upper else np.argmin(design.y)
    eve = design.sample.quarters[design.rows[worst]]
    if any(ready.scenario.replay == eve for ready in found.values()):
        return found
    return found | {"replay": NamedScenario(f"A replay of {eve}", Scenario(replay=eve))}


def _find(patterns: tuple[str, ...], design: Design) -> str | None:
    matches = (
        column for pattern in patterns for column in design.columns if re.fullmatch(pattern, column, re.I)
    )
    return next(matches, None)


def _worst_of_2008(panel: Panel, column: str, direction: int) -> Shock | None:
    """The series' largest move of one quarter in that direction; in percent if it enters as a log."""
    if column not in panel.values:  # it brings only news
        return None
    values, is_log = panel.values[column].loc["2007Q4":"2008Q4"].dropna(), panel.codes[column] > 3
    moves = 100 * values.pct_change() if is_log else values.diff()
    largest = (direction * moves).max()
    if len(values) < 5 or largest <= 0:
        return None
    return Shock(column, direction * float(f"{largest:.2g}"), "percent" if is_log else "own")
