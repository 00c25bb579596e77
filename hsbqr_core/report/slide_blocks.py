"""The parts of a slide. Each is as wide as the slide's room, and says how high it is at a size of type."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hsbqr_core.report.chart import Chart
from hsbqr_core.report.deck import PAD, SMALLEST, Deck, Paragraph
from hsbqr_core.report.outline import alignment, distinct
from hsbqr_core.report.section import Table, Tile
from hsbqr_core.report.slide_layout import Box

_USUAL = 11  # the size at which long text and tables are cut up, so that they can run on


class Block(NamedTuple):
    height: float  # the least that it needs
    draw: Callable[[Box], None]
    stretch: float = 0  # the most that it can use besides; charts can use any amount


Sized = Callable[[float], Block]


def prose(
    deck: Deck, room: Box, texts: Sequence[str], scale: float = 1, fill: str = "", is_exhibit: bool = False
) -> list[Sized]:
    """Paragraphs, a few lines to a block. `scale` is of their type."""
    pad = 2 * PAD if fill else 0
    width = room.width - 2 * pad

    def block(texts: Sequence[str], size: float) -> Block:
        shown = [Paragraph(text, max(SMALLEST, round(scale * size))) for text in texts]
        return Block(
            deck.height(shown, width) + pad, partial(deck.text, shown, fill=fill), 280 if is_exhibit else 0
        )

    pieces = [piece for text in texts for piece in _pieces(deck, text, width)]
    lines = [len(deck.lines(Paragraph(piece, _USUAL), width)) for piece in pieces]
    return [partial(block, [pieces[index] for index in part]) for part in pack(lines, 6) if part]


def facts(deck: Deck, room: Box, named: Mapping[str, str]) -> Iterator[Sized]:
    """Each after its name, in bold."""

    def indent(size: float) -> float:
        return min(max(deck.width(name, size, True) for name in named) + 3 * PAD, room.width / 4)

    def block(name: str, text: str, size: float) -> Block:
        left, right, at = [Paragraph(name, size, True)], [Paragraph(text, size)], indent(size)

        def draw(box: Box) -> None:
            deck.text(left, box._replace(width=at - PAD))
            deck.text(right, box._replace(left=box.left + at, width=box.width - at), is_exact=True)

        return Block(max(deck.height(left, at - PAD), deck.height(right, room.width - at)), draw)

    for name, text in named.items():
        for index, piece in enumerate(_pieces(deck, text, room.width - indent(_USUAL))):
            yield partial(block, "" if index else name, piece)


def tiles(deck: Deck, room: Box, shown: Sequence[Tile], times: float, size: float) -> Block:
    """Cards abreast, whose numbers are `times` as large as their words."""
    width = _split(room, len(shown))[0].width - 4 * PAD
    large = int(min(times * size, *(width / deck.width(f"{tile.value} ", 1, True) for tile in shown)))
    cards = [[Paragraph(tile.value, large, True), Paragraph(tile.label, size)] for tile in shown]
    for card, tile in zip(cards, shown, strict=True):
        small = distinct([tile.change and f"{tile.change} {tile.versus}".strip(), tile.explanation])
        card += [Paragraph(text, max(SMALLEST, round(0.8 * size))) for text in small]
    height = max(deck.height(card, width) for card in cards)

    def draw(box: Box) -> None:
        for card, part in zip(cards, _split(box, len(cards)), strict=True):
            deck.text(card, part, "card", (box.height - height) / 2)

    return Block(height + PAD, draw, height / 2)


def charts(
    deck: Deck, room: Box, shown: Sequence[Chart], over: Sequence[Tile], is_named: bool, size: float
) -> Block:
    """Charts abreast, each under its tile if there are any."""
    width, cards = _split(room, len(shown))[0].width, tiles(deck, room, over, 2, size) if over else None
    titles = [[Paragraph(chart.title, min(size, 15), True)] for chart in shown]
    above = cards.height + PAD if cards else 0
    head = above + (max(deck.height(title, width) for title in titles) if is_named else 0)
    bars = max((len(chart.x.categories) for chart in shown if chart.is_horizontal), default=0)

    def draw(box: Box) -> None:
        if cards:
            cards.draw(box._replace(height=cards.height))
        fitting = min(max(size - 3, 12), 7 + width / 70, (box.height - head) / (2 * bars + 5))
        for chart, title, part in zip(shown, titles, _split(box, len(shown)), strict=True):
            if is_named:
                deck.text(title, part._replace(top=box.top + above, height=head - above))
            deck.chart(
                chart, part._replace(top=box.top + head, height=box.height - head), max(8, round(fitting))
            )

    return Block(min(head + size * max(16, 4 + 1.6 * bars), room.height), draw, math.inf)


def table(deck: Deck, room: Box, shown: Table, is_named: bool) -> list[Sized]:
    """A long one runs on, with its headings repeated."""
    for most in range(min(len(shown.text), 30), 0, -1):
        parts: list[Sized] = [
            partial(_rows, deck, room, shown, is_named, part) for part in even_parts(len(shown.text), most)
        ]
        if most == 1 or all(part(_USUAL).height <= 0.85 * room.height for part in parts):
            return parts
    return []


def _rows(deck: Deck, room: Box, shown: Table, is_named: bool, part: slice, size: float) -> Block:
    rows = [[Paragraph(str(name), size, True) for name in shown.text]]
    for row, cells in shown.text.iloc[part].iterrows():
        rows.append([Paragraph(cell, size, (row, name) in shown.best) for name, cell in cells.items()])

    def width(cell: Paragraph, share: float) -> float:
        words = [deck.width(word, size, cell.bold) for word in cell.text.split()]
        is_whole = share and not cell.bold and len(words) <= 3
        return max([*words, deck.width(*cell) * (1 if is_whole else share)]) + 3 * PAD + 1

    # Room goes first to single words, then to short cells, then to all cells, and last to whole headings.
    wishes = [
        np.max([[width(cell, shares[index > 0]) for cell in row] for index, row in enumerate(rows)], axis=0)
        for shares in ((0, 0), (0.6, 0.3), (0.6, 1), (1, 1))
    ]
    widths = np.array([np.interp(room.width, np.sum(wishes, axis=1), wish) for wish in np.transpose(wishes)])
    widths *= room.width / widths.sum()
    inside = list(enumerate(widths - 3 * PAD))
    heights = np.array([max(deck.height([row[at]], span) for at, span in inside) + PAD for row in rows])
    title = [Paragraph(shown.title, size, True)]
    head = deck.height(title, room.width) + PAD / 2 if is_named else 0

    def draw(box: Box) -> None:
        if is_named:
            deck.text(title, box._replace(height=head))
        columns = [(span, alignment(shown, column)) for column, span in enumerate(widths)]
        extra = (box.height - head - heights.sum()) / len(rows)
        deck.table(rows, box._replace(top=box.top + head), columns, list(heights + extra))

    height = head + heights.sum()
    if wishes[1].sum() > room.width and size > 14:  # cramped, so it asks for more than there is
        height += room.height
    return Block(height, draw, 3.2 * size * len(rows))


def pack(heights: Sequence[float], limit: float) -> list[list[int]]:
    """The positions, in order, in as few runs as keep within `limit`. One that is over it stands alone."""
    runs: list[list[int]] = [[]]
    for index, height in enumerate(heights):
        if runs[-1] and sum(heights[other] for other in runs[-1]) + height > limit:
            runs.append([])
        runs[-1].append(index)
    return runs


def even_parts(count: int, most: int) -> list[slice]:
    """As few slices as hold `count` things, `most` to a slice, and about as many in each."""
    parts = math.ceil(count / most)
    return [slice(math.ceil(count * at / parts), math.ceil(count * (at + 1) / parts)) for at in range(parts)]


def _pieces(deck: Deck, text: str, width: float) -> list[str]:
    lines = deck.lines(Paragraph(text, _USUAL), width)
    return ["".join(lines[part]).strip() for part in even_parts(len(lines), 12)]


def _split(box: Box, count: int) -> list[Box]:
    step = (box.width + 3 * PAD) / count
    return [box._replace(left=box.left + index * step, width=step - 3 * PAD) for index in range(count)]
