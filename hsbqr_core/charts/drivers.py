"""What lies behind Growth-at-Risk: its parts, their history, and the coefficients."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.drivers import Split, largest
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import UNLISTED, band, bars, dots, line, signed_bars
from hsbqr_core.charts.theme import CATEGORY_COLOURS, model_colour
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.wording.headline import decimals, percent, risk_name

_EFFECT = Axis("Effect of one standard deviation")


def split_chart(title: str, split: Split, total_name: str) -> Chart:
    """A bar for each group, and one for their total."""
    sample, parts = split.sample, pd.concat([split.by_group(), pd.Series({total_name: split.total})])
    unit, digits, is_upper = sample.target.unit, decimals(sample) + 1, sample.settings.is_upper
    return signed_bars(title, parts, unit, digits, split.table(), "", split.others, is_upper, has_total=True)


def series_chart(title: str, split: Split, group: str | None) -> Chart:
    """The largest series, of one group or of all."""
    sample, table = split.sample, split.table().iloc[: len(split.series)]
    table = table if group is None else table[table["group"] == group]
    parts = largest(table.set_index("part")["contribution"], 8, "All other series")
    unit, digits = sample.target.unit, decimals(sample) + 1
    return signed_bars(title, parts, unit, digits, table, is_upper=sample.settings.is_upper)


def history_chart(parts: pd.DataFrame, sample: Sample) -> Chart:
    """`parts` is from `split_through_time`."""
    groups, others, total = parts.iloc[:, :-1], parts.iloc[:, -1], parts.sum(axis=1)
    leading = groups.abs().mean().nlargest(len(CATEGORY_COLOURS)).index
    series = [
        bars(name, groups[name], colour) for name, colour in zip(leading, CATEGORY_COLOURS, strict=False)
    ]
    if groups.shape[1] > len(leading):
        series.append(bars("Other groups", groups.drop(columns=leading).sum(axis=1), "#AAAAAA"))
    series += [line(others.name, others, GREY, size=1.5, dash="dot"), line(risk_name(sample), total)]
    limits = blocks.calm_range(
        groups.clip(lower=0).sum(axis=1), groups.clip(upper=0).sum(axis=1), others, total
    )
    caption = (
        "By the quarter forecast from. The bars and the dotted line add up to the solid line. "
        "Values in 2020 may run off the scale."
    )
    y, numbers = Axis(sample.target.unit, limits), blocks.by_quarter(parts.assign(gar=total), "origin")
    title, recessions = "The split through time", blocks.known_recessions(sample)
    return blocks.timeline(title, series, y, numbers, caption, recessions, is_stacked=True, height=420)


def strongest_chart(intervals: pd.DataFrame, level: float, sample: Sample) -> Chart:
    """`intervals` is from `coefficient_intervals`."""
    ranked = intervals.loc[level].sort_values("mean", key=abs, ascending=False)
    numbers = ranked.assign(name=ranked.index.map(sample.panel.names)).reset_index()
    top, colour = numbers.head(10).set_index("name"), model_colour(sample.settings.prior)
    interval = replace(band("90% interval", top["low"], top["high"], colour, 0.3), kind="bars")
    caption = (
        "Dots are posterior means and bars 90% credible intervals. Where a bar spans zero, "
        "the sign is uncertain."
    )
    title = f"Strongest predictors of the {percent(level)} quantile"
    return blocks.rows_chart(
        title, [interval, dots("Mean", top["mean"], colour, size=10)], _EFFECT, numbers, caption
    )


def profile_chart(intervals: pd.DataFrame, code: str, sample: Sample) -> Chart:
    """One series' coefficient against the quantile level."""
    profile, colour = intervals.xs(code, level="code"), model_colour(sample.settings.prior)
    series = [
        band("90% interval", profile["low"], profile["high"], colour),
        line("Mean", profile["mean"], colour),
        dots("Mean", profile["mean"], colour, size=6, **UNLISTED),
    ]
    caption = (
        "Posterior mean and 90% credible interval. "
        "A slope means that the series moves the tails more than the middle."
    )
    title, x = f"{sample.panel.names[code]} across quantiles", Axis("Quantile", is_percent=True)
    return Chart(title, series, x, _EFFECT, profile.reset_index(), caption, has_legend=False)
