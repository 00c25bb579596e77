"""Which data a run may see: outcomes, origins and the rows that train at each origin."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.jumps import Jump
from hsbqr_core.information.news import Edge, last_month
from hsbqr_core.information.on_the_year import MOST_KNOWN, YEAR, last_quarters, weights_on_the_year
from hsbqr_core.information.settings import SHORTEST_WINDOW, Settings
from hsbqr_core.information.target import Target
from hsbqr_core.sources.panel import Panel

FIRST_WINDOW = 50
RECORD_STARTS_BY = pd.Period("2006Q4")  # a record of tail risk says little if it misses the financial crisis
PANDEMIC = (pd.Period("2020Q1"), pd.Period("2020Q4"))


Build = Callable[[Panel, Settings], "Sample"]


@dataclass(frozen=True, eq=False)
class Sample(ABC):
    """A panel's origins and outcomes under one set of settings. Arrays have a row for each of `quarters`.

    It has no predictors. Those are in a `Snapshot`, which `view` gives for an origin.
    """

    panel: Panel  # cut at the sample's end
    settings: Settings
    target: Target
    quarters: pd.PeriodIndex  # from the sample start to the last quarter whose target is known
    growth: (
        np.ndarray
    )  # the target in each quarter; for a rate's level or a year's growth, what adds up to it
    adds_known_quarters: bool  # whether the target is growth on the year that is derived from its quarters
    outcome: np.ndarray  # what a forecast from that origin is judged against; NaN while unknown
    series: tuple[str, ...]  # behind the predictors
    edge: Edge
    jumps: tuple[Jump, ...]  # in the target and the chosen series
    source: Panel  # as chosen
    uncut: Panel  # the source, or the vintage that stands in for it
    build: Build

    @abstractmethod
    def view(self, origin: pd.Period) -> "Snapshot":
        """The data that a forecast from `origin` is made on. It is judged against this sample's `outcome`."""

    @abstractmethod
    def fingerprint(self, origin: pd.Period) -> bytes:
        """Of the data that a fit at `origin` receives, so later data leave that origin cached."""

    def replace(self, **changes: Any) -> "Sample":
        """The same panel under changed settings."""
        return self.build(self.source, self.settings.replace(**changes))

    def at_horizons(self, horizons: Iterable[int]) -> dict[int, "Sample"]:
        """Leaves out a horizon for which the data are too short."""
        samples = {}
        for horizon in horizons:
            with suppress(InputError):
                samples[horizon] = self.replace(horizon=horizon)
        return samples

    def reach(self, origin: pd.Period, longest: int) -> int:
        """The last single quarter, up to `longest` ahead, that can be forecast from `origin`; 0 for none."""
        singles = self.single(1).at_horizons(range(1, longest + 1))
        return max((horizon for horizon, single in singles.items() if origin in single.origins), default=0)

    @property
    def overlap(self) -> int:
        """Forecasts fewer than this many quarters apart share news, so their errors are dependent."""
        return self.settings.horizon + self._span - 1

    @property
    def _span(self) -> int:
        """The quarters of news in one value of `growth`."""
        return 1 if self.adds_known_quarters else self.target.span

    @property
    def uses_paths(self) -> bool:
        """Whether the outcome is read from the joined forecasts of single quarters."""
        return self.adds_known_quarters or self.settings.uses_paths

    def single(self, horizon: int) -> "Sample":
        """The sample whose outcome is `growth` in the one quarter at `horizon`. Paths are made of these."""
        changes: dict[str, Any] = {"horizon": horizon, "outcome": "quarter", "averaging": None}
        if self.adds_known_quarters:
            changes["target_form"] = "level"
        elif self.target.form == "year-on-year":
            changes["averaging"] = "direct"
        return self.replace(**changes)

    def year_ahead(self) -> "Sample":
        """The sample whose outcome is growth over the next four quarters, or a rate's level at their end."""
        if self.target.span > 1:
            return self.replace(horizon=YEAR, outcome="quarter")
        outcome = "level" if self.target.form == "change" else "average"
        return self.replace(horizon=YEAR, outcome=outcome, averaging="paths")

    @property
    def stated_target(self) -> Target:
        """The target in which a user states single quarters. Growth on the year stays on the year."""
        return self.target if self.adds_known_quarters else self.single(1).target

    @property
    def quarter_weights(self) -> np.ndarray:
        """The outcome is `known_part` plus `growth` in each quarter up to the horizon, times these."""
        horizon = self.settings.horizon
        if self.adds_known_quarters:
            return weights_on_the_year(self.settings)[MOST_KNOWN:]
        if self.settings.outcome == "quarter":
            return np.eye(horizon)[-1]
        return np.full(horizon, 1 / horizon if self.settings.outcome == "average" else 1.0)

    def known_part(self, origin: pd.Period) -> float:
        """What the outcome already holds at `origin`: a rate's level, or a year's known quarters, or 0."""
        if self.adds_known_quarters:
            weights = weights_on_the_year(self.settings)[:MOST_KNOWN]
            return float(weights @ last_quarters(self._logs_until(origin)))
        return self.level_at(origin) if self.settings.outcome == "level" else 0.0

    @abstractmethod
    def _logs_until(self, origin: pd.Period) -> np.ndarray:
        """The natural log of the target's level in each quarter up to `origin`, as published there."""

    def level_at(self, origin: pd.Period) -> float:
        """For the outcome "level": where the series stood, as published at `origin`."""
        values = self.view(origin).target.values
        until = values.to_numpy(dtype=float)[: origin.ordinal - values.index[0].ordinal + 1]
        return float(until[~np.isnan(until)][-1])

    def vintage(self, origin: pd.Period) -> pd.Period | None:
        """The month whose data the forecast from `origin` rests on; None for today's revised data."""
        return self.settings.as_of

    def months_seen(self, origin: pd.Period) -> int | None:
        """Of the quarter after `origin`; None without news."""
        return self.edge.used

    def known_outcomes(self, origin: pd.Period) -> np.ndarray:
        """`outcome` as it was published at `origin`, and NaN in the rows that may not train there."""
        published, known = self._published(origin), np.full(len(self.quarters), np.nan)
        rows = self._in_window(np.flatnonzero(np.isfinite(published) & self._may_train), origin)
        known[rows] = published[rows]
        return known

    def _published(self, origin: pd.Period) -> np.ndarray:
        return self.view(origin).outcome

    def outcome_dated(self, quarter: pd.Period) -> float:
        """The outcome that ends in `quarter`; NaN outside the data."""
        origin = quarter - self.settings.horizon
        return float(self.outcome[self.row(origin)]) if origin in self.quarters else np.nan

    def row(self, origin: pd.Period) -> int:
        return origin.ordinal - int(self.quarters.asi8[0])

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
        return ~in_pandemic(self.quarters, self._span) & ~self.outcome_in_pandemic(self.quarters)

    def outcome_in_pandemic(self, origins: pd.PeriodIndex) -> np.ndarray:
        """Whether any quarter that is forecast for each origin's outcome lies in 2020."""
        counted = int(np.count_nonzero(self.quarter_weights))
        return in_pandemic(origins + self.settings.horizon, counted + self._span - 1)

    @property
    def usual_window(self) -> int:
        """Training rows that a forecast should have: 50, or two thirds of a sample that is short."""
        shortened = max(SHORTEST_WINDOW, len(self._usable) * 2 // 3)
        return self.settings.window or min(FIRST_WINDOW, shortened)

    @cached_property
    def first_window(self) -> int:
        """Training rows at the first origin: as few as 20, where waiting for more would miss the crisis."""
        outcomes = self.outcome[self._usable]
        until_it_varies = int(np.argmax(outcomes != outcomes[0])) + 1 if len(outcomes) else 0
        in_time = max(SHORTEST_WINDOW, until_it_varies, len(self.training_rows(RECORD_STARTS_BY)))
        return self.settings.window or min(self.usual_window, in_time)

    def is_short(self, origin: pd.Period) -> bool:
        """Whether the forecast from `origin` is fitted on fewer than 50 quarters."""
        return len(self.training_rows(origin)) < FIRST_WINDOW

    @cached_property
    def usual_origins(self) -> pd.PeriodIndex:
        """Those with the usual window or more. The errors of earlier ones say little about later fits."""
        first = self.quarters[0] + int(self._usable[self.usual_window - 1]) + self.settings.horizon
        return self.origins[self.origins >= first]

    @cached_property
    def origins(self) -> pd.PeriodIndex:
        first = self._usable[self.first_window - 1] + self.settings.horizon
        return self.quarters[first : len(self.quarters) - self.edge.origins_lost]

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


class Known(NamedTuple):
    """All that a design is computed from. Nothing in it is later than the origin."""

    predictors: np.ndarray  # its last row is the origin's
    rows: np.ndarray  # those that train
    outcomes: np.ndarray  # of `rows`
    observed: np.ndarray  # the columns that are observed in the first of `rows`
    clips: np.bool_


@dataclass(frozen=True, eq=False)
class Snapshot(Sample):
    """The data of one vintage, which is all that a model is ever handed."""

    raw_target: pd.Series  # the panel's column, without typing errors and a newest value that is in doubt
    columns: tuple[str, ...]  # the series behind each predictor; with news, a series may stand twice
    predictors: np.ndarray  # transformed, with NaN where missing
    is_news: np.ndarray  # by predictor: whether it is about the quarter after the origin
    unsettled: frozenset[pd.Period]  # origins that have not seen a typing error undone, or late months
    judged_at: Callable[[pd.Period], "Snapshot"]  # the same data, as such an origin would have judged them

    def view(self, origin: pd.Period) -> "Snapshot":
        return _own_view(self, origin) if origin in self.unsettled else self

    def _logs_until(self, origin: pd.Period) -> np.ndarray:
        logs = self.view(origin)._logs
        return logs[: origin.ordinal - self.raw_target.index[0].ordinal + 1]

    @cached_property
    def _logs(self) -> np.ndarray:
        return self.target.raw_meaning.log_of(self.raw_target).to_numpy(dtype=float)

    def known(self, origin: pd.Period) -> Known:
        rows, clips = self.training_rows(origin), np.bool_(self.settings.outliers == "clip")
        predictors = self.predictors[: self.row(origin) + 1]
        return Known(predictors, rows, self.outcome[rows], self._observed(rows), clips)

    def fingerprint(self, origin: pd.Period) -> bytes:
        seen = self.view(origin)
        predictors, *others = seen.known(origin)
        parts = [seen._running_digests[len(predictors) - 1], *(part.tobytes() for part in others)]
        return hashlib.sha256(b"|".join(parts)).digest()

    @cached_property
    def _running_digests(self) -> list[bytes]:
        """Of the target and the predictors up to each row, in one pass for all origins."""
        running = hashlib.sha256(f"{self.quarters[0]} {len(self.columns)} {self.target.span}".encode())
        digests = []
        for row in np.column_stack([self.growth, self.predictors]):
            running.update(row.tobytes())
            digests.append(running.digest())
        return digests

    def _observed(self, rows: np.ndarray) -> np.ndarray:
        """A cell that was set aside as a typing error does not cost its series its place."""
        first, observed = self.quarters[0].ordinal + rows[0], np.isfinite(self.predictors[rows[0]])
        for jump in self.jumps:
            if jump.is_typo and 0 <= first - jump.period.asfreq("Q").ordinal <= 2:
                observed |= np.isin(self.columns, jump.column) & np.isfinite(self.predictors[rows[:4]]).any(0)
        return np.flatnonzero(observed)


def in_pandemic(quarters: pd.PeriodIndex, span: int = 1) -> np.ndarray:
    """Whether the `span` quarters that end in each of `quarters` touch 2020."""
    return (quarters.asi8 >= PANDEMIC[0].ordinal) & (quarters.asi8 - span < PANDEMIC[1].ordinal)


@lru_cache(maxsize=32)
def _own_view(sample: Snapshot, origin: pd.Period) -> Snapshot:
    return sample.judged_at(origin)
