"""What one of a PowerPoint template's layouts gives to a slide: its free area, its font and its colours.

Lengths are in points on a slide that is scaled to 540 points high, or to 720 wide if that is narrower.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml

from hsbqr_core.report.chart import GREY, INK, RISK, Chart
from hsbqr_core.report.slide_background import (
    Theme,
    background_of,
    colour_name,
    fill_of,
    has_plain_fill,
    is_picture,
)

TITLES, SUBTITLES, FOOTERS = ("title", "ctrTitle"), ("subTitle", "body", "obj"), ("ftr", "sldNum", "dt")
LEAST_ROOM = 0.3  # of a slide's area
_LEGIBLE = 0.3  # the least difference in lightness, from 0 to 1, at which a template's own colour is kept
_APART = 72  # the distance in RGB at which two colours can be told apart on a projector
# Fonts that every system has, or replaces by one as wide. Without Office, Calibri may become a wide one.
_EVERYWHERE = ("Arial", "Helvetica", "Times")
_SPARE = (
    "#0072B2", "#E69F00", "#009E73", "#AA3377", "#56B4E9", "#F0E442", "#5E3C99", "#8C510A", "#99DD88",
)  # fmt: skip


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

    def clear_of(self, *others: "Box") -> "Box":
        """What is left when each of `others`, the largest first, is cut off on the side that costs least."""
        box = self
        gap = 9
        far = 1e5
        for other in sorted(others, key=lambda other: -other.area):
            if min(box.overlap(other)[2:]) >= 0:
                under, over = Box(0, other.bottom + gap, far, far), Box(0, 0, far, other.top - gap)
                after, before = Box(other.right + gap, 0, far, far), Box(0, 0, other.left - gap, far)
                box = max(map(box.overlap, (under, over, after, before)), key=lambda part: part.area)
        return box


@dataclass(frozen=True, eq=False)
class Layout:
    """One of a template's layouts, with what it inherits from its master."""

    source: Any
    slide: Box
    unit: float  # EMU to one of these points
    is_own: bool  # the built-in template, whose charts keep their colours
    has_watermark: bool = False  # its artwork may be covered
    _lengths: dict[Any, tuple[int, ...]] = field(default_factory=dict, init=False)

    def placeholder(self, *kinds: str) -> Any:
        """The first of the first of these types that it has on the slide, or None."""
        shapes = (shape for kind in kinds for shape in self.source.placeholders if kind_of(shape) == kind)
        return next((shape for shape in shapes if self.box(shape).overlap(self.slide).area), None)

    def box(self, shape: Any) -> Box:
        """Where a shape lies, turned as it is."""
        lengths = self._lengths.get(shape.element) or (shape.left, shape.top, shape.width, shape.height)
        self._lengths[shape.element] = lengths  # python-pptx is slow to find inherited ones
        box = Box(*((length or 0) / self.unit for length in lengths))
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
        title = self.placeholder(*TITLES)
        if title is None or self.box(title).height > 2 * self.box(title).width:
            return Box(0, 0, 0, 0)
        footers = [self.box(shape) for shape in self.source.placeholders if kind_of(shape) in FOOTERS]
        left, top, right, bottom = self._body.left, self._body.top, self._body.right, self._body.bottom
        # Narrow strips up to the title and down to the footers are free too.
        top = end if top - 60 < (end := self.box(title).bottom) < top else top
        bottom = (
            end if bottom < (end := min((box.top for box in footers), default=0)) < bottom + 40 else bottom
        )
        fills = [background_of(self.source), *map(fill_of, self._backdrops(self._body))]
        if not (self._backdrops(self.slide) or any(map(is_picture, fills))):  # a picture may hold a margin
            right = max(right, self.slide.width - left)
        whole = Box(left, top, right - left, bottom - top).clear_of(self.box(title), *footers)
        logos = [self.box(shape) for shape in self._artwork if shape not in self._backdrops(whole)]
        return whole if self.has_watermark else whole.clear_of(*logos)

    @cached_property
    def _body(self) -> Box:
        """The box around its own placeholders for content, or else its master's."""
        slide = self.slide
        master = self.source.slide_master
        for shapes in (self.contents, [shape for shape in master.placeholders if kind_of(shape) == "body"]):
            corners = [(box.left, box.top, -box.right, -box.bottom) for box in map(self.box, shapes)]
            left, top, right, bottom = map(min, zip(*corners, strict=True)) if corners else (0, 0, 0, 0)
            if (body := Box(left, top, -right - left, -bottom - top)).area > LEAST_ROOM * slide.area:
                return body.overlap(Box(16, 16, slide.width - 32, slide.height - 32))
        return Box(0.05 * slide.width, 30, 0.9 * slide.width, slide.height - 60)

    def inherited(self, shape: Any, path: str) -> Any:
        """The first value that a placeholder's type gets from this layout or its master, or None."""
        master = self.source.slide_master
        kind = "body" if shape is None else kind_of(shape)
        kind = "title" if kind in TITLES else kind if kind in FOOTERS else "body"
        shapes = [shape, *(model for model in master.placeholders if kind_of(model) == kind)]
        values = [
            value
            for model in filter(None, shapes)
            for holder in ("a:lstStyle/a:lvl1pPr/a:defRPr", "a:bodyPr", "a:p[1]/a:r[1]/a:rPr")
            for value in model.element.xpath(f"p:txBody/{holder}/{path}")
        ]
        values += master.element.xpath(f"p:txStyles/p:{kind}Style/a:lvl1pPr/a:defRPr/{path}")
        return next(iter(values), None)

    @cached_property
    def font(self) -> str:
        """The body's typeface, as a reference to the theme where the template uses one."""
        return self.inherited(self.placeholder("obj", "body"), "a:latin/@typeface") or "+mn-lt"

    @cached_property
    def breadth(self) -> float:
        """How much wider than Arial its text may run: an unknown font may be as wide as Verdana."""
        themed = self._theme_xml.findall(".//{*}fontScheme/*/{*}latin")
        fonts = [face.get("typeface") for face in themed] if self.font.startswith("+") else [self.font]
        is_known = all(font.startswith(_EVERYWHERE) and "Black" not in font for font in fonts)
        return 1.02 if is_known else 1.18

    @cached_property
    def ink(self) -> str:
        """The colour of text: the body's, unless that cannot be read on the background."""
        return self._ink_on(self._background)

    def colour_for(self, placeholder: Any) -> str:
        """The colour for a placeholder's text. Empty unless the inherited one would be lost or illegible."""
        master = self.source.slide_master
        box = self.box(placeholder)
        if is_from_libreoffice(master):  # which styles only the words in the master
            like = [
                shape
                for shape in master.placeholders
                if kind_of(shape) in TITLES and kind_of(placeholder) in TITLES
            ]
            return self._colour(like[0]) if like else self.ink
        under = [shape for shape in self._artwork if self.box(shape).overlap(box).area > box.area / 2]
        # Only a plainly filled backdrop has a known colour. On other artwork the template is trusted.
        backdrops = [shape for shape in self._backdrops(self._body) if has_plain_fill(shape)]
        is_filled = any(
            page.element.xpath(".//p:sp[.//p:ph]/p:spPr/a:solidFill") for page in (self.source, master)
        )
        if is_filled or any(shape not in backdrops for shape in under):
            return ""
        behind = self._shown(under)
        return "" if self._contrast(self._colour(placeholder), behind) > _LEGIBLE else self._ink_on(behind)

    def colours(self, chart: Chart) -> dict[str, str]:
        """What replaces a chart's colours: those of the theme's accents that differ enough, then others."""
        if self.is_own:
            return {INK: self.ink}
        accents = [f"accent{number}" for number in range(1, 7)]
        red = next((accent for accent in accents if math.dist(self._rgb(accent), self._rgb(RISK)) < 40), RISK)
        used = dict.fromkeys(
            colour for series in chart.series for colour in series.point_colours or [series.colour]
        )
        plain = [
            colour
            for colour in used
            if colour not in (INK, RISK) and max(_hex(colour)) - min(_hex(colour)) < 48
        ]
        hues = [colour for colour in used if colour not in (INK, RISK, *plain)]
        chosen: list[str] = []

        def distance(colour: str) -> float:
            taken = [self._background, *map(self._rgb, (red, GREY, *plain, *chosen))]
            rgb = self._rgb(colour)
            return min(2 * math.dist(rgb, self._rgb(self.ink)), *(math.dist(rgb, other) for other in taken))

        for accent in accents:
            if distance(accent) >= _APART:
                chosen.append(accent)
        while len(chosen) < len(hues):
            chosen.append(max((*hues, *_SPARE), key=distance))
        # Greys and pale tints are meant to recede, so on a dark slide they turn dark.
        pale = [
            colour
            for colour in plain
            if self._contrast(colour, self._background) > 0.6 > 1 - _light(_hex(colour))
        ]
        darkened = {
            colour: f"#{bytes(part * 2 // 5 for part in _hex(colour)).hex().upper()}" for colour in pale
        }
        return {INK: self.ink, RISK: red} | darkened | dict(zip(hues, chosen, strict=False))

    @cached_property
    def _artwork(self) -> list[Any]:
        """Logos, bands and rules, the lowest first."""
        shows_master = self.source.element.get("showMasterSp") not in ("0", "false")
        shapes = [*(self.source.slide_master.shapes if shows_master else ()), *self.source.shapes]
        return [shape for shape in shapes if not shape.is_placeholder and _is_shown(shape)]

    def _backdrops(self, room: Box) -> list[Any]:
        """Shapes that lie behind most of `room`, and so are not in its way."""
        return [shape for shape in self._artwork if self.box(shape).overlap(room).area > 0.6 * room.area]

    @cached_property
    def _body_colour(self) -> str:
        return self._colour(self.placeholder("obj", "body"))

    def _colour(self, placeholder: Any) -> str:
        colour = self.inherited(placeholder, "a:solidFill/*")
        return "tx1" if colour is None else colour_name(colour)

    def _ink_on(self, behind: Sequence[float]) -> str:
        choices = [self._body_colour, "tx1", "bg1", "#000000", "#FFFFFF"]
        return max(choices, key=lambda colour: min(self._contrast(colour, behind), 0.55))

    def _contrast(self, colour: str, behind: Sequence[float]) -> float:
        return abs(_light(self._rgb(colour)) - _light(behind))

    @cached_property
    def _background(self) -> Sequence[float]:
        """The red, green and blue behind its content."""
        return self._shown(self._backdrops(self._body))

    def _shown(self, shapes: Sequence[Any]) -> Sequence[float]:
        """Its background's colour under `shapes`. A picture is black or white, as suits the body's text."""
        picture = (0, 0, 0) if _light(self._rgb(self._body_colour)) > 0.5 else (255, 255, 255)
        fills = [fill for fill in (background_of(self.source), *map(fill_of, shapes)) if fill is not None]
        return Theme(self._theme_xml, self._theme).shown(fills, picture)

    @cached_property
    def _theme_xml(self) -> Any:
        return parse_xml(self.source.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob)

    @cached_property
    def _theme(self) -> dict[str, str]:
        master = self.source.slide_master
        scheme = self._theme_xml.find(".//{*}clrScheme")
        colours = {slot.tag.split("}")[1]: colour_name(slot[0]) for slot in scheme if len(slot)}
        roles = [*self.source.element.xpath(".//a:overrideClrMapping"), *master.element.xpath("p:clrMap")][0]
        return colours | {role: colours[name] for role, name in roles.items()}

    def _rgb(self, colour: str) -> Sequence[int]:
        return _hex(self._theme.get(colour, colour))


def kind_of(placeholder: Any) -> str:
    """A placeholder's type, as the file names it."""
    return placeholder.element.ph.get("type", "obj")


def is_from_libreoffice(master: Any) -> bool:
    """PowerPoint's masters always have text styles."""
    return not master.element.xpath("p:txStyles")


def _is_shown(shape: Any) -> bool:
    """Whether a shape, or some shape of a group, is not hidden in the selection pane."""
    if shape.element.xpath("*/p:cNvPr[@hidden='1' or @hidden='true']"):
        return False
    return any(map(_is_shown, shape.shapes)) if hasattr(shape, "shapes") else True


def _hex(colour: str) -> Sequence[int]:
    return tuple(bytes.fromhex(colour[1:]))


def _light(rgb: Sequence[float]) -> float:
    return (0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]) / 255
