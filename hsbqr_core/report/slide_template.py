"""What a PowerPoint template gives to slides: two layouts, the room on them, a font and colours.

Lengths are in points on a slide that is scaled to 540 points high, or to 720 wide if that is narrower.
"""

import colorsys
import io
import math
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn
from pptx.package import Package
from pptx.util import Pt

from hsbqr_core.errors import InputError
from hsbqr_core.report.chart import GREY, INK, RISK, Chart

TITLES, FOOTERS = ("title", "ctrTitle"), ("ftr", "sldNum", "dt")
_LARGEST = 500_000_000  # bytes, unpacked
_LEAST_ROOM = 0.3  # of a slide's area
_APART = 72  # the distance in RGB at which two colours can be told apart on a projector
_SPARE = (
    "#0072B2", "#E69F00", "#009E73", "#AA3377", "#56B4E9", "#F0E442", "#5E3C99", "#8C510A", "#99DD88",
)  # fmt: skip
_SAVE_AGAIN = "Save it from PowerPoint as a .pptx or .potx file, without a password or macros."
_OWN_PLACES = {
    "title": (40, 20, 880, 72),
    "body": (40, 98, 880, 406),
    "sldNum": (860, 510, 60, 20),
    "ftr": (40, 510, 810, 20),
    "ctrTitle": (80, 70, 800, 180),
    "subTitle": (80, 274, 800, 170),
}


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def area(self) -> float:
        return max(self.width, 0) * max(self.height, 0)

    def overlap(self, other: "Box") -> "Box":
        left, top = max(self.left, other.left), max(self.top, other.top)
        return Box(left, top, min(self.right, other.right) - left, min(self.bottom, other.bottom) - top)

    def clear_of(self, other: "Box", gap: float = 6) -> "Box":
        """The largest part of this box that lies to one side of `other`."""
        shared, far = self.overlap(other), 1e5
        if shared.width < 0 or shared.height < 0:
            return self
        sides = (
            Box(0, other.bottom + gap, far, far),
            Box(0, 0, far, other.top - gap),
            Box(other.right + gap, 0, far, far),
            Box(0, 0, other.left - gap, far),
        )
        return max(map(self.overlap, sides), key=lambda part: part.area)


@dataclass(frozen=True, eq=False)
class Layout:
    """One of a template's layouts, with what it inherits from its master."""

    source: Any
    slide: Box
    unit: float  # EMU to one of these points
    is_own: bool  # the built-in template, whose charts keep their colours

    def placeholder(self, *kinds: str) -> Any:
        """The first of the first of these types that it has on the slide, or None."""
        shapes = (shape for kind in kinds for shape in self.source.placeholders if kind_of(shape) == kind)
        return next((shape for shape in shapes if self.box(shape).overlap(self.slide).area), None)

    def box(self, shape: Any) -> Box:
        """Where a shape lies, turned as it is."""
        box = Box(
            *((length or 0) / self.unit for length in (shape.left, shape.top, shape.width, shape.height))
        )
        if 45 < getattr(shape, "rotation", 0) % 180 < 135:
            turn = (box.width - box.height) / 2
            return Box(box.left + turn, box.top - turn, box.height, box.width)
        return box

    @property
    def contents(self) -> list[Any]:
        return [shape for shape in self.source.placeholders if kind_of(shape) not in (*TITLES, *FOOTERS)]

    @cached_property
    def room(self) -> Box:
        """The free area: where the template puts a title and text, clear of its title, footers and logos."""
        title, slide = self.placeholder(*TITLES), self.slide
        if title is None:
            return Box(0, 0, 0, 0)
        bodies = [shape for shape in self.source.slide_master.placeholders if kind_of(shape) == "body"]
        own = [box for shape in self.contents if (box := self.box(shape)).area > _LEAST_ROOM * slide.area]
        usual = [box for box in map(self.box, bodies) if box.area > _LEAST_ROOM * slide.area]
        room = [*own, *usual, Box(0.05 * slide.width, 30, 0.9 * slide.width, slide.height - 60)][0]
        room = room.overlap(Box(16, 16, slide.width - 32, slide.height - 32))
        footers = [shape for shape in self.source.placeholders if kind_of(shape) in FOOTERS]
        if 0 < (rise := room.top - self.box(title).bottom - 6) < 60:
            room = Box(room.left, room.top - rise, room.width, room.height + rise)
        backdrops = self._backdrops(room)
        obstacles = [title, *footers, *(shape for shape in self._artwork if shape not in backdrops)]
        for box in sorted(map(self.box, obstacles), key=lambda box: -box.area):
            room = room.clear_of(box)
        return room

    def inherited(self, shape: Any, path: str) -> Any:
        """The first value that a placeholder's type gets from this layout or its master, or None."""
        master, kind = self.source.slide_master, "body" if shape is None else kind_of(shape)
        kind = "title" if kind in TITLES else kind if kind in FOOTERS else "body"
        shapes = [shape, *(each for each in master.placeholders if kind_of(each) == kind)]
        found = [
            value
            for each in filter(None, shapes)
            for holder in ("a:lstStyle/a:lvl1pPr/a:defRPr", "a:bodyPr", "a:p[1]/a:r[1]/a:rPr")
            for value in each.element.xpath(f"p:txBody/{holder}/{path}")
        ]
        found += master.element.xpath(f"p:txStyles/p:{kind}Style/a:lvl1pPr/a:defRPr/{path}")
        return next(iter(found), None)

    @cached_property
    def font(self) -> str:
        """The body's typeface, as a reference to the theme where the template uses one."""
        return self.inherited(self.placeholder("obj", "body"), "a:latin/@typeface") or "+mn-lt"

    @cached_property
    def ink(self) -> str:
        """The colour of text: the body's, unless that cannot be read on the background."""
        choices = [self._body_colour, "tx1", "bg1", "#000000", "#FFFFFF"]
        return next(
            each for each in choices if abs(_light(self._rgb(each)) - _light(self._background)) > 0.45
        )

    def colours(self, chart: Chart) -> dict[str, str]:
        """What replaces a chart's colours: those of the theme's accents that differ enough, then others."""
        if self.is_own:
            return {INK: self.ink}
        accents = [f"accent{number}" for number in range(1, 7)]
        red = next((each for each in accents if math.dist(self._rgb(each), self._rgb(RISK)) < 40), RISK)
        used = dict.fromkeys(
            colour for each in chart.series for colour in each.point_colours or [each.colour]
        )
        own = [each for each in used if each not in (INK, RISK) and max(_hex(each)) - min(_hex(each)) > 24]
        taken, free = [self._background, *map(self._rgb, (red, GREY))], []
        for colour in (*accents, *own, *_SPARE):
            rgb = self._rgb(colour)
            if min(math.dist(rgb, other) for other in taken) >= _APART and rgb != self._rgb(self.ink):
                taken.append(rgb)
                free.append(colour)
        return {INK: self.ink, RISK: red} | dict(zip(own, free, strict=False))

    @cached_property
    def _artwork(self) -> list[Any]:
        """Logos, bands and rules, the lowest first."""
        shows_master = self.source.element.get("showMasterSp") not in ("0", "false")
        shapes = [*(self.source.slide_master.shapes if shows_master else ()), *self.source.shapes]
        return [shape for shape in shapes if not shape.is_placeholder]

    def _backdrops(self, room: Box) -> list[Any]:
        """Shapes that lie behind most of `room`, and so are not in its way."""
        return [shape for shape in self._artwork if self.box(shape).overlap(room).area > 0.6 * room.area]

    @cached_property
    def _body_colour(self) -> str:
        colour = self.inherited(self.placeholder("obj", "body"), "a:solidFill/*")
        return "tx1" if colour is None else self._name(colour)

    @cached_property
    def _background(self) -> Sequence[float]:
        """Its red, green and blue. Of a picture, black or white, whichever the body's text suits."""
        pages = (self.source, self.source.slide_master)
        fills = [
            *(
                shape.element.xpath("p:spPr/a:solidFill/* | p:blipFill")
                for shape in self._backdrops(self.room)[::-1]
            ),
            *(
                page.element.xpath("p:cSld/p:bg//*[self::a:blip or contains(name(), 'Clr')]")
                for page in pages
            ),
        ]
        colour = next((found[0] for found in fills if found), None)
        if colour is None:
            return self._rgb("bg1")
        if "Clr" not in colour.tag:
            return (0, 0, 0) if _light(self._rgb(self._body_colour)) > 0.5 else (255, 255, 255)
        changes = {each.tag: int(each.get("val", 0)) / 100_000 for each in colour}
        hue, light, depth = colorsys.rgb_to_hls(*(part / 255 for part in self._rgb(self._name(colour))))
        light = light * changes.get(qn("a:lumMod"), 1) + changes.get(qn("a:lumOff"), 0)
        return [255 * part for part in colorsys.hls_to_rgb(hue, light, depth)]

    @cached_property
    def _theme(self) -> dict[str, str]:
        master = self.source.slide_master
        scheme = parse_xml(master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob).find(".//{*}clrScheme")
        colours = {each.tag.split("}")[1]: self._name(each[0]) for each in scheme if len(each)}
        roles = [*self.source.element.xpath(".//a:overrideClrMapping"), *master.element.xpath("p:clrMap")][0]
        return colours | {role: colours[name] for role, name in roles.items()}

    @staticmethod
    def _name(colour: Any) -> str:
        """A colour's name in the theme, or else its hexadecimal code."""
        value = colour.get("lastClr") or colour.get("val", "")
        if colour.tag == qn("a:schemeClr"):
            return value
        is_code = colour.tag == qn("a:srgbClr") or colour.get("lastClr")
        return f"#{value}" if is_code else "#FFFFFF" if value in ("white", "window") else "#000000"

    def _rgb(self, colour: str) -> Sequence[int]:
        return _hex(self._theme.get(colour, colour))


class Template(NamedTuple):
    file: Any  # a presentation without slides
    content: Layout
    cover: Layout | None


def open_template(content: bytes | None) -> Template:
    """The content of a .pptx or .potx file as a template, or the built-in one. Raises `InputError`."""
    try:
        file = _own_file() if content is None else _read(content)
        _drop_examples(file)
        return _choose_layouts(file, is_own=content is None)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise InputError(f"The template is damaged, and cannot be read. {_SAVE_AGAIN}") from error


def kind_of(placeholder: Any) -> str:
    """A placeholder's type, as the file names it."""
    return placeholder.element.ph.get("type", "obj")


def _read(content: bytes) -> Any:
    refusal = InputError(f"The template is not a PowerPoint .pptx or .potx file. {_SAVE_AGAIN}")
    if not content.startswith(b"PK"):
        raise refusal
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST:
            raise InputError(
                f"The template unpacks to over {_LARGEST // 10**6} MB. Delete its example slides."
            )
        if "[Content_Types].xml" not in archive.namelist():
            raise refusal
    part = Package.open(io.BytesIO(content)).main_document_part
    if part.content_type not in (CONTENT_TYPE.PML_PRESENTATION_MAIN, CONTENT_TYPE.PML_TEMPLATE_MAIN):
        raise refusal
    part._content_type = part.__dict__["content_type"] = CONTENT_TYPE.PML_PRESENTATION_MAIN
    return part.presentation


def _own_file() -> Any:
    """python-pptx's template, made 16:9 and plainer. Its other layouts serve slides that the reader adds."""
    file = Presentation()
    file.slide_width, master = Pt(960), file.slide_master
    file.element.sldSz.attrib.pop("type")
    for page in (master, *file.slide_layouts):
        for shape in list(page.placeholders):
            kind = kind_of(shape)
            if kind == "dt":
                shape.element.getparent().remove(shape.element)
            elif page is master or kind in ("ctrTitle", "subTitle"):
                shape.left, shape.top, shape.width, shape.height = map(Pt, _OWN_PLACES[kind])
                shape.text_frame.margin_left = shape.text_frame.margin_right = 0
            elif shape.element.xpath("p:spPr/a:xfrm"):
                shape.left, shape.width = shape.left * 4 // 3, shape.width * 4 // 3
        for centred in page.element.xpath(".//a:lvl1pPr[@algn='ctr']"):
            centred.set("algn", "l")
    master.element.xpath(".//p:titleStyle//a:schemeClr")[0].set("val", "tx2")
    master.element.xpath(".//p:titleStyle//a:defRPr")[0].attrib.update({"sz": "3600", "b": "1"})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    black, ink = b'<a:sysClr val="windowText" lastClr="000000"/>', f'<a:srgbClr val="{INK[1:]}"/>'.encode()
    theme._blob = theme.blob.replace(b'"Calibri"', b'"Arial"').replace(black, ink)
    return file


def _drop_examples(file: Any) -> None:
    """Its slides, and all that names or shows them."""
    kinds = ("slide", "viewProps", "notesMaster", "thumbnail", "extended-properties", "printerSettings")
    package = file.part.package
    for holder in (package, *package.iter_parts()):
        for key, link in list(holder._rels.items()):
            if link.reltype.rsplit("/", 1)[-1] in kinds:
                holder._rels.pop(key)
                for user in (
                    holder._element.xpath(f".//*[@r:id='{key}']") if hasattr(holder, "_element") else ()
                ):
                    user.getparent().remove(user)
    for listing in file.element.xpath(
        "p:notesMasterIdLst | p:custShowLst | p:extLst/*[*[local-name()='sectionLst']]"
    ):
        listing.getparent().remove(listing)


def _choose_layouts(file: Any, is_own: bool) -> Template:
    unit = min(file.slide_height / 540, file.slide_width / 720)
    slide = Box(0, 0, file.slide_width / unit, file.slide_height / unit)
    layouts = [
        Layout(each, slide, unit, is_own) for master in file.slide_masters for each in master.slide_layouts
    ]
    covers = [each for each in layouts if _is_cover(each)]
    roomy = [each for each in layouts if each.room.area >= _LEAST_ROOM * slide.area]
    roomy = [each for each in roomy if each not in covers] or roomy
    if not roomy:
        raise InputError(
            "The template has no usable layout: none has a title placeholder and room for a chart. "
            "In PowerPoint, add a layout such as Title Only under View, Slide Master."
        )
    most = max(each.room.area for each in roomy)
    content = min(
        (each for each in roomy if each.room.area >= 0.75 * most), key=lambda each: len(each.contents)
    )
    assert content.ink and content.font  # so that a damaged theme shows now
    return Template(file, content, next(iter(covers), None))


def _is_cover(layout: Layout) -> bool:
    return layout.placeholder(*TITLES) is not None and layout.placeholder("ctrTitle", "subTitle") is not None


def _hex(colour: str) -> Sequence[int]:
    return tuple(bytes.fromhex(colour[1:]))


def _light(rgb: Sequence[float]) -> float:
    return (0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]) / 255
