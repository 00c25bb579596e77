"""A briefing's charts: the dashboard's own, at heights that suit a printed page."""

from dataclasses import dataclass

from hsbqr_core.briefing.content import Briefing
from hsbqr_core.charts.drivers import series_chart, split_chart
from hsbqr_core.charts.fans import backtest_fan, outlook_fan
from hsbqr_core.charts.monitor import small_fan
from hsbqr_core.charts.news import mover_charts, steps_chart
from hsbqr_core.charts.outlook import latest_density
from hsbqr_core.charts.states import trend_chart, volatility_chart
from hsbqr_core.charts.theme import Chart
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.fans import fan_options, usual_fan
from hsbqr_core.wording.headline import Tile
from hsbqr_core.wording.monitor import panel_tile
from hsbqr_core.wording.outlook import outlook_warnings, versus


@dataclass(frozen=True, eq=False)
class RiskPanel:
    """One of the Monitor's risks."""

    sample: Sample
    tile: Tile
    versus: str
    fan: Chart
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Exhibits:
    monitor: list[RiskPanel]
    fan: Chart
    other_fans: list[Chart]  # the same paths, read in other ways
    steps: Chart | None  # None without monthly news
    movers: list[Chart]
    density: Chart
    groups: list[Chart]  # the level, then the change if there is one
    series: list[Chart]  # likewise; empty where it would repeat `groups`
    states: list[Chart]  # the trend and the volatility, where the model has them
    backtest: Chart | None  # None until a forecast has met its outcome


def exhibits(briefing: Briefing) -> Exhibits:
    sample, splits, outlook = briefing.sample, briefing.splits.items(), briefing.outlook
    fan, steps = outlook_fan(outlook, height=290), outlook.news
    assert fan is not None, "a briefing waits for its paths"
    others = [kind for kind in fan_options(sample) if kind != usual_fan(sample)]
    other_fans = [outlook_fan(outlook, kind, height=250, history=8, ticks=4) for kind in others]
    return Exhibits(
        monitor=[
            RiskPanel(each.sample, panel_tile(each), versus(each), small, outlook_warnings(each))
            for each in briefing.monitor
            if (small := small_fan(each, 170))
        ],
        fan=fan,
        other_fans=list(filter(None, other_fans)),
        steps=steps_chart(steps, height=230) if steps else None,
        movers=mover_charts(steps[-1]) if steps else [],
        density=latest_density(sample, briefing.latest, height=230),
        groups=[split_chart(f"{name}, by group", split, name) for name, split in splits],
        series=[
            series_chart(f"{name}, by series", split, None)
            for name, split in splits
            if len(split.series) > len(split.groups)
        ],
        states=[draw(*briefing.states) for draw in (trend_chart, volatility_chart) if briefing.states],
        backtest=backtest_fan(briefing.backtest, height=300, ticks=8) if briefing.record.records else None,
    )
