"""The Monitor in words: where each risk stands, and which stands out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.headline import (
    UNUSUAL,
    Tile,
    headline,
    listing,
    measures,
    opening,
    outcome_dates,
    risk_name,
    target_name,
)
from hsbqr_core.wording.moves import A_QUARTER_AGO
from hsbqr_core.wording.outlook import outlook_tiles, outlook_warnings, rank_sentence, timing

RANK_MEANING = "The rank is the share of earlier quarters in which the same model saw less risk."


def panel_tile(outlook: Outlook) -> Tile:
    """The at-risk figure with its date, explained by its rank."""
    tile, dates = outlook_tiles(outlook)[0], outcome_dates(outlook.sample, outlook.origin)
    unranked = "Too short a record to rank." if outlook.backtest else "Comparing with the past…"
    if outlook.is_provisional:
        unranked = "Provisional until its past forecasts are in."
    return replace(tile, label=f"{tile.label}, {dates}", explanation=rank_sentence(outlook) or unranked)


def monitor_answer(outlooks: Sequence[Outlook]) -> str:
    """The risk that stands highest in its own history or, failing one, the first risk's headline."""
    ranks = [(each.rank.share, each) for each in outlooks if each.rank]
    share, first = max(ranks, key=lambda pair: pair[0], default=(0, None))
    lead, shown = "", next((each for each in outlooks if each.latest), None)
    if first and len(ranks) == len(outlooks) > 1:
        lead = "No risk is unusually high. "
        if share >= 1 - UNUSUAL:
            lead, shown = f"{(first.sample.target.risk or 'growth').capitalize()} risk stands out. ", first
    if shown is None or shown.latest is None:
        return "Fitting the latest forecasts…"
    return lead + headline(shown.sample, shown.origin, shown.latest.distribution)


def warnings_by_name(outlooks: Mapping[str, Outlook]) -> list[str]:
    """Each warning once, after the names of the risks or economies that it concerns."""
    names = defaultdict(list)
    for name, outlook in outlooks.items():
        for line in outlook_warnings(outlook) if outlook.latest else ():
            names[line].append(name)
    return [f"{opening(listing(each))}. {line}" for line, each in names.items()]


def monitor_context(outlooks: Sequence[Outlook], economies: int) -> str:
    below = f"{economies} economies are ranked below." if economies > 1 else ""
    when = timing(outlooks[0]) if outlooks else ""
    return " ".join(filter(None, [when, f"Changes are vs {A_QUARTER_AGO}.", below]))


def by_risk(outlooks: Mapping[str, Outlook]) -> dict[str, Outlook]:
    """Those that are ready, the worst at-risk figure first."""

    def badness(outlook: Outlook) -> float:
        assert outlook.latest
        return at_risk(outlook.latest, outlook.sample) * (1 if outlook.sample.settings.is_upper else -1)

    ready = {name: each for name, each in outlooks.items() if each.latest}
    return dict(sorted(ready.items(), key=lambda item: -badness(item[1])))


def economies_answer(ranked: Mapping[str, Outlook], count: int) -> str:
    """For the result of `by_risk`, out of `count` economies."""
    if len(ranked) < max(count, 2):
        return f"Forecasts are ready for {len(ranked)} of {count} economies."
    worst, *_, best = (f"{name} ({outlook_tiles(each)[0].value})" for name, each in ranked.items())
    sample = next(iter(ranked.values())).sample
    return f"{risk_name(sample)} ({sample.target.unit}) is worst for {worst} and mildest for {best}."


def standings(outlooks: Mapping[str, Outlook], heading: str) -> pd.DataFrame:
    """The numbers of outlooks that are ready, one to a row."""
    rows = []
    for name, each in outlooks.items():
        assert each.latest
        now = measures(each.sample, each.latest.distribution)
        before = measures(each.sample, each.previous.distribution)["gar"] if each.previous else np.nan
        rows.append(
            {
                heading: name,
                "target": f"{target_name(each.sample)} ({each.sample.target.unit})",
                "target_date": outcome_dates(each.sample, each.origin),
                "gar": now["gar"],
                "change": now["gar"] - before,
                "median": now["median"],
                "rank": each.rank.share if each.rank else np.nan,
            }
        )
    return pd.DataFrame(rows)
