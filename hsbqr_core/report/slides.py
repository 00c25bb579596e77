"""A report as PowerPoint slides. A section is a column of blocks, sized to fill the slides that it needs."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np
import pandas as pd

from hsbqr_core.report import slide_blocks as blocks
from hsbqr_core.report.deck import PAD, SMALLEST, Deck, Paragraph
from hsbqr_core.report.outline import (
    APPENDIX,
    appendix,
    distinct,
    findings,
    has_contents,
    has_panels,
    warnings,
)
from hsbqr_core.report.section import Report, Section, Table
from hsbqr_core.report.slide_blocks import Sized, even_parts, pack
from hsbqr_core.report.slide_layout import TITLES, Box
from hsbqr_core.report.text import printable

_GAP = 0.5  # between blocks, of the size of their type


def write(report: Report, template: bytes | None = None) -> bytes:
    """The content of a .pptx file, on the built-in template or on the content of a .pptx or .potx file."""
    deck = Deck(report.name, template)
    cover, *others = findings(report)
    later = appendix(report)
    for section in others if _add_cover(deck, cover) else [cover, *others]:
        _add(deck, section, _pages(deck, section, report.footer), report.footer)
    footer = f"Appendix · {report.source}"
    pages = [_pages(deck, section, footer) for section in later]

    def contents(first: int) -> Section:
        numbers = [str(number) for number in accumulate(map(len, pages[:-1]), initial=first)]
        listing = pd.DataFrame({"Slide": numbers, "Subject": [printable(section.title) for section in later]})
        return Section("Appendix", [APPENDIX], tables=[Table("", listing)])

    if has_contents(report):
        listing = contents(len(deck) + len(_pages(deck, contents(10), footer)) + 1)
        _add(deck, listing, _pages(deck, listing, footer), footer)
    for section, its_pages in zip(later, pages, strict=True):
        _add(deck, section, its_pages, footer)
    return deck.content()


def _add_cover(deck: Deck, cover: Section) -> bool:
    """Adds the cover. False if the template has no layout for it, or it holds more than words."""
    if not deck.cover or cover.tiles or cover.charts or cover.tables or cover.facts:
        return False
    deck.begin(deck.cover, cover.title, 40, cover.notes)
    above = deck.subtitle(deck.cover, cover.text)
    if shown := [Paragraph(text, 16) for text in warnings(cover)]:
        height = deck.height(shown, above.width - 4 * PAD) + 2 * PAD
        title = deck.cover.box(deck.cover.placeholder(*TITLES))  # which may lie under the subtitle
        top = min(max(above.bottom, title.bottom) + PAD, deck.cover.slide.height - height - PAD)
        deck.text(shown, Box(above.left, top, above.width, height), "warning")
    return True


def _blocks(deck: Deck, section: Section, room: Box) -> Iterator[Sized]:
    """A section's blocks from the top. An audience sees the warnings first and the sentences last."""
    is_finding = section.is_finding
    tiles = section.tiles
    charts = section.charts
    tables = section.tables
    prose = partial(blocks.prose, deck, room)
    small_print = partial(blocks.prose, deck, room, scale=0.8)
    is_bare = not (tiles or charts or tables or section.facts)  # so its sentences are its exhibit
    sentences = prose(distinct([" ".join(section.text)]), fill="card" if is_bare else "", is_exhibit=is_bare)
    cautions = prose(warnings(section), fill="warning", is_exhibit=is_bare and not section.text)
    yield from cautions if is_finding else sentences
    for part in even_parts(0 if has_panels(section) else len(tiles), 5):
        yield partial(blocks.tiles, deck, room, tiles[part], 2 if charts else 2.8)
    is_named = len(charts) > 1 or not (is_finding or any(chart.title == section.title for chart in charts))
    for part in even_parts(len(charts), 3):
        yield partial(
            blocks.charts, deck, room, charts[part], tiles[part] if has_panels(section) else (), is_named
        )
    if not is_finding:
        yield from (*small_print(distinct(chart.caption for chart in charts)), *cautions)
    for table in tables:
        is_named = table.title not in ("", section.title) and not (is_finding and len(tables) == 1)
        yield from blocks.table(deck, room, table, is_named)
        yield from small_print([] if is_finding else distinct(table.notes))
    yield from blocks.facts(deck, room, section.facts)
    yield from sentences if is_finding else small_print(section.notes)
    yield from prose(distinct([section.credit]), scale=0.6)


def _pages(deck: Deck, section: Section, footer: str) -> list[list[Sized]]:
    """A section's blocks by slide. Type is made smaller rather than leave a last slide half empty."""
    room = deck.room(footer)
    every = list(_blocks(deck, section, room))
    usual = 14 if section.is_finding else 11

    def balanced(size: float) -> tuple[list[list[int]], float]:
        """The blocks' positions by slide, and the height of the emptiest slide."""
        heights = [block(size).height + _GAP * size for block in every]
        limit = room.height
        count = len(pack(heights, limit))
        while 1 < count == len(pack(heights, limit - 10)) and limit > max(heights):
            limit -= 10
        pages = pack(heights, limit)
        return pages, min(sum(heights[index] for index in page) for page in pages)

    pages, emptiest = balanced(usual)
    if len(pages) > 1 and emptiest < room.height / 3:
        pages = min(pages, balanced(usual - 2)[0], key=len)
    return [[every[index] for index in page] for page in pages]


def _add(deck: Deck, section: Section, pages: Sequence[Sequence[Sized]], footer: str) -> None:
    for index, page in enumerate(pages):
        title = f"{section.title.rstrip('.')}, continued" if index else section.title
        notes = section.notes if section.is_finding and not index else ()
        deck.begin(deck.layout, title, 26 if section.is_finding else 24, notes)
        _fill(page, deck.room(footer), 22 if section.is_finding else 17)
        deck.footer(footer)


def _fill(page: Sequence[Sized], room: Box, largest: int) -> None:
    """Draws the blocks as large as fits. Charts take the room left, or else tables, tiles and gaps do."""
    has_chart = any(block(SMALLEST).stretch == math.inf for block in page)
    for size in range(round(0.8 * largest) if has_chart else largest, SMALLEST - 1, -1):
        sized = [block(size) for block in page]
        spare = room.height - sum(block.height + _GAP * size for block in sized) + _GAP * size
        if spare >= 0:
            break
    wishes = np.array([block.stretch == math.inf if has_chart else block.stretch for block in sized], float)
    extras = wishes * (spare / wishes.sum() if has_chart else np.clip(spare / max(wishes.sum(), 1), 0, 1))
    space = max(0, spare - extras.sum()) / (len(sized) + 1)
    top = room.top + space / 2
    for block, extra in zip(sized, extras, strict=True):
        block.draw(room._replace(top=top, height=block.height + extra))
        top += block.height + extra + space + _GAP * size
