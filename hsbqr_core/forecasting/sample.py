"""Which data a run may see: outcomes, origins and the rows that train at each origin."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.settings import SHORTEST_WINDOW, Settings
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.target import Target, target_of

FIRST_WINDOW = 50
PANDEMIC = (pd.Period("2020Q1"), pd.Period("2020Q4"))


@dataclass(frozen=True, eq=False)
class Sample:
    """A panel under one set of settings. Arrays have one row per entry of `quarters`."""

    panel: Panel  # cut at the sample's end
    settings: Settings
    target: Target
    quarters: pd.PeriodIndex  # from the sample start to the last quarter whose target is known
    growth: np.ndarray  # the target in each quarter
    outcome: np.ndarray  # what a forecast from that origin is judged against; NaN while unknown
    columns: tuple[str, ...]
    predictors: np.ndarray  # transformed, with NaN where missing
    source: Panel  # uncut

    def but(self, **changes: Any) -> "Sample":
        """The same panel under changed settings."""
        return build_sample(self.source, self.settings.but(**changes))

    def at_horizons(self, horizons: Iterable[int]) -> dict[int, "Sample"]:
        """Leaves out a horizon for which the data are too short."""
        samples = {}
        for horizon in horizons:
            with suppress(InputError):
                samples[horizon] = self.but(horizon=horizon)
        return samples

    @property
    def overlap(self) -> int:
        """Forecasts fewer than this many quarters apart share news, so their errors are dependent."""
        return self.settings.horizon + self.target.span - 1

    def view(self, origin: pd.Period) -> "Sample":
        """The data that a forecast from `origin` is made on. It is judged against this sample's `outcome`."""
        return self

    def fingerprint(self, origin: pd.Period) -> bytes:
        """Covers the data up to `origin`, so a new quarter or an earlier end leaves older origins cached."""
        return self._running_digests[self.row(origin)]

    @cached_property
    def _running_digests(self) -> list[bytes]:
        running = hashlib.sha256(f"{self.quarters[0]} {len(self.columns)}".encode())
        digests = []
        for row in np.column_stack([self.growth, self.predictors]):
            running.update(row.tobytes())
            digests.append(running.digest())
        return digests

    def outcome_dated(self, quarter: pd.Period) -> float:
        """The outcome that ends in `quarter`; NaN outside the data."""
        origin = quarter - self.settings.horizon
        return float(self.outcome[self.row(origin)]) if origin in self.quarters else np.nan

    def row(self, origin: pd.Period) -> int:
        return origin.ordinal - self.quarters[0].ordinal

    def training_rows(self, origin: pd.Period) -> np.ndarray:
        """The rows whose outcome is known at `origin` and allowed to train, cut to the window."""
        rows = self._usable[self._usable + self.settings.horizon <= self.row(origin)]
        return rows[-self.settings.window :] if self.settings.window else rows

    @cached_property
    def _usable(self) -> np.ndarray:
        usable = np.isfinite(self.outcome)
        if self.settings.pandemic == "exclude":
            usable &= ~in_pandemic(self.quarters) & ~outcome_in_pandemic(self.quarters, self.settings)
        return np.flatnonzero(usable)

    @property
    def first_window(self) -> int:
        """Training rows at the first origin: fewer than usual when the sample is short."""
        shortened = max(SHORTEST_WINDOW, len(self._usable) * 2 // 3)
        return self.settings.window or min(FIRST_WINDOW, shortened)

    @cached_property
    def origins(self) -> pd.PeriodIndex:
        return self.quarters[self._usable[self.first_window - 1] + self.settings.horizon :]

    def check_origin(self, origin: pd.Period) -> None:
        first, last = self.origins[0], self.origins[-1]
        if not first <= origin <= last:
            raise InputError(f"There is no forecast from {origin}. Choose an origin from {first} to {last}.")

    def check_length(self) -> None:
        rows, span = len(self._usable), f"{self.quarters[0]} to {self.quarters[-1]}"
        if rows < SHORTEST_WINDOW:
            raise InputError(
                f"The sample, {span}, leaves {rows} quarters to train on and {SHORTEST_WINDOW} are needed. "
                "Choose an earlier start, a later end or a shorter horizon, or use longer data."
            )
        if rows < self.first_window:
            raise InputError(
                f"The window of {self.first_window} quarters is longer than the data: {span} leaves {rows} "
                f"to train on. Choose a window of at most {rows}, or an expanding one."
            )
        if np.ptp(self.outcome[self._usable[: self.first_window]]) == 0:
            raise InputError(
                f"The target '{self.target.column}' does not vary. Choose another target or start."
            )


def in_pandemic(quarters: pd.PeriodIndex) -> np.ndarray:
    return np.asarray((quarters >= PANDEMIC[0]) & (quarters <= PANDEMIC[1]))


def outcome_in_pandemic(origins: pd.PeriodIndex, settings: Settings) -> np.ndarray:
    """Whether any quarter that makes up each origin's outcome lies in 2020."""
    first = origins + (1 if settings.outcome == "average" else settings.horizon)
    return np.asarray((origins + settings.horizon >= PANDEMIC[0]) & (first <= PANDEMIC[1]))


@lru_cache(maxsize=32)
def build_sample(source: Panel, settings: Settings) -> Sample:
    panel = source if settings.end is None else _cut(source, settings.end)
    target = target_of(panel, settings.target, settings.target_form)
    start = panel.default_start if settings.start is None else settings.start
    known = target.values.loc[start:].dropna().index
    if known.empty:
        raise InputError(
            f"'{target.column}' has no values from {start} to {settings.end or 'the end of the data'}. "
            "Change the start, the end or the target."
        )
    growth = target.values.loc[known[0] : known[-1]]
    dated = growth.rolling(settings.horizon).mean() if settings.outcome == "average" else growth
    columns = _chosen_columns(panel, settings.predictors)
    sample = Sample(
        panel=panel,
        settings=settings,
        target=target,
        quarters=pd.PeriodIndex(growth.index),
        growth=growth.to_numpy(dtype=float),
        outcome=dated.shift(-settings.horizon).to_numpy(dtype=float),
        columns=columns,
        predictors=np.ascontiguousarray(panel.transformed.loc[growth.index, list(columns)], dtype=float),
        source=source,
    )
    sample.check_length()
    return sample


@lru_cache(maxsize=4)
def _cut(panel: Panel, end: pd.Period) -> Panel:
    return panel if panel.values.index[-1] <= end else replace(panel, values=panel.values.loc[:end])


def _chosen_columns(panel: Panel, choices: tuple[str, ...]) -> tuple[str, ...]:
    if not choices:
        return tuple(panel.values.columns)
    chosen: set[str] = set()
    for choice in choices:
        group = {column for column, name in panel.groups.items() if name.casefold() == choice.casefold()}
        chosen |= group or {panel.column(choice)}
    return tuple(column for column in panel.values.columns if column in chosen)
