"""From shocks, as a user states them, to moves of the standardised predictors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.design import Design
from hsbqr_core.information.news import last_month

UNITS = {"sd": "standard deviations", "own": "units of the data", "percent": "% of its level"}
_LEAST_SHRINKAGE = 0.01  # keeps the correlations invertible when series repeat each other


@dataclass(frozen=True)
class Shock:
    name: str  # a column or a group
    size: float
    unit: str = "sd"


def direct_moves(shocks: Sequence[Shock], design: Design) -> np.ndarray:
    """In standard deviations, NaN where not shocked. A series' own shock overrides its group's.

    A shock moves a series' newest reading: the running quarter if it has news, and else the origin's.
    """
    panel, columns = design.sample.panel, design.columns
    places = {columns[place]: place for place in design.newest}
    moves = np.full(len(columns), np.nan)
    for shock in sorted(shocks, key=lambda shock: shock.name in places):
        if shock.unit not in UNITS:
            raise InputError(
                f"Unknown unit '{shock.unit}' for '{shock.name}'. Choose from {', '.join(UNITS)}."
            )
        if shock.name in places:
            index = places[shock.name]
            moves[index] = (
                shock.size
                if shock.unit == "sd"
                else _change(shock, design, index) / design.scaling.spread[index]
            )
            continue
        # A published group keeps its meaning where a driver group has the same name.
        groups = panel.groups if shock.name in panel.groups.values() else panel.driver_groups
        members = [index for column, index in places.items() if groups[column] == shock.name]
        if not members:
            raise InputError(
                f"'{shock.name}' is not among this model's predictors or their groups. Remove its shock."
            )
        if shock.unit != "sd":
            raise InputError(
                f"'{shock.name}' is a group with no common unit. Shock it in standard deviations."
            )
        moves[members] = shock.size * _common_factor(design.x[:, members])
    return moves


def with_co_movement(direct: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The others' expected move given the shocked ones: Σ_os Σ_ss⁻¹ δ, with Σ shrunk towards the identity."""
    shocked = np.flatnonzero(np.isfinite(direct))
    if not len(shocked):
        return np.zeros(len(direct))
    standard = (x - x.mean(axis=0)) / x.std(axis=0)
    correlation = (1 - shrinkage(standard)) * standard.T @ standard[:, shocked] / len(x)
    correlation[shocked, np.arange(len(shocked))] = 1
    return correlation @ np.linalg.solve(correlation[shocked], direct[shocked])


def shrinkage(standard: np.ndarray) -> float:
    """Ledoit and Wolf's (2004) weight on the identity: the correlations' noise over their size."""
    rows, count = standard.shape
    gram = standard @ standard.T
    squared_norm = np.square(gram).sum() / rows**2
    noise = (np.square(np.diag(gram)).mean() - squared_norm) / rows
    return float(np.clip(noise / max(squared_norm - count, 1e-12), _LEAST_SHRINKAGE, 1))


def _common_factor(x: np.ndarray) -> np.ndarray:
    """Each member's move when the group's first principal component moves one standard deviation.

    Moving all alike would raise employment and unemployment together. The sign makes most members rise.
    """
    _, strengths, directions = np.linalg.svd(x - x.mean(axis=0), full_matrices=False)
    loadings = directions[0] * strengths[0] / np.sqrt(len(x))
    return loadings if loadings.sum() >= 0 else -loadings


def _change(shock: Shock, design: Design, index: int) -> float:
    """The change of the transformed series when its latest level is shocked."""
    sample, panel = design.sample, design.sample.panel
    is_news, monthly = sample.is_news[design.used[index]], sample.uncut.monthly
    if is_news and monthly and shock.name in sample.edge.reach:
        known = monthly.values[shock.name].loc[: last_month(design.origin, sample.edge.reach[shock.name])]
        code = monthly.codes[shock.name]
    else:
        known, code = panel.values[shock.name].loc[: design.origin + int(is_news)], panel.codes[shock.name]
    before, level = known.dropna().iloc[-2:]
    meaning = panel.meaning(shock.name)
    change = shock.size if shock.unit == "own" else meaning.moved_by(shock.size / 100, level)
    is_on_the_year = sample.target.form == "year-on-year" and not sample.adds_known_quarters
    if shock.name == sample.target.column and is_on_the_year and not is_news:
        moved = meaning.log_of(pd.Series([level, level + change])).diff().iloc[-1]
        return sample.target.meaning.from_logs(float(np.nan_to_num(moved, nan=math.log(0.01))))
    if code <= 3:
        return change
    if (before == 0) if code == 7 else (level + change <= 0):
        raise InputError(
            f"'{panel.names[shock.name]}' stands at {level:g} and enters as a log or a growth rate, "
            "so it must stay above zero. Use a smaller shock, or standard deviations."
        )
    return change / before if code == 7 else math.log1p(change / level)
