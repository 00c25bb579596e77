"""A kept outlook on its own, laid over today's, and the parts of the move between them."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.risk import level_column
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.drivers import signed_bars
from hsbqr_core.charts.fans import FAN_LEVELS, add_bands
from hsbqr_core.charts.theme import MODEL_COLOURS, RISK, Chart, ink, plain
from hsbqr_core.charts.timeline import add_off_scale_marks, calm_range, labels, timeline
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.comparison import Comparison, Pair
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.kept.record import Judged
from hsbqr_core.wording.findings import plain_unit
from hsbqr_core.wording.headline import decimals, outcome_dates
from hsbqr_core.wording.kept import figure as in_units
from hsbqr_core.wording.kept import risk_heading
from hsbqr_core.wording.since import WHOLE_MOVE, as_shown, parts_table

_HISTORY, _LEGEND_ROOM = 12, 18


def kept_fan(judged: Judged, height: int = 320) -> Chart:
    """As it was given, with the outcomes that have come in since."""
    kept = judged.kept
    past, quantiles = kept.history.iloc[-_HISTORY:], _quantiles(kept, sorted({*FAN_LEVELS, kept.level}))
    opened = pd.concat([pd.DataFrame(past.iloc[-1], past.index[-1:], quantiles.columns), quantiles])
    later = judged.outcomes.reindex(quantiles.index).dropna()
    figure = timeline(past.index.union(quantiles.index), kept.labels.unit, (), height)
    model = kept.flags.get("prior", "")
    add_bands(
        figure,
        opened.index,
        opened[list(FAN_LEVELS)].to_numpy(),
        model if model in MODEL_COLOURS else Settings.prior,
    )
    figure.update_traces(showlegend=False)
    figure.data[-1].showlegend = True
    figure.add_scatter(x=labels(past.index), y=past, **ink("Known then", 1.8))
    dots = {"mode": "markers", "marker": {"color": RISK, "size": 8}}
    figure.add_scatter(
        x=labels(quantiles.index), y=quantiles[kept.level], name=plain(risk_heading(kept)), **dots
    )
    if len(later):
        style = ink("Outcome since") | {"mode": "markers", "marker_symbol": "diamond", "marker_size": 10}
        figure.add_scatter(x=labels(later.index), y=later, **style)
    shown = pd.concat([past, later]) if len(later) else past
    limits = calm_range([(shown.index, shown.to_numpy())], quantiles, zero=kept.outcome != "level")
    add_off_scale_marks(figure, shown.index, shown.to_numpy(), limits, lambda value: in_units(value, kept))
    caption = "The bands hold 50%, 70% and 90% of the probability."
    return Chart(f"{kept.labels.title}: forecast from {kept.origin}", figure, judged.table(), caption)


def with_kept_fan(chart: Chart, kept: Kept) -> Chart:
    """Today's fan of single quarters, with the kept median and 90% range drawn over it."""
    figure, shown = chart.figure, chart.numbers["quarter"]
    quantiles = _quantiles(kept, [0.05, 0.5, 0.95])
    quantiles = quantiles.set_axis(labels(quantiles.index)).loc[lambda table: table.index.isin(shown)]
    for level, dash in ((0.05, "dot"), (0.95, "dot"), (0.5, "dash")):
        figure.add_scatter(
            x=list(quantiles.index),
            y=quantiles[level],
            showlegend=level == 0.5,
            line_dash=dash,
            **ink(_legend(kept), 1.4) | {"mode": "lines" if len(quantiles) > 1 else "markers"},
            hovertemplate=f"%{{y}}<extra>Kept, {level:.0%}</extra>",
        )
    low, high = figure.layout.yaxis.range
    room = 0.05 * (high - low)
    figure.update_yaxes(
        range=[min(low, quantiles[0.05].min() - room), max(high, quantiles[0.95].max() + room)]
    )
    columns = quantiles.rename(columns=lambda level: f"kept_{level_column(level)}")
    caption = f"{chart.caption} The broken lines are the kept median and 90% range."
    return replace(chart, numbers=chart.numbers.join(columns, on="quarter"), caption=caption)


def both_densities(pair: Pair, height: int) -> Chart:
    sample = pair.sample
    curves = [
        Curve.of_model(sample.settings.prior, pair.now.distribution, "Today"),
        Curve(pair.then.distribution, ink("Kept", 1.6) | {"line_dash": "dash"}),
    ]
    title = f"{outcome_dates(sample, pair.now.origin)}: today and then"
    chart = density_chart(title, sample, curves, mark_gar=True, height=height)
    chart.figure.update_traces(name=_legend(pair.kept), selector={"name": "Kept"})
    return chart


def move_chart(comparison: Comparison) -> Chart:
    sample, bars = comparison.sample, pd.Series(as_shown(comparison))
    unit = "percentage points" if sample.target.suffix else plain_unit(sample.target.unit)
    unit += ", annualised" * bool(sample.target.suffix and sample.target.is_annualised)
    is_upper = sample.settings.is_upper
    figure = signed_bars(bars, unit, decimals(sample) + 1, [WHOLE_MOVE], is_upper, bold_last=True)
    return Chart(f"Why it moved since '{comparison.kept.name}'", figure, parts_table(comparison))


def _quantiles(kept: Kept, levels: list[float]) -> pd.DataFrame:
    dates = pd.PeriodIndex([kept.origin + each.horizon for each in kept.quarters])
    return pd.DataFrame([each.distribution.quantile(levels) for each in kept.quarters], dates, levels)


def _legend(kept: Kept) -> str:
    return plain(kept.name if len(kept.name) <= _LEGEND_ROOM else kept.name[: _LEGEND_ROOM - 1] + "…")
