"""The slides that follow the findings: every chart and table, for those who ask."""

from collections.abc import Sequence
from itertools import accumulate

from hsbqr_core.briefing.content import Briefing
from hsbqr_core.briefing.deck import BOTTOM, LEFT, LINE_HEIGHT, TOP, WIDTH, Box, Deck, text_height, wrapped
from hsbqr_core.briefing.exhibits import Exhibits, RiskPanel, exhibits
from hsbqr_core.briefing.plots import MUTED, Plot, bar_plot, density_plot, fan_plot
from hsbqr_core.charts.theme import Chart
from hsbqr_core.wording.findings import APPENDIX
from hsbqr_core.wording.headline import Tile
from hsbqr_core.wording.news import NEWS_NARROWS

_GAP, _ROW_HEIGHT = 10, 38
_NAME_WIDTH, _TILE_WIDTH = 110, 240


def add_appendix(deck: Deck, briefing: Briefing) -> None:
    charts, sample = exhibits(briefing), briefing.sample
    deck.cover("Appendix", [APPENDIX])
    deck.footer = f"Appendix · {briefing.source}"
    if charts.monitor:
        _monitor(deck, briefing, charts.monitor)
    _outlook(deck, briefing, charts.fan)

    deck.begin("The whole range of outcomes")
    _plots(deck, [density_plot(charts.density)], [charts.density.caption, *briefing.members])

    _year_ahead(deck, briefing, charts.other_fans)
    _news(deck, briefing, charts)

    deck.begin("What makes up the figure")
    _plots(deck, [bar_plot(chart) for chart in charts.groups], [briefing.why, *briefing.driver_notes])
    if charts.series:
        deck.begin("The series that matter most")
        _plots(deck, [bar_plot(chart) for chart in charts.series], briefing.driver_notes[:1])

    if charts.states:
        deck.begin("The trend and the size of surprises")
        _plots(deck, [fan_plot(each, sample) for each in charts.states], [c.caption for c in charts.states])

    deck.begin("Track record")
    deck.text([briefing.record.summary], Box(LEFT, TOP - _GAP, WIDTH, 56), 14)
    if charts.backtest:
        _plots(deck, [fan_plot(charts.backtest, sample)], [charts.backtest.caption], TOP + 52)
        _scores(deck, briefing)
    _provenance(deck, briefing)


def _monitor(deck: Deck, briefing: Briefing, panels: Sequence[RiskPanel]) -> None:
    deck.begin(briefing.monitor_answer)
    width = WIDTH / len(panels)
    foot = 70 if any(panel.warnings for panel in panels) else 0
    for index, panel in enumerate(panels):
        box = Box(LEFT + index * width, TOP, width - 2 * _GAP, 0)
        _tile(deck, panel.tile, panel.versus, box)
        below = box._replace(top=TOP + 90, height=BOTTOM - TOP - 90 - foot)
        deck.chart(fan_plot(panel.fan, panel.sample, ticks=5), below)
        if panel.warnings:
            deck.warning(_beside(panel.warnings, 180), box._replace(top=BOTTOM - foot, height=foot))


def _outlook(deck: Deck, briefing: Briefing, fan: Chart) -> None:
    """The four numbers beside the fan, under any warnings."""
    deck.begin(briefing.headline)
    top: float = TOP - _GAP
    if briefing.context:
        height = text_height([briefing.context], WIDTH, 13)
        deck.text([briefing.context], Box(LEFT, top, WIDTH, height), 13, MUTED)
        top += height + _GAP
    if briefing.warnings:
        shown = _beside(briefing.warnings, 250)
        height = min(text_height(shown, WIDTH - 12, 13) + 13, 84)
        deck.warning(shown, Box(LEFT, top, WIDTH, height))
        top += height + _GAP
    for index, tile in enumerate(briefing.tiles):
        box = Box(LEFT, top + index * (BOTTOM - top) / len(briefing.tiles), _TILE_WIDTH - _GAP, 0)
        _tile(deck, tile, briefing.versus, box)
    _plots(deck, [fan_plot(fan, briefing.sample)], [fan.caption], top, indent=_TILE_WIDTH)


def _beside(warnings: Sequence[str], room: int) -> list[str]:
    """The leading ones that fit in `room` characters, and the first in any case."""
    shown = list(warnings[: max(1, sum(used <= room for used in accumulate(map(len, warnings))))])
    left = len(warnings) - len(shown)
    return [*shown, f"{left} more under “How to reproduce this”."] if left else shown


def _tile(deck: Deck, tile: Tile, versus: str, box: Box) -> None:
    deck.text([tile.label], box._replace(height=17), 13)
    deck.text([tile.value], box._replace(top=box.top + 15, height=32), 26, bold=True)
    change = [f"{tile.change} {versus}"] if tile.change else []
    deck.text([*change, tile.explanation], box._replace(top=box.top + 46, height=28), 11, MUTED)


def _year_ahead(deck: Deck, briefing: Briefing, fans: Sequence[Chart]) -> None:
    tables, notes = briefing.year_ahead
    top = TOP
    for index, table in enumerate(tables):
        if index:
            deck.text([table.title], Box(LEFT, top, WIDTH, 22), 14, bold=True)
            top += 24
        else:
            deck.begin(table.title)
        height = _ROW_HEIGHT * (len(table.text) + 1)
        deck.table(table.text, Box(LEFT, top, WIDTH, height), size=16)
        top += height + 2 * _GAP
    deck.text(notes, Box(LEFT, top, WIDTH, BOTTOM - top), 11, MUTED)
    if fans:
        deck.begin("The same paths, read differently")
        _plots(deck, [fan_plot(fan, briefing.sample) for fan in fans], [fans[0].caption])


def _news(deck: Deck, briefing: Briefing, charts: Exhibits) -> None:
    if charts.steps:
        deck.begin("Monthly news")
        deck.text([briefing.news], Box(LEFT, TOP - _GAP, WIDTH, 40), 14)
        _plots(
            deck, [fan_plot(charts.steps, briefing.sample)], [charts.steps.caption, NEWS_NARROWS], TOP + 36
        )
        deck.begin("What lies behind the latest move")
        _plots(deck, [bar_plot(chart) for chart in charts.movers], briefing.driver_notes[:1])


def _plots(
    deck: Deck, plots: Sequence[Plot], notes: Sequence[str], top: float = TOP, indent: int = 0
) -> None:
    """Side by side, down to the notes at the foot of the slide."""
    left, width = LEFT + indent, WIDTH - indent
    foot, each = text_height(notes, width, 11) + 1, width / len(plots)
    for index, plot in enumerate(plots):
        deck.chart(plot, Box(left + index * each, top, each, BOTTOM - foot - top))
    deck.text(notes, Box(left, BOTTOM - foot, width, foot), 11, MUTED)


def _scores(deck: Deck, briefing: Briefing) -> None:
    deck.begin("Scores against plain historical quantiles")
    height = (BOTTOM - TOP) / len(briefing.scores)
    for index, table in enumerate(briefing.scores):
        top = TOP + index * height
        deck.text([table.title], Box(LEFT, top, WIDTH, 22), 14, bold=True)
        deck.table(table.text, Box(LEFT, top + 24, WIDTH, 81))
        deck.text(table.notes, Box(LEFT, top + 112, WIDTH, height - 120), 11, MUTED)


def _provenance(deck: Deck, briefing: Briefing) -> None:
    """A file's notes can be many and a command long. Neither may be cut, so they run on to more slides."""
    rows = list(briefing.provenance.rows(".pptx").items())
    notes = [*briefing.provenance.notes, *briefing.method_notes]
    parts = {"Scenario": briefing.scenario_notes, "Warnings": briefing.every_warning, "Notes": notes}
    for name, texts in parts.items():
        rows += [("" if index else name, text) for index, text in enumerate(texts)]
    size, width = 12, WIDTH - _NAME_WIDTH
    most = int((BOTTOM - TOP) / (LINE_HEIGHT * size))
    top: float = TOP
    deck.begin("How to reproduce this")
    for name, text in rows:
        lines = wrapped(text, width, size)
        pieces = [" ".join(lines[first : first + most]) for first in range(0, len(lines), most)]
        for piece in pieces if len(pieces) > 1 else [text]:
            height = text_height([piece], width, size)
            if top + height > BOTTOM:
                deck.begin("How to reproduce this, continued")
                top = TOP
            deck.text([name], Box(LEFT, top, _NAME_WIDTH, height), size, bold=True)
            deck.text([piece], Box(LEFT + _NAME_WIDTH, top, width, height), size)
            top += height + 6
