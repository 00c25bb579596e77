"""What each model expected around a recession, or any other quarter."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.analysis.episodes import dates_in, downturns_in, outcome_quarters
from hsbqr_core.charts.blocks import UNLISTED, band, dots, model_line, target_title
from hsbqr_core.charts.densities import density_grid, density_heights, models_density
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.checks import data_checks
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import HISTORICAL, MODEL_NAMES, runnable
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Axis, Chart, Series
from hsbqr_core.report.section import Section
from hsbqr_core.runs.plans import absences, forecast_run
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import (
    amount,
    chance,
    chance_label,
    in_full,
    in_sentence,
    measures,
    outcome_dates,
    outcome_name,
    percent,
    risk_name,
)
from hsbqr_core.wording.news import month_name, seen
from hsbqr_core.wording.real_time import in_runs

_HORIZONS = (1, 2, 3, 4)
_REPORTED_HORIZONS = (1, 4)
_AROUND = 4  # quarters each way
_MOST_REPORTED = 5
_ORIGIN = "The origin is the last quarter whose outcome a forecast could see."
_AFRESH = "Each forecast here is fitted afresh, so it can differ a little from the backtest's for that date."
_SURVEY = "The SPF sees about six weeks past the origin, and its curve shows disagreement, not uncertainty."


def usual_rivals(briefing: Briefing) -> list[str]:
    """The survey's respondents, or else history alone."""
    return runnable(["spf"], briefing.sample, briefing.data) or [HISTORICAL.key]


def worst_quarters(sample: Sample) -> list[pd.Period]:
    """The date of the worst outcome of each of the deepest downturns in the record, oldest first."""
    outcomes = pd.Series(sample.outcome, sample.quarters + sample.settings.horizon).dropna()
    badness = outcomes if sample.settings.is_upper else -outcomes
    spans = [badness[badness.index.isin(dates_in(spell, sample))] for spell in downturns_in(sample)]
    lows = [span.idxmax() for span in spans if len(span)]
    worst = badness.index.isin(lows) & badness.index.isin(outcome_quarters(sample))
    return sorted(badness[worst].nlargest(_MOST_REPORTED).index)


def needs(briefing: Briefing) -> list[Run | None]:
    models = [briefing.sample.settings.prior, *usual_rivals(briefing)]
    return [
        run
        for quarter in worst_quarters(briefing.sample)
        for sample in _samples(briefing.sample, _REPORTED_HORIZONS)
        for run in _runs(briefing, models, sample, quarter).values()
    ]


def sections(briefing: Briefing) -> list[Section]:
    """The densities at the worst of each downturn."""
    rivals = usual_rivals(briefing)
    episodes = [
        episode(briefing, quarter, rivals, _REPORTED_HORIZONS) for quarter in worst_quarters(briefing.sample)
    ]
    return list(filter(None, episodes))


def episode(
    briefing: Briefing, quarter: pd.Period, rivals: Sequence[str], horizons: Sequence[int] = _HORIZONS
) -> Section | None:
    """The forecasts of one quarter from each horizon. None until the chosen model and horizon are ready."""
    sample = briefing.sample
    prior = sample.settings.prior
    models = [prior, *rivals]
    curves = {
        at_horizon: _distributions(briefing, models, at_horizon, quarter)
        for at_horizon in _samples(sample, horizons)
    }
    if prior not in curves[sample]:
        return None
    every = [curve for by_model in curves.values() for curve in by_model.values()]
    grid = density_grid(every, [at_horizon.outcome_dated(quarter) for at_horizon in curves])
    charts = []
    for at_horizon in sorted(curves, key=lambda other: other.settings.horizon):
        horizon = at_horizon.settings.horizon
        origin = quarter - horizon
        title = f"Origin {origin} → outcome {outcome_dates(at_horizon, origin)} ({horizon} ahead)"
        if by_model := curves[at_horizon]:
            outcome = at_horizon.outcome_dated(quarter)
            charts.append(models_density(title, at_horizon, by_model, outcome, grid=grid, height=320))
    title, detail = hindsight(sample, quarter, curves[sample][prior], sample.outcome_dated(quarter))
    gaps = _gaps(briefing, models, [(at_horizon, quarter) for at_horizon in curves])
    absent = absences(["spf"], sample, briefing.data) if sample.target.is_us_gdp else []
    return Section(
        title,
        (detail, " ".join(gaps)),
        charts=charts,
        checks=data_checks(sample),
        notes=[_ORIGIN, _AFRESH, _SURVEY if "spf" in rivals else "", *absent],
        sheet="Downturns",
    )


def quarters_around(briefing: Briefing, quarter: pd.Period, rivals: Sequence[str]) -> Section | None:
    """The forecasts of the year on either side, as far as they are ready."""
    sample = briefing.sample
    models = [sample.settings.prior, *rivals]
    dates = [date for date in outcome_quarters(sample) if abs(date.ordinal - quarter.ordinal) <= _AROUND]
    rows = {date: row for date in dates if (row := _distributions(briefing, models, sample, date))}
    if not rows:
        return None
    chart = ridge_chart(sample, rows, {date: sample.outcome_dated(date) for date in rows})
    return Section(chart.title, _gaps(briefing, models, [(sample, date) for date in dates]), charts=[chart])


def _samples(sample: Sample, horizons: Sequence[int]) -> list[Sample]:
    """The chosen horizon first, since the page's answer waits for it."""
    others = [horizon for horizon in horizons if horizon != sample.settings.horizon]
    return [sample, *sample.at_horizons(others).values()]


def _runs(
    briefing: Briefing, models: Sequence[str], sample: Sample, quarter: pd.Period
) -> dict[str, Run[list[Forecast]]]:
    """By model. A list is empty for a benchmark that has no forecast there, while None means not ready."""
    origin = quarter - sample.settings.horizon
    usable = runnable(models, sample, briefing.data) if origin in sample.origins else []
    return {
        model: forecast_run(model, sample, briefing.data, origin).then(
            lambda forecast: [forecast] if forecast else []
        )
        for model in usable
    }


def _distributions(
    briefing: Briefing, models: Sequence[str], sample: Sample, quarter: pd.Period
) -> dict[str, Distribution]:
    """The finished forecasts of `quarter`, by model."""
    results = {model: briefing.get(run) for model, run in _runs(briefing, models, sample, quarter).items()}
    return {model: forecasts[0].distribution for model, forecasts in results.items() if forecasts}


def _gaps(briefing: Briefing, models: Sequence[str], cases: Sequence[tuple[Sample, pd.Period]]) -> list[str]:
    """Sentences on each chart or curve that is missing for good. A case is a sample and an outcome's date."""
    said = []
    missing: dict[str, list[pd.Period]] = {}
    for sample, quarter in cases:
        origin = quarter - sample.settings.horizon
        if origin not in sample.origins:
            said.append(
                f"There is no forecast from {origin}, {sample.settings.horizon} ahead: they run from "
                f"{sample.origins[0]} to {sample.origins[-1]}."
            )
        for model, run in _runs(briefing, models[1:], sample, quarter).items():
            if briefing.get(run) == []:
                missing.setdefault(model, []).append(origin)
    for model, origins in missing.items():
        said.append(f"{MODEL_NAMES[model]} has no forecast from {in_runs(sorted(origins))}.")
        if model == "spf" and max(origins) > (
            last := survey.answers(briefing.sample, briefing.data).index.max()
        ):
            said.append(f"Its stored file ends with the survey of {last + 1}.")
    return said


def hindsight(sample: Sample, quarter: pd.Period, forecast: Distribution, actual: float) -> tuple[str, str]:
    """A sentence on the outcome against the forecast, and one of detail."""
    settings = sample.settings
    origin = quarter - settings.horizon
    said = measures(sample, forecast)
    name = outcome_name(sample, origin, opens_sentence=True)
    month = sample.vintage(origin)
    known = seen(sample, origin)
    opening = f"As of {month_name(month)} ({known})" if month else f"With {known}"
    opening += " (the origin)" if month is None and sample.months_seen(origin) is None else ""
    detail = (
        f"{opening}, the median was {amount(said['median'], sample)} and the "
        f"{in_sentence(chance_label(sample))} was {chance(said['chance'])}."
    )
    risk = risk_name(sample, opens_sentence=False).removeprefix("the ")
    at_risk = f"{percent(settings.level)} {risk} of {amount(said['gar'], sample)}"
    if np.isnan(actual):
        whole = f"{percent(settings.level)} {risk} of {in_full(said['gar'], sample)}"
        return f"{name} has a {whole}.", f"{detail} The outcome is not known yet."
    place = "below" if actual < said["gar"] else "above"
    if amount(actual, sample) == amount(said["gar"], sample):
        line = f"{percent(settings.level)} {risk}"
        return f"{name} was {in_full(actual, sample)}, just {place} its {line}.", detail
    return f"{name} was {in_full(actual, sample)}, {place} its {at_risk}.", detail


def ridge_chart(
    sample: Sample, rows: Mapping[pd.Period, Mapping[str, Distribution]], outcomes: Mapping[pd.Period, float]
) -> Chart:
    """One row per outcome quarter, the earliest on top, each holding its models' densities."""
    grid = density_grid([curve for row in rows.values() for curve in row.values()], outcomes.values())
    heights = {
        (quarter, model): density_heights(curve, grid)
        for quarter, row in rows.items()
        for model, curve in row.items()
    }
    # Each model has its own scale, or the survey's narrow peaks would flatten the rest.
    peaks = pd.Series({key: values.max() for key, values in heights.items()}).groupby(level=1).max()
    series: list[Series] = []
    horizon = sample.settings.horizon
    marks: dict[float, str] = {}
    tables = []
    for place, (quarter, row) in enumerate(rows.items()):
        actual = outcomes[quarter]
        about = {"origin": str(quarter - horizon), "target_date": str(quarter), "actual": actual}
        for model in row:
            density = heights[quarter, model]
            name = MODEL_NAMES[model]
            ridge = 1.15 * density / peaks[model] - place
            is_new = all(drawn.name != name for drawn in series)
            series.append(band(name, [-place] * len(grid), ridge, model_colour(model), 0.16, **UNLISTED))
            series.append(model_line(model, ridge, 1.6, in_legend=is_new, hover=False))
            tables.append(pd.DataFrame(about | {"model": name, "value": grid, "density": density.to_numpy()}))
        result = f": {amount(actual, sample)}" if np.isfinite(actual) else ""
        marks[-place] = f"{quarter}{result}\norigin {quarter - horizon}"
    values = np.array([outcomes[quarter] for quarter in rows])
    shown = pd.Series(list(marks), np.clip(values, grid[3], grid[-4]))
    ways = {
        "diamond": shown.index == values,
        "triangle-left": values < grid[3],
        "triangle-right": values > grid[-4],
    }
    series += [
        dots("Outcome", shown[chosen], size=11, symbol=symbol, in_legend=symbol == "diamond", hover=False)
        for symbol, chosen in ways.items()
        if chosen.any()
    ]
    x = Axis(target_title(sample), (grid[0], grid[-1]))
    y = Axis(limits=(0.4 - len(rows), 1.25), marks=marks, bold=range(len(rows)))
    caption = "Each row is a quarter with its outcome. Heights compare within a model only."
    return Chart(
        "The quarters around it", series, x, y, pd.concat(tables), caption, height=130 + 50 * len(rows)
    )
