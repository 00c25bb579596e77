"""The priors side by side: their forecasts, their records, and how each shrinks."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import pandas as pd

from hsbqr_core.analysis.drivers import slopes_at_level
from hsbqr_core.charts.blocks import UNLISTED, dots, known_recessions, model_line, timeline
from hsbqr_core.charts.densities import models_density
from hsbqr_core.charts.fans import comparison_fans
from hsbqr_core.charts.records import model_lines, numbers_by_model, quantile_paths
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.checks import forecast_checks
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.comparison import Standing, compare_losses, compare_tails
from hsbqr_core.evaluation.records import WITHOUT_2020, Period, Record, align, cumulative_differences
from hsbqr_core.forecasting.models.registry import BLEND, MODEL_NAMES, PRIORS
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Axis, Chart
from hsbqr_core.report.section import Section
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.sampling.shrinkage import shrinkage_density
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.topics.scoring import tables_of
from hsbqr_core.wording.headline import (
    listing,
    named_target,
    outcome_dates,
    percent,
    risk_name,
    spread_of_views,
)
from hsbqr_core.wording.notes import BLEND_OR_COMBINED
from hsbqr_core.wording.verdict import misjudged, scope

USUAL = (*PRIORS, BLEND.key)
SCORE_NAMES = {"quantile_score": "Tail score", "crps": "CRPS", "log_score": "Log score"}
_FANS = "The fans share their axes. Bands hold 50%, 70% and 90%, and red dots are breaches."
_SHEET = "Priors"


def outlooks(briefing: Briefing, models: Sequence[str] = USUAL) -> dict[str, Outlook]:
    """Each model's own results on the briefing's data."""
    return {
        model: Outlook(briefing.sample.replace(prior=model), briefing.data, briefing.get, briefing.origin)
        for model in models
    }


def needs(briefing: Briefing, models: Sequence[str] = USUAL) -> list[Run | None]:
    """Every forecast before any backtest."""
    by_model = outlooks(briefing, models).values()
    return [
        *(outlook.first_runs.latest for outlook in by_model),
        *(outlook.runs.latest for outlook in by_model),
        *(outlook.runs.backtest for outlook in by_model),
    ]


def sections(
    briefing: Briefing,
    models: Sequence[str] = USUAL,
    period: Period = WITHOUT_2020,
    score: str = "quantile_score",
) -> list[Section]:
    """From the results that are ready. The first is the answer, and there is none without a forecast."""
    sample = briefing.sample
    by_model = outlooks(briefing, models)
    latest = {model: forecast for model, outlook in by_model.items() if (forecast := outlook.latest)}
    if not latest:
        return []
    backtests = tuple(backtest for outlook in by_model.values() if (backtest := outlook.backtest))
    advice = "Scoring their records, to say which to use…" if len(models) > 1 else ""
    scores = []
    try:
        records = align(backtests, period)
    except InputError as error:
        advice = "There is no record to choose a model by."
        scores = [Section("No scores", [str(error)])]
    else:
        scores = _score_sections(records, period, score) if records else []
        if len(records) == len(models) > 1:
            advice = which_to_use(records)
    provisional = PROVISIONAL if any(outlook.is_provisional for outlook in by_model.values()) else ""
    title, *text = filter(None, [advice, spread_of_views(sample, latest), provisional])
    shown = latest.get(sample.settings.prior) or next(iter(latest.values()))
    curves = {model: forecast.distribution for model, forecast in latest.items()}
    charts = [
        models_density(f"Forecasts for {outcome_dates(sample, shown.origin)}", sample, curves, height=360)
    ]
    past = []
    if backtests:
        paths, *fans = _past_charts(backtests)
        charts.append(paths)
        past = [Section("Each model's past forecasts", charts=fans, notes=[_FANS, BLEND_OR_COMBINED])]
    answer = Section(title, text, charts=charts, checks=forecast_checks(shown, sample), sheet=_SHEET)
    shrinkage = []
    if priors := {model: forecast for model, forecast in latest.items() if model in PRIORS}:
        charts = [shrinkage_factors(list(priors)), coefficient_sizes(priors, sample)]
        shrinkage = [Section("How the priors differ", charts=charts)]
    return [answer, *past, *shrinkage, *scores]


def in_table_order(briefing: Briefing, models: Sequence[str], period: Period) -> list[str]:
    """The models with the `tail_leader` first once it is known, so that a command tests against it too."""
    backtests = [
        backtest for outlook in outlooks(briefing, models).values() if (backtest := outlook.backtest)
    ]
    try:
        leader = tail_leader(align(backtests, period)).model if backtests else None
    except InputError:
        leader = None
    return sorted(models, key=lambda model: model != leader)


def tail_leader(records: Sequence[Record]) -> Record:
    """The lowest tail score among those that did not understate the risk, or else among all."""
    return min(_sound(records) or records, key=lambda record: record.quantile_score.mean())


def which_to_use(records: Sequence[Record]) -> str:
    """Advice on two or more models. Each test in it is against the `tail_leader`, as in the table."""
    leader = tail_leader(records)
    subject = named_target(leader.sample)
    sound = _sound(records)
    if not sound:
        return f"Use any of these for {subject} with care: all may have understated the risk."
    level = [record for record in sound if compare_tails(record, leader) == Standing.UNCLEAR]
    overall = min(level, key=lambda record: record.crps.mean())
    if compare_losses(overall.crps, leader.crps, leader.overlap) == Standing.BETTER:
        return (
            f"Use {overall.name} for {subject}: it shows no clear difference from {leader.name} in the tail, "
            "and is clearly better overall."
        )
    if len(level) == len(records):
        return f"The models tie for {subject}: there is no clear difference in the tail."
    faults = []
    if len(level) < len(sound):
        faults.append("did clearly worse in the tail")
    if len(sound) < len(records):
        faults.append("may have understated the risk")
    others = [record.name for record in records if record not in level]
    who = others[0] if len(others) == 1 else "the others"
    names = listing([record.name for record in level], "or")
    return f"Use {names} for {subject}: {who} {listing(faults, 'or')}."


def _sound(records: Sequence[Record]) -> list[Record]:
    return [
        record for record in records if not (misjudged(record) and record.breach.mean() > record.tail_chance)
    ]


def _score_sections(records: Sequence[Record], period: Period, score: str) -> list[Section]:
    leader = tail_leader(records)
    ordered = [leader, *(record for record in records if record is not leader)]
    among = " among those that were not breached too often" if 0 < len(_sound(records)) < len(records) else ""
    against = f"The tests are against {leader.name}, whose tail score is the lowest{among}."
    text = (scope(leader, period), against if records[1:] else "")
    tables = Section("The models' scores", text, tables=tables_of(ordered)[:3], sheet=_SHEET)
    if len(records) == 1:
        return [tables]
    chart = cumulative_scores(ordered, score)
    return [tables, Section(chart.title, charts=[chart])]


@lru_cache(maxsize=4)  # they are slow to build, and a page asks again as each result arrives
def _past_charts(backtests: tuple[Backtest, ...]) -> list[Chart]:
    """Every model's figure at risk in one chart, and then each model's fan."""
    sample = backtests[0].sample
    level = sample.settings.level
    title = f"{risk_name(sample)} ({percent(level)}) through time"
    return [quantile_paths(title, backtests, level), *comparison_fans(backtests)]


def cumulative_scores(records: Sequence[Record], score: str) -> Chart:
    """The running sum of each model's score less the first's."""
    lines = cumulative_differences(records, score)
    first = records[0]
    caption = (
        f"A line rises in quarters when {first.name} scored better than that model, "
        "and falls when it scored worse."
    )
    y = Axis(f"{SCORE_NAMES[score]} lost to {first.name}")
    recessions = known_recessions(first.sample)
    return timeline(
        "When the differences arose", model_lines(lines), y, numbers_by_model(lines), caption, recessions
    )


def shrinkage_factors(priors: Sequence[str]) -> Chart:
    """Each prior's density of the share by which it shrinks a coefficient."""
    table = pd.DataFrame({prior: shrinkage_density(prior) for prior in priors})
    series = [model_line(prior, density) for prior, density in table.items()]
    numbers = table.rename(columns=MODEL_NAMES)
    x = Axis("Shrinkage factor: 0 keeps a coefficient, 1 removes it")
    y = Axis("Density", (0, 1.05 * table.max(axis=None)))
    caption = (
        "What each prior expects before seeing data, at a global scale of 1. The horseshoe's U, "
        "which gives it its name, says that a predictor is either kept whole or removed."
    )
    return Chart("How each prior shrinks", series, x, y, numbers.reset_index(), caption)


def coefficient_sizes(forecasts: Mapping[str, Forecast], sample: Sample) -> Chart:
    """Each fit's slopes at the at-risk level, from the largest to the smallest."""
    table = pd.DataFrame({prior: slopes_at_level(forecast, sample) for prior, forecast in forecasts.items()})
    series = []
    for prior, values in table.items():
        sizes = values.abs().sort_values(ascending=False).set_axis(range(1, len(table) + 1))
        series += [
            model_line(prior, sizes, 1.8),
            dots(MODEL_NAMES[prior], sizes, model_colour(prior), size=4, **UNLISTED),
        ]
    marks = {float(rank): str(rank) for rank in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)}
    x = Axis("Predictors, from largest coefficient to smallest", is_log=True, marks=marks)
    y = Axis("Size per standard deviation", (0, 1.05 * table.abs().max(axis=None)))
    numbers = table.rename(columns=MODEL_NAMES).rename_axis("code").reset_index()
    caption = "Posterior means in the latest fit, without their signs. A steep line leans on few predictors."
    return Chart(
        f"Fitted coefficients at the {percent(sample.settings.level)} quantile",
        series,
        x,
        y,
        numbers,
        caption,
    )
