"""Kept outlooks in words: the list of them, and how they turned out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.kept.outlook import Kept, KeptForecast
from hsbqr_core.kept.record import Judged
from hsbqr_core.wording.headline import chance, listing, number, percent

_TOO_FEW = 20
_OWN = "At risk, model alone"


def kept_on(kept: Kept) -> str:
    return f"{kept.kept_at.day} {kept.kept_at:%B %Y}"


def kept_provenance(kept: Kept) -> str:
    parts = [f"Kept on {kept_on(kept)}", kept.panel.label, kept.labels.seen, kept.labels.model]
    if kept.house_view:
        parts.append("around a house view")
    return " · ".join([*parts, f"hsbqr {kept.release}"])


def figure(value: float, kept: Kept) -> str:
    return "" if np.isnan(value) else number(value, kept.labels.decimals) + kept.labels.suffix


def dates_of(kept: Kept, forecast: KeptForecast) -> str:
    dates = kept.dates(forecast)
    return str(dates[0]) if len(dates) == 1 else f"{dates[0]}–{dates[-1]}"


def risk_heading(kept: Kept) -> str:
    return f"{kept.labels.risk} ({percent(kept.level)})"


def forecasts_table(judged: Judged) -> pd.DataFrame:
    """One kept outlook, as text."""
    kept = judged.kept
    rows = []
    for forecast in kept.own:
        low, high = (figure(value, kept) for value in forecast.distribution.quantile([0.05, 0.95]))
        rows.append(
            {
                "Quarter": dates_of(kept, forecast),
                risk_heading(kept): figure(judged.gar(forecast), kept),
                "Median": figure(forecast.distribution.median, kept),
                "90% range": f"{low} to {high}",
                "Chance below zero": chance(float(forecast.distribution.cdf(0))),
                _OWN: figure(judged.gar(forecast) - forecast.shift, kept),
                "Outcome": _outcome(judged, forecast),
            }
        )
    needless = ["Chance below zero"] if kept.outcome == "level" else []
    if not kept.house_view:
        needless.append(_OWN)
    return pd.DataFrame(rows).drop(columns=needless)


def listing_table(records: Sequence[Judged]) -> pd.DataFrame:
    """Each kept outlook with its first forecast, as text."""
    rows = [
        {
            "Name": kept.name,
            "Kept on": kept.kept_at.date().isoformat(),
            "Target": kept.labels.title,
            "Data": kept.panel.label,
            "Model": f"{kept.labels.model}, house view" if kept.house_view else kept.labels.model,
            "For": dates_of(kept, kept.own[0]),
            "At risk": figure(judged.gar(kept.own[0]), kept),
            "Outcome": _outcome(judged, kept.own[0]),
        }
        for judged in records
        for kept in [judged.kept]
    ]
    return pd.DataFrame(rows)


def _outcome(judged: Judged, forecast: KeptForecast) -> str:
    shown = figure(judged.outcome(forecast), judged.kept)
    return (
        f"{shown}, {_side(judged.kept)} the line" if judged.is_breach(forecast) else shown or "Not yet known"
    )


def _side(kept: Kept) -> str:
    return "above" if kept.level > 0.5 else "below"


def outcome_sentence(judged: Judged) -> str:
    """Empty until one of its quarters is known."""
    kept = judged.kept
    known = judged.known
    if not known:
        return ""
    first = known[0]
    crossed = [dates_of(kept, forecast) for forecast in known[1:] if judged.is_breach(forecast)]
    sentence = (
        f"{dates_of(kept, first)} came in at {figure(judged.outcome(first), kept)}. For that quarter "
        f"'{kept.name}' had a median of {figure(first.distribution.median, kept)} and an at-risk line of "
        f"{figure(judged.gar(first), kept)}, which {'was crossed' if judged.is_breach(first) else 'held'}."
    )
    return sentence + (f" Further ahead, its line was crossed in {listing(crossed)}." if crossed else "")


def record_sentences(records: Sequence[Judged]) -> tuple[str, str]:
    """Of each outlook's first forecast, since the later ones share their surprises."""
    known = [judged for judged in records if judged.kept.own[0] in judged.known]
    if not known:
        return (
            f"{len(records)} outlook{'s are' if len(records) > 1 else ' is'} kept.",
            "No outcome is known yet.",
        )
    crossed = sum(judged.is_breach(judged.kept.own[0]) for judged in known)
    expected = sum(min(judged.kept.level, 1 - judged.kept.level) for judged in known) / len(known)
    quarters = len({judged.kept.origin for judged in known})
    outlooks = "outlooks" if len(known) > 1 else "outlook"
    return (
        f"The at-risk line was crossed in {crossed} of {len(known)} kept {outlooks}.",
        f"That counts the first quarter of each, once it is known, and {expected:.0%} is to be expected."
        + (" So few quarters are no test yet." if quarters < _TOO_FEW else ""),
    )
