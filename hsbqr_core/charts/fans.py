"""Fan charts: one hue in graded bands, with outcomes in a dark line."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.analysis.risk import backtest_table, level_column
from hsbqr_core.analysis.year_ahead import LEVEL, Fan, fan, fan_kinds
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import BANDS, FAN_LEVELS, Range, band, dots, known_recessions, line, timeline
from hsbqr_core.charts.theme import KEPT, model_colour
from hsbqr_core.evaluation.records import Record
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import INK, RISK, Axis, Chart
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.fans import fan_decimals, fan_name, headline_fan, usual_fan
from hsbqr_core.wording.headline import CENTRAL, bad_case, number, plain_unit, risk_name, side

# The forecasts that may lie over a fan, even both at once: a colour, a dash and the caption's word for them.
_OVERLAYS = {"model": (INK, "dot", "dotted"), "kept": (KEPT, "dash", "dashed orange")}


def outlook_fan(
    outlook: Outlook,
    kind: str | None = None,
    height: int = 290,
    history: int = 12,
    ticks: int = 7,
    plain: bool = False,
    own: Outlook | None = None,
    labelled: int | None = None,
) -> Chart | None:
    """The fan of the quarters ahead, or None until its paths are ready.

    `plain` is for an audience, and `own` is the model behind a house view. The figure at risk is written out
    at the horizon `labelled`, by default the sample's.
    """
    sample = outlook.sample
    kind = kind or usual_fan(outlook.sample)
    if (fan_and_quantiles := _read(outlook, kind)) is None:
        return None
    read, quantiles = fan_and_quantiles
    settings = sample.settings
    past = read.past.iloc[-history:]
    digits = fan_decimals(sample, read)
    gar = quantiles[settings.level]
    limits = blocks.calm_range(past, always=[past.iloc[-1], *np.ravel(quantiles)], zero=kind != LEVEL)
    # The caption names the bands, so that the legend fits one line.
    *bands, median = blocks.fan_bands(opened(quantiles, past), model_colour(settings.prior), in_legend=False)
    texts = [
        number(value, digits) + read.suffix if horizon == (labelled or settings.horizon) else ""
        for horizon, value in enumerate(gar, 1)
    ]
    at_risk = blocks.at_risk_dots(gar, texts, limits, sample)
    if plain:
        median = replace(median, name=CENTRAL)
        at_risk = replace(at_risk, name=bad_case(sample))
    caption = BANDS
    if kind != headline_fan(sample) and kind == fan_kinds(sample)[0] and settings.outcome == "average":
        caption += " Each quarter stands alone here; the headline is about their average."
    chart = timeline(
        "The quarters ahead" if plain else f"{fan_name(sample, kind)}: forecast from {past.index[-1]}",
        [*bands, median, *blocks.outcomes(past, limits, sample, digits), at_risk],
        Axis(plain_unit(read.unit), limits),
        blocks.by_quarter(pd.concat([past.rename("actual"), quantiles.rename(columns=level_column)], axis=1)),
        caption,
        known_recessions(sample),
        ticks,
        height=height,
    )
    if own is None or own is outlook or (model := _read(own, kind)) is None:
        return chart
    said = f"the model's own {median.name.lower()} and {at_risk.name}"
    return with_broken_lines(chart, model[1][[0.5, settings.level]], "Model alone", "model", said)


def _read(outlook: Outlook, kind: str) -> tuple[Fan, pd.DataFrame] | None:
    """A fan and its quantiles. One that holds the headline's outcome shows that very number."""
    sample = outlook.sample
    paths = outlook.paths
    latest = outlook.latest
    if paths is None or latest is None:
        return None
    read = fan(sample, paths, kind)
    is_single = kind == fan_kinds(sample.single(1))[0]
    ahead = [quarter.distribution for quarter in paths.quarters] if is_single else read.ahead
    if kind == headline_fan(sample):
        ahead[sample.settings.horizon - 1] = latest.distribution
    dates = pd.period_range(read.past.index[-1] + 1, periods=len(ahead))
    return read, blocks.fan_quantiles(ahead, dates, sample.settings.level)


def opened(quantiles: pd.DataFrame, past: pd.Series) -> pd.DataFrame:
    """The quantiles with a first row at the last outcome, from which a fan opens."""
    return quantiles.reindex(past.index[-1:].append(quantiles.index), fill_value=past.iloc[-1])


def with_broken_lines(chart: Chart, quantiles: pd.DataFrame, name: str, prefix: str, said: str) -> Chart:
    """Lays another forecast's quantiles over a fan. `prefix` heads their numbers; `said` ends the caption."""
    quantiles = quantiles.set_axis(blocks.labels(quantiles.index))
    quantiles = quantiles.loc[quantiles.index.isin(chart.x.categories), ~quantiles.columns.duplicated()]
    if quantiles.empty or chart.y.limits is None:
        return chart
    colour, dash, hue = _OVERLAYS[prefix]
    lines = [
        line(name, values, colour, size=2 if level == 0.5 else 1.3, dash=dash, in_legend=level == 0.5)
        for level, values in quantiles.items()
    ]
    low, high = chart.y.limits
    least, most = blocks.padded(quantiles)
    columns = quantiles.rename(columns=lambda level: f"{prefix}_{level_column(level)}")
    return replace(
        chart,
        series=[*chart.series, *lines],
        y=replace(chart.y, limits=(min(low, least), max(high, most))),
        numbers=chart.numbers.join(columns, on="quarter"),
        caption=f"{chart.caption} The {hue} lines are {said}.",
    )


def backtest_range(backtests: Sequence[Backtest]) -> Range:
    """One axis for several fans."""
    sample = backtests[0].sample
    bands = [_quantiles(backtest, [0.05, 0.95, backtest.sample.settings.level]) for backtest in backtests]
    return blocks.calm_range(*bands, _outcomes(sample), zero=sample.settings.outcome != "level")


def backtest_fan(
    backtest: Backtest, limits: Range | None = None, height: int = 380, ticks: int = 8, size: float = 1.8
) -> Chart:
    """Every origin's forecast, drawn at the date of its outcome. The backtest may still be filling in."""
    sample = backtest.sample
    settings = backtest.sample.settings
    quantiles = _quantiles(backtest, [*FAN_LEVELS, settings.level])
    limits = limits or backtest_range([backtest])
    series = blocks.fan_bands(quantiles, model_colour(backtest.model))
    gar = quantiles[settings.level]
    if settings.level not in (FAN_LEVELS[0], FAN_LEVELS[-1]):
        series.append(line(blocks.at_risk_name(sample), gar, RISK, size=1))
    actual = pd.Series(backtest.actual, gar.index)
    outcomes, *off_scale = blocks.outcomes(_outcomes(sample), limits, sample, size=size)
    breaches = actual[actual > gar if settings.is_upper else actual < gar]
    series += [outcomes, *off_scale, dots("Breach", breaches, RISK)]
    caption = (
        f"Each forecast is drawn at the date of its outcome. A breach is an outcome {side(sample)} "
        f"{risk_name(sample, opens_sentence=False)}."
    )
    if off_scale:
        caption += " Triangles mark outcomes off the scale."
    y = Axis(plain_unit(sample.target.unit), limits)
    numbers = backtest_table(backtest)
    title = "Past forecasts and what happened"
    return timeline(title, series, y, numbers, caption, known_recessions(sample), ticks, height=height)


def comparison_fans(backtests: Sequence[Backtest]) -> list[Chart]:
    """Small fans on one axis, each named for its model."""
    limits = backtest_range(backtests)
    fans = {
        MODEL_NAMES[backtest.model]: backtest_fan(backtest, limits, 260, ticks=4, size=1)
        for backtest in backtests
    }
    return [replace(chart, title=name, caption="", has_legend=False) for name, chart in fans.items()]


def record_chart(backtest: Backtest, record: Record, height: int = 280) -> Chart:
    """The backtest for an audience. Its dots are the crossings that the record counts."""
    sample = backtest.sample
    level = backtest.sample.settings.level
    limits = backtest_range([backtest])
    ends = _quantiles(backtest, [level, 1 - level])
    crossed = pd.Series(record.actual, record.target_dates)[record.breach]
    series = [
        band("Forecast range", ends.iloc[:, 0], ends.iloc[:, -1], model_colour(backtest.model)),
        line(bad_case(sample), ends[level], RISK, size=1.5),
        *blocks.outcomes(pd.Series(backtest.actual, ends.index), limits, sample),
        dots("Crossing counted", crossed, RISK, size=9),
    ]
    y = Axis(plain_unit(sample.target.unit), limits)
    numbers = blocks.by_quarter(crossed.to_frame("actual"))
    return timeline("The record", series, y, numbers, recessions=known_recessions(sample), height=height)


def _quantiles(backtest: Backtest, levels: Sequence[float]) -> pd.DataFrame:
    levels = sorted(set(levels))
    return pd.DataFrame(backtest.quantiles(levels), backtest.target_dates, levels)


def _outcomes(sample: Sample) -> pd.Series:
    values = sample.outcome[sample.quarters.get_indexer(sample.origins)]
    return pd.Series(values, sample.origins + sample.settings.horizon)
