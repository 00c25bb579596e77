"""The kept settings, run again on three sets of data: as they were, as since revised, and all of today's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.information.assembling import assemble
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.outlook import Kept, KeptForecast
from hsbqr_core.sources.panel import LOG_CODES, Panel
from hsbqr_core.sources.publishers.renamed import id_among

# In standard deviations of a series. Less is the rounding of a file, and moves a forecast by less than
# simulating it again would.
TOLERANCE = 0.01
_SAME_SERIES = 0.99  # the correlation of two versions' values


@dataclass(frozen=True, eq=False)
class Replay:
    sample: Sample
    origin: pd.Period

    @property
    def seen(self) -> Snapshot:
        return self.sample.view(self.origin)

    def inputs(self) -> pd.DataFrame:
        """What a fit receives, by quarter: the target, then the predictors as the fit standardises them."""
        seen = self.seen
        rows = self.sample.row(self.origin) + 1
        predictors = pd.DataFrame(seen.predictors[:rows], seen.quarters[:rows], list(seen.columns))
        standardised = (predictors - predictors.mean()) / predictors.std().where(lambda spread: spread > 0)
        standardised.insert(0, seen.target.column, seen.growth[:rows], allow_duplicates=True)
        return standardised


def replays(kept: Kept, forecast: KeptForecast, today: Snapshot, origin: pd.Period) -> list[Replay]:
    """Each forecasts the outcome of `forecast`."""
    settings = kept.settings.replace(
        outcome=forecast.outcome, horizon=forecast.horizon, level=today.settings.level
    )
    recoded, revised = _panels(kept, today.uncut)
    later = _dated_like(settings, today, recoded)
    steps = [
        Replay(_sample(kept.panel, settings), kept.origin),
        Replay(_sample(revised, settings), kept.origin),
        Replay(_sample(recoded, later), origin),
    ]
    for step in steps:
        step.sample.check_origin(step.origin)
    return steps


def changes(before: Replay, after: Replay) -> pd.Series | None:
    """Each changed series' largest change in standard deviations, or None if the layouts differ."""
    old, new = before.inputs(), after.inputs()
    if not (old.index.equals(new.index) and old.columns.equals(new.columns)):
        return None
    gaps = np.where(old.isna() != new.isna(), np.inf, np.nan_to_num(abs(new.to_numpy() - old.to_numpy())))
    sizes = gaps.max(axis=0)
    if before.sample.settings.outcome == "level":
        start = abs(after.sample.level_at(after.origin) - before.sample.level_at(before.origin))
        sizes[0] = max(sizes[0], start)
    sizes[0] /= old.iloc[:, 0].std()
    largest = pd.Series(sizes, old.columns).groupby(level=0).max()
    return largest[largest > TOLERANCE].sort_values(ascending=False)


def is_alike(before: Replay, after: Replay) -> bool:
    differences = changes(before, after)
    return differences is not None and differences.empty


@lru_cache(maxsize=48)
def _sample(panel: Panel, settings: Settings) -> Sample:
    """The sample on this very panel: `as_of` then dates the data, and fetches none."""
    sample = assemble(_sample, panel, panel, settings)
    sample.check_length()
    return sample


def _dated_like(settings: Settings, today: Snapshot, panel: Panel) -> Settings:
    """How far the data reach is no choice of model, but whether to use monthly news at all is one."""
    now = today.settings
    offered = (*panel.series, *panel.groups.values())
    months = "none" if settings.news == "none" else "latest" if now.news == "none" else now.news
    ids = (id_among(name, offered) or id_among(name, panel.names.values()) for name in settings.predictors)
    predictors = tuple(filter(None, ids)) or (settings.predictors and (today.target.column,))
    return settings.replace(
        horizon=now.horizon,
        end=now.end,
        as_of=now.as_of,
        months=months,
        target=today.target.column,
        predictors=predictors,
    )


@lru_cache(maxsize=8)
def _panels(kept: Kept, today: Panel) -> tuple[Panel, Panel]:
    """Today's data under the kept transformations, and today's values of just the cells known then."""
    then = kept.panel
    values, old_codes, new_codes = _revised(then.values, then.codes, today.values, today.codes)
    recoded = replace(today, codes=new_codes)
    revised = replace(then, values=values, codes=old_codes)
    if then.monthly and today.monthly:
        old, new = then.monthly, today.monthly
        values, old_codes, new_codes = _revised(old.values, old.codes, new.values, new.codes)
        recoded = replace(recoded, monthly=replace(new, codes=new_codes))
        revised = replace(revised, monthly=replace(old, values=values, codes=old_codes))
    return recoded, revised


def _revised(
    old: pd.DataFrame, old_codes: Mapping[str, int], new: pd.DataFrame, new_codes: Mapping[str, int]
) -> tuple[pd.DataFrame, dict[str, int], dict[str, int]]:
    """The old table with the new values, and the codes of both. A series that is gone stays as it was."""
    columns = dict(old.items())
    for_old = dict(old_codes)
    for_new = dict(new_codes)
    aligned = new.reindex(old.index)
    for name in old:
        id = name if name in new else id_among(name, new.columns)
        if id is None or not (old[name].notna() & aligned[id].notna()).any():
            continue
        code = old_codes[name]
        if code != new_codes[id] and not _bears(code, old[name], new[id]):
            code = new_codes[id]
            columns[name] = aligned[id].where(old[name].notna())
        else:
            columns[name] = _spliced(old[name], aligned[id], code)
        for_old[name] = for_new[id] = code
    return pd.DataFrame(columns), for_old, for_new


def _bears(code: int, old: pd.Series, new: pd.Series) -> bool:
    """Whether only the choice of transformation has changed, and not what the values are."""
    with np.errstate(divide="ignore", invalid="ignore"):
        is_same = old.corr(new, min_periods=3) > _SAME_SERIES
    return bool(is_same and not (code in LOG_CODES and (new <= 0).any()))


def _spliced(old: pd.Series, new: pd.Series, code: int) -> pd.Series:
    """A cell that today's data lack is carried to the new base, or it would read as a leap."""
    known = new.where(old.notna())
    if known.count() == old.count():
        return known
    if code >= LOG_CODES[0]:
        return known.fillna(old * (new / old.where(old != 0)).ffill().bfill())
    spread = old[known.notna()].std()
    scaled = old * (known.std() / spread if spread > 0 else 1)
    gaps = new - scaled
    return known.fillna(scaled + (gaps.ffill().bfill() if code > 1 else gaps.median()))
