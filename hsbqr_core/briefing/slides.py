"""The briefing as PowerPoint slides."""

from collections.abc import Sequence

from hsbqr_core.briefing.content import Briefing
from hsbqr_core.briefing.deck import BOTTOM, LEFT, LINE_HEIGHT, TOP, WIDTH, Box, Deck, text_height, wrapped
from hsbqr_core.briefing.exhibits import exhibits
from hsbqr_core.briefing.plots import MUTED, Plot, bar_plot, density_plot, fan_plot
from hsbqr_core.charts.theme import Chart

_GAP = 10
_NAME_WIDTH, _TILE_WIDTH = 110, 200


def write(briefing: Briefing) -> bytes:
    deck, charts, sample = (
        Deck(briefing.title, f"{briefing.title} · {briefing.source}"),
        exhibits(briefing),
        briefing.sample,
    )
    _outlook(deck, briefing, charts.fan)

    deck.begin("The whole range of outcomes")
    _plots(deck, [density_plot(charts.density)], [charts.density.caption])

    for title, pair in ((briefing.why, charts.groups), ("The series that matter most", charts.series)):
        if pair:
            deck.begin(title)
            notes = briefing.driver_notes if pair is charts.groups else briefing.driver_notes[:1]
            _plots(deck, [bar_plot(chart) for chart in pair], notes)

    deck.begin("Track record")
    deck.text([briefing.record.summary], Box(LEFT, TOP - _GAP, WIDTH, 56), 14)
    if charts.backtest:
        _plots(deck, [fan_plot(charts.backtest, sample)], [charts.backtest.caption], TOP + 52)
        _scores(deck, briefing)
    _provenance(deck, briefing)
    return deck.content()


def _outlook(deck: Deck, briefing: Briefing, fan: Chart) -> None:
    """The four numbers beside the fan, under any warnings."""
    deck.begin(briefing.headline)
    top: float = TOP
    if briefing.warnings:
        height = min(text_height(briefing.warnings, WIDTH - 12, 13) + 13, 84)
        deck.warning(briefing.warnings, Box(LEFT, top, WIDTH, height))
        top += height + _GAP
    for index, tile in enumerate(briefing.tiles):
        box = Box(LEFT, top + index * (BOTTOM - top) / len(briefing.tiles), _TILE_WIDTH - _GAP, 17)
        deck.text([tile.label], box, 13)
        deck.text([tile.value], box._replace(top=box.top + 15, height=32), 26, bold=True)
        change = [f"{tile.change} {briefing.versus}"] if tile.change else []
        deck.text([*change, tile.explanation], box._replace(top=box.top + 46, height=28), 11, MUTED)
    _plots(deck, [fan_plot(fan, briefing.sample)], [fan.caption], top, indent=_TILE_WIDTH)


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
    notes = [*briefing.provenance.notes, *briefing.method_notes]
    rows = [*briefing.provenance.rows(".pptx").items(), ("Notes", notes[0]), *(("", n) for n in notes[1:])]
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
