"""Why the figure is where it is, and why it moved. All of it is about the model's own forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from hsbqr_core.analysis.drivers import REMAINDER, ROUNDING, VOLATILITY, Split, split_change, split_level
from hsbqr_core.analysis.news import Step
from hsbqr_core.charts.drivers import (
    filled_sentence,
    series_chart,
    split_chart,
    split_unit,
    trend_chart,
    volatility_chart,
)
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.plans import posteriors_run
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import amount, decimals, in_full, named_risk, number, opening, risk_name
from hsbqr_core.wording.horizons import period_ahead
from hsbqr_core.wording.moves import A_QUARTER_AGO, as_reported, direction, part_meaning, pushes, shown_bars
from hsbqr_core.wording.news import news_move

ASSOCIATIONS = "These are associations in past data, not causes."
_READING = (
    "Red bars add to the risk, and those that point the other way ease it. "
    "Related series share the credit between them. "
    "A change is what a group adds now less what it added before, through its readings and its weight."
)


@dataclass(frozen=True, eq=False)
class Explained:
    sentence: str  # on the move
    level: Split
    change: Split | None = None
    change_name: str = f"Change from {A_QUARTER_AGO}"

    @property
    def splits(self) -> dict[str, Split]:
        """The level and the change, by the name of their totals."""
        level = {risk_name(self.level.sample): self.level}
        return level | ({self.change_name: as_reported(self.change)} if self.change else {})


def needs(briefing: Briefing) -> list[Run | None]:
    both = (briefing.model.runs, briefing.lead.model.runs)
    return [*(run for runs in both for run in (runs.latest, runs.previous)), states_run(briefing)]


def sections(briefing: Briefing) -> list[Section]:
    model = briefing.model
    whose = whose_drivers(briefing)
    assert model.latest
    explained = explain_quarter(briefing.sample, model.latest, model.previous)
    groups = by_group(explained)
    parts = remainder(explained)
    whole = replace(
        groups, title="What makes up the figure", text=(whose, explained.sentence), data=_sheets(explained)
    )
    appendix = [whole, by_series(explained), replace(parts, sheet="Remainder"), states(briefing)]
    return list(filter(None, [None if briefing.kept else _move(briefing.lead), *appendix]))


def _move(briefing: Briefing) -> Section | None:
    """The finding on what moved the figure since a quarter ago. None without an earlier forecast."""
    model = briefing.model
    assert model.latest
    explained = explain_quarter(briefing.sample, model.latest, model.previous)
    if (change := explained.change) is None:
        return None
    bars = split_chart("What moved it", change, "Whole change")
    text = (whose_drivers(briefing), pushes(change), ASSOCIATIONS, filled_sentence(change))
    return Section(explained.sentence, text, charts=[bars], notes=by_group(explained).notes, is_finding=True)


def whose_drivers(briefing: Briefing) -> str:
    """A sentence on whose figure is explained. Empty unless the reported figures follow a house view."""
    return "This is the model's own figure, without the house view." if briefing.house_view else ""


def explain_quarter(sample: Sample, latest: Forecast, previous: Forecast | None) -> Explained:
    """The figure, and its move since the forecast of a quarter ago if there is one."""
    level = split_level(latest, sample)
    name = f"{named_risk(sample)} {period_ahead(sample)}"
    now = in_full(level.total, sample)
    if previous is None:
        return Explained(
            f"{opening(name)} is {now}. These data allow no earlier forecast to compare with.", level
        )
    change = split_change(latest, previous, sample)
    before = amount(level.total - change.total, sample)
    moved = "stays at" if before == amount(level.total, sample) else f"went from {before} to"
    return Explained(f"{direction(sample, latest, previous)}: {name} {moved} {now}.", level, change)


def explain_news(steps: Sequence[Step]) -> Explained:
    """The figure, and its move with the latest month."""
    last = steps[-1]
    assert last.month is not None
    news = last.month.strftime("%B") if last.sample.edge.reach else last.forecast.origin + 1
    return Explained(
        news_move(steps), split_level(last.forecast, last.sample), last.split, f"Change with {news}"
    )


def by_group(explained: Explained) -> Section:
    """The move in words, over the bars of the figure and of its change."""
    level = explained.level
    parts = ", ".join(name.lower() for name in explained.level.remainder)
    meanings = [f"{VOLATILITY}: {part_meaning(VOLATILITY, level)}."] if VOLATILITY in level.others else []
    return Section(
        explained.sentence,
        [f"{pushes(explained.change) if explained.change else ''} {ASSOCIATIONS}".strip()],
        charts=[split_chart(f"{name}, by group", split, name) for name, split in explained.splits.items()],
        notes=[_READING, " ".join([*meanings, f"{REMAINDER}: what no series explains ({parts})."])],
    )


def by_series(explained: Explained, group: str | None = None) -> Section | None:
    """The largest series of one group or of all. None where that would repeat the groups' names."""
    level = explained.level
    if set(level.series.index.map(level.sample.panel.names)) == set(level.groups.index):
        return None
    charts = [series_chart(f"{name}, by series", split, group) for name, split in explained.splits.items()]
    return Section("The series that matter most", charts=charts, notes=[ASSOCIATIONS])


def remainder(explained: Explained) -> Section:
    """The parts of each remainder, which add up to its bar as shown."""
    digits = decimals(explained.level.sample) + 1
    columns = {}
    for name, split in explained.splits.items():
        parts = pd.Series(split.remainder).drop(ROUNDING, errors="ignore").round(digits)
        whole = shown_bars(split)[REMAINDER]
        columns[name] = pd.concat([parts, pd.Series({ROUNDING: round(whole - parts.sum(), digits)})])
    frame = pd.concat(list(columns.values())[::-1], axis=1, keys=list(columns)[::-1])[list(columns)].fillna(0)
    meanings = [opening(part_meaning(name, explained.level)) for name in frame.index]
    frame.loc[REMAINDER] = frame.sum()
    text = frame.map(lambda value: number(value, digits, signed=True))
    frame, text = (
        cells.assign(Meaning=[*meanings, "Their sum"]).rename_axis("Part").reset_index()
        for cells in (frame, text)
    )
    table = Table(f"Its parts ({split_unit(explained.level)})", frame, text, digits=digits)
    return Section("What no series explains: the remainder", tables=[table])


def _sheets(explained: Explained) -> list[Table]:
    digits = decimals(explained.level.sample)
    splits = explained.splits
    groups = pd.DataFrame(
        {name: shown_bars(split) for name, split in splits.items()}, shown_bars(explained.level).index
    )
    groups = pd.concat([groups, groups.sum().to_frame("Total").T]).rename_axis("Group").reset_index()
    series = pd.concat(split.table().assign(total=name) for name, split in splits.items())
    return [
        Table("Drivers by group", groups, digits=digits + 1),
        Table("Drivers", series[["total", *series.columns[:-1]]], digits=digits + 3),
    ]


def states_run(briefing: Briefing) -> Run[list[FittedModel]] | None:
    """The fits that hold the trend and the volatility, where the model has them."""
    has_trend = model_of(briefing.sample.settings).has_trend
    return posteriors_run(briefing.sample, briefing.model.origin) if has_trend else None


def states(briefing: Briefing) -> Section | None:
    """The trend and the volatility as today's fit sees them. None without them, or until they are ready."""
    posteriors = briefing.model.result(states_run(briefing))
    if not posteriors or (by_quarter := posteriors[0].states()) is None:
        return None
    sample = posteriors[0].design.sample
    return Section(
        "The trend and the size of surprises",
        [say(by_quarter, sample) for say in (trend_sentence, volatility_sentence)],
        charts=[draw(by_quarter, sample) for draw in (trend_chart, volatility_chart)],
    )


def trend_sentence(states: pd.DataFrame, sample: Sample) -> str:
    now, usual = (amount(value, sample) for value in (states["trend"].iloc[-1], states["trend"].mean()))
    place = _against_usual(states, "trend")
    return f"The trend is now {now}, {place} its average of {usual} since {states.index[0].year}."


def volatility_sentence(states: pd.DataFrame, sample: Sample) -> str:
    sizes = states["volatility"]
    now, usual = (number(value, decimals(sample)) for value in (sizes.iloc[-1], sizes.mean()))
    place = _against_usual(states, "volatility")
    unit = " points" if sample.target.suffix else ""
    since = states.index[0].year
    return f"A typical surprise is now {now}{unit}, {place} its average of {usual} since {since}."


def _against_usual(states: pd.DataFrame, state: str) -> str:
    """A difference counts only if the average lies outside today's 90% range."""
    last = states.iloc[-1]
    usual = states[state].mean()
    if last[f"{state}_low"] <= usual <= last[f"{state}_high"]:
        return "not clearly different from"
    return "below" if last[state] < usual else "above"
