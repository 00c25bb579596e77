"""A 16:9 deck on which text is sized to fit its box. Lengths are in points."""

import io
import textwrap
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import pandas as pd
from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Pt

from hsbqr_core.briefing.line_breaks import may_strand_a_minus
from hsbqr_core.briefing.plots import INK, MUTED, Plot
from hsbqr_core.briefing.slide_charts import FONT, add_chart, rgb
from hsbqr_core.briefing.text import printable

LEFT, WIDTH, TOP, BOTTOM = 40, 880, 92, 504
LINE_HEIGHT = 1.2
_CHARACTER_WIDTH = 0.52  # of the type size: a little over Arial's average
_SMALLEST = 9
_TITLE_SLIDE, _TITLE_ONLY = 0, 5
_ACCENT = "#1F4E79"
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # Office's "No Style, No Grid"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(map(Pt, self))


def wrapped(text: str, width: float, size: float) -> list[str]:
    return textwrap.wrap(text, int(width / (_CHARACTER_WIDTH * size)), break_on_hyphens=False)


def text_height(paragraphs: Sequence[str], width: float, size: float) -> float:
    return LINE_HEIGHT * size * sum(len(wrapped(text, width, size)) for text in paragraphs)


class Deck:
    """Everything is added to the slide begun last."""

    def __init__(self, title: str, footer: str) -> None:
        self._file: Any = Presentation()
        self.footer = footer
        self._widen()
        about = self._file.core_properties
        about.title, about.author, about.last_modified_by, about.comments = title, "", "", ""
        about.created = about.modified = datetime.now(UTC)

    def cover(self, title: str, lines: Sequence[str]) -> None:
        self._slide = self._file.slides.add_slide(self._file.slide_layouts[_TITLE_SLIDE])
        heading, below = self._slide.placeholders
        _place(heading, [title], Box(2 * LEFT, 80, WIDTH - 2 * LEFT, 160), 40, MSO_ANCHOR.BOTTOM)
        _place(below, lines, Box(2 * LEFT, 284, WIDTH - 2 * LEFT, 140), 20, MSO_ANCHOR.TOP, MUTED, False)
        rule = self._slide.shapes.add_textbox(*Box(2 * LEFT, 260, 120, 4).lengths)
        rule.fill.solid()
        rule.fill.fore_color.rgb, rule.text_frame.auto_size = rgb(_ACCENT), MSO_AUTO_SIZE.NONE

    def begin(self, title: str, size: int = 24, height: int = 62) -> None:
        self._slide = self._file.slides.add_slide(self._file.slide_layouts[_TITLE_ONLY])
        _place(self._slide.shapes.title, [title], Box(LEFT, 22, WIDTH, height), size, MSO_ANCHOR.MIDDLE)
        self.text([f"{len(self._file.slides)}   {self.footer}"], Box(LEFT, 514, WIDTH, 14), 10, MUTED)

    def speak(self, notes: Sequence[str]) -> None:
        self._slide.notes_slide.notes_text_frame.text = "\n".join(map(printable, notes))

    def text(
        self,
        paragraphs: Sequence[str],
        box: Box,
        size: int,
        colour: str = INK,
        bold: bool = False,
        anchor: MSO_ANCHOR = MSO_ANCHOR.TOP,
    ) -> None:
        if any(paragraphs):
            _place(self._slide.shapes.add_textbox(*box.lengths), paragraphs, box, size, anchor, colour, bold)

    def warning(self, paragraphs: Sequence[str], box: Box, size: int = 13) -> None:
        shape = self._slide.shapes.add_textbox(*box.lengths)
        shape.fill.solid()
        shape.fill.fore_color.rgb = rgb("#FFF6DF")
        _fit(shape.text_frame, paragraphs, box, size, INK, margin=6)
        shape.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE

    def chart(self, plot: Plot, box: Box) -> None:
        self.text([plot.title], box._replace(height=22), 14, bold=True)
        self.untitled_chart(plot, box._replace(top=box.top + 22, height=box.height - 22))

    def untitled_chart(self, plot: Plot, box: Box, size: int = 12) -> None:
        add_chart(self._slide, plot, box.lengths, size)

    def table(self, text: pd.DataFrame, box: Box, size: int = 13) -> None:
        rows = [list(text.columns), *text.to_numpy()]
        table = self._slide.shapes.add_table(len(rows), text.shape[1], *box.lengths).table
        table._tbl.xpath("a:tblPr/a:tableStyleId")[0].text = _PLAIN_TABLE
        shares = [max(len(row[column]) for row in rows) + 4 for column in range(text.shape[1])]
        for column, share in enumerate(shares):
            cell_box = box._replace(width=box.width * share / sum(shares), height=box.height / len(rows))
            table.columns[column].width = Pt(cell_box.width)
            for row, cells in enumerate(rows):
                cell = table.cell(row, column)
                _fit(cell.text_frame, [cells[column]], cell_box, size, INK, bold=row == 0)
                cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if column else PP_ALIGN.LEFT
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                if row == 0:
                    cell.fill.solid()
                    cell.fill.fore_color.rgb = rgb("#EEF1F5")

    def content(self) -> bytes:
        content = io.BytesIO()
        self._file.save(content)
        return content.getvalue()

    def _widen(self) -> None:
        """The built-in template is 4:3. Its layouts are stretched too, for slides that the reader adds."""
        file = self._file
        file.slide_width = Pt(2 * LEFT + WIDTH)
        file.element.sldSz.attrib.pop("type")
        for layout in (file.slide_master, *file.slide_layouts):
            for shape in layout.placeholders:
                if shape.element.xpath("p:spPr/a:xfrm"):
                    shape.left, shape.width = shape.left * 4 // 3, shape.width * 4 // 3


def _place(
    shape: Any,
    paragraphs: Sequence[str],
    box: Box,
    size: int,
    anchor: MSO_ANCHOR,
    colour: str = _ACCENT,
    bold: bool = True,
) -> None:
    shape.left, shape.top, shape.width, shape.height = box.lengths
    _fit(shape.text_frame, paragraphs, box, size, colour, bold)
    shape.text_frame.vertical_anchor = anchor


def _fit(
    frame: Any,
    paragraphs: Sequence[str],
    box: Box,
    largest: int,
    colour: str,
    bold: bool = False,
    margin: int = 0,
) -> None:
    """PowerPoint shrinks text only when it is edited, so the size is settled here."""
    width, height = (box.width - 2 * margin) / (1.06 if bold else 1), box.height - 2 * margin
    sizes = [size for size in range(largest, _SMALLEST, -1) if text_height(paragraphs, width, size) <= height]
    line = box.width - 2 * margin
    safe = [size for size in sizes if not any(may_strand_a_minus(p, line, size, bold) for p in paragraphs)]
    size = [*safe, *sizes, _SMALLEST][0]
    if text_height(paragraphs, width, size) > height:
        lines = max(1, int(height / (LINE_HEIGHT * size) / len(paragraphs)))
        paragraphs = [_shortened(text, wrapped(text, width, size), lines) for text in paragraphs]
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(margin)
    for index, text in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, run = PP_ALIGN.LEFT, paragraph.add_run()
        run.text, font = printable(text), run.font
        font.name, font.size, font.bold, font.color.rgb = FONT, Pt(size), bold, rgb(colour)


def _shortened(text: str, lines: list[str], count: int) -> str:
    return text if len(lines) <= count else " ".join(lines[:count])[:-1] + "…"
