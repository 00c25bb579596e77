"""One vintage as a `Snapshot`, in one pass: cut at the date, target, jumps, predictors and news."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.jumps import Jump, find_jumps, without
from hsbqr_core.information.news import Edge, carried, find_edge, last_month
from hsbqr_core.information.placeholders import without_placeholders
from hsbqr_core.information.predictors import (
    chosen_series,
    codes_for,
    first_quarters,
    natural_start,
    start_with_added,
    transformed,
)
from hsbqr_core.information.sample import Build, Snapshot
from hsbqr_core.information.seasons import is_too_seasonal
from hsbqr_core.information.settings import AFTER_THE_DATA, Settings
from hsbqr_core.information.target import Target, as_rate, target_of
from hsbqr_core.sources.meaning import LEVEL_FORMS, Pandas
from hsbqr_core.sources.panel import LOG_CODES, Panel
from hsbqr_core.sources.publishers.months import bridged, with_whole_quarters


def assemble(
    build: Build, source: Panel, uncut: Panel, settings: Settings, judged_at: pd.Period | None = None
) -> Snapshot:
    """`judged_at` is the origin by whose knowledge jumps and late series are judged; by default, the last."""
    shaping = settings.only(vars(settings).keys() - AFTER_THE_DATA - {"horizon", "outcome"})
    shaping = shaping.replace(averaging="paths" if settings.joins_quarters else "direct")
    data, without_typos = _laid_out(build, source, uncut, shaping, judged_at)
    target, quarters = data.target, data.quarters
    outcomes = dated_outcomes(data.raw_target.loc[quarters], target.values.loc[quarters], settings)
    return replace(
        data,
        settings=settings,
        target=as_rate(target, data.panel, without_typos) if settings.outcome == "level" else target,
        outcome=outcomes.shift(-settings.horizon).to_numpy(),
        judged_at=partial(assemble, build, source, data.uncut, settings),
    )


@lru_cache(maxsize=16)
def _laid_out(
    build: Build, source: Panel, uncut: Panel, settings: Settings, judged_at: pd.Period | None
) -> tuple[Snapshot, pd.Series]:
    """The next quarter's sample, whose data every horizon and model share, and its target's own column."""
    if uncut is source and settings.outliers == "clip":  # a publisher's vintages have none
        uncut = without_placeholders(uncut)
    uncut = with_whole_quarters(uncut)
    panel = uncut if settings.end is None else _cut(uncut, settings.end)

    target = target_of(panel, settings.target, settings.target_form)
    if source.title and target.column == source.default_target:  # also where a vintage stands in for it
        titled = target_of(source, target.column, target.form)
        target = replace(target, label=titled.label, given_title=titled.given_title)
    series = chosen_series(panel, settings.predictors)
    quarterly = [name for name in series if name in panel.values]
    fitted = _fitted_target(panel, target, settings)
    quarters = _quarters(uncut, fitted, quarterly, settings)

    seen = judged_at or quarters[-1]
    jumps = _quarterly_jumps(panel, target, quarterly, seen) if settings.outliers == "clip" else []
    values = without(panel.values, [jump for jump in jumps if jump.is_typo])
    # The target's newest value may be a typing error that nothing contradicts yet. It must not train.
    doubted = [jump for jump in jumps if jump.column == target.column and jump.is_newest]
    raw = without(values[[target.column]], doubted)[target.column]
    measured = target.measure(raw)

    predictors = pd.DataFrame(
        transformed(values[quarterly], codes_for(fitted, panel.codes)), values.index, quarterly
    )
    edge = find_edge(uncut, target.column, series, quarters[-1], settings.end, settings.news, judged_at)
    news, monthly_jumps = _with_news(predictors, uncut, fitted, edge, quarters, seen, settings)
    if fitted.form == "year-on-year" and target.column in predictors:  # its quarterly change may be seasonal
        predictors[target.column] = target.measure(values[target.column])

    unsettled = {jump.period for jump in jumps if jump.is_typo or jump.column == target.column}
    unsettled |= {jump.period.asfreq("Q") + step for jump in monthly_jumps for step in (-1, 0, 1)}
    unsettled = (unsettled - {quarters[-1]}) | {quarters[-1] - step for step in range(edge.backlog)}
    columns = (*quarterly, *news.columns)
    snapshot = Snapshot(
        panel=panel,
        settings=settings,
        target=replace(target, values=measured),
        quarters=quarters,
        growth=fitted.measure(raw).loc[quarters].to_numpy(dtype=float),
        adds_known_quarters=fitted is not target,
        outcome=measured.loc[quarters].shift(-1).to_numpy(),
        series=tuple(dict.fromkeys(columns)),
        edge=edge,
        jumps=(*jumps, *monthly_jumps),
        source=source,
        uncut=uncut,
        build=build,
        raw_target=raw,
        columns=columns,
        predictors=np.ascontiguousarray(np.hstack([predictors.loc[quarters], news]), dtype=float),
        is_news=np.arange(len(columns)) >= len(quarterly),
        unsettled=frozenset(() if judged_at else unsettled),
        judged_at=partial(assemble, build, source, uncut, settings),
    )
    return snapshot, values[target.column]


def dated_outcomes(raw: Pandas, growth: Pandas, settings: Settings) -> Pandas:
    """The outcome that ends in each quarter."""
    if settings.outcome == "quarter":
        return growth
    average = growth.rolling(settings.horizon).mean()
    return average if settings.outcome == "average" else raw.where(average.notna())


def _fitted_target(panel: Panel, target: Target, settings: Settings) -> Target:
    """The quarters behind a level's growth on the year, if they can be forecast, and otherwise `target`."""
    if target.form != "year-on-year" or not settings.joins_quarters:
        return target
    by_quarter = target_of(panel, target.column, "level")
    growth = by_quarter.values.loc[settings.start or panel.default_start :]
    return target if is_too_seasonal(growth.index, growth.to_numpy(dtype=float)) else by_quarter


def _quarters(uncut: Panel, target: Target, quarterly: list[str], settings: Settings) -> pd.PeriodIndex:
    start = settings.start or _usual_start(uncut, target, quarterly, settings)
    known = target.values.loc[start:].dropna().index
    if known.empty:
        raise InputError(
            f"'{target.column}' has no values from {start} to {settings.end or 'the end of the data'}. "
            "Change the start, the end or the target."
        )
    return pd.period_range(known[0], known[-1], freq="Q")


def _usual_start(uncut: Panel, target: Target, chosen: list[str], settings: Settings) -> pd.Period:
    """The first quarter by default. It comes from the uncut data, so an earlier end does not move it."""
    added = [name for name in chosen if name in uncut.added]
    if uncut.default_start and not added:
        return uncut.default_start
    known = target.measure(uncut.values[target.column]).dropna().index
    if known.empty:
        return uncut.default_start or uncut.values.index[0]
    if uncut.default_start:
        return start_with_added(max(uncut.default_start, known[0]), first_quarters(uncut, added), known[-1])
    named = [members[0] for members in map(uncut.members, settings.predictors) if len(members) == 1]
    return natural_start(first_quarters(uncut, chosen), known, named)


def _quarterly_jumps(panel: Panel, target: Target, quarterly: list[str], seen: pd.Period) -> list[Jump]:
    is_level = target.form in LEVEL_FORMS and target.raw_meaning.kind != "log"
    jumps = find_jumps(panel.values.loc[:seen, [target.column]], [is_level])
    others = set(quarterly) - {target.column}
    return jumps + [jump for jump in _panel_jumps(panel, seen) if jump.column in others and jump.is_plain]


@lru_cache(maxsize=8)
def _panel_jumps(panel: Panel, seen: pd.Period) -> list[Jump]:
    """Every series' jumps. Each is judged on its own, so one search serves every choice of predictors."""
    return find_jumps(panel.values.loc[:seen], [panel.codes[name] in LOG_CODES for name in panel.values])


def _with_news(
    predictors: pd.DataFrame,
    uncut: Panel,
    target: Target,
    edge: Edge,
    quarters: pd.PeriodIndex,
    seen: pd.Period,
    settings: Settings,
) -> tuple[pd.DataFrame, list[Jump]]:
    """The news columns. In `predictors`, a monthly series that is late has its origin's quarter carried."""
    ahead = predictors[[] if edge.used is None else list(edge.ahead)].reindex(quarters + 1).set_axis(quarters)
    if uncut.monthly is None or not edge.reach:
        return ahead, []
    codes = codes_for(target, uncut.monthly.codes)
    reach = edge.reach
    monthly = uncut.monthly.values.loc[: settings.end and last_month(settings.end, 0), list(reach)]
    jumps = []
    if settings.outliers == "clip":
        limits = last_month(seen, 0).ordinal + np.array(list(reach.values()))
        visible = monthly.where(monthly.index.asi8[:, None] <= limits)
        jumps = find_jumps(visible, [codes[name] in LOG_CODES for name in reach], gross_only=True)
        monthly = without(monthly, [jump for jump in jumps if jump.is_typo])
    # The forecast leans on these months, so the last level will not do for a blank.
    if target.column in reach:
        monthly = monthly.assign(**{target.column: bridged(monthly[[target.column]], reach[target.column])})
    late = {name: months for name, months in reach.items() if months < 0 and name in predictors}
    if late and uncut.monthly.makes_quarters:
        predictors.loc[quarters, list(late)] = carried(monthly, codes, late, quarters, 0)
    timely = {name: months for name, months in reach.items() if months >= 0}
    news = pd.DataFrame(carried(monthly, codes, timely, quarters, 1), quarters, list(timely))
    return pd.concat([news, ahead], axis="columns"), jumps


@lru_cache(maxsize=4)
def _cut(panel: Panel, end: pd.Period) -> Panel:
    return panel if panel.values.index[-1] <= end else replace(panel, values=panel.values.loc[:end])
