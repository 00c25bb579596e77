"""What lies behind Growth-at-Risk: its parts, the trend and volatility, and the coefficients."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.drivers import REMAINDER, VOLATILITY, Split, bar_names, largest
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import UNLISTED, band, dots, line, signed_bars
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.wording.headline import decimals, number, percent, plain_unit
from hsbqr_core.wording.moves import as_reported, large_remainder, level_remainder, shown_bars

_EFFECT = Axis("Effect of one standard deviation")
_REMEASURED = "Recent volatility moves because past surprises are measured with more of each quarter known."
_LONGEST_FILLED_NAME = 42  # which leaves room on its two lines for the remark


def split_chart(title: str, split: Split, total_name: str) -> Chart:
    """A bar for each group, recent volatility and the remainder, and one for their total."""
    sample, split, parts = split.sample, as_reported(split), shown_bars(split)
    digits = decimals(sample) + 1
    is_move = split.before is not None
    rest = REMAINDER if is_move else level_remainder(sample)
    values = pd.concat(
        [parts.rename(_filled_groups(split) | {REMAINDER: rest}), pd.Series({total_name: parts.sum()})]
    )
    if is_move:
        remark = _REMEASURED if split.is_news and VOLATILITY in parts else ""
    else:
        remark = large_remainder(split)
    caption = f"{remark} {filled_sentence(split)}".strip()
    style = ([rest], sample.settings.is_upper, True)
    numbers = values.rename_axis("group").reset_index(name="contribution")
    chart = signed_bars(title, values, split_unit(split), digits, numbers, caption, *style)
    (drawn,) = chart.series
    last = len(parts)
    total = number(parts.sum(), digits - is_move, signed=is_move)
    return replace(
        chart, series=[replace(drawn, labels={**drawn.labels, last: (total, drawn.labels[last][1])})]
    )


def series_chart(title: str, split: Split, group: str | None) -> Chart:
    """The largest series, of one group or of all."""
    sample = split.sample
    table = split.table().iloc[: len(split.series)]
    if group is not None:  # an economic group, or else a publisher's
        is_in = table["group"] == group
        table = table[is_in if is_in.any() else table["code"].map(sample.panel.groups) == group]
    names = [
        _remarked(name, "filled in") if is_filled else name
        for name, is_filled in zip(table["part"], table["filled_in"], strict=True)
    ]
    parts = largest(table["contribution"].set_axis(names), 8, "All other series")
    digits = decimals(sample) + 1
    is_upper = sample.settings.is_upper
    return signed_bars(title, parts, split_unit(split), digits, table, is_upper=is_upper)


def filled_sentence(split: Split) -> str:
    """Empty if no series ends early."""
    count = len(split.filled)
    if not count:
        return ""
    ends = "ends early, and is" if count == 1 else "end early, and are"
    return f"{count} of {len(split.series)} series {ends} filled in from past values."


def _filled_groups(split: Split) -> dict[str, str]:
    """New names for the bars that rest on series that are filled in."""
    codes = split.series.index
    counts = pd.Series(codes.isin(split.filled), codes.map(bar_names(split.sample))).groupby(level=0)
    return {
        name: _remarked(name, f"{filled} of {size} filled in" if filled < size else "filled in")
        for name, filled, size in counts.agg(["sum", "size"]).itertuples()
        if filled
    }


def _remarked(name: str, remark: str) -> str:
    return f"{blocks.shortened(name, _LONGEST_FILLED_NAME)} ({remark})"


def split_unit(split: Split) -> str:
    """The unit of its parts."""
    target = split.sample.target
    unit = "percentage points, annualised" if target.is_annualised else "percentage points"
    return unit if target.suffix else plain_unit(target.unit)


def trend_chart(states: pd.DataFrame, sample: Sample) -> Chart:
    """`states` is from `FittedModel.states`, and `sample` is the one that it was fitted on."""
    caption = "The trend is what to expect with every series at its average."
    return _state_chart("The trend", states.filter(regex="trend"), "trend", "Trend", caption, sample)


def volatility_chart(states: pd.DataFrame, sample: Sample) -> Chart:
    """Takes the same as `trend_chart`."""
    caption = "The grey line allows for each quarter's conditions too."
    title = "The size of a typical surprise"
    shown = states.filter(regex="volatility|with_conditions")
    chart = _state_chart(title, shown, "volatility", "Recent volatility", caption, sample)
    # With gaps for the quarters that did not train.
    total = states["with_conditions"].reindex(pd.period_range(states.index[0], states.index[-1]))
    y = replace(chart.y, limits=(0, 1.05 * shown.max(axis=None)))
    return replace(chart, series=[*chart.series, line("With conditions", total, GREY, size=1.2)], y=y)


def _state_chart(
    title: str, states: pd.DataFrame, key: str, name: str, caption: str, sample: Sample
) -> Chart:
    colour = model_colour(sample.settings.prior)
    y = Axis(plain_unit(sample.target.unit))
    shade = band("90% range", states[f"{key}_low"], states[f"{key}_high"], colour)
    series = [shade, line(name, states[key], colour, size=2.4)]
    numbers = blocks.by_quarter(states)
    return blocks.timeline(title, series, y, numbers, caption, blocks.known_recessions(sample), 6, height=320)


def strongest_chart(intervals: pd.DataFrame, level: float, sample: Sample) -> Chart:
    """`intervals` is from `effect_intervals`."""
    ranked = intervals.loc[level].sort_values("mean", key=abs, ascending=False)
    numbers = ranked.assign(name=ranked.index.map(sample.panel.names)).reset_index()
    top = numbers.head(10).set_index("name")
    colour = model_colour(sample.settings.prior)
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
    profile = intervals.xs(code, level="code")
    colour = model_colour(sample.settings.prior)
    series = [
        band("90% interval", profile["low"], profile["high"], colour),
        line("Mean", profile["mean"], colour),
        dots("Mean", profile["mean"], colour, size=6, **UNLISTED),
    ]
    caption = (
        "Posterior mean and 90% credible interval. "
        "A slope means that the series moves the tails more than the middle."
    )
    title = f"{sample.panel.names[code]} across quantiles"
    x = Axis("Quantile", is_percent=True)
    return Chart(title, series, x, _EFFECT, profile.reset_index(), caption, has_legend=False)
