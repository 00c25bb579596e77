"""Kept outlooks: keeping one, what each said, and how it turned out. `since` compares one with today's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.charts import blocks
from hsbqr_core.charts.fans import opened
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.check import warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.keeping import forecasts_to_keep, kept_outlook
from hsbqr_core.kept.outlook import Kept, KeptForecast, Labels
from hsbqr_core.kept.record import Judged, record_table
from hsbqr_core.report.chart import RISK, Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.outlook import Get, as_one_run
from hsbqr_core.topics import house_view
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import (
    chance,
    decimals,
    headline,
    listing,
    number,
    percent,
    plain_unit,
    risk_name,
)
from hsbqr_core.wording.news import seen

_TOO_FEW = 20  # quarters, for a count of breaches to be a test
_HISTORY = 12  # quarters before the fan
_MODEL_ALONE = "At risk, model alone"


def keeping_run(name: str, briefing: Briefing) -> Run[Kept]:
    """The outlook as it is reported, house view and all, for `store.save`."""
    if briefing.scenario and briefing.leads_with_scenario:
        raise InputError("A scenario is not kept as an outlook. Leave out the scenario (--scenario).")
    sample = briefing.sample
    origin = briefing.model.origin
    forecasts = forecasts_to_keep(sample, briefing.data, origin, briefing.house_view)

    def finish(get: Get) -> Kept:
        labels = _labels(replace(briefing, get=get))
        return kept_outlook(name, sample, origin, labels, get(forecasts) or [], briefing.house_view)

    return as_one_run(f"Forecasts from {origin} to keep", lambda get: get(forecasts), finish)


def record_section(records: Sequence[Judged]) -> Section:
    """The list of outlooks. Only first forecasts are counted, since later ones share their surprises."""
    tables = [Table("What was said", record_table(records), pd.DataFrame(map(_list_row, records)))]
    known = [record for record in records if record.kept.own[0] in record.known]
    if not known:
        title = f"{len(records)} outlooks are kept." if len(records) > 1 else "1 outlook is kept."
        return Section(title, ["No outcome is known yet."], tables=tables)
    crossed = sum(record.is_breach(record.kept.own[0]) for record in known)
    expected = np.mean([min(record.kept.level, 1 - record.kept.level) for record in known])
    outlooks = "outlooks" if len(known) > 1 else "outlook"
    title = f"The at-risk line was crossed in {crossed} of {len(known)} kept {outlooks}."
    text = f"That counts the first quarter of each, once it is known, and {expected:.0%} is to be expected."
    if len({record.kept.origin for record in known}) < _TOO_FEW:
        text += " So few quarters are no test yet."
    return Section(title, [text], tables=tables)


def outlook_section(judged: Judged) -> Section:
    """One outlook as it was kept, with the outcomes that have come in since."""
    kept = judged.kept
    title = f"Its forecasts ({kept.labels.unit})"
    table = Table(title, judged.table(), _forecasts_table(judged), [kept_provenance(kept)])
    source = [f"The outcomes are those in {judged.source}."] if judged.known else []
    return Section(
        f"{kept.name}: {kept.labels.headline}",
        [outcome_sentence(judged)],
        charts=[_fan(judged)],
        tables=[table],
        checks=kept.labels.checks,
        notes=[*kept.labels.basis, *source],
    )


def kept_provenance(kept: Kept) -> str:
    kept_on = f"Kept on {kept.kept_at.day} {kept.kept_at:%B %Y}"
    parts = [kept_on, kept.panel.label, kept.labels.seen, kept.labels.model]
    if kept.house_view:
        parts.append("around a house view")
    return " · ".join([*parts, f"hsbqr {kept.release}"])


def outcome_sentence(judged: Judged) -> str:
    """How the outlook fared. It is empty until one of its quarters is known."""
    if not judged.known:
        return ""
    kept = judged.kept
    first, *later = judged.known
    sentence = (
        f"{_dates(kept, first)} came in at {_figure(judged.outcome(first), kept)}. For that quarter "
        f"'{kept.name}' had a median of {_figure(first.distribution.median, kept)} and an at-risk line of "
        f"{_figure(judged.gar(first), kept)}, which {'was crossed' if judged.is_breach(first) else 'held'}."
    )
    if crossed := [_dates(kept, forecast) for forecast in later if judged.is_breach(forecast)]:
        sentence += f" Further ahead, its line was crossed in {listing(crossed)}."
    return sentence


def kept_quantiles(kept: Kept) -> pd.DataFrame:
    """The quantiles of the kept fan, by quarter."""
    dates = pd.PeriodIndex([kept.origin + forecast.horizon for forecast in kept.quarters])
    return blocks.fan_quantiles([forecast.distribution for forecast in kept.quarters], dates, kept.level)


def _labels(briefing: Briefing) -> Labels:
    sample = briefing.sample
    latest = briefing.outlook.latest
    model_alone = briefing.model.latest
    assert latest and model_alone
    return Labels(
        headline=headline(sample, latest.origin, latest.distribution),
        title=sample.target.title,
        risk=risk_name(sample),
        model=MODEL_NAMES[sample.settings.prior],
        seen=seen(sample, latest.origin),
        unit=sample.target.unit,
        suffix=sample.target.suffix,
        decimals=decimals(sample),
        checks=tuple(warnings_among([*forecast_checks(model_alone, sample), *house_view.checks(briefing)])),
        basis=tuple(house_view.basis(briefing)),
    )


def _fan(judged: Judged) -> Chart:
    kept = judged.kept
    past = kept.history.iloc[-_HISTORY:]
    quantiles = kept_quantiles(kept)
    later = judged.outcomes.reindex(quantiles.index).dropna()
    shown = pd.concat([past, later]) if len(later) else past
    limits = blocks.calm_range(shown, always=quantiles, zero=kept.outcome != "level")
    colour = model_colour(kept.flags.get("prior", Settings.prior))
    series = [
        *blocks.fan_bands(opened(quantiles, past), colour, in_legend=False),
        blocks.line("Known then", past, size=1.8),
        blocks.dots(_risk_heading(kept), quantiles[kept.level], RISK),
        *([blocks.dots("Outcome since", later, size=10, symbol="diamond")] if len(later) else []),
        *blocks.off_scale_marks(shown, limits, lambda value: _figure(value, kept)),
    ]
    title = f"{kept.labels.title}: forecast from {kept.origin}"
    y = Axis(plain_unit(kept.labels.unit), limits)
    return blocks.timeline(title, series, y, judged.table(), blocks.BANDS, height=320)


def _forecasts_table(judged: Judged) -> pd.DataFrame:
    kept = judged.kept
    rows = []
    for forecast in kept.own:
        low, high = (_figure(value, kept) for value in forecast.distribution.quantile([0.05, 0.95]))
        rows.append(
            {
                "Quarter": _dates(kept, forecast),
                _risk_heading(kept): _figure(judged.gar(forecast), kept),
                "Median": _figure(forecast.distribution.median, kept),
                "90% range": f"{low} to {high}",
                "Chance below zero": chance(float(forecast.distribution.cdf(0))),
                _MODEL_ALONE: _figure(judged.gar(forecast) - forecast.shift, kept),
                "Outcome": _outcome(judged, forecast),
            }
        )
    needless = ["Chance below zero"] if kept.outcome == "level" else []
    if not kept.house_view:
        needless.append(_MODEL_ALONE)
    return pd.DataFrame(rows).drop(columns=needless)


def _list_row(judged: Judged) -> dict[str, str]:
    kept = judged.kept
    first = kept.own[0]
    return {
        "Name": kept.name,
        "Kept on": kept.kept_at.date().isoformat(),
        "Target": kept.labels.title,
        "Data": kept.panel.label,
        "Model": f"{kept.labels.model}, house view" if kept.house_view else kept.labels.model,
        "For": _dates(kept, first),
        "At risk": _figure(judged.gar(first), kept),
        "Outcome": _outcome(judged, first),
    }


def _outcome(judged: Judged, forecast: KeptForecast) -> str:
    shown = _figure(judged.outcome(forecast), judged.kept)
    if judged.is_breach(forecast):
        return f"{shown}, {'above' if judged.kept.level > 0.5 else 'below'} the line"
    return shown or "Not yet known"


def _figure(value: float, kept: Kept) -> str:
    return "" if np.isnan(value) else number(value, kept.labels.decimals) + kept.labels.suffix


def _dates(kept: Kept, forecast: KeptForecast) -> str:
    dates = kept.dates(forecast)
    return str(dates[0]) if len(dates) == 1 else f"{dates[0]}–{dates[-1]}"


def _risk_heading(kept: Kept) -> str:
    return f"{kept.labels.risk} ({percent(kept.level)})"
