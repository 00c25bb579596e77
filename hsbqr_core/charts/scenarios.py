"""A scenario beside its baseline."""

import pandas as pd

from hsbqr_core.analysis.risk import level_column
from hsbqr_core.analysis.scenario import ScenarioResult
from hsbqr_core.analysis.year_ahead import LEVEL, Fan
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import band, line
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.fans import opened
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.wording.headline import outcome_dates, percent, plain_unit

_SHOWN, _HISTORY = 12, 6


def scenario_density(outcome: ScenarioResult, sample: Sample) -> Chart:
    curves = [
        Curve(outcome.scenario, "Scenario", model_colour(sample.settings.prior)),
        Curve(outcome.baseline, "Baseline", GREY, "dash", 2),
    ]
    title = f"{outcome_dates(sample, sample.origins[-1])}: scenario and baseline"
    return density_chart(title, sample, curves, mark_gar=True)


def scenario_fan(sample: Sample, scenario: Fan, baseline: Fan) -> Chart:
    """The scenario as a band, and the baseline as that band's three lines."""
    past, colour = scenario.past.dropna().iloc[-_HISTORY:], model_colour(sample.settings.prior)
    ahead, tail = (
        pd.period_range(past.index[-1] + 1, periods=scenario.draws.shape[1]),
        sample.settings.tail_chance,
    )
    levels = [tail, 0.5, round(1 - tail, 12)]
    tables = {
        name: pd.DataFrame(
            [each.quantile(levels) for each in fan.ahead], ahead, list(map(level_column, levels))
        )
        for name, fan in (("Scenario", scenario), ("Baseline", baseline))
    }
    (low, median, high), usual = (
        [each for _, each in opened(table, past).items()] for table in tables.values()
    )
    both = pd.concat(tables, names=["case", "quarter"])
    limits = blocks.calm_range(past, always=both, zero=scenario.kind != LEVEL)
    series = [
        band("Scenario", low, high, colour, 0.25, in_legend=False),
        line("Scenario", median, colour, size=2.4),
        line("Baseline", usual[1], GREY, dash="dash"),
        *(line("Baseline", edge, GREY, size=1.2, dash="dash", in_legend=False) for edge in usual[::2]),
        *blocks.outcomes(past, limits, sample),
    ]
    caption = (
        f"Quarter by quarter: the middle of each forecast, and the range that holds {percent(1 - 2 * tail)}."
    )
    y, numbers = Axis(plain_unit(scenario.unit), limits), both.reset_index().astype({"quarter": str})
    recessions = blocks.known_recessions(sample)
    return blocks.timeline("The quarters ahead", series, y, numbers, caption, recessions, 6, height=320)


def moves_chart(outcome: ScenarioResult, sample: Sample) -> Chart:
    moves = outcome.moves[outcome.moves["move"] != 0].sort_values("move", key=abs, ascending=False)
    moves = moves.assign(name=moves.index.map(sample.panel.names))
    top, numbers = moves.head(_SHOWN).set_index("name"), moves.rename_axis("code").reset_index()
    caption = (
        f"The largest of {len(moves)} moves. Coloured series were shocked; "
        "grey ones moved with them or were replayed."
    )
    followers = top.index[~top["shocked"]]
    return blocks.signed_bars(
        "What moved", top["move"], "Standard deviations", 2, numbers, caption, followers
    )
