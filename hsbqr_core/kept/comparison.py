"""Today's forecast beside the kept one of the same quarter, and why the figure at risk has moved.

Six figures for that quarter make a chain, so the parts add up. The kept house view holds from A to E, but for
its dates that have passed, so a view that has not changed moves nothing.

    A  the kept one                                        revisions          C - B
    B  the kept settings on the kept data, fitted today    new data           D - C
    C  those on today's values of the cells known then     model or settings  (B - A) + (E - D)
    D  those on all of today's data                        house view         F - E
    E  today's settings on today's data
    F  today's forecast, around today's house view

A fit's random stream depends on its seed, origin and horizon alone, so equal inputs give a step of exactly
zero. Inputs that differ only by rounding would give noise, so they share one fit. E and F are never
replaced, because a forecast must not depend on what it is compared with.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import pandas as pd

from hsbqr_core.analysis.drivers import Split, added, at_risk, split_level, terms_of
from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.matching import same_outcome
from hsbqr_core.kept.outlook import Kept, KeptForecast
from hsbqr_core.kept.replay import Replay, changes, is_alike, replays
from hsbqr_core.runs.conditional import conditional_runs
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import benchmark_data_for

_STANDARD_ERRORS = 2
_LAST_BITS = 1e-9  # as a share of the forecast's width


@dataclass(frozen=True, eq=False)
class Part:
    value: float
    error: float  # Monte Carlo standard error, were the fits independent
    groups: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))  # what the drivers account for

    @property
    def is_noise(self) -> bool:
        """Whether simulating again could have moved the figure as far."""
        return 0 < abs(self.value) <= _STANDARD_ERRORS * self.error


@dataclass(frozen=True, eq=False)
class Pair:
    """The kept forecast and today's, of the same outcome."""

    kept: Kept
    then: KeptForecast
    sample: Sample
    now: Forecast

    @property
    def kept_gar(self) -> float:
        """The kept figure at today's level, whichever was reported then."""
        return float(self.then.distribution.quantile(self.sample.settings.level))

    @property
    def gar(self) -> float:
        return at_risk(self.now, self.sample)

    @property
    def error(self) -> float:
        return _Link(self.sample, self.now).error

    @property
    def is_noise(self) -> bool:
        return Part(self.gar - self.kept_gar, math.hypot(self.then.error, self.error)).is_noise


@dataclass(frozen=True, eq=False)
class Comparison(Pair):
    revisions: Part
    new_data: Part
    model: Part
    house_view: Part | None  # None where neither outlook has one
    revised: tuple[str, ...]  # the series whose past has changed, the most changed first
    as_kept: Sample  # the kept settings on the kept data
    carried_on: Sample  # the kept settings on today's data
    is_reproduced: bool  # whether today's program gives the kept figure again
    is_unchanged: bool  # but for rounding in the data, so that any move is noise

    @property
    def is_noise(self) -> bool:
        return not (self.house_view and self.house_view.value) and (self.is_unchanged or super().is_noise)

    def columns(self) -> dict[str, float]:
        return {
            "kept_gar": self.kept_gar,
            "move_revisions": self.revisions.value,
            "move_new_data": self.new_data.value,
            "move_model": self.model.value,
        } | ({"move_house_view": self.house_view.value} if self.house_view else {})


@lru_cache(maxsize=16)
def comparison_run(
    kept: Kept, sample: Sample, origin: pd.Period, view: HouseView | None = None
) -> Run[Comparison]:
    """An outlook that cannot be compared is refused here, before anything is fitted."""
    sample.check_origin(origin)
    then = same_outcome(kept, sample, origin)
    try:
        as_kept, revised, carried_on = replays(kept, then, sample.view(origin), origin)
        revisions_by_series = changes(as_kept, revised)
        chain = [as_kept, revised, carried_on, Replay(sample, origin)]
        has_news = not is_alike(revised, carried_on)
        if is_alike(as_kept, revised):
            chain[1:3] = as_kept, carried_on if has_news else as_kept
        elif not has_news:
            chain[1] = carried_on
        runs = [_linked(replay, kept.house_view) for replay in chain]
    except InputError as error:
        raise InputError(
            f"The settings of the kept outlook '{kept.name}' cannot be run again. {error}"
        ) from None

    today = _linked(chain[-1], view, is_strict=True)

    def finish(links: Sequence[_Link]) -> Comparison:
        b, c, d, e, f = links
        kept_gar = float(then.distribution.quantile(sample.settings.level))
        refitted = b.since(kept_gar, then.error)
        changed = e.since(d.gar, d.error)
        revisions = c.since(b.gar, b.error)
        new_data = d.since(c.gar, c.error)
        return Comparison(
            kept=kept,
            then=then,
            sample=sample,
            now=f.forecast,
            # The drivers account for the model's own figure, and not for one around a view.
            revisions=Part(*revisions) if kept.house_view else Part(*revisions, _revised_readings(b, c)),
            new_data=Part(*new_data) if kept.house_view else Part(*new_data, _new_readings(c, d)),
            house_view=Part(f.since(e.gar, 0)[0], 0) if view or kept.house_view else None,
            model=Part(refitted[0] + changed[0], math.hypot(refitted[1], changed[1])),
            revised=() if revisions_by_series is None else tuple(revisions_by_series.index),
            as_kept=as_kept.sample,
            carried_on=carried_on.sample,
            is_reproduced=refitted[0] == 0,
            is_unchanged=refitted[0] == 0
            and chain[2] is as_kept
            and _run(carried_on).key == _run(chain[3]).key,
        )

    run = joined([*runs, today]).then(finish, f"Forecasts that explain the move since '{kept.name}'")
    return run.remembered((kept, sample, origin, view))


def _run(replay: Replay) -> Run[Forecast]:
    return selected_forecast(replay.sample, benchmark_data_for(replay.sample), replay.origin)


@dataclass(frozen=True, eq=False)
class _Link:
    sample: Sample
    forecast: Forecast

    @property
    def gar(self) -> float:
        return at_risk(self.forecast, self.sample)

    @property
    def error(self) -> float:
        return self.forecast.fit.gar_error if self.forecast.fit else 0.0

    def since(self, gar: float, error: float) -> tuple[float, float]:
        """The step from an earlier figure, and its error."""
        low, high = self.forecast.distribution.quantile([0.05, 0.95])
        is_none = abs(self.gar - gar) < _LAST_BITS * (high - low)
        return (0.0, 0.0) if is_none else (self.gar - gar, math.hypot(self.error, error))

    def groups(self, series: pd.Series) -> pd.Series:
        return Split(self.sample, series.sum(), series, {}).groups


def _linked(replay: Replay, view: HouseView | None, is_strict: bool = False) -> Run[_Link]:
    """The replay's forecast. Unless `is_strict`, the view is an old one, which data may have overtaken."""
    sample = replay.sample
    origin = replay.origin
    view = view if is_strict or view is None else view.carried_on(sample, origin)
    run = (
        conditional_runs(sample, benchmark_data_for(sample), origin, True, view).latest
        if view
        else _run(replay)
    )
    return run.then(lambda forecast: _Link(sample, forecast))


def _revised_readings(before: _Link, after: _Link) -> pd.Series:
    """Each latest reading's revision, weighed by its coefficient. Older ones act only through refitting."""
    origin = after.forecast.origin
    parts = []
    terms = terms_of(before.forecast, before.sample), terms_of(after.forecast, after.sample)
    for old, new in zip(*terms, strict=True):
        if old.design.columns == new.design.columns:
            parts.append(new.share * new.by_series(new.design.x_at(origin) - old.design.x_at(origin)))
    return after.groups(added(parts) if parts else pd.Series(dtype=float))


def _new_readings(before: _Link, after: _Link) -> pd.Series:
    """What each group adds to the forecast of that quarter now, less what it added then."""
    old, new = (split_level(link.forecast, link.sample).series for link in (before, after))
    is_gone = ~old.index.isin(after.sample.view(after.forecast.origin).panel.series)
    return added([after.groups(new.sub(old[~is_gone], fill_value=0)), -before.groups(old[is_gone])])
