"""The colour that a slide shows behind its content: its background and the shapes over it, laid in turn."""

import colorsys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import ImageColor
from pptx.oxml.ns import qn

_WHITE = np.ones(3)
_FILLS = "self::a:noFill or self::a:solidFill or self::a:gradFill or self::a:pattFill or self::a:blipFill"
_GAMMA = 2.2  # Office tints and shades in linear light
_WHOLE = 100_000  # Office's 100%


@dataclass(frozen=True)
class Theme:
    """A master's theme, as one of its layouts sees it."""

    xml: Any
    colours: Mapping[str, str]  # hexadecimal codes, by the names and roles that fills use

    def shown(self, fills: Sequence[Any], under_picture: Sequence[float]) -> list[float]:
        """The red, green and blue of fills, the lowest first. A picture counts as `under_picture`."""
        seen = _WHITE
        for fill in fills:
            if is_picture(fill):
                seen = np.array(under_picture) / 255
            elif stops := self._stops(fill):
                seen = np.mean([opacity * rgb + (1 - opacity) * seen for rgb, opacity in stops], axis=0)
        return list(255 * seen)

    def _stops(self, fill: Any) -> list[tuple[np.ndarray, float]]:
        """Each colour of a fill, from 0 to 1, and its opacity."""
        if fill.tag not in (qn("p:bgRef"), qn("a:fillRef")):
            return [self._colour(colour) for colour in _colours_in(fill)]
        # It names one of the theme's fills, and the colour to put in. From 1001 they are the backgrounds.
        number = int(fill.get("idx", 0))
        styles = self.xml.findall(".//{*}bgFillStyleLst/*" if number > 1000 else ".//{*}fillStyleLst/*")
        if not number % 1000 or not _colours_in(fill):
            return []
        given = self._colour(_colours_in(fill)[0])
        colours = _colours_in(styles[number % 1000 - 1]) if number % 1000 <= len(styles) else []
        return [self._colour(colour, given) for colour in colours] or [given]

    def _colour(self, colour: Any, given: tuple[np.ndarray, float] = (_WHITE, 1)) -> tuple[np.ndarray, float]:
        """The colour and its opacity, after the changes that it lists."""
        if colour.get("val") == "phClr":
            rgb, opacity = given
        else:
            name = colour_name(colour)
            rgb, opacity = np.array(ImageColor.getrgb(self.colours.get(name, name))) / 255, 1.0
        for change in colour:
            kind = change.tag.partition("}")[2]
            amount = _share(change.get("val", "0"))
            hue, light, depth = colorsys.rgb_to_hls(*rgb)
            if kind in ("alpha", "alphaMod"):
                opacity = amount if kind == "alpha" else opacity * amount
            elif kind == "tint":
                rgb = (amount * rgb**_GAMMA + 1 - amount) ** (1 / _GAMMA)
            elif kind == "shade":
                rgb = rgb * amount ** (1 / _GAMMA)
            elif kind in ("lumMod", "lumOff"):
                light = light * amount if kind == "lumMod" else light + amount
                rgb = np.array(colorsys.hls_to_rgb(hue, np.clip(light, 0, 1), depth)).clip(0, 1)
        return rgb, opacity


def fill_of(shape: Any) -> Any:
    """A shape's own fill, or else that of its style, or None."""
    element = shape.element
    fills = element.xpath(f"p:blipFill | p:spPr/*[{_FILLS}]") or element.xpath("p:style/a:fillRef")
    return next(iter(fills), None)


def background_of(layout: Any) -> Any:
    """The fill of a layout's background, or else of its master's, or None."""
    path = f"p:cSld/p:bg/p:bgRef | p:cSld/p:bg/p:bgPr/*[{_FILLS}]"
    return next(iter(layout.element.xpath(path) or layout.slide_master.element.xpath(path)), None)


def is_picture(fill: Any) -> bool:
    return fill is not None and fill.tag in (qn("a:blipFill"), qn("p:blipFill"))


def has_plain_fill(shape: Any) -> bool:
    """Whether a shape's colour is known, unlike that of a picture or a group."""
    return fill_of(shape) is not None and not is_picture(fill_of(shape))


def colour_name(colour: Any) -> str:
    """A colour's name in the theme, or else its hexadecimal code."""
    kind = colour.tag.partition("}")[2]
    value = colour.get("lastClr") or colour.get("val", "")
    if kind == "schemeClr":
        return value
    if kind == "srgbClr" or colour.get("lastClr"):
        return f"#{value}"
    if kind == "scrgbClr":
        rgb = [_share(colour.get(part)) ** (1 / _GAMMA) for part in "rgb"]
    elif kind == "hslClr":
        hue = int(colour.get("hue")) / (360 * 60_000)
        rgb = list(colorsys.hls_to_rgb(hue, _share(colour.get("lum")), _share(colour.get("sat"))))
    else:  # a name from the web's list, which Office shortens
        name = value.replace("dk", "dark").replace("lt", "light").replace("window", "white").lower()
        rgb = [part / 255 for part in ImageColor.getrgb(name if name in ImageColor.colormap else "black")]
    return "#" + bytes(round(255 * min(part, 1)) for part in rgb).hex().upper()


def _colours_in(fill: Any) -> list[Any]:
    """A fill's colour elements. A picture has none, as its colours only retouch it."""
    kinds = ("srgbClr", "schemeClr", "sysClr", "prstClr", "scrgbClr", "hslClr")
    return [] if is_picture(fill) else list(fill.iter(*(qn(f"a:{kind}") for kind in kinds)))


def _share(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else int(text) / _WHOLE
