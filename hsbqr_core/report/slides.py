"""A report as PowerPoint slides. A section is a column of blocks, sized to fill the slides that it needs."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hsbqr_core.report.chart import Chart
from hsbqr_core.report.deck import LINE, PAD, SMALLEST, Deck, Paragraph
from hsbqr_core.report.outline import APPENDIX, alignment, appendix, distinct, findings, has_panels, warnings
from hsbqr_core.report.section import Report, Section, Table, Tile
from hsbqr_core.report.slide_layout import SUBTITLES, Box

_GAP, _LEAST_SIZE, _LEAST_CHART, _MOST_LINES = 8, 11, 190, 8


class Block(NamedTuple):
    """Something as wide as the slide's room, at one size of type."""

    height: float  # the least that it needs
    draw: Callable[[Box], None]
    stretch: float = 0  # the most that it can use besides; charts can use any amount


Sized = Callable[[float], Block]


def write(report: Report, template: bytes | None = None) -> bytes:
    """The content of a .pptx file, on the built-in template or on the content of a .pptx or .potx file."""
    deck = Deck(report.name, template)
    cover, *others = findings(report)
    opening = [] if _add_cover(deck, cover) else [cover]
    parts = [_Slides(deck, section, report.footer) for section in [*opening, *others]]
    if later := [_Slides(deck, section, f"Appendix · {report.source}") for section in appendix(report)]:

        def contents(first: int) -> _Slides:
            numbers = accumulate((len(each.pages) for each in later), initial=first)
            titles = {
                f"Slide {number}": each.section.title for number, each in zip(numbers, later, strict=False)
            }
            return _Slides(deck, Section("Appendix", [APPENDIX], facts=titles), later[0].footer)

        before = (not opening) + sum(len(each.pages) for each in [*parts, contents(10)])
        parts += [contents(before + 1), *later]
    for part in parts:
        part.draw()
    return deck.content()


def _add_cover(deck: Deck, cover: Section) -> bool:
    """False if the template has no layout for it, or the cover holds more than words."""
    below = deck.cover and deck.cover.placeholder(*SUBTITLES)
    if not (deck.cover and below) or cover.tiles or cover.charts or cover.tables or cover.facts:
        return False
    deck.begin(deck.cover, cover.title, 40, cover.notes, cover.text)
    if shown := [Paragraph(text, 16) for text in warnings(cover)]:
        above = deck.cover.box(below)
        height = deck.height(shown, above.width - 2 * PAD) + 2 * PAD
        top = min(above.bottom + PAD, deck.cover.slide.height - height - PAD)
        deck.text(shown, Box(above.left, top, above.width, height), "warning", PAD)
    return True


class _Slides:
    """One section's."""

    def __init__(self, deck: Deck, section: Section, footer: str) -> None:
        self.deck, self.section, self.footer, self.room = deck, section, footer, deck.room(footer)
        blocks = list(self._blocks())
        heights = [block(_LEAST_SIZE + 3 * section.is_finding).height + _GAP for block in blocks]
        limit = self.room.height + _GAP
        while 1 < len(_pack(heights, limit)) == len(_pack(heights, limit - 10)) and limit > max(heights):
            limit -= 10  # so that the last slide gets its share
        self.pages = [[blocks[index] for index in page] for page in _pack(heights, limit)]

    def draw(self) -> None:
        section, deck, room = self.section, self.deck, self.room
        for index, page in enumerate(self.pages):
            title, notes = (
                (f"{section.title.rstrip('.')}, continued", ()) if index else (section.title, section.notes)
            )
            deck.begin(
                deck.layout, title, 26 if section.is_finding else 24, notes if section.is_finding else ()
            )
            has_chart = any(block(_LEAST_SIZE).stretch == math.inf for block in page)
            largest = (18 if section.is_finding else 14) if has_chart else 24 if section.is_finding else 20
            for size in range(largest, _LEAST_SIZE - 1, -1):
                blocks = [block(size) for block in page]
                spare = room.height - sum(block.height + _GAP for block in blocks) + _GAP
                if spare >= 60 * has_chart * (size > largest - 3):  # a chart deserves more than its least
                    break
            wishes = np.array(
                [block.stretch == math.inf if has_chart else block.stretch for block in blocks], float
            )
            extras = wishes * (
                spare / wishes.sum() if has_chart else min(1, max(spare, 0) / max(wishes.sum(), 1))
            )
            space = max(0, spare - extras.sum()) / (len(blocks) + 1)
            top = room.top + space / 2
            for block, extra in zip(blocks, extras, strict=True):
                block.draw(Box(room.left, top, room.width, block.height + extra))
                top += block.height + extra + space + _GAP
            deck.footer(self.footer)

    def _blocks(self) -> Iterator[Sized]:
        section, tiles, charts = self.section, self.section.tiles, self.section.charts
        cautions = self._prose(warnings(section), fill="warning")
        yield from cautions if section.is_finding else self._prose(distinct([" ".join(section.text)]))
        is_beside = len(charts) == 1 and len(tiles) <= 4
        if not (is_beside or has_panels(section)):
            yield from (partial(self._tiles, tiles[part]) for part in _even_parts(len(tiles), 5))
            tiles = ()
        for part in _even_parts(len(charts), 3):
            yield partial(self._charts, charts[part], tiles if is_beside else tiles[part])
        if not section.is_finding:
            yield from self._prose(distinct(chart.caption for chart in charts), is_small=True)
            yield from cautions
        for table in section.tables:
            yield from self._table_parts(table)
            yield from self._prose([] if section.is_finding else distinct(table.notes), is_small=True)
        for name, text in section.facts.items():
            pieces = self._pieces(text, self.room.width - self._name_width(_LEAST_SIZE))
            yield from (partial(self._fact, "" if index else name, each) for index, each in enumerate(pieces))
        yield from self._prose(section.text if section.is_finding else section.notes, not section.is_finding)

    def _pieces(self, text: str, width: float) -> list[str]:
        """A long paragraph is cut up, so that it can run on to the next slide."""
        lines = self.deck.lines(Paragraph(text, _LEAST_SIZE), width)
        return ["".join(lines[part]).strip() for part in _even_parts(len(lines), 2 * _MOST_LINES)]

    def _prose(self, texts: Sequence[str], is_small: bool = False, fill: str = "") -> Iterator[Sized]:
        pad = PAD * bool(fill)
        width = self.room.width - 2 * pad

        def block(texts: Sequence[str], size: float) -> Block:
            shown = [
                Paragraph(text, max(SMALLEST, round(0.8 * size)) if is_small else size) for text in texts
            ]
            return Block(
                self.deck.height(shown, width) + 2 * pad, lambda box: self.deck.text(shown, box, fill, pad)
            )

        pieces = [piece for text in texts for piece in self._pieces(text, width)]
        lines = [len(self.deck.lines(Paragraph(piece, _LEAST_SIZE), width)) for piece in pieces]
        for part in _pack(lines, _MOST_LINES / 2) if pieces else ():
            yield partial(block, [pieces[index] for index in part])

    def _name_width(self, size: float) -> float:
        longest = max(self.deck.width(name, size, True) for name in self.section.facts)
        return min(longest + 3 * PAD, self.room.width / 3)

    def _fact(self, name: str, text: str, size: float) -> Block:
        indent, left, right = self._name_width(size), [Paragraph(name, size, True)], [Paragraph(text, size)]

        def draw(box: Box) -> None:
            self.deck.text(left, box._replace(width=indent - PAD))
            self.deck.text(
                right, box._replace(left=box.left + indent, width=box.width - indent), is_exact=True
            )

        heights = self.deck.height(left, indent - PAD), self.deck.height(right, self.room.width - indent)
        return Block(max(heights), draw)

    def _cards(
        self, tiles: Sequence[Tile], width: float, size: float
    ) -> tuple[float, Callable[[int, Box], None]]:
        """The height of the tallest, and what draws one of them."""
        inside, times = width - 2 * PAD, 2 if self.section.charts else 2.6
        large = min(times * size, *(inside / self.deck.width(f"{tile.value} ", 1, True) for tile in tiles))
        cards = []
        for tile in tiles:
            small = distinct([tile.change and f"{tile.change} {tile.versus}".strip(), tile.explanation])
            cards.append([Paragraph(tile.value, int(large), True), Paragraph(tile.label, size)])
            cards[-1] += [Paragraph(text, max(SMALLEST, round(0.8 * size))) for text in small]
        height = max(self.deck.height(card, inside) for card in cards)
        return height + PAD, lambda at, box: self.deck.text(cards[at], box, "card", (box.height - height) / 2)

    def _tiles(self, tiles: Sequence[Tile], size: float) -> Block:
        height, card = self._cards(tiles, _split(self.room, len(tiles))[0].width, size)

        def draw(box: Box) -> None:
            for index, part in enumerate(_split(box, len(tiles))):
                card(index, part)

        return Block(height, draw, height / 2)

    def _charts(self, charts: Sequence[Chart], tiles: Sequence[Tile], size: float) -> Block:
        """Side by side, each under its tile; or one chart with all the tiles to its left."""
        deck, is_beside = self.deck, bool(tiles) and len(charts) == 1
        indent = 0.3 * self.room.width * is_beside
        width = _split(self.room._replace(width=self.room.width - indent), len(charts))[0].width
        tall, card = self._cards(tiles, indent - _GAP if is_beside else width, size) if tiles else (0, None)
        is_named = len(self.section.charts) > 1 or not (
            self.section.is_finding or charts[0].title == self.section.title
        )
        titles = [[Paragraph(chart.title, min(size, 15), True)] for chart in charts if is_named]
        over = 0 if is_beside or not tiles else tall + PAD
        head = over + max((deck.height(title, width) for title in titles), default=0)
        bars = max(len(chart.x.categories) * chart.is_horizontal for chart in charts)

        def draw(box: Box) -> None:
            for index, part in enumerate(
                _split(box._replace(left=box.left + indent, width=box.width - indent), len(charts))
            ):
                if card and over:
                    card(index, part._replace(height=tall))
                if titles:
                    deck.text(titles[index], part._replace(top=part.top + over, height=head - over))
                type_size = min(
                    15 if self.section.is_finding else 12,
                    7 + part.width / 70,
                    (part.height - head) / (2 * bars + 5),
                )
                deck.chart(
                    charts[index],
                    part._replace(top=part.top + head, height=part.height - head),
                    round(max(9, type_size)),
                )
            for index in range(len(tiles) if card and is_beside else 0):
                each = (box.height + _GAP) / len(tiles)
                card(index, Box(box.left, box.top + index * each, indent - _GAP, each - _GAP))

        least = max(head + max(_LEAST_CHART, 50 + 18 * bars), is_beside * (len(tiles) * (tall + _GAP) - _GAP))
        return Block(min(least, self.room.height), draw, math.inf)

    def _table_parts(self, table: Table) -> Iterator[Sized]:
        """A long table runs on, with its headings repeated."""
        for most in range(max(1, len(table.text)), 0, -1):
            parts = [partial(self._table, table, part) for part in _even_parts(len(table.text), most)]
            if most == 1 or (
                most < 30 and all(part(_LEAST_SIZE).height <= 0.8 * self.room.height for part in parts)
            ):
                yield from parts
                return

    def _table(self, table: Table, part: slice, size: float) -> Block:
        deck, width, text = self.deck, self.room.width, table.text
        rows = [[Paragraph(str(name), size, True) for name in text]]
        rows += [
            [Paragraph(cell, size, (row, name) in table.best) for name, cell in cells.items()]
            for row, cells in text.iloc[part].iterrows()
        ]

        def widest(pieces: Callable[[str], list[str]]) -> np.ndarray:
            each = [
                [max(deck.width(p, size, cell.bold) for p in pieces(cell.text) or [""]) for cell in row]
                for row in rows
            ]
            return np.max(each, axis=0) + 2 * PAD + 1

        words, whole = widest(str.split), widest(str.splitlines)
        share = np.clip((width - words.sum()) / max((whole - words).sum(), 1), 0, 1)
        widths = words + share * (whole - words)
        widths *= width / widths.sum()
        heights = (
            np.array(
                [max(deck.height([c], w - 2 * PAD) for c, w in zip(row, widths, strict=True)) for row in rows]
            )
            + PAD
        )
        is_alone = self.section.is_finding and len(self.section.tables) == 1
        is_named = table.title not in ("", self.section.title) and not is_alone
        title = [Paragraph(table.title, size, True)] * is_named
        head = deck.height(title, width) + PAD / 2 * is_named

        def draw(box: Box) -> None:
            if title:
                deck.text(title, box._replace(height=head))
            below = box._replace(top=box.top + head, height=box.height - head)
            columns = [(each, alignment(table, column)) for column, each in enumerate(widths)]
            deck.table(rows, below, columns, list(heights + (below.height - heights.sum()) / len(rows)))

        breaks_words = words.sum() > width and size > _LEAST_SIZE + 3 * self.section.is_finding
        return Block(
            head + heights.sum() + self.room.height * breaks_words, draw, 2 * LINE * size * len(rows)
        )


def _pack(heights: Sequence[float], limit: float) -> list[list[int]]:
    """The positions, in order, in as few runs as keep within `limit`. One that is over it stands alone."""
    runs: list[list[int]] = [[]]
    for index, height in enumerate(heights):
        if runs[-1] and sum(heights[each] for each in runs[-1]) + height > limit:
            runs.append([])
        runs[-1].append(index)
    return runs


def _even_parts(count: int, most: int) -> list[slice]:
    parts = math.ceil(count / most)
    return [
        slice(math.ceil(count * part / parts), math.ceil(count * (part + 1) / parts)) for part in range(parts)
    ]


def _split(box: Box, count: int) -> list[Box]:
    step = (box.width + 2 * _GAP) / count
    return [box._replace(left=box.left + index * step, width=step - 2 * _GAP) for index in range(count)]
