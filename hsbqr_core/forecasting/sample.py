"""Which data a run may see: outcomes, origins and the rows that train at each origin."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.jumps import Jump
from hsbqr_core.forecasting.news import Edge, last_month
from hsbqr_core.forecasting.settings import SHORTEST_WINDOW, Settings
from hsbqr_core.forecasting.vintages import Vintages
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.target import Target
from hsbqr_core.version import source_digest

if TYPE_CHECKING:
    from hsbqr_core.sources.real_time import Archive

FIRST_WINDOW = 50
PANDEMIC = (pd.Period("2020Q1"), pd.Period("2020Q4"))


@dataclass(frozen=True, eq=False)
class Sample:
    """A panel under one set of settings. Arrays have one row per entry of `quarters`."""

    panel: Panel  # cut at the sample's end
    settings: Settings
    target: Target
    quarters: pd.PeriodIndex  # from the sample start to the last quarter whose target is known
    growth: np.ndarray  # the target in each quarter; for the outcome "level", its change
    outcome: np.ndarray  # what a forecast from that origin is judged against; NaN while unknown
    columns: tuple[str, ...]  # the series behind each predictor; with news, a series may stand twice
    predictors: np.ndarray  # transformed, with NaN where missing
    is_news: np.ndarray  # by predictor: whether it is about the quarter after the origin
    edge: Edge
    jumps: tuple[Jump, ...]  # in the target and the chosen series
    unsettled: frozenset[pd.Period]  # origins that have not seen a typing error undone, or late months
    source: Panel  # as chosen
    uncut: Panel  # the source, or the vintage that stands in for it
    vintages: Vintages | None = None  # of a real-time record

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

    @property
    def series(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.columns))

    def view(self, origin: pd.Period) -> "Sample":
        """The data that a forecast from `origin` is made on. It is judged against this sample's `outcome`."""
        if self.vintages is not None:
            return _building().vintage_view(self, origin)
        return _own_view(self, origin) if origin in self.unsettled else self

    def single(self, horizon: int) -> "Sample":
        """The sample whose outcome is the one quarter at `horizon`."""
        return self.but(horizon=horizon, outcome="quarter", averaging=None)

    def level_at(self, origin: pd.Period) -> float:
        """For the outcome "level": where the series stood, as published at `origin`."""
        if self.vintages is not None:
            return float(self.vintages.history.loc[origin, self.vintages.month_of[origin]])
        return float(self.view(origin).target.values.loc[:origin].dropna().iloc[-1])

    def vintage(self, origin: pd.Period) -> pd.Period | None:
        """The month whose data the forecast from `origin` rests on; None for today's revised data."""
        return self.settings.as_of if self.vintages is None else self.vintages.month_of[origin]

    def months_seen(self, origin: pd.Period) -> int | None:
        """Of the quarter after `origin`; None without news."""
        if self.vintages is None or self.settings.news == "none":
            return self.edge.used
        return self.vintages.month_of[origin].ordinal - 1 - last_month(origin, 0).ordinal

    def known_outcomes(self, origin: pd.Period) -> np.ndarray:
        """`outcome` as it was published at `origin`, and NaN in the rows that may not train there."""
        if self.vintages is None:
            seen = self.view(origin)
            published, rows = seen.outcome, seen.training_rows(origin)
        else:
            dated = self.vintages.dated[self.vintages.month_of[origin]]
            published = dated.reindex(self.quarters + self.settings.horizon).to_numpy()
            rows = self._in_window(np.flatnonzero(np.isfinite(published) & self._may_train), origin)
        known = np.full(len(self.quarters), np.nan)
        known[rows] = published[rows]
        return known

    def fingerprint(self, origin: pd.Period) -> bytes:
        """Covers the data up to `origin`, so a new quarter or an earlier end leaves older origins cached."""
        if self.vintages is None:
            return self.view(origin)._running_digests[self.row(origin)]
        # A cached record need not open a hundred vintages, so this names what would be made of one.
        chosen = self.settings.predictors, self.settings.start, self.settings.news == "none"
        named = (self.target.column, self.target.form, *chosen, source_digest("sources"))
        return self.vintages.archive.digest(self.vintages.month_of[origin]) + repr(named).encode()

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
        return self._in_window(self._usable, origin)

    def _in_window(self, rows: np.ndarray, origin: pd.Period) -> np.ndarray:
        rows = rows[rows + self.settings.horizon <= self.row(origin)]
        return rows[-self.settings.window :] if self.settings.window else rows

    @cached_property
    def _usable(self) -> np.ndarray:
        return np.flatnonzero(np.isfinite(self.outcome) & self._may_train)

    @cached_property
    def _may_train(self) -> np.ndarray:
        if self.settings.pandemic == "include":
            return np.ones(len(self.quarters), dtype=bool)
        return ~in_pandemic(self.quarters, self.target.span) & ~self.outcome_in_pandemic(self.quarters)

    def outcome_in_pandemic(self, origins: pd.PeriodIndex) -> np.ndarray:
        """Whether any quarter that makes up each origin's outcome lies in 2020."""
        horizon = self.settings.horizon
        averaged = 1 if self.settings.outcome == "quarter" else horizon
        return in_pandemic(origins + horizon, averaged + self.target.span - 1)

    @property
    def first_window(self) -> int:
        """Training rows at the first origin: fewer than usual when the sample is short."""
        shortened = max(SHORTEST_WINDOW, len(self._usable) * 2 // 3)
        return self.settings.window or min(FIRST_WINDOW, shortened)

    @cached_property
    def origins(self) -> pd.PeriodIndex:
        first = self._usable[self.first_window - 1] + self.settings.horizon
        origins = self.quarters[first : len(self.quarters) - self.edge.origins_lost]
        return origins if self.vintages is None else origins[origins.isin(list(self.vintages.month_of))]

    def check_origin(self, origin: pd.Period) -> None:
        first, last = self.origins[0], self.origins[-1]
        if last < origin <= self.quarters[-1] and self.edge.origins_lost:
            raise InputError(
                f"The data end in {last_month(self.quarters[-1], self.edge.held)}, and this much news from "
                f"{origin} needs {last_month(origin, self.edge.used or 0)}. Set the news (--months) to "
                f"latest, or forecast from {last} or earlier (--origin)."
            )
        if origin not in self.origins:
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
        if self.origins.empty:
            raise InputError(
                f"No quarter from {span} has both enough earlier data and that much news. "
                "Choose an earlier start, a later end or less news (--months)."
            )


def in_pandemic(quarters: pd.PeriodIndex, span: int = 1) -> np.ndarray:
    """Whether the `span` quarters that end in each of `quarters` touch 2020."""
    return (quarters.asi8 >= PANDEMIC[0].ordinal) & (quarters.asi8 - span < PANDEMIC[1].ordinal)


def build_sample(source: Panel, settings: Settings) -> Sample:
    """The same object for as long as the panel, the settings and any stored vintages stay the same."""
    if settings.as_of is None and not settings.real_time:
        return _kept_sample(source, settings, None)
    if not source.is_us:
        raise InputError(
            f"Vintages exist for the US alone, and not for {source.label}. Choose US data, or leave out "
            "the month (--as-of) or the real-time record (--real-time)."
        )
    from hsbqr_core.sources.real_time import load_archive

    return _kept_sample(source, settings, load_archive())


@lru_cache(maxsize=96)
def _kept_sample(source: Panel, settings: Settings, archive: "Archive | None") -> Sample:
    sample = _building().build(source, settings, archive)
    sample.check_length()
    return sample


@lru_cache(maxsize=32)
def _own_view(sample: Sample, origin: pd.Period) -> Sample:
    return _building().assemble(sample.source, sample.uncut, sample.settings, judged_at=origin)


def _building() -> Any:
    from hsbqr_core.forecasting import building  # it makes samples, so it imports this module

    return building
