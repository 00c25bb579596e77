"""Text, tables and charts put on the slides of a template. Lengths are the template's scaled points."""

import io
import re
from collections.abc import Sequence
from copy import deepcopy
from datetime import UTC, datetime
from types import SimpleNamespace
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls

from hsbqr_core.report.chart import GREY, INK, Chart
from hsbqr_core.report.office_chart import OfficeChart
from hsbqr_core.report.slide_layout import SUBTITLES, TITLES, Box, Layout
from hsbqr_core.report.slide_template import open_template
from hsbqr_core.report.text import may_strand_a_minus, printable, text_width, wrapped
from hsbqr_core.report.workbook import chart_workbook

LINE, PAD, SMALLEST = 1.2, 6, 9
_SURELY_FITS = 0.85  # of a line
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # Office's "No Style, No Grid"
_NUMBER_FIELD = "{C1FF6DA9-008F-8B48-92A6-B652298478BF}"
_FILLS = {"warning": ("#FFF6DF", 100), "card": (GREY, 12), "rule": (GREY, 45)}  # with opacity in percent


class Paragraph(NamedTuple):
    text: str
    size: float
    bold: bool = False


class Deck:
    """Everything is added to the slide begun last."""

    def __init__(self, name: str, template: bytes | None) -> None:
        self._file, self.layout, self.cover = open_template(template)
        about = self._file.core_properties
        about.title = printable(name)[:255]
        about.author = ""
        about.last_modified_by = ""
        about.comments = ""
        about.created = about.modified = datetime.now(UTC)

    def __len__(self) -> int:
        return len(self._file.slides)

    def width(self, text: str, size: float, bold: bool = False) -> float:
        """The width of the text on one line."""
        return self.layout.breadth * text_width(text, size, bold)

    def lines(self, paragraph: Paragraph, width: float) -> list[str]:
        return wrapped(paragraph.text, width / self.layout.breadth, paragraph.size, paragraph.bold)

    def height(self, paragraphs: Sequence[Paragraph], width: float) -> float:
        return sum(LINE * paragraph.size * len(self.lines(paragraph, width)) for paragraph in paragraphs)

    def room(self, footer: str) -> Box:
        """What a slide with this footer leaves for its content."""
        room = self.layout.room
        foot = (
            0
            if self._holds_footer(footer)
            else self.height([Paragraph(f"00   {footer}", SMALLEST)], room.width)
        )
        return room._replace(height=room.height - foot - PAD) if foot else room

    def begin(self, layout: Layout, title: str, size: float, notes: Sequence[str]) -> None:
        """A slide with its title and the speaker's notes."""
        slide = self._slide = self._file.slides.add_slide(layout.source)
        for override in layout.source.element.xpath("p:clrMapOvr"):
            slide.element.replace(slide.element.xpath("p:clrMapOvr")[0], deepcopy(override))
        for shape in list(slide.placeholders):
            shape.element.getparent().remove(shape.element)
        self._fill(layout, layout.placeholder(*TITLES), [title], size)
        if notes:
            slide.notes_slide.notes_text_frame.text = "\n".join(map(printable, notes))

    def subtitle(self, cover: Layout, lines: Sequence[str]) -> Box:
        """Writes the cover's lines, under the title if they have no placeholder, and returns their box."""
        source = cover.placeholder(*SUBTITLES)
        title = cover.box(cover.placeholder(*TITLES))
        box = title._replace(top=title.bottom + PAD, height=0) if source is None else cover.box(source)
        needed = self.height([Paragraph(line, 16) for line in lines], box.width - 15) + PAD * len(lines)
        box = box._replace(height=max(box.height, min(needed, cover.slide.height - box.top - 2 * PAD)))
        if lines and source is None:
            frame = self._slide.shapes.add_textbox(*map(self._emu, box)).text_frame
            frame.word_wrap = True
            self._write(frame, self._signed([Paragraph(line, 16) for line in lines], 0), cover.ink)
        elif lines:
            self._fill(cover, source, lines, 20, box)
        return box

    def footer(self, text: str) -> None:
        """Writes the footer, in the template's placeholders if they can take it. Their own words stay."""
        number = self.layout.placeholder("sldNum")
        words = self.layout.placeholder("ftr")
        if number is not None:
            field = (
                f'<a:fld {nsdecls("a")} id="{_NUMBER_FIELD}" type="slidenum"><a:t>{len(self)}</a:t></a:fld>'
            )
            self._copy(number).text_frame.paragraphs[0]._p.append(parse_xml(field))
        if self._holds_footer(text):
            self._fill(self.layout, words, [text], 11)
            return
        if words is not None and _standing_words(words):
            self._copy(words).text_frame.text = _standing_words(words)
        top = self.room(text).bottom + PAD
        room = self.layout.room
        line = Paragraph(f"{len(self)}   {text}" if number is None else text, SMALLEST)
        self.text([line], Box(room.left, top, room.width, room.bottom - top))

    def text(
        self,
        paragraphs: Sequence[Paragraph],
        box: Box,
        fill: str = "",
        above: float = 0,
        is_exact: bool = False,
    ) -> None:
        """Adds a text box. On a `fill`, "warning" or "card", its text is centred or `above` down.

        Exact text is for copying.
        """
        shape = self._slide.shapes.add_textbox(*map(self._emu, box))
        frame = shape.text_frame
        side = 2 * PAD if fill else 0
        is_warning = fill == "warning"
        if fill:
            shape.element.spPr.replace(shape.element.spPr.xpath("a:noFill")[0], parse_xml(_fill_xml(fill)))
        frame.word_wrap = True
        frame.auto_size = MSO_AUTO_SIZE.NONE
        frame.vertical_anchor = MSO_ANCHOR.MIDDLE if fill and not above else MSO_ANCHOR.TOP
        frame.margin_left = frame.margin_right = self._emu(side)
        frame.margin_top = self._emu(above)
        frame.margin_bottom = 0
        width = box.width - 2 * side
        for smaller in (0, 0.5, 1, 1.5, 2):
            shown = [paragraph._replace(size=paragraph.size - smaller) for paragraph in paragraphs]
            if not any(
                may_strand_a_minus(paragraph.text, width, paragraph.size, paragraph.bold)
                for paragraph in shown
            ):
                break
        self._write(
            frame, shown if is_exact else self._signed(shown, width), INK if is_warning else self.layout.ink
        )

    def chart(self, chart: Chart, box: Box, size: float) -> None:
        """A native chart, with its numbers in a workbook that the reader can edit."""
        drawn = OfficeChart.of(
            chart, *(self._emu(length) / 12700 for length in (box.width, box.height, size))
        )
        xml = drawn.xml("Sheet1", (0, 0), self.layout.colours(chart), self.layout.font)
        parts = SimpleNamespace(xml_bytes=lambda _: xml, xlsx_blob=chart_workbook(drawn))
        frame = self._slide.shapes.add_chart(None, *map(self._emu, box), parts)
        frame.name = printable(chart.title)
        frame.element.xpath(".//p:cNvPr")[0].set(
            "descr", printable(f"{chart.title}. {chart.caption}".strip())
        )

    def table(
        self,
        rows: Sequence[Sequence[Paragraph]],
        box: Box,
        columns: Sequence[tuple[float, str]],
        heights: Sequence[float],
    ) -> None:
        """The first row holds the headings. Each column has a width and an alignment."""
        table = self._slide.shapes.add_table(len(rows), len(columns), *map(self._emu, box)).table
        table._tbl.xpath("a:tblPr/a:tableStyleId")[0].text = _PLAIN_TABLE
        for column, (width, alignment) in enumerate(columns):
            table.columns[column].width = self._emu(width)
            for row, cells in enumerate(rows):
                table.rows[row].height = self._emu(heights[row])
                cell = table.cell(row, column)
                self._write(cell.text_frame, self._signed([cells[column]], width - 3 * PAD), self.layout.ink)
                cell.text_frame.paragraphs[0].alignment = getattr(PP_ALIGN, alignment.upper())
                sides = zip(
                    "LRTB", (PAD * (2 if column and alignment == "left" else 1), PAD, 2, 2), strict=True
                )
                margins = " ".join(f'mar{side}="{self._emu(length)}"' for side, length in sides)
                style = f'<a:lnB w="6350">{_fill_xml("rule")}</a:lnB>{"" if row else _fill_xml("card")}'
                cell._tc.replace(
                    cell._tc.get_or_add_tcPr(),
                    parse_xml(f'<a:tcPr {nsdecls("a")} {margins} anchor="ctr">{style}</a:tcPr>'),
                )

    def content(self) -> bytes:
        """The content of the .pptx file."""
        for key, link in self._file.part.rels.items():
            if link.reltype == RELATIONSHIP_TYPE.NOTES_MASTER:  # python-pptx omits it, and Keynote needs it
                entry = f'<p:notesMasterId r:id="{key}"/>'
                listing = f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{entry}</p:notesMasterIdLst>"
                self._file.element.sldMasterIdLst.addnext(parse_xml(listing))
        content = io.BytesIO()
        self._file.save(content)
        return content.getvalue()

    def _emu(self, length: float) -> int:
        return round(length * self.layout.unit)

    def _holds_footer(self, text: str) -> bool:
        source = self.layout.placeholder("ftr")
        if source is None or _standing_words(source):
            return False
        return self.width(text, SMALLEST) <= self.layout.box(source).width - 15

    def _copy(self, source: Any) -> Any:
        """A layout's placeholder on this slide, empty."""
        self._slide.shapes.clone_placeholder(source)
        return self._slide.shapes[-1]

    def _fill(
        self, layout: Layout, source: Any, texts: Sequence[str], largest: float, box: Box | None = None
    ) -> None:
        """The placeholder keeps its place and style. PowerPoint would shrink the text only once edited."""
        box = box or layout.box(source)
        point = 12700 / layout.unit
        shape = self._copy(source)
        if box != layout.box(source):
            shape.left, shape.top, shape.width, shape.height = map(self._emu, box)
        sides = [int(layout.inherited(source, f"@{side}Ins") or 91440) / layout.unit for side in "lr"]
        width = box.width - sum(sides)
        styled_size = int(layout.inherited(source, "@sz") or 1800) / 100 * point
        is_bold = layout.inherited(source, "@b") in ("1", "true")
        measured = [text.upper() if layout.inherited(source, "@cap") == "all" else text for text in texts]

        def faults(size: int) -> tuple[float, bool]:
            height = self.height([Paragraph(text, size, is_bold) for text in measured], width) + PAD * len(
                texts
            )
            return max(height, box.height), any(
                may_strand_a_minus(text, width, size, is_bold) for text in measured
            )

        size = min(range(max(round(min(largest, styled_size)), SMALLEST), SMALLEST - 1, -1), key=faults)
        shown = self._signed([Paragraph(text, size, is_bold) for text in texts], 0.8 * width)
        self._write(shape.text_frame, shown, layout.colour_for(source), is_styled=True)

    def _signed(self, paragraphs: Sequence[Paragraph], width: float) -> list[Paragraph]:
        """The paragraphs, with true minus signs where another font might end a line after a hyphen."""

        def signed(paragraph: Paragraph) -> Paragraph:
            # Words that only just fit may yet be broken. A lone number is given room, and its sign is wider.
            room = _SURELY_FITS * width if " " in paragraph.text else width
            if self.layout.is_own or self.width(*paragraph) <= room:
                return paragraph
            return paragraph._replace(text=re.sub(r"(?<![^ (])-(?=\d)", "−", paragraph.text))

        return list(map(signed, paragraphs))

    def _write(
        self, frame: Any, paragraphs: Sequence[Paragraph], colour: str, is_styled: bool = False
    ) -> None:
        """Writes the paragraphs. In a placeholder, which `is_styled`, they keep the inherited font."""
        for index, (text, size, bold) in enumerate(paragraphs):
            run = (frame.add_paragraph() if index else frame.paragraphs[0]).add_run()
            run.text = printable(text) or " "
            run.font.size = max(12700, self._emu(size))
            if not is_styled:
                run.font.name = self.layout.font
                run.font.bold = bold
            if colour.startswith("#"):
                run.font.color.rgb = RGBColor.from_string(colour[1:])
            elif colour:
                run.font.color.theme_color = MSO_THEME_COLOR.from_xml(colour)


def _standing_words(footer: Any) -> str:
    """What the template says in its footer, unless that is only a prompt."""
    words = footer.text_frame.text.strip()
    return (
        "" if footer.element.ph.get("hasCustomPrompt") or words.lower().startswith(("<", "footer")) else words
    )


def _fill_xml(name: str) -> str:
    colour, opacity = _FILLS[name]
    alpha = f'<a:alpha val="{1000 * opacity}"/>'
    return f'<a:solidFill {nsdecls("a")}><a:srgbClr val="{colour[1:]}">{alpha}</a:srgbClr></a:solidFill>'
