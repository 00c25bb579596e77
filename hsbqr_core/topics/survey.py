"""The model beside the Survey of Professional Forecasters."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.charts.blocks import dots, known_recessions, line, model_line, timeline
from hsbqr_core.charts.densities import density_grid, models_density
from hsbqr_core.charts.records import numbers_by_model, paths_chart, quantile_paths
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.checks import data_checks
from hsbqr_core.evaluation.comparison import SIGNIFICANCE
from hsbqr_core.evaluation.records import WITHOUT_2020, Period, Record, align
from hsbqr_core.evaluation.summary import brier_scores
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, runnable
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Axis, Chart
from hsbqr_core.report.section import Section
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import absences
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.scoring import backtest_runs, ready_backtests, tables_of, why_fewer_dates
from hsbqr_core.wording.headline import (
    amount,
    decimals,
    difference,
    in_full,
    outcome_dates,
    outcome_name,
    percent,
)
from hsbqr_core.wording.real_time import record_basis
from hsbqr_core.wording.statistics import leaders
from hsbqr_core.wording.verdict import ranking, scope

READING = (
    "Disagreement is not uncertainty. SPF respondents is the spread of people's best guesses, which can be "
    "narrow when all of them are unsure. SPF plus past errors adds the survey's past misses to its median."
)
_SURVEYS = ("spf-errors", "spf")
_MEDIAN = "Survey's median"
_SHEET = "SPF"


def surveys(briefing: Briefing) -> list[str]:
    """The survey's benchmarks that are stored, and that answer the sample's question."""
    return runnable(_SURVEYS, briefing.sample, briefing.data)


def survey_origins(briefing: Briefing) -> list[pd.Period]:
    """The origins that have a survey, the newest first. Empty until the survey's backtests are ready."""
    backtests = ready_backtests(briefing, surveys(briefing))
    return sorted({origin for backtest in backtests for origin in backtest.origins}, reverse=True)


def needs(briefing: Briefing) -> list[Run | None]:
    if not (models := surveys(briefing)):
        return []
    sample = briefing.sample
    forecasts = [selected_forecast(sample, briefing.data, origin) for origin in _newest_origins(briefing)]
    return [*backtest_runs(briefing, [*models, sample.settings.prior]), *forecasts]


def sections(briefing: Briefing) -> list[Section]:
    """The newest survey, and then the past ones. None where the survey does not apply."""
    newest = [one_survey(briefing, origin) for origin in _newest_origins(briefing)]
    return [*filter(None, newest), *past_surveys(briefing)]


def one_survey(briefing: Briefing, origin: pd.Period) -> Section | None:
    """One survey beside the model's forecast from the same origin. None until that is ready."""
    sample = briefing.sample
    forecast = briefing.model.result(selected_forecast(sample, briefing.data, origin))
    median = survey.median(sample, briefing.data, origin)
    if forecast is None or median is None:
        return None
    curves = {sample.settings.prior: forecast.distribution}
    ends = []
    for backtest in ready_backtests(briefing, surveys(briefing)):
        if known := backtest.at(origin):
            curves[backtest.model] = known.distribution
        ends.append(f"{MODEL_NAMES[backtest.model]}: up to the survey of {backtest.origins[-1] + 1}.")
    outcome = sample.outcome[sample.row(origin)]
    grid = density_grid(curves.values(), [outcome, median])
    title = f"Forecasts for {outcome_dates(sample, origin)}"
    chart = _with_median(
        models_density(title, sample, curves, outcome, grid=grid, height=380), median, sample
    )
    if "spf-errors" in curves:
        shifted = curves["spf-errors"].median
        shift = round(shifted, decimals(sample)) - round(median, decimals(sample))  # of the figures as shown
        caption = (
            f"SPF plus past errors is shifted by the survey's typical past miss, "
            f"{difference(shift, sample)}, so its own median is {amount(shifted, sample)}."
        )
        chart = replace(chart, caption=caption)
    return Section(
        f"The survey's median for {outcome_name(sample, origin)} is {in_full(median, sample)}; "
        f"the model's is {amount(forecast.distribution.median, sample)}.",
        [head_start(sample, origin)],
        charts=[chart],
        checks=data_checks(sample),
        notes=[READING, *ends],
        sheet=_SHEET,
    )


def past_surveys(briefing: Briefing, period: Period = WITHOUT_2020) -> list[Section]:
    """Empty until the backtests are ready. It raises if there is nothing to score."""
    sample = briefing.sample
    theirs = ready_backtests(briefing, surveys(briefing))
    ours = ready_backtests(briefing, [sample.settings.prior])
    if not (ours and theirs):
        return []
    backtests = [*ours, *theirs]
    records = align(backtests, period)
    (alone,) = align(ours, period)
    level = sample.settings.level
    paths = [
        _medians_chart(ours[0], briefing.data),
        quantile_paths(f"The {percent(level)} tail through time", backtests, level),
    ]
    falls = Section(
        "The chance of a fall",
        ["The survey's own chance of a fall needs its file prob.xlsx, and one quarter as the outcome."],
    )
    if survey.chances_of_fall(sample, briefing.data) is not None:
        brier = explain_brier(records[0], briefing.data)
        falls = Section(falls.title, [brier], charts=[chances_of_fall(ours[0], briefing.data)], sheet=_SHEET)
    dates = (scope(records[0], period), why_fewer_dates(backtests, records[0], alone))
    return [
        Section("Against past surveys", [ranking(records)], charts=paths, sheet=_SHEET),
        falls,
        Section("Scores against the survey", dates, tables=tables_of(records)[:3], sheet=_SHEET),
    ]


def small_print(briefing: Briefing) -> list[str]:
    """Which data the past forecasts saw, and why any of the survey's benchmarks is absent."""
    return [*record_basis(briefing.sample), *absences(_SURVEYS, briefing.sample, briefing.data)]


def head_start(sample: Sample, origin: pd.Period) -> str:
    """Who knows more, the model or the survey's respondents."""
    months = sample.months_seen(origin) or 0
    is_real_time = sample.settings.real_time
    if months == 1:
        contest = "This is a fair contest" if is_real_time else "The news is even"
        said = f"{contest}. Model and respondents have both seen about one month past the origin."
    elif months > 1:
        said = f"The model has a head start. It has seen {months} months past the origin, against their one."
    else:
        said = "The survey has a head start. Its respondents have seen about six more weeks of news."
    if is_real_time:
        return said
    return f"{said} For past quarters the model also sees later revisions, unless it runs in real time."


def explain_brier(record: Record, data: BenchmarkData) -> str:
    """Who gave the better chance of a fall. Empty when there is nothing to compare."""
    scores = brier_scores(record, data)
    if scores is None:
        return ""
    best = leaders(np.array([scores.model, scores.survey]))
    result = f"There is no clear difference between {record.name} and the survey."
    if len(best) == 1 and scores.p_value < SIGNIFICANCE:
        result = f"{(record.name, 'The survey')[best[0]]} does clearly better."
    return (
        f"{result} The Brier score is {scores.model:.3f} for {record.name} and {scores.survey:.3f} for the "
        "survey; lower is better."
    )


def _newest_origins(briefing: Briefing) -> list[pd.Period]:
    """The last origin that has a survey's median, if there is one."""
    sample = briefing.sample
    if not surveys(briefing):
        return []
    return [origin for origin in sample.origins if survey.median(sample, briefing.data, origin) is not None][
        -1:
    ]


def _with_median(chart: Chart, median: float, sample: Sample) -> Chart:
    assert chart.y.limits
    upright = pd.Series(chart.y.limits, [median, median])
    name = f"{_MEDIAN}: {amount(median, sample)}"
    mark = line(name, upright, model_colour("spf"), dash="dot", hover=False)
    return replace(chart, series=[*chart.series, mark], numbers=chart.numbers.assign(survey_median=median))


def _medians_chart(backtest: Backtest, data: BenchmarkData) -> Chart:
    """The model's median beside the survey's own, which no past error has shifted."""
    theirs = [survey.median(backtest.sample, data, origin) for origin in backtest.origins]
    lines = pd.DataFrame(
        {backtest.model: backtest.quantiles(0.5), "spf": theirs}, backtest.target_dates, dtype=float
    )
    chart = paths_chart("Medians through time", lines, backtest)
    name = MODEL_NAMES["spf"]
    series = [replace(drawn, name=_MEDIAN) if drawn.name == name else drawn for drawn in chart.series]
    return replace(chart, series=series, numbers=chart.numbers.rename(columns={name: _MEDIAN}))


def chances_of_fall(backtest: Backtest, data: BenchmarkData) -> Chart:
    """The model's chance that GDP falls, beside the survey's."""
    sample = backtest.sample
    model = backtest.model
    ours = [float(forecast.distribution.cdf(0)) for forecast in backtest.forecasts]
    asked = [survey.chance_of_fall(sample, data, origin) for origin in backtest.origins]
    table = pd.DataFrame(
        {model: ours, "SPF": asked, "actual": backtest.actual}, backtest.target_dates, dtype=float
    )
    series = [
        model_line(model, table[model], 2),
        model_line("spf", table["SPF"], 2, "SPF's own chance"),
        dots("GDP fell", pd.Series(1.03, table.index[table["actual"] < 0]), size=6, hover=False),
    ]
    caption = (
        "The survey also asks each respondent for the chance of a fall (RECESS). The line is their average."
    )
    y = Axis("Chance that GDP falls", (0, 1.07), is_percent=True)
    return timeline(
        "The chance that GDP falls", series, y, numbers_by_model(table), caption, known_recessions(sample)
    )
