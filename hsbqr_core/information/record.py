"""A real-time record: the vintage that each origin is forecast from, and the release that judges it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.assembling import assemble, dated_outcomes
from hsbqr_core.information.news import last_month
from hsbqr_core.information.sample import Build, Sample, Snapshot
from hsbqr_core.information.settings import AFTER_THE_DATA, Settings
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.renamed import id_among
from hsbqr_core.version import source_digest

if TYPE_CHECKING:
    from hsbqr_core.sources.real_time import Archive

_PLACES = {"first": 0, "third": 2}


@dataclass(frozen=True, eq=False)
class RealTimeRecord(Sample):
    """Its panel and target are those of the newest vintage, and its outcomes those of the chosen release."""

    archive: "Archive"
    month_of: Mapping[pd.Period, pd.Period]  # by origin
    history: pd.DataFrame  # the raw target, by quarter and by the month of the vintage
    dated: pd.DataFrame  # the outcome that ends in each quarter, as each month's vintage has it

    @cached_property
    def origins(self) -> pd.PeriodIndex:
        every = super().origins
        return every[every.isin(list(self.month_of)) & ~every.isin(list(self.left_out))]

    @cached_property
    def left_out(self) -> dict[pd.Period, str]:
        """Why there is no forecast from these origins, though the vintages span them."""
        every = super().origins
        reasons: dict[pd.Period, str] = {}
        if every.empty:  # the sample is too short for this horizon, and is refused for that
            return reasons
        first, last = min(self.month_of, default=every[-1] + 1), max(self.month_of, default=every[-1])
        for origin in every[(every >= first) & (every <= last)]:
            if origin not in self.month_of:
                reasons[origin] = "no stored vintage shows that quarter with that much news"
            elif np.isfinite(self.known_outcomes(origin)).sum() < self.first_window:
                reasons[origin] = f"the vintage has too little of the past of '{self.target.column}'"
        return reasons

    def check_origin(self, origin: pd.Period) -> None:
        if reason := self.left_out.get(origin):
            nearest = [*self.origins[self.origins < origin][-1:], *self.origins[self.origins > origin][:1]]
            raise InputError(
                f"There is no real-time forecast from {origin}: {reason}. Choose another origin, such as "
                f"{' or '.join(map(str, nearest))}, or other news (--months)."
            )
        super().check_origin(origin)

    def id_at(self, origin: pd.Period, name: str) -> str | None:
        """What that origin's vintage calls a monthly series. None if it lacks the window's first quarter."""
        starts = self.archive.starts(self.month_of[origin])
        id = id_among(name, starts)
        first = self.quarters[np.isfinite(self.known_outcomes(origin)).argmax()]
        return id if id and starts[id] <= first else None

    @cached_property
    def chosen_ids(self) -> dict[str, list[str | None]]:
        """For each monthly series that was chosen by name, `id_at` every origin."""
        monthly = self.archive.starts(self.archive.months[-1]) if self.settings.predictors else {}
        names = filter(None, (id_among(name, monthly) for name in self.settings.predictors))
        return {name: [self.id_at(origin, name) for origin in self.origins] for name in names}

    def view(self, origin: pd.Period) -> Snapshot:
        """A chosen series that the vintage lacks is passed over."""
        month, chosen = self.month_of[origin], self._on_a_vintage.predictors
        panel = self.archive.panel(month)
        offered = (*panel.series, *panel.groups.values(), *panel.driver_groups.values())
        kept = tuple(name for name in chosen if id_among(name, offered))
        then = self._on_a_vintage.replace(as_of=month, predictors=kept or (chosen and (self.target.column,)))
        return on_vintage(self.build, self.source, panel, then)

    def fingerprint(self, origin: pd.Period) -> bytes:
        """A cached record need not open a hundred vintages, so this names what would be made of one."""
        return self.archive.digest(self.month_of[origin]) + self._recipe

    def level_at(self, origin: pd.Period) -> float:
        return float(self.history.loc[origin, self.month_of[origin]])

    def _logs_until(self, origin: pd.Period) -> np.ndarray:
        levels = self.history[self.month_of[origin]].loc[:origin]
        return self.target.raw_meaning.log_of(levels).to_numpy(dtype=float)

    def vintage(self, origin: pd.Period) -> pd.Period:
        return self.month_of[origin]

    def months_seen(self, origin: pd.Period) -> int | None:
        if self.settings.news == "none":
            return None
        return self.month_of[origin].ordinal - 1 - last_month(origin, 0).ordinal

    def _published(self, origin: pd.Period) -> np.ndarray:
        return self.dated[self.month_of[origin]].reindex(self.quarters + self.settings.horizon).to_numpy()

    @cached_property
    def _on_a_vintage(self) -> Settings:
        target = self.target
        is_fitted_on_the_year = target.form == "year-on-year" and not self.adds_known_quarters
        return self.settings.replace(
            real_time=False,
            end=None,
            months="none" if self.settings.news == "none" else "latest",
            target=target.column,
            target_form=target.form,
            averaging="direct" if is_fitted_on_the_year else self.settings.averaging,  # on every vintage
        )

    @cached_property
    def _recipe(self) -> bytes:
        shaping = self._on_a_vintage.only(vars(self.settings).keys() - AFTER_THE_DATA)
        return repr((shaping, source_digest("sources"))).encode()


def on_vintage(build: Build, source: Panel, vintage: Panel, settings: Settings) -> Snapshot:
    """A chosen series goes by the id that it had then."""
    then = {
        name: id
        for name in filter(None, (settings.target, *settings.predictors))
        if (id := id_among(name, vintage.series)) and id.casefold() != name.strip().casefold()
    }
    if then:
        vintage = vintage.noting(*(f"This vintage has '{id}' for '{name}'." for name, id in then.items()))
        predictors = tuple(then.get(name, name) for name in settings.predictors)
        settings = settings.replace(
            target=then.get(settings.target or "", settings.target), predictors=predictors
        )
    return assemble(build, source, vintage, settings)


def real_time_record(build: Build, source: Panel, archive: "Archive", settings: Settings) -> RealTimeRecord:
    """With an end, nothing that was published after that quarter is used, as a vintage or as an outcome."""
    archive = archive if settings.end is None else archive.until(last_month(settings.end, 0))
    newest = on_vintage(build, source, archive.panel(archive.months[-1]), settings.replace(months="none"))
    history = archive.history(newest.target.column)
    dated = dated_outcomes(history, newest.target.measure(history), settings)
    outcomes = released(dated, history, settings.release)
    shared = {field.name: getattr(newest, field.name) for field in fields(Sample)}
    shared |= {
        "settings": settings,
        "outcome": outcomes.reindex(newest.quarters + settings.horizon).to_numpy(),
    }
    month_of = months_by_origin(archive, history, settings.news)
    return RealTimeRecord(**shared, archive=archive, month_of=month_of, history=history, dated=dated)


def months_by_origin(archive: "Archive", history: pd.DataFrame, news: str) -> dict[pd.Period, pd.Period]:
    """Vintage v ends in month v - 1. An origin that no vintage shows with that much news is left out."""
    chosen: dict[pd.Period, pd.Period] = {}
    for month in archive.months:
        origin = history[month].last_valid_index() if month in history else None
        if origin is None:
            continue
        months = (month - 1).ordinal - last_month(origin, 0).ordinal
        if news in ("latest", str(months)) or (news == "none" and origin not in chosen):
            chosen[origin] = month
    return chosen


def released(dated: pd.DataFrame, history: pd.DataFrame, release: str) -> pd.Series:
    """Each quarter's outcome in the first, third or last vintage that holds it; NaN until that is out."""
    if release == "latest":
        return dated.iloc[:, -1]
    is_due = history.notna().to_numpy().cumsum(axis=1) == _PLACES[release] + 1
    values = dated.to_numpy()[np.arange(len(dated)), is_due.argmax(axis=1)]
    return pd.Series(np.where(is_due.any(axis=1), values, np.nan), dated.index)
