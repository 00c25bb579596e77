"""A scenario beside its baseline."""

import numpy as np
import pandas as pd

from hsbqr_core.analysis.risk import level_column
from hsbqr_core.analysis.scenario import ScenarioResult
from hsbqr_core.analysis.year_ahead import LEVEL, Fan
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.drivers import signed_bars
from hsbqr_core.charts.theme import GREY, MODEL_COLOURS, Chart, translucent
from hsbqr_core.charts.timeline import add_outcomes, calm_range, known_recessions, labels, timeline
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import outcome_dates, percent

_SHOWN, _HISTORY = 12, 6
_BASELINE = {"color": GREY, "dash": "dash"}


def scenario_density(outcome: ScenarioResult, sample: Sample) -> Chart:
    curves = [
        Curve.of_model(sample.settings.prior, outcome.scenario, "Scenario"),
        Curve(outcome.baseline, {"name": "Baseline", "mode": "lines", "line": _BASELINE}),
    ]
    return density_chart(
        f"{outcome_dates(sample, sample.origins[-1])}: scenario and baseline", sample, curves, mark_gar=True
    )


def scenario_fan(sample: Sample, scenario: Fan, baseline: Fan) -> Chart:
    """The scenario as a band, and the baseline as that band's three lines."""
    past, colour = scenario.past.dropna().iloc[-_HISTORY:], MODEL_COLOURS[sample.settings.prior]
    ahead = pd.period_range(past.index[-1], periods=scenario.draws.shape[1] + 1)
    tail = sample.settings.tail_chance
    levels = [tail, 0.5, round(1 - tail, 12)]
    tables = {
        name: pd.DataFrame(
            [each.quantile(levels) for each in fan.ahead], ahead[1:], list(map(level_column, levels))
        )
        for name, fan in (("Scenario", scenario), ("Baseline", baseline))
    }
    figure = timeline(past.index.union(ahead), scenario.unit, known_recessions(sample), 320, ticks=6)
    for name, table in tables.items():
        low, median, high = table.reindex(ahead, fill_value=past.iloc[-1]).to_numpy().T
        is_band = name == "Scenario"
        line = {"color": colour, "width": 2.4} if is_band else _BASELINE
        trace = {"x": labels(ahead), "mode": "lines", "legendgroup": name}
        edge = trace | {"line": line | {"width": 0 if is_band else 1.2}, "showlegend": False}
        fill = {"fill": "tonexty", "fillcolor": translucent(colour, 0.25)} if is_band else {}
        figure.add_scatter(y=low, name=f"{name}, {percent(tail)}", **edge)
        figure.add_scatter(y=high, name=f"{name}, {percent(1 - tail)}", **edge, **fill)
        figure.add_scatter(y=median, name=name, line=line, **trace)
    reach = np.ravel(list(tables.values()))
    limits = calm_range([(past.index, past.to_numpy())], always=reach, zero=scenario.kind != LEVEL)
    add_outcomes(figure, past.index, past.to_numpy(), limits, sample)
    numbers = pd.concat(tables, names=["case", "quarter"]).reset_index().astype({"quarter": str})
    caption = (
        f"Quarter by quarter: the middle of each forecast, and the range that holds {percent(1 - 2 * tail)}."
    )
    return Chart("The quarters ahead", figure, numbers, caption)


def moves_chart(outcome: ScenarioResult, sample: Sample) -> Chart:
    moves = outcome.moves[outcome.moves["move"] != 0].sort_values("move", key=abs, ascending=False)
    moves = moves.assign(name=moves.index.map(sample.panel.names))
    top = moves.head(_SHOWN)
    figure = signed_bars(
        top.set_index("name")["move"], "Standard deviations", 2, neutral=top["name"][~top["shocked"]]
    )
    caption = (
        f"The largest of {len(moves)} moves. Coloured series were shocked; "
        "grey ones moved with them or were replayed."
    )
    return Chart("What moved", figure, moves.rename_axis("code").reset_index(), caption)
