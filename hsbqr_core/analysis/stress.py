"""How severe a stress scenario is: its deepest fall, among the model's paths and among those of the past."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hsbqr_core.analysis import downturns
from hsbqr_core.analysis.downturns import ONE_IN, QUARTERS, Downturn, levels, troughs
from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.results import Paths
from hsbqr_core.information.sample import Sample
from hsbqr_core.sources.paths.result import PathReading

RAREST = 50  # no chance is quoted finer than one in this many, however long the sample
_LEAST_EXPECTED = 3  # nor one of which the sample would hold fewer quarters than this
_NEIGHBOURS = 100  # paths that are averaged into a designed one


@dataclass(frozen=True, eq=False)
class StressPath:
    name: str
    changes: np.ndarray  # of the level's natural log, in each quarter
    start: pd.Period | None = None  # the first quarter, as published; None for a path without dates
    as_if_now: bool = False
    reading: PathReading | None = None  # None for a path that the model designed
    is_chained_to_latest: bool = False  # its yearly figures lack their own earlier quarters in the data
    checks: tuple[Check, ...] = ()

    @property
    def is_designed(self) -> bool:
        return self.reading is None

    def origin(self, now: pd.Period) -> pd.Period:
        """The quarter before its first."""
        return now if self.start is None or self.as_if_now else self.start - 1

    def from_now(self) -> "StressPath":
        return replace(self, as_if_now=True)


@dataclass(frozen=True, eq=False)
class Downside:
    """How far the level may fall from one origin, by what was known there."""

    sample: Sample  # of single quarters
    paths: Paths  # eight quarters

    @property
    def origin(self) -> pd.Period:
        return self.paths.origin

    @cached_property
    def changes(self) -> np.ndarray:
        """Shape (paths, quarters), in logs."""
        return downturns.growth_meaning(self.sample).to_logs(self.paths.draws())

    @cached_property
    def troughs(self) -> np.ndarray:
        return troughs(self.changes)

    @cached_property
    def past(self) -> pd.Series:
        """The level's log changes up to the origin."""
        return downturns.past_changes(self.sample.view(self.origin)).loc[: self.origin]

    @cached_property
    def falls(self) -> pd.DataFrame:
        return downturns.past_falls(self.past)

    @cached_property
    def downturns(self) -> list[Downturn]:
        return downturns.downturns(self.falls)

    @property
    def rarest(self) -> int:
        """The N of the finest 1-in-N chance that the sample supports: a multiple of five."""
        return min(RAREST, len(self.sample.training_rows(self.origin)) // (5 * _LEAST_EXPECTED) * 5)

    def fall(self, one_in: float = ONE_IN) -> float:
        """The trough, in percent, that one path in so many reaches."""
        return float(np.quantile(self.troughs, 1 / one_in))

    def design(self, one_in: float) -> StressPath:
        """A typical path among those whose trough is the 1-in-N fall."""
        if not 2 <= one_in <= self.rarest:
            why = "these data support" if self.rarest < RAREST else "can be told from some decades of data"
            raise InputError(
                f"There is no 1-in-{one_in:g} downturn on offer: 1 in {self.rarest} is the rarest that "
                f"{why}. Choose a number from 2 to {self.rarest} (--one-in)."
            )
        if (depth := self.fall(one_in)) == 0:
            raise InputError(
                f"A 1-in-{one_in:g} path from {self.origin} does not fall: only "
                f"{(self.troughs < 0).mean():.0%} of the model's paths do. Choose a rarer one (--one-in)."
            )
        falling = np.flatnonzero(self.troughs < 0)
        nearest = self.changes[falling[np.argsort(np.abs(self.troughs[falling] - depth))]]
        # Paths that bottom out in different quarters would average to a shallow dip, or to none.
        lows = levels(nearest).argmin(axis=1)
        usual = np.quantile(lows[: 2 * _NEIGHBOURS], 0.5, method="lower")
        changes = nearest[lows == usual][: _NEIGHBOURS // 2].mean(axis=0)
        changes[: usual + 1] *= np.log1p(depth / 100) / changes[: usual + 1].sum()
        return StressPath(f"1-in-{one_in:g} downturn", changes, self.origin + 1)


@dataclass(frozen=True, eq=False)
class Judgement:
    """A path beside the model's and history's falls from the same origin."""

    path: StressPath
    downside: Downside

    @property
    def trough(self) -> float:
        """In percent, within eight quarters; zero if the level never falls."""
        return float(troughs(self.path.changes))

    @property
    def trough_quarter(self) -> pd.Period | None:
        lowest = int(levels(self.path.changes[:QUARTERS]).argmin())
        return self.downside.origin + 1 + lowest if self.trough < 0 else None

    @property
    def later_trough(self) -> tuple[float, pd.Period] | None:
        """The fall in percent and its quarter, if the path goes lower after its first eight."""
        level = levels(self.path.changes)
        is_lower = level.min() < self.trough
        return (float(level.min()), self.downside.origin + 1 + int(level.argmin())) if is_lower else None

    @property
    def is_bound(self) -> bool:
        """Whether the fall is rarer than can be told, so that `chance` is only an upper bound."""
        return self._share * (self.downside.rarest + 0.5) < 1

    @property
    def chance(self) -> float:
        """Of a fall at least as deep."""
        return max(self._share, 1 / self.downside.rarest)

    @property
    def _share(self) -> float:
        return float((self.downside.troughs <= self.trough).mean())

    @property
    def multiple(self) -> float | None:
        """Its depth over that of the 1-in-20 fall; None where that is too slight to measure by."""
        usual = self.downside.fall()
        return abs(self.trough / usual) if usual < -0.1 else None

    def past_share(self, with_2020: bool = True) -> float:
        """Of past origins, those that were followed by a fall at least as deep."""
        falls = self.downside.falls
        return float((falls["trough"][with_2020 | ~falls["has_2020"]] <= self.trough).mean())

    @property
    def precedents(self) -> list[Downturn]:
        """The past downturns that were at least as deep, in the order of time."""
        as_deep = (downturn for downturn in self.downside.downturns if downturn.trough <= self.trough)
        return sorted(as_deep, key=lambda downturn: downturn.peak)


def stress_table(judgements: list[Judgement]) -> pd.DataFrame:
    """The command's CSV. Troughs are in percent, and chances and shares are fractions."""
    return pd.DataFrame(
        {
            "scenario": judgement.path.name,
            "origin": str(judgement.downside.origin),
            "trough": judgement.trough,
            "trough_quarter": judgement.trough_quarter and str(judgement.trough_quarter),
            "chance": judgement.chance,
            "chance_is_bound": judgement.is_bound,
            "past_share": judgement.past_share(),
            "past_share_without_2020": judgement.past_share(with_2020=False),
        }
        for judgement in judgements
    )
