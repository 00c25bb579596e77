"""Stress paths: how deep each falls, how rare that is, and how well the model has told such falls."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.analysis.downturns import ONE_IN, QUARTERS, FallRecord, levels
from hsbqr_core.analysis.stress import Downside, Judgement, StressPath, stress_table
from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.charts import blocks
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.check import Check, gravest_first
from hsbqr_core.checks.paths import judging_checks
from hsbqr_core.evaluation.comparison import Standing, compare_losses
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.stress import downside_run, fall_record_run, judgement_run
from hsbqr_core.sources.files.cells import quoted
from hsbqr_core.sources.paths.conventions import COMPOUNDED, MEANINGS, in_words
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import chance, listing, number
from hsbqr_core.wording.paths import first_figures, what_was_taken, where_from

USUAL = f"1-in-{ONE_IN} fall"
FAR_TAIL = (
    "Deep falls are few, so their chance is rough. In ten economies outside the US they came more often than "
    "the model expected."
)
_SHEET = "Stress"
_FEWEST_SCORED = 20  # origins
_STANDINGS = {
    Standing.BETTER: "beat",
    Standing.UNCLEAR: "showed no clear difference from",
    Standing.WORSE: "lost to",
}
_SLIGHT = -0.5  # percent; a smaller fall is not listed among the past downturns
_MOST_NAMED = 6  # downturns in a sentence


def needs(briefing: Briefing) -> list[Run | None]:
    if not briefing.stress:
        return []
    sample, data, now = briefing.sample, briefing.data, briefing.model.origin
    judged = (judgement_run(path, sample, data, now) for path in briefing.stress)
    return [*judged, downside_run(sample, data, now), fall_record_run(sample, data)]


def sections(briefing: Briefing) -> list[Section]:
    results: list[Any] = [briefing.model.result(run) for run in needs(briefing)]
    if not results:
        return []
    *judgements, today, record = results
    findings = [severity(judgement, verdict(record)) for judgement in judgements]
    figures = replace(
        side_by_side(judgements),
        facts={
            judgement.path.name: " ".join([taken(judgement.path), *basis(judgement)]).strip()
            for judgement in judgements
        },
        checks=gravest_first(check for judgement in judgements for check in checks(judgement)),
    )
    usual = replace(through_time(today, record, judgements), is_finding=False)
    return [*findings, usual, figures, *evidence(today, record)]


def severity(judgement: Judgement, record_verdict: Sequence[str] = ()) -> Section:
    """The finding on one path: its fall, the model's chance of that, and history's."""
    path, downside, text = judgement.path, judgement.downside, []
    if later := judgement.later_trough:
        text = [f"After the two years that are judged, the fall reaches {_depth(later[0])} in {later[1]}."]
    if judgement.trough == 0:
        title = f"{path.name}: output does not fall below its level of {downside.origin} within two years."
        text += [f"The model's {USUAL} from there is {_depth(downside.fall())}."]
    else:
        title = f"{path.name}: output falls {_depth(judgement.trough)} by {judgement.trough_quarter}."
        if yardstick := _against_the_worst(judgement):
            title += f" {yardstick}"
        if judgement.multiple:
            text.append(f"The fall is {number(judgement.multiple, 1)} times the model's {USUAL}.")
        opening = (
            "By the model, such a fall is" if judgement.is_bound else "The model's chance of such a fall is"
        )
        text += [f"{opening} {_odds(judgement)}.", _in_history(judgement), *record_verdict]
    return Section(
        title,
        list(filter(None, [*text, taken(path)])),
        charts=[_level_chart(judgement)],
        checks=checks(judgement),
        notes=[*basis(judgement), FAR_TAIL] if judgement.trough and record_verdict else basis(judgement),
        is_finding=True,
        credit=_credit(judgement),
    )


def _against_the_worst(judgement: Judgement) -> str:
    """The worst past fall is the yardstick, since the model's own moves with the start date."""
    downturns = judgement.downside.downturns
    worst = next((downturn for downturn in downturns if not downturn.is_pandemic), None)
    if worst is None or worst.trough > _SLIGHT:
        return ""
    aside = " outside 2020" if worst is not downturns[0] else ""
    times = number(judgement.trough / worst.trough, 1)
    return f"That is {times} times the worst past fall{aside}, {_depth(worst.trough)} in {worst.name}."


def _credit(judgement: Judgement) -> str:
    """The file's scenario, economy and series, and the publishers of the data that judge it."""
    reading, data = judgement.path.reading, judgement.downside.sample.panel.credit
    if reading is None or not reading.file:
        return data
    series = f"series {quoted(reading.series)}" if reading.series else "series not named"
    return f"Scenario {quoted(reading.scenario)}, {reading.economy or 'economy not named'}, {series}. {data}"


def taken(path: StressPath) -> str:
    """The sentence beside the answer on which series was taken, and in which units. Empty for a design."""
    reading = path.reading
    return what_was_taken(reading, in_words(reading.rates, reading.figures), "The path") if reading else ""


def read_back(judgement: Judgement) -> Table | None:
    """The path's first figures in every convention, under its own dates. None for a design."""
    path, downside = judgement.path, judgement.downside
    if path.reading is None:
        return None
    origin = path.start - 1 if path.start else downside.origin
    past = downside.past
    if origin > downside.origin or path.is_chained_to_latest:
        past = past.set_axis(past.index + (origin.ordinal - downside.origin.ordinal))
    table = first_figures(path.reading.figures, origin, past, path.changes)
    return replace(table, title=f"How '{path.name}' was read")


def basis(judgement: Judgement) -> list[str]:
    """Where the path comes from, and what it was judged by."""
    path, sample, origin = judgement.path, judgement.downside.sample, judgement.downside.origin
    if month := sample.settings.as_of:
        known = f"the data as they were published in {month.strftime('%B %Y')}"
    elif origin < sample.quarters[-1]:
        known = "today's revised data up to then, and not the data as they were published"
    else:
        known = "the latest data"
    judged = f"It is judged from {origin}, by {known}."
    if path.start is not None and path.start != origin + 1:
        judged = f"It starts in {path.start}, and is taken as if it began in {origin + 1}. {judged}"
    designed = f"The average of the model's paths from {origin} that fall about that far."
    return [where_from(path.reading) if path.reading else designed, judged]


def usual_fall(downside: Downside) -> str:
    """The answer while there is no path to judge."""
    fall, when = downside.fall(), f"within two years of {downside.origin}"
    if fall == 0:
        return f"There is less than a 1-in-{ONE_IN} chance that output falls at all {when}."
    return f"There is a 1-in-{ONE_IN} chance that output falls {_depth(fall)} or more {when}."


def checks(judgement: Judgement) -> list[Check]:
    """The doubts about the path, and about the data that judge it."""
    return gravest_first([*judgement.path.checks, *judging_checks(judgement.downside.sample)])


def verdict(record: FallRecord) -> list[str]:
    """How the model's 1-in-20 fall has done against that of history alone, the upshot first."""
    if len(record.scored) < _FEWEST_SCORED or not np.isfinite(record.relative_score):
        return ["The data are too short to test the model on such falls."]
    how = _STANDINGS[compare_losses(record.losses(record.model), record.losses(record.history), QUARTERS)]
    passed = record.breaches(record.model)[1 / ONE_IN]
    doubt = ""
    if passed > 1.5 / ONE_IN:
        doubt = ", but underrated them" if how == "beat" else ", and underrated them"
    often = f"was passed {passed:.0%} of the time" if passed else "was never passed"
    return [
        f"On past falls, the model {how} history alone{doubt}.",
        f"Since {record.scored[0].year}, its {USUAL} {often}.",
    ]


def through_time(today: Downside, record: FallRecord, judgements: Sequence[Judgement]) -> Section:
    """The 1-in-20 fall from each past quarter, and whether it is deeper than a year ago."""
    falls = record.model[1 / ONE_IN].loc[: today.origin].copy()
    falls[today.origin] = today.fall()  # of a longer fit than the backtest's, and quoted elsewhere
    now, before = round(falls.iloc[-1], 1), round(falls.get(falls.index[-1] - YEAR, np.nan), 1)
    title, text = f"The model's {USUAL} is {_depth(now)} from {falls.index[-1]}.", []
    if np.isfinite(before):
        title = (
            f"{title[:-1]}, {'as it was' if now == before else f'against {_depth(before)}'} a year before."
        )
        way = (
            "about as harsh as"
            if abs(now - before) < 0.25
            else "harsher than"
            if now < before
            else "milder than"
        )
        text = [f"To be as rare, this year's scenario would be {way} last year's."]
    text.append("Risk looks lowest in calm years, so a scenario that follows this line is mildest in a boom.")
    actual = record.actual.loc[: falls.index[-1] - QUARTERS].dropna()
    falling = [judgement for judgement in judgements if judgement.trough < 0]
    troughs = pd.Series(
        [judgement.trough for judgement in falling], [judgement.downside.origin for judgement in falling]
    )
    clear = actual[actual.index.isin(record.scored)]
    limits = blocks.calm_range(falls, clear, always=troughs)
    series = [
        blocks.line("The fall that followed", actual, GREY, size=1.6),
        blocks.line(USUAL, falls, model_colour(today.sample.settings.prior), size=2.4),
        *blocks.off_scale_marks(actual, limits, lambda value: number(value, 1)),
        *(
            blocks.dots(
                blocks.shortened(judgement.path.name, 30), troughs.iloc[[at]], RISK, size=11, symbol=symbol
            )
            for (at, judgement), symbol in zip(enumerate(falling), cycle(("circle", "diamond", "square")))
        ),
    ]
    chart = blocks.timeline(
        f"The {USUAL} through time",
        series,
        Axis("Deepest fall in two years (%)", limits),
        blocks.by_quarter(pd.DataFrame({f"one_in_{ONE_IN}_fall": falls, "actual": actual}), "origin"),
        "Each point looks two years ahead. Past points rest on quicker fits to revised data, so they may "
        "differ a little from the figures beside a scenario.",
        blocks.known_recessions(today.sample),
    )
    return Section(title, text, charts=[chart], is_finding=True)


def side_by_side(judgements: Sequence[Judgement]) -> Section:
    """The figures of all the paths and, for the workbook, their quarters."""
    frames = {judgement.path.name: path_table(judgement).frame for judgement in judgements}
    by_quarter = pd.concat(frames, names=["scenario"]).reset_index(level=0).reset_index(drop=True)
    data = [Table("Stress paths", by_quarter, by_quarter)]
    return Section("How severe the stress paths are", tables=[summary(judgements)], sheet=_SHEET, data=data)


def evidence(today: Downside, record: FallRecord) -> list[Section]:
    """The past downturns, and the backtest."""
    return [
        Section("The deepest falls of the past", tables=[past_table(today)], sheet=_SHEET),
        Section("The model's record on deepest falls", tables=[record_table(record)], sheet=_SHEET),
    ]


def summary(judgements: Sequence[Judgement]) -> Table:
    """A row for each path. Its numbers are the command's CSV."""
    text = pd.DataFrame(
        {
            "Scenario": judgement.path.name,
            "From": str(judgement.downside.origin),
            "Deepest fall": _depth(judgement.trough) if judgement.trough else "None",
            "By": str(judgement.trough_quarter or ""),
            USUAL: _depth(judgement.downside.fall()),
            "Model's chance": _odds(judgement) if judgement.trough else "",
            "In history": _share(judgement.past_share()) if judgement.trough else "",
            "Without 2020": _share(judgement.past_share(with_2020=False)) if judgement.trough else "",
        }
        for judgement in judgements
    )
    note = (
        "A fall is the lowest level within two years, against the starting one. In history is the share of "
        "earlier quarters that were followed by a fall at least as deep."
    )
    shares = frozenset({"chance", "past_share", "past_share_without_2020"})
    return Table("Stress paths side by side", stress_table(list(judgements)), text, [note], shares=shares)


def path_table(judgement: Judgement) -> Table:
    """The path by quarter: compounded annual rates, and the level in percent above the starting one."""
    changes = judgement.path.changes
    quarters = blocks.labels(pd.period_range(judgement.downside.origin + 1, periods=len(changes)))
    growth = MEANINGS[COMPOUNDED].from_logs(changes)
    frame = pd.DataFrame({"quarter": quarters, "growth": growth, "level": levels(changes)})
    text = frame.round(1).set_axis(
        ["Quarter", "Growth (%, annual rate)", "Level against the start (%)"], axis=1
    )
    return Table(f"{judgement.path.name}, by quarter", frame, text, digits=1)


def past_table(downside: Downside) -> Table:
    """The deepest downturns up to the origin."""
    deep = [
        downturn for downturn in downside.downturns[:QUARTERS] if downturn.trough < _SLIGHT
    ] or downside.downturns[:1]
    rows = [(downturn.name, str(downturn.peak), str(downturn.low), downturn.trough) for downturn in deep]
    frame = pd.DataFrame(rows, columns=["downturn", "origin", "trough_quarter", "trough"])
    text = frame.assign(trough=frame["trough"].map(_depth)).set_axis(
        ["Downturn", "From", "To", "Fall"], axis=1
    )
    return Table(
        f"Deepest falls within two years, {downside.past.index[0]} to {downside.origin}", frame, text
    )


def record_table(record: FallRecord) -> Table:
    """How often each line was passed, by the model and by history alone."""
    both = {"Model": record.model, "History alone": record.history}
    frame = pd.DataFrame({name: record.breaches(quantiles) for name, quantiles in both.items()}).T
    frame.columns = [f"1-in-{1 / level:.0f} fall passed" for level in frame.columns]
    text, shares = frame.map(_share), frozenset(frame.columns)
    frame["Tail score"] = [pd.Series(record.losses(quantiles)).mean() for quantiles in both.values()]
    text["Tail score"] = frame["Tail score"].map("{:.3f}".format)
    note = (
        f"{len(record.scored)} starting quarters, without those whose two years touch 2020. They overlap, so "
        "one downturn counts several times. History alone takes the quantiles of the falls that were "
        "complete by then. The tail score is the check loss at 5%, and lower is better."
    )
    frame, text = (table.rename_axis("Forecast").reset_index() for table in (frame, text.replace("nan", "")))
    return Table("Backtest of the deepest fall", frame, text, [note, FAR_TAIL], shares=shares)


def _level_chart(judgement: Judgement) -> Chart:
    downside, changes = (
        judgement.downside,
        judgement.path.changes[: None if judgement.later_trough else QUARTERS],
    )
    origin, logs = downside.origin, downside.past.iloc[-YEAR - 1 :].fillna(0).cumsum()
    past = 100 * np.exp(logs - logs.iloc[-1])
    path = pd.Series(100 + np.append(0, levels(changes)), pd.period_range(origin, periods=len(changes) + 1))
    ahead = np.quantile(levels(downside.changes), blocks.FAN_LEVELS, axis=0).T
    quarters = pd.period_range(origin, periods=QUARTERS + 1)
    fan = pd.DataFrame(100 + np.insert(ahead, 0, 0, axis=0), quarters, list(blocks.FAN_LEVELS))
    usual = pd.Series(100 + downside.fall(), quarters)
    series = [
        *blocks.fan_bands(fan, model_colour(downside.sample.settings.prior)),
        blocks.line("Outcome", past, size=1.8, in_legend=False),
        blocks.line(USUAL, usual, GREY, dash="dash", size=1.6),
        blocks.line("Scenario", path, RISK, size=3),
    ]
    if judgement.trough_quarter is not None:
        label = {0: (f"{number(judgement.trough, 1)}%", "below")}
        series.append(
            blocks.dots("Deepest fall", path[[judgement.trough_quarter]], RISK, labels=label, in_legend=False)
        )
    numbers = pd.concat({"outcome": past, "scenario": path}, axis=1).join(fan.add_prefix("q"), how="outer")
    return blocks.timeline(
        f"{judgement.path.name}: the level of output",
        series,
        Axis(f"Level ({origin} = 100)", blocks.padded([*past, *path, *usual, *fan.to_numpy().ravel()], 0.1)),
        blocks.by_quarter(numbers),
        f"{blocks.BANDS} They are the model's own, from {origin}.",
        ticks=5,
    )


def _in_history(judgement: Judgement) -> str:
    downside, share = judgement.downside, judgement.past_share()
    if downside.falls.empty:
        return ""
    since, precedents = f"Since {downside.falls.index[0].year}", judgement.precedents
    if not share:
        return f"{since}, none was as deep."
    names = [downturn.name for downturn in precedents]
    if len(names) > _MOST_NAMED + 1:
        names[:-_MOST_NAMED] = [f"{len(names) - _MOST_NAMED} earlier downturns"]
    sentence = f"{since}, such a fall came after {_share(share)} of quarters ({listing(names)})."
    if not downside.falls["has_2020"].any():
        return sentence
    without = judgement.past_share(with_2020=False)
    return f"{sentence} Without 2020, {f'it is {_share(without)}' if without else 'none'}."


def _odds(judgement: Judgement) -> str:
    if judgement.is_bound:
        return f"rarer than 1 in {judgement.downside.rarest}"
    return chance(judgement.chance) if judgement.chance > 0.2 else f"1 in {1 / judgement.chance:.0f}"


def _depth(trough: float) -> str:
    return f"{number(abs(trough), 2 if 0 < abs(trough) < 0.05 else 1)}%"


def _share(share: float) -> str:
    return "" if np.isnan(share) else chance(share) if share else "0%"
