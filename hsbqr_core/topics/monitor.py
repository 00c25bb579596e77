"""Growth, inflation and unemployment side by side: where each stands, and which stands out."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.year_ahead import Figure, next_four_quarters
from hsbqr_core.charts.monitor import small_fan
from hsbqr_core.check import Check, warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Section, Table, Tile
from hsbqr_core.runs.monitor import monitored_samples, outlooks_of
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.record import verdict_of
from hsbqr_core.topics.year_first import rounding_of
from hsbqr_core.wording.headline import (
    UNUSUAL,
    Rounding,
    decimals,
    distance,
    headline,
    listing,
    measures,
    opening,
    outcome_dates,
    rank_phrase,
    risk_name,
    side,
    target_name,
    tiles,
)
from hsbqr_core.wording.moves import A_QUARTER_AGO
from hsbqr_core.wording.score_tables import BLANK

RANK_MEANING = "The rank is the share of earlier quarters in which the same model saw less risk."
MODEL_ALONE = "These are the model's own figures, without the house view."


def outlooks(briefing: Briefing) -> dict[str, Outlook]:
    """The outlook of each risk. Empty unless the Monitor was asked for."""
    samples = monitored_samples(briefing.sample) if briefing.with_monitor else {}
    return outlooks_of(samples, briefing.data, briefing.get)


def needs(briefing: Briefing) -> list[Run | None]:
    every = [outlook.runs for outlook in outlooks(briefing).values()]
    by_risk = [(runs.latest, runs.previous, runs.paths, runs.benchmarks, runs.backtest) for runs in every]
    # Each risk gets one run before any gets the next.
    return [run for runs in zip(*by_risk, strict=True) for run in runs]


def sections(briefing: Briefing) -> list[Section]:
    if not (by_risk := outlooks(briefing)):
        return []
    table = standings({risk_name(outlook.sample): outlook for outlook in by_risk.values()}, "risk")
    whose = MODEL_ALONE if briefing.house_view else ""
    panels = [panel_tile(outlook) for outlook in by_risk.values()]
    fans = list(filter(None, map(small_fan, by_risk.values())))
    return [
        Section(answer(by_risk), [_year_ahead_sentence(by_risk), whose], panels, fans),
        Section(
            "The risks and their records",
            facts=verdicts(by_risk),
            tables=[replace(_with_year_ahead(table, by_risk), notes=[RANK_MEANING])],
            checks=checks_by_name(by_risk),
            sheet="Monitor",
        ),
    ]


def answer(by_risk: Mapping[str, Outlook]) -> str:
    """The risk that stands highest in its own history or, failing one, the first risk's headline."""
    ranks = {risk: outlook.rank.share for risk, outlook in by_risk.items() if outlook.rank}
    lead = ""
    shown = next((outlook for outlook in by_risk.values() if outlook.latest), None)
    if len(ranks) == len(by_risk) > 1:
        lead = "No risk is unusually high. "
        highest = max(ranks, key=ranks.__getitem__)
        if ranks[highest] >= 1 - UNUSUAL:
            lead = f"{highest.capitalize()} risk stands out. "
            shown = by_risk[highest]
    if shown is None or shown.latest is None:
        return "Fitting the latest forecasts…"
    return lead + headline(shown.sample, shown.origin, shown.latest.distribution)


def panel_tile(outlook: Outlook) -> Tile:
    """The at-risk figure with its date, explained by its rank."""
    tile = _tiles(outlook)[0]
    dates = outcome_dates(outlook.sample, outlook.origin)
    standing = "Too short a record to rank." if outlook.backtest else "Comparing with the past…"
    if outlook.is_provisional:
        standing = "Provisional until its past forecasts are in."
    elif outlook.rank:
        standing = f"Risk is {rank_phrase(outlook.rank)}."
    return replace(tile, label=f"{tile.label}, {dates}", explanation=standing, versus=f"vs {A_QUARTER_AGO}")


def distance_from_median(outlook: Outlook) -> str:
    """As in "3.2 pts below the median of 2.1% annualised". It is the gap between the figures as shown."""
    assert outlook.latest
    sample = outlook.sample
    target = sample.target
    shown = Rounding(decimals(sample), target.suffix)
    gap = shown.in_points(distance(sample, outlook.latest.distribution, shown), signed=False)
    period = f" on the {target.meaning.period}" if target.meaning.period else ""
    unit = " annualised" if target.is_annualised else period
    return f"{gap} {side(sample)} the median of {shown.write(outlook.latest.distribution.median)}{unit}"


def year_ahead_figure(outlook: Outlook) -> Figure | None:
    """The first figure of `hsbqr year-ahead`. None until the fan is ready, or if it stops short of a year."""
    return next_four_quarters(outlook.sample, outlook.paths)


def year_ahead_phrase(outlook: Outlook) -> str:
    """As in "Year ahead: 0.3% at risk, median 2.1%". Empty without that figure."""
    if (figure := year_ahead_figure(outlook)) is None:
        return ""
    gar, median = (_shown(figure, level, outlook) for level in (outlook.sample.settings.level, 0.5))
    return f"Year ahead: {gar} at risk, median {median}"


def _shown(figure: Figure, level: float, outlook: Outlook) -> str:
    return rounding_of(figure, outlook.sample).write(float(figure.distribution.quantile(level)))


def _year_ahead_sentence(by_risk: Mapping[str, Outlook]) -> str:
    """Every risk's figure for the year ahead. Empty if none has one."""
    figures = [
        f"{risk} {_shown(figure, outlook.sample.settings.level, outlook)}"
        for risk, outlook in by_risk.items()
        if (figure := year_ahead_figure(outlook))
    ]
    return f"At risk for the year ahead: {listing(figures)}." if figures else ""


def _with_year_ahead(table: Table, by_risk: Mapping[str, Outlook]) -> Table:
    """The standings, with the distance from the median and the year ahead in their last columns."""
    frame = table.frame.assign(
        distance=(table.frame["gar"] - table.frame["median"]).abs(),
        year_ahead_gar=np.nan,
        year_ahead_median=np.nan,
    )
    heading = "At risk a year ahead"
    text = table.text.assign(**{heading: BLANK})
    for row, outlook in enumerate(by_risk.values()):
        if figure := year_ahead_figure(outlook):
            level = outlook.sample.settings.level
            frame.loc[row, ["year_ahead_gar", "year_ahead_median"]] = figure.distribution.quantile(
                [level, 0.5]
            )
            text.loc[row, heading] = _shown(figure, level, outlook)
    return replace(table, frame=frame, text=text)


def verdicts(by_risk: Mapping[str, Outlook]) -> dict[str, str]:
    """The verdict on each record that is ready, by the name of its risk."""
    return {
        opening(risk): verdict.sentence
        for risk, outlook in by_risk.items()
        if (verdict := verdict_of(outlook))
    }


def checks_by_name(outlooks: Mapping[str, Outlook]) -> list[Check]:
    """Each kind of warning once, after the names of the risks or economies that it concerns."""
    by_kind: dict[tuple[str, str], dict[Check, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, outlook in outlooks.items():
        for check in warnings_among(
            forecast_checks(outlook.latest, outlook.sample) if outlook.latest else ()
        ):
            by_kind[check.code, check.plain][check].append(name)
    merged = []
    for names_by_check in by_kind.values():
        first = next(iter(names_by_check))
        every = dict.fromkeys(name for names in names_by_check.values() for name in names)
        detail = " ".join(
            f"{opening(listing(names))}. {check.detail}" for check, names in names_by_check.items()
        )
        merged.append(replace(first, detail=detail, plain=f"{opening(listing([*every]))}. {first.plain}"))
    return warnings_among(merged)


def standings(outlooks: Mapping[str, Outlook], heading: str) -> Table:
    """One row for each outlook, whose latest forecast is ready."""
    rows = []
    text = []
    for name, outlook in outlooks.items():
        assert outlook.latest
        sample = outlook.sample
        gar, _, chance, median = _tiles(outlook)
        now = measures(sample, outlook.latest.distribution)
        dates = outcome_dates(sample, outlook.origin)
        before = measures(sample, outlook.previous.distribution)["gar"] if outlook.previous else np.nan
        rows.append(
            {
                heading: name,
                "target": f"{target_name(sample)} ({sample.target.unit})",
                "target_date": dates,
                "gar": now["gar"],
                "change": round(now["gar"], decimals(sample)) - round(before, decimals(sample)),
                "median": now["median"],
                "rank": outlook.rank.share if outlook.rank else np.nan,
            }
        )
        rank = f"{outlook.rank.share:.0%}" if outlook.rank else BLANK
        text.append((name, dates, gar.value, gar.change or BLANK, median.value, chance.value, rank))
    headings = [
        heading.capitalize(),
        "For",
        "At risk",
        "Change",
        "Median",
        "Chance past the threshold",
        "Rank",
    ]
    if len(labels := {_tiles(outlook)[2].label for outlook in outlooks.values()}) == 1:
        headings[-2] = labels.pop()
    shown = pd.DataFrame(text, columns=headings)
    return Table(
        f"By {heading}", pd.DataFrame(rows), shown.loc[:, (shown != BLANK).any()], shares=frozenset(["rank"])
    )


def _tiles(outlook: Outlook) -> list[Tile]:
    assert outlook.latest
    before = outlook.previous.distribution if outlook.previous else None
    return tiles(outlook.sample, outlook.latest.distribution, before)
