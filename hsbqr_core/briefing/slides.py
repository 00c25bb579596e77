"""The briefing as PowerPoint slides: the findings, then an appendix."""

from pptx.enum.text import MSO_ANCHOR

from hsbqr_core.briefing.appendix_slides import add_appendix
from hsbqr_core.briefing.content import Briefing
from hsbqr_core.briefing.deck import BOTTOM, LEFT, WIDTH, Box, Deck, text_height
from hsbqr_core.briefing.finding import Finding
from hsbqr_core.briefing.plots import MUTED, plot_of
from hsbqr_core.briefing.story import footer, story
from hsbqr_core.information.sample import Sample

_TITLE_HEIGHT, _TOP, _GAP, _ROW_HEIGHT = 92, 122, 14, 62
_TITLE_SIZE, _SIZE = 26, 18


def write(briefing: Briefing) -> bytes:
    deck = Deck(briefing.title, footer(briefing.sample))
    cover, *findings = story(briefing)
    deck.cover(cover.title, cover.words)
    deck.speak(cover.notes)
    if cover.warning:
        deck.warning([cover.warning], Box(2 * LEFT, 440, WIDTH - 2 * LEFT, 44), _SIZE)
    for finding in findings:
        _add(deck, finding, briefing.sample)
    add_appendix(deck, briefing)
    return deck.content()


def _add(deck: Deck, finding: Finding, sample: Sample) -> None:
    """From the top: the warning, the exhibit, the sentences."""
    deck.begin(finding.title, _TITLE_SIZE, _TITLE_HEIGHT)
    deck.speak(finding.notes)
    top: float = _TOP
    if finding.warning:
        height = text_height([finding.warning], WIDTH - 12, _SIZE) + 16
        deck.warning([finding.warning], Box(LEFT, top, WIDTH, height), _SIZE)
        top += height + _GAP
    size = _SIZE if finding.chart else _SIZE + 4
    room = Box(LEFT, top, WIDTH, BOTTOM - top - text_height(finding.words, WIDTH, size) - _GAP - 1)
    if finding.chart:
        deck.untitled_chart(plot_of(finding.chart, sample), room, 15)
    elif finding.table is not None:
        room = room._replace(height=min(room.height, _ROW_HEIGHT * (len(finding.table) + 1)))
        deck.table(finding.table, room, size)
    else:
        room = room._replace(height=min(room.height, 210 if finding.tiles else 40))
        _tiles(deck, finding, room)
    top += room.height + _GAP
    deck.text(finding.words, Box(LEFT, top, WIDTH, BOTTOM - top), size)


def _tiles(deck: Deck, finding: Finding, room: Box) -> None:
    for index, tile in enumerate(finding.tiles):
        width = room.width / len(finding.tiles)
        box = Box(room.left + index * width, room.top + room.height / 2 - 40, width - 2 * _GAP, 74)
        deck.text([tile.value], box, min(60, int(1.6 * box.width / len(tile.value))), bold=True)
        deck.text([tile.explanation], box._replace(top=box.top + box.height, height=20), 16, MUTED)
        deck.text([tile.label], box._replace(top=box.top - 44, height=44), 18, anchor=MSO_ANCHOR.BOTTOM)
