"""Kept forecasts against what happened: the team's own real-time record."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import target_of
from hsbqr_core.kept.matching import is_another_series, mismatch
from hsbqr_core.kept.outlook import Kept, KeptForecast
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.renamed import id_among
from hsbqr_core.sources.saved import saved_sets
from hsbqr_core.sources.stored import ids_of_economy, stored_panels


@dataclass(frozen=True, eq=False)
class Judged:
    """A kept outlook, and the outcomes that are known."""

    kept: Kept
    outcomes: pd.Series  # by quarter after its origin
    source: str  # of the outcomes

    def outcome(self, forecast: KeptForecast) -> float:
        """The forecast's outcome, or NaN while it is unknown."""
        return float(self.outcomes.reindex(self.kept.dates(forecast)).mean(skipna=False))

    def gar(self, forecast: KeptForecast) -> float:
        return float(forecast.distribution.quantile(self.kept.level))

    def is_breach(self, forecast: KeptForecast) -> bool:
        beyond = self.outcome(forecast) - self.gar(forecast)
        return beyond > 0 if self.kept.level > 0.5 else beyond < 0

    @property
    def known(self) -> list[KeptForecast]:
        return [forecast for forecast in self.kept.own if np.isfinite(self.outcome(forecast))]

    def table(self) -> pd.DataFrame:
        """The rows that `forecast` gave, with the outcomes that have come in since."""
        table = pd.DataFrame([forecast.row for forecast in self.kept.own])
        return table.assign(actual=[self.outcome(forecast) for forecast in self.kept.own])


def record_table(records: Sequence[Judged]) -> pd.DataFrame:
    """One row for each outlook, with its first forecast."""
    columns = [
        "name",
        "kept_at",
        "target",
        "data",
        "model",
        "origin",
        "target_date",
        "actual",
        "gar",
        "median",
    ]
    rows = []
    for record in records:
        kept = record.kept
        first = record.kept.own[0]
        about = kept.name, kept.kept_at.isoformat(timespec="seconds"), kept.labels.title, kept.panel.label
        dates = str(kept.origin), str(kept.origin + first.horizon)
        figures = record.outcome(first), record.gar(first), first.distribution.median
        rows.append((*about, kept.labels.model, *dates, *figures))
    return pd.DataFrame(rows, columns=columns)


def judged(kept: Kept, panels: Iterable[Panel]) -> Judged:
    """The outlook with its outcomes, from the first of the panels whose target reaches furthest."""
    candidates = [(values, panel.label) for panel in panels if len(values := _outcomes(kept, panel))]
    nothing = pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float), ""
    return Judged(kept, *max(candidates, key=lambda candidate: candidate[0].index[-1], default=nothing))


def judged_by_what_is_stored(kept: Kept, others: Sequence[Kept], *in_use: Panel) -> Judged:
    """Outcomes come from the data in use, stored data and kept outlooks."""
    return judged(kept, [*in_use, *_stored_panels(kept), *map(_as_known, others)])


def _stored_panels(kept: Kept) -> Iterator[Panel]:
    """The saved data that it was made on, or else the published data of its economy."""
    saved = [data_set.id for data_set in saved_sets().values() if data_set.label == kept.panel.label]
    economy = kept.panel.meaning(kept.panel.default_target).economy
    for id in saved or ([*stored_panels()][:1] if kept.panel.is_us else ids_of_economy(economy or "")):
        with suppress(InputError):
            yield load_panel(id)


@lru_cache(maxsize=256)
def _as_known(kept: Kept) -> Panel:
    """The outlook's data, without what its --end told it to ignore."""
    with suppress(InputError):
        return replace(kept.panel, values=kept.panel.values.loc[: kept.settings.end])
    return kept.panel


@lru_cache(maxsize=4096)
def _outcomes(kept: Kept, panel: Panel) -> pd.Series:
    """The outcomes after the origin. There are none where the panel is about something else."""
    column = id_among(kept.panel.default_target, panel.values.columns)
    with suppress(InputError):
        if column and len(panel.values) and panel.values.index[-1] > kept.origin:
            target = target_of(panel, column, kept.panel.target_form)
            raw = panel.values[column]
            if not mismatch(kept, target) and not is_another_series(kept, raw):
                return (raw if kept.outcome == "level" else target.values).loc[kept.origin + 1 :].dropna()
    return pd.Series(dtype=float)
