"""A kept outlook on its own, and laid over today's."""

import pandas as pd

from hsbqr_core.charts import blocks
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.fans import opened, with_broken_lines
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.comparison import Pair
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.kept.record import Judged
from hsbqr_core.report.chart import RISK, Axis, Chart
from hsbqr_core.wording.headline import outcome_dates, plain_unit
from hsbqr_core.wording.kept import figure, risk_heading

_HISTORY, _LEGEND_ROOM = 12, 18


def kept_fan(judged: Judged, height: int = 320) -> Chart:
    """As it was given, with the outcomes that have come in since."""
    kept = judged.kept
    past, quantiles = kept.history.iloc[-_HISTORY:], _quantiles(kept)
    later, colour = (
        judged.outcomes.reindex(quantiles.index).dropna(),
        model_colour(kept.flags.get("prior", Settings.prior)),
    )
    shown = pd.concat([past, later]) if len(later) else past
    limits = blocks.calm_range(shown, always=quantiles, zero=kept.outcome != "level")
    series = [
        *blocks.fan_bands(opened(quantiles, past), colour, in_legend=False),
        blocks.line("Known then", past, size=1.8),
        blocks.dots(risk_heading(kept), quantiles[kept.level], RISK),
        *([blocks.dots("Outcome since", later, size=10, symbol="diamond")] if len(later) else []),
        *blocks.off_scale_marks(shown, limits, lambda value: figure(value, kept)),
    ]
    title, y = f"{kept.labels.title}: forecast from {kept.origin}", Axis(plain_unit(kept.labels.unit), limits)
    return blocks.timeline(title, series, y, judged.table(), blocks.BANDS, height=height)


def with_kept_fan(chart: Chart, kept: Kept) -> Chart:
    """Today's fan of single quarters, with the kept median and 90% range drawn over it."""
    name, quantiles = blocks.shortened(kept.name, _LEGEND_ROOM), _quantiles(kept)[[0.05, 0.5, 0.95]]
    return with_broken_lines(chart, quantiles, name, "kept", "the kept median and 90% range")


def both_densities(pair: Pair, height: int = 290) -> Chart:
    sample = pair.sample
    curves = [
        Curve.of_model(sample.settings.prior, pair.now.distribution, "Today"),
        Curve(pair.then.distribution, blocks.shortened(pair.kept.name, _LEGEND_ROOM), dash="dash", size=1.6),
    ]
    title = f"{outcome_dates(sample, pair.now.origin)}: today and then"
    chart = density_chart(title, sample, curves, mark_gar=True, height=height)
    chart.numbers.columns = ["value", "Today", "Kept"]
    return chart


def _quantiles(kept: Kept) -> pd.DataFrame:
    dates = pd.PeriodIndex([kept.origin + each.horizon for each in kept.quarters])
    return blocks.fan_quantiles([each.distribution for each in kept.quarters], dates, kept.level)
