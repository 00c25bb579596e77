"""Are the forecasts calibrated? The verdict, the PITs, the breaches, and the scores against rivals."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import UNLISTED, band, bars, known_recessions, line, model_line, timeline
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.checks import data_checks
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.comparison import SIGNIFICANCE
from hsbqr_core.evaluation.records import WITHOUT_2020, Period, Record, align
from hsbqr_core.evaluation.uniformity import ks_test, pit_histogram, pit_qq
from hsbqr_core.forecasting.models.registry import BENCHMARKS, runnable
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.plans import absences
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.downturns import downturn_sections
from hsbqr_core.topics.record import real_time_sentence, verdict_of
from hsbqr_core.topics.scoring import backtest_runs, ready_backtests, tables_of, why_fewer_dates
from hsbqr_core.wording.headline import named_risk, percent, side
from hsbqr_core.wording.real_time import record_basis
from hsbqr_core.wording.verdict import breach_test, ranking, scope

_SHEET = "Calibration"


def usual_rivals(briefing: Briefing) -> list[str]:
    """Every benchmark that has its data."""
    return runnable(BENCHMARKS, briefing.sample, briefing.data)


def needs(briefing: Briefing) -> list[Run | None]:
    runs = briefing.model.runs
    return [runs.benchmarks, runs.backtest, *backtest_runs(briefing, usual_rivals(briefing))]


def answer(briefing: Briefing, period: Period = WITHOUT_2020) -> Section | None:
    """The verdict, beside the real-time record if vintages are stored. None until the verdict is ready."""
    model = briefing.model
    if (verdict := verdict_of(model, period)) is None:
        return None
    as_published = ""
    with suppress(InputError):  # the vintages need not suit these settings
        if model.runs.real_time:
            backtest = model.result(model.runs.real_time)
            as_published = (
                real_time_sentence(backtest, period) if backtest else "The real-time record follows…"
            )
    said = [verdict.margin, verdict.count, verdict.worst_miss, verdict.caveats]
    return Section(
        f"Can {named_risk(briefing.sample)} be trusted? {verdict.headline}",
        (" ".join(filter(None, said)), as_published),
        checks=data_checks(briefing.sample),
    )


def scored_models(
    briefing: Briefing, rivals: Sequence[str], horizons: Sequence[int] = ()
) -> dict[Sample, list[str]]:
    """The model and the rivals that can run, at the chosen horizon and at each of the further `horizons`."""
    sample = briefing.sample
    samples = [sample, *(sample.replace(horizon=horizon) for horizon in horizons)]
    models = [sample.settings.prior, *rivals]
    return {at_horizon: runnable(models, at_horizon, briefing.data) for at_horizon in samples}


def sections(
    briefing: Briefing,
    rivals: Sequence[str] | None = None,
    period: Period = WITHOUT_2020,
    horizons: Sequence[int] = (),
) -> list[Section]:
    """From the backtests that are ready, once the model's is. It raises if there is nothing to score."""
    rivals = usual_rivals(briefing) if rivals is None else rivals
    chosen, *further = (
        ready_backtests(briefing, models, sample)
        for sample, models in scored_models(briefing, rivals, horizons).items()
    )
    prior = briefing.sample.settings.prior
    if not chosen or chosen[0].model != prior:
        return []
    records = align(chosen, period)
    (alone,) = align(chosen[:1], period)
    every = list(records)
    for backtests in further:
        if backtests and backtests[0].model == prior:
            every += align(backtests, period)
    dates = (scope(records[0], period), why_fewer_dates(chosen, records[0], alone))
    return [
        Section(
            _uniformity(records[0]),
            dates,
            charts=[pit_qq_chart(records), pit_histogram_chart(records[0])],
            sheet=_SHEET,
        ),
        Section(breach_test(records[0]), charts=[breaches_chart(records)], sheet=_SHEET),
        *downturn_sections(chosen[0], briefing.model.benchmarks or [], period),
        Section(
            "Scores on common dates",
            (ranking(records), *dates),
            tables=tables_of(every),
            sheet=_SHEET,
            data=[Table("Each date's PIT and scores", by_date(every))],
        ),
    ]


def absent_benchmarks(briefing: Briefing) -> list[str]:
    """A sentence on each benchmark that cannot run."""
    return absences(BENCHMARKS, briefing.sample, briefing.data)


def small_print(briefing: Briefing) -> list[str]:
    """Which data the past forecasts saw, and why any benchmark is absent."""
    return [*record_basis(briefing.sample), *absent_benchmarks(briefing)]


def by_date(records: Sequence[Record]) -> pd.DataFrame:
    """A row for each model and origin. The tables' scores are the means of these."""
    return pd.concat(
        pd.DataFrame(
            {
                "model": record.model,
                "horizon": record.horizon,
                "origin": blocks.labels(record.origins),
                "target_date": blocks.labels(record.target_dates),
                "actual": record.actual,
                "gar": record.at_risk,
                "pit": record.pit,
                "log_score": record.log_score,
                "quantile_score": record.quantile_score,
                "crps": record.crps,
            }
        )
        for record in records
    ).reset_index(drop=True)


def _uniformity(record: Record) -> str:
    p_value = ks_test(record.pit, record.overlap).p_value
    if np.isnan(p_value):
        return f"{record.name} has too short a record to test its whole distribution."
    result = "fails" if p_value < SIGNIFICANCE else "passes"
    return f"{record.name} {result} the Kolmogorov-Smirnov test of its whole distribution."


def pit_qq_chart(records: Sequence[Record]) -> Chart:
    """Each record's sorted PITs against the uniform, in the first record's band."""
    points = [pit_qq(record).assign(model=record.name) for record in records]
    first = points[0].set_index("uniform")
    series = [
        band("Calibrated", first["lower"], first["upper"], GREY, **UNLISTED),
        line("Calibrated", pd.Series([0, 1]), size=1, **UNLISTED),
    ]
    for record, pits in zip(records, points, strict=True):
        size = 3 if record is records[0] else 1.5
        series.append(model_line(record.model, pits.set_index("uniform")["pit"], size))
    caption = (
        "The PIT is the chance that a forecast gave to an outcome at most as high as the real one. "
        "A calibrated model follows the diagonal and stays in the grey band 95% of the time."
    )
    if first["lower"].isna().all():
        caption += " This record is too short to draw that band."
    elif records[0].overlap > 1:
        caption += f" Forecasts overlap, so the band is a block bootstrap of {records[0].name}."
    x = Axis("Where it should be if calibrated", (0, 1), is_percent=True)
    y = Axis("PIT, sorted", (0, 1), is_percent=True)
    return Chart("PIT against the ideal", series, x, y, pd.concat(points), caption, height=400)


def pit_histogram_chart(record: Record) -> Chart:
    """How many outcomes fell in each part of their forecasts."""
    bins = pit_histogram(record)
    counts = bins["count"].set_axis(
        [
            f"{100 * left:.0f}–{100 * right:.0f}"
            for left, right in zip(bins["left"], bins["right"], strict=True)
        ]
    )
    series = [
        bars(record.name, counts, model_colour(record.model), opacity=0.8),
        line("If calibrated", bins["expected"].set_axis(counts.index), size=1.5),
    ]
    caption = (
        "Flat is calibrated. A hump means forecasts too wide; high ends mean too narrow; a slope means bias."
    )
    x = Axis("PIT (%)", categories=list(counts.index))
    return Chart(f"PIT histogram: {record.name}", series, x, Axis("Forecasts"), bins, caption, height=400)


def breaches_chart(records: Sequence[Record]) -> Chart:
    """Each record's running count of breaches, and the count to expect."""
    first = records[0]
    counts = pd.DataFrame({record.name: np.cumsum(record.breach) for record in records}, first.target_dates)
    counts.insert(0, "On target", first.tail_chance * np.arange(1, len(counts) + 1))
    series = [
        model_line(record.model, counts[record.name], 3 if record is first else 1.5, is_stepped=True)
        for record in records
    ]
    series.append(line("On target", counts["On target"], size=1))
    caption = (
        f"Each step is an outcome {side(first.sample)} the {percent(first.level)} quantile. "
        "Steps in a cluster mean that a model reacted late."
    )
    y = Axis("Breaches so far")
    numbers = blocks.by_quarter(counts, "target_date")
    return timeline("Breaches over time", series, y, numbers, caption, known_recessions(first.sample))
