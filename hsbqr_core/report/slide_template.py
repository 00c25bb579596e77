"""Opens a PowerPoint template, drops its example slides and chooses its layouts."""

import io
import re
import zipfile
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.package import Part, XmlPart
from pptx.opc.packuri import PackURI
from pptx.oxml.ns import nsdecls
from pptx.package import Package
from pptx.util import Pt

from hsbqr_core.errors import InputError
from hsbqr_core.report.chart import INK
from hsbqr_core.report.slide_layout import (
    LEAST_ROOM,
    SUBTITLES,
    TITLES,
    Box,
    Layout,
    is_from_libreoffice,
    kind_of,
)
from hsbqr_core.report.template_file import check_template_size

_LARGEST = 500_000_000  # bytes, unpacked
_LARGEST_XML = 50_000_000  # once parsed, it takes ten times as much memory or more
_DROPPED = re.compile(".*/(slide|notesMaster|viewProps|thumbnail|(core|extended)-properties|printerSettings)")
_SAVE_AGAIN = "Save it from PowerPoint as a .pptx or .potx file, without a password or macros."
_OWN_PLACES = {
    "title": (40, 20, 880, 72),
    "body": (40, 98, 880, 406),
    "sldNum": (860, 510, 60, 20),
    "ftr": (40, 510, 810, 20),
    "ctrTitle": (80, 70, 800, 180),
    "subTitle": (80, 274, 800, 170),
}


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


def _read(content: bytes) -> Any:
    refusal = InputError(f"The template is not a PowerPoint .pptx or .potx file. {_SAVE_AGAIN}")
    check_template_size(len(content))
    if not content.startswith(b"PK"):
        raise refusal
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST:
            raise InputError(
                f"The template unpacks to over {_LARGEST // 10**6} MB. Delete its example slides."
            )
        if sum(member.file_size for member in archive.infolist() if _is_xml(member)) > _LARGEST_XML:
            raise InputError(
                f"The template's slides and layouts unpack to over {_LARGEST_XML // 10**6} MB. Delete its "
                "example slides."
            )
        if "[Content_Types].xml" not in archive.namelist():
            raise refusal
    part = Package.open(io.BytesIO(content)).main_document_part
    if part.content_type not in (CONTENT_TYPE.PML_PRESENTATION_MAIN, CONTENT_TYPE.PML_TEMPLATE_MAIN):
        raise refusal
    part._content_type = part.__dict__["content_type"] = CONTENT_TYPE.PML_PRESENTATION_MAIN
    return part.presentation


def _is_xml(member: zipfile.ZipInfo) -> bool:
    return member.filename.lower().endswith((".xml", ".rels"))


def _own_file() -> Any:
    """python-pptx's template, made 16:9 and plainer. Its other layouts serve slides that the reader adds."""
    file = Presentation()
    file.slide_width = Pt(960)
    master = file.slide_master
    file.element.sldSz.attrib.pop("type")
    for page in (master, *file.slide_layouts):
        for shape in list(page.placeholders):
            kind = kind_of(shape)
            if kind == "dt":
                _remove([shape.element])
            elif page is master or kind in ("ctrTitle", "subTitle"):
                shape.left, shape.top, shape.width, shape.height = map(Pt, _OWN_PLACES[kind])
                shape.text_frame.margin_left = shape.text_frame.margin_right = 0
            elif shape.element.xpath("p:spPr/a:xfrm"):
                shape.left, shape.width = shape.left * 4 // 3, shape.width * 4 // 3
        for faint in page.element.xpath(".//a:lstStyle//a:tint"):
            faint.set("val", "90000")
        for centred in page.element.xpath(".//a:lvl1pPr[@algn='ctr']"):
            centred.set("algn", "l")
    cover = file.slide_layouts[0]
    cover.element.xpath(".//a:bodyPr")[0].set("anchor", "b")
    cover.background.fill.solid()
    cover.background.fill.fore_color.theme_color = MSO_THEME_COLOR.TEXT_2
    master.element.xpath(".//p:titleStyle//a:schemeClr")[0].set("val", "tx2")
    master.element.xpath(".//p:titleStyle//a:defRPr")[0].attrib.update({"sz": "3600", "b": "1"})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    black, ink = b'<a:sysClr val="windowText" lastClr="000000"/>', f'<a:srgbClr val="{INK[1:]}"/>'.encode()
    theme._blob = theme.blob.replace(b'"Calibri"', b'"Arial"').replace(black, ink)
    return file


def _drop_examples(file: Any) -> None:
    """Removes the template's slides, and all that names or shows them."""
    package = file.part.package
    for holder in (package, *package.iter_parts()):
        for key, link in list(holder._rels.items()):
            if not _DROPPED.fullmatch(link.reltype):
                continue
            holder._rels.pop(key)
            if isinstance(holder, XmlPart):
                _remove(holder._element.xpath(f".//*[@r:id='{key}']"))
    blank = f"<p:viewPr {nsdecls('p')}/>".encode()
    view = Part(PackURI("/ppt/viewProps.xml"), CONTENT_TYPE.PML_VIEW_PROPS, package, blank)
    file.part.relate_to(view, RELATIONSHIP_TYPE.VIEW_PROPS)
    _remove(
        file.element.xpath("p:notesMasterIdLst | p:custShowLst | p:extLst/*[*[local-name()='sectionLst']]")
    )


def _remove(elements: Iterable[Any]) -> None:
    for element in elements:
        element.getparent().remove(element)


def _choose_layouts(file: Any, is_own: bool) -> Template:
    unit = min(file.slide_height / 540, file.slide_width / 720)
    slide = Box(0, 0, file.slide_width / unit, file.slide_height / unit)
    layouts = [
        Layout(source, slide, unit, is_own)
        for master in file.slide_masters
        for source in master.slide_layouts
    ]
    for layout in layouts:  # LibreOffice gives the layouts of all its masters the places of one
        if is_from_libreoffice(layout.source.slide_master) and len(layout.contents) < 2:
            _follow_master(layout.source)
    covers = sorted(filter(_is_cover, layouts), key=_rank_as_cover)
    others = [layout for layout in layouts if layout not in covers]
    for choices in (others, [replace(layout, has_watermark=True) for layout in others], covers):
        if roomy := [layout for layout in choices if layout.room.area >= LEAST_ROOM * slide.area]:
            break
    else:
        raise InputError(
            "The template has no usable layout: none has a title placeholder and room for a chart. "
            "In PowerPoint, add a layout such as Title Only under View, Slide Master."
        )
    most = max(layout.room.area for layout in roomy)
    roomy = [layout for layout in roomy if layout.room.area >= 0.75 * most]
    content = min(roomy, key=lambda layout: (layout.placeholder("sldNum") is None, len(layout.contents)))
    for chosen in (content, *covers[:1]):  # so that a damaged theme shows now
        chosen.colour_for(chosen.placeholder(*TITLES))
    return Template(file, content, next(iter(covers), None))


def _follow_master(layout: Any) -> None:
    places = {kind_of(shape): shape for shape in layout.slide_master.placeholders}
    for shape in layout.placeholders:
        if model := places.get("body" if kind_of(shape) in SUBTITLES else kind_of(shape)):
            shape.left, shape.top, shape.width, shape.height = (
                model.left,
                model.top,
                model.width,
                model.height,
            )


def _is_cover(layout: Layout) -> bool:
    """Whether it has a title, and its type or its placeholders mark it as a title slide."""
    is_marked = _is_title_slide(layout) or layout.placeholder("ctrTitle", "subTitle") is not None
    return is_marked and layout.placeholder(*TITLES) is not None


def _is_title_slide(layout: Layout) -> bool:
    return layout.source.element.get("type") == "title"


def _rank_as_cover(layout: Layout) -> tuple[bool, bool]:
    """A section's heading may have a subtitle too, so the layout's type counts first."""
    return not _is_title_slide(layout), layout.placeholder(*SUBTITLES) is None
