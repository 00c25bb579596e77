"""Track records: calibration, models side by side through time, and month by month."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.episodes import MonthForecast
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import UNLISTED, band, bars, dots, known_recessions, line, model_line, timeline
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.evaluation.months import NEWS
from hsbqr_core.evaluation.records import Record, cumulative_differences
from hsbqr_core.evaluation.uniformity import pit_histogram, pit_qq
from hsbqr_core.forecasting.models import survey
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart, Series
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.wording.headline import percent, side
from hsbqr_core.wording.months import BASIS_NAMES, MONTH_SCORES, NEWS_NAMES
from hsbqr_core.wording.statistics import score

SCORE_NAMES = {"quantile_score": "Tail score", "crps": "CRPS", "log_score": "Log score"}


def pit_qq_chart(records: Sequence[Record]) -> Chart:
    """The band is the first record's."""
    points = [pit_qq(record).assign(model=record.name) for record in records]
    first = points[0].set_index("uniform")
    series = [
        band("Calibrated", first["lower"], first["upper"], GREY, **UNLISTED),
        line("Calibrated", pd.Series([0, 1]), size=1, **UNLISTED),
    ]
    for record, each in zip(records, points, strict=True):
        series.append(
            model_line(record.model, each.set_index("uniform")["pit"], 3 if each is points[0] else 1.5)
        )
    caption = (
        "The PIT is the chance that a forecast gave to an outcome at most as high as the real one. "
        "A calibrated model follows the diagonal and stays in the grey band 95% of the time."
    )
    if records[0].overlap > 1:
        caption += f" Forecasts overlap, so the band is a block bootstrap of {records[0].name}."
    x, y = (
        Axis(name, (0, 1), is_percent=True) for name in ("Where it should be if calibrated", "PIT, sorted")
    )
    return Chart("PIT against the ideal", series, x, y, pd.concat(points), caption, height=400)


def pit_histogram_chart(record: Record) -> Chart:
    """How many outcomes fell in each part of their forecasts."""
    bins = pit_histogram(record)
    counts = bins["count"].set_axis((bins["left"] + bins["right"]) / 2)
    series = [
        bars(record.name, counts, model_colour(record.model), opacity=0.8),
        line("If calibrated", pd.Series(bins["expected"].iloc[0], [0, 1]), size=1.5),
    ]
    caption = (
        "Flat is calibrated. A hump means forecasts too wide; high ends mean too narrow; a slope means bias."
    )
    x = Axis("PIT", (0, 1), is_percent=True)
    return Chart(f"PIT histogram: {record.name}", series, x, Axis("Forecasts"), bins, caption, height=400)


def breaches_chart(records: Sequence[Record]) -> Chart:
    """Each record's running count of breaches, and the count to expect."""
    first = records[0]
    counts = pd.DataFrame({each.name: np.cumsum(each.breach) for each in records}, first.target_dates)
    counts.insert(0, "On target", first.tail_chance * np.arange(1, len(counts) + 1))
    series = [
        model_line(each.model, counts[each.name], 3 if each is first else 1.5, is_stepped=True)
        for each in records
    ]
    series.append(line("On target", counts["On target"], size=1))
    caption = (
        f"Each step is an outcome {side(first.sample)} the {percent(first.level)} quantile. "
        "Steps in a cluster mean that a model reacted late."
    )
    y, numbers = Axis("Breaches so far"), blocks.by_quarter(counts, "target_date")
    return timeline("Breaches over time", series, y, numbers, caption, known_recessions(first.sample))


def quantile_paths(title: str, backtests: Sequence[Backtest], level: float) -> Chart:
    """Each model's quantile at `level`, and the outcomes."""
    sample, actual = (
        backtests[0].sample,
        pd.Series(backtests[0].actual, backtests[0].target_dates, name="actual"),
    )
    lines = pd.DataFrame(
        {each.model: pd.Series(each.quantiles(level), each.target_dates) for each in backtests}
    )
    limits, caption = blocks.calm_range(lines, actual), "Forecasts are drawn at the date of their outcome."
    series, y = (
        [*blocks.outcomes(actual, limits, sample, size=1), *_lines(lines)],
        Axis(sample.target.unit, limits),
    )
    return timeline(title, series, y, _numbers(lines.join(actual)), caption, known_recessions(sample), 5)


def cumulative_scores(records: Sequence[Record], score: str) -> Chart:
    """The running sum of each model's score less the first's."""
    lines, first = cumulative_differences(records, score), records[0]
    caption = (
        f"A line rises in quarters when {first.name} scored better than that model, "
        "and falls when it scored worse."
    )
    y, recessions = Axis(f"{SCORE_NAMES[score]} lost to {first.name}"), known_recessions(first.sample)
    return timeline("When the differences arose", _lines(lines), y, _numbers(lines), caption, recessions)


def chances_of_fall(backtest: Backtest, data: BenchmarkData) -> Chart:
    """The model's chance that GDP falls, beside the survey's."""
    sample, model = backtest.sample, backtest.model
    own = [float(forecast.distribution.cdf(0)) for forecast in backtest.forecasts]
    asked = [survey.chance_of_fall(sample, data, origin) for origin in backtest.origins]
    table = pd.DataFrame(
        {model: own, "SPF": asked, "actual": backtest.actual}, backtest.target_dates, dtype=float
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
        "The chance that GDP falls", series, y, _numbers(table), caption, known_recessions(sample)
    )


def _lines(lines: pd.DataFrame) -> list[Series]:
    return [model_line(model, values, 1.8) for model, values in lines.items()]


def _numbers(lines: pd.DataFrame) -> pd.DataFrame:
    return blocks.by_quarter(lines.rename(columns=MODEL_NAMES), "target_date")


def accuracy_by_month(scores: pd.DataFrame, key: str, model: str) -> Chart:
    """`scores` is from `month_scores`."""
    is_pair, series = scores["real_time"].nunique() > 1, []
    for is_real_time, rows in scores.groupby("real_time", sort=False):
        name, values = BASIS_NAMES[bool(is_real_time)], rows[key].set_axis(rows["months"].map(NEWS_NAMES))
        texts = {at: (score(value), "above") for at, value in enumerate(values)}
        opacity = 0.35 if is_pair and not is_real_time else 1
        series.append(bars(name, values, model_colour(model), opacity=opacity, labels=texts))
    x = Axis(categories=[NEWS_NAMES[news] for news in NEWS])
    y = Axis(f"{MONTH_SCORES[key]} (lower is better)", (0, 1.12 * scores[key].max()))
    title = "In the tail" if key == "quantile_score" else "Overall"
    return Chart(title, series, x, y, scores[["real_time", "months", "n", key]], height=300)


def forecasts_by_month(steps: Sequence[MonthForecast], chosen: pd.Period, sample: Sample) -> Chart:
    """Each month's forecast as a floating bar, with the outcome that it was about."""
    levels = {"q0.05": 0.05, "median": 0.5, "q0.95": 0.95, "gar": sample.settings.level}
    numbers = pd.DataFrame(
        {"as_of": str(step.month), "target_date": str(step.quarter), "actual": step.actual}
        | dict(zip(levels, step.distribution.quantile(list(levels.values())), strict=True))
        for step in steps
    )
    table, colour = (
        numbers.set_axis([step.month.ordinal for step in steps]),
        model_colour(sample.settings.prior),
    )
    every = replace(band("90% range", table["q0.05"], table["q0.95"], colour, 0.25), kind="bars")
    darker = replace(every, y=table["q0.95"].where(table.index == chosen.ordinal).to_numpy(), opacity=0.55)
    series = [
        every,
        replace(darker, **UNLISTED),
        dots("Median", table["median"], colour, size=9),
        dots(blocks.at_risk_name(sample), table["gar"], RISK),
        dots("Outcome", table["actual"], size=10, symbol="diamond"),
    ]
    marks, limits = (
        {step.month.ordinal: step.month.strftime("%b") for step in steps},
        blocks.padded(table[[*levels, "actual"]]),
    )
    for quarter, rows in table.groupby("target_date"):
        marks[rows.index[len(rows) // 2]] += f"\n{quarter}"
        if rows.index[0] > table.index[0]:
            divider = pd.Series(limits, [rows.index[0] - 0.5] * 2)
            series.append(line("New quarter", divider, GREY, size=1, dash="dot", **UNLISTED))
    x, y = Axis("Data as of, and the quarter being forecast", marks=marks), Axis(sample.target.unit, limits)
    caption = f"Outcomes are from the {sample.settings.release} release. The darker bar is the month chosen."
    return Chart("The months around it", series, x, y, numbers, caption, height=380)
