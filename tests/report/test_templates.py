import io
import math
import zipfile
from itertools import combinations

import numpy as np
import pytest
from pptx import Presentation
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from hsbqr_core.errors import InputError
from hsbqr_core.report import slide_template
from hsbqr_core.report.formats import FORMATS, check_template
from hsbqr_core.report.section import Section, Tile
from hsbqr_core.report.slide_template import open_template
from hsbqr_core.report.template_file import read_template
from tests.report import made_up
from tests.report.reading import shapes, slide_charts, text_of
from tests.report.test_slides import check_filled_without_overlap, slides_of

THEME = "ppt/theme/theme1.xml"


def one_finding(template):
    finding = Section("Credit drove it", ["By far."], charts=[made_up.stack()], is_finding=True)
    return FORMATS[".pptx"].write(made_up.only(finding), template)


def kinds(page):
    return {shape.element.ph.get("type", "obj") for shape in page.placeholders}


def test_a_template_gives_its_size_layouts_and_footers(on_template):
    deck = Presentation(io.BytesIO(on_template))
    cover, *others = deck.slides
    assert deck.slide_width * 3 == deck.slide_height * 4
    assert kinds(cover) == {"ctrTitle", "subTitle"}
    assert {slide.slide_layout.name for slide in others} == {"Folie 5"}
    for slide in others:
        assert kinds(slide) == {"title", "ftr", "sldNum"}
        assert "Bank of Nowhere" in [shape.text for shape in slide.placeholders]
        assert not slide.shapes.title.element.xpath("p:spPr/a:xfrm")
    assert all(shape.text.strip() for shape in shapes(on_template) if shape.is_placeholder)


def test_nothing_covers_the_logo_the_title_or_the_footers(on_template):
    check_filled_without_overlap(on_template)
    for slide in slides_of(on_template)[1:]:
        taken = [
            tuple(map(Pt, made_up.LOGO)),
            *((s.left, s.top, s.width, s.height) for s in slide.placeholders),
        ]
        for shape in (placed for placed in slide.shapes if not placed.is_placeholder):
            for left, top, width, height in taken:
                is_beside = shape.left + shape.width <= left or shape.left >= left + width
                assert is_beside or shape.top + shape.height <= top or shape.top >= top + height


def test_its_example_slides_leave_no_trace(on_template):
    with zipfile.ZipFile(io.BytesIO(on_template)) as package:
        assert not [name for name in package.namelist() if b"Example words" in package.read(name)]


def test_text_and_charts_refer_to_the_theme_and_are_light_on_a_dark_background(on_template):
    fan = slide_charts(on_template)["The fan"]
    colours = {series.name: series._element.xpath("c:spPr//a:schemeClr/@val") for series in fan.series}
    assert colours["Outcome"] == ["bg1"] and colours["90%"] == ["accent1"]
    assert set(fan._chartSpace.xpath(".//a:latin/@typeface")) == {"+mn-lt"}
    slide = slides_of(on_template)[2].element
    assert set(slide.xpath(".//p:sp[not(.//p:ph)]//a:rPr//@val")) == {"bg1"}
    assert set(slide.xpath(".//a:latin/@typeface")) == {"+mn-lt"}


def test_a_stacks_groups_and_the_risk_stay_apart_in_a_theme_of_reds():
    template = made_up.template()
    theme = {"accent1": "D03838", "accent2": "C0504D", "accent3": "B02020", "accent4": "701010"}
    theme |= {"accent5": "D84848", "accent6": "FFFFFF"}
    for old, new in zip(
        ("4F81BD", "C0504D", "9BBB59", "8064A2", "4BACC6", "F79646"), theme.values(), strict=True
    ):
        template = made_up.edited(template, THEME, old.encode(), new.encode())
    drawn = [
        series for series in slide_charts(one_finding(template))["Stack"].series if series.name[0] in "GT"
    ]
    names = [series._element.xpath("c:spPr//a:solidFill/*/@val")[0] for series in drawn]
    colours = [bytes.fromhex(theme.get(name, name)) for name in [*names, "FFFFFF"]]
    assert len(names) == 8 and names[-1] == "accent1"
    assert min(math.dist(*pair) for pair in combinations(colours, 2)) > 60


def test_a_slide_twice_as_large_gets_everything_twice_as_large():
    def measures(scale):
        slide = slides_of(one_finding(made_up.template(scale=scale)))[1]
        text, chart = (
            next(s for s in slide.shapes if s.has_chart == wanted and not s.is_placeholder)
            for wanted in (False, True)
        )
        return np.array(
            [chart.left, chart.width, chart.height, text.text_frame.paragraphs[0].runs[0].font.size]
        )

    np.testing.assert_allclose(measures(2), 2 * measures(1), rtol=0.01)


@pytest.mark.parametrize("layouts", [[1], [3, 2, 10]], ids=["title and content", "two contents"])
def test_one_layout_with_room_is_enough(layouts):
    content = one_finding(made_up.template(layouts=layouts))
    assert {slide.slide_layout.name for slide in slides_of(content)} == {f"Folie {layouts[0]}"}
    assert all(kinds(slide) == {"title", "ftr", "sldNum"} for slide in slides_of(content))
    assert "Only 3% of quarters had less." in text_of(".pptx", content)


def test_what_cannot_serve_as_a_template_is_refused_with_its_cause(files):
    good = made_up.template()
    check_template(good)
    cases = {
        "no usable layout": [made_up.template(layouts=[6])],
        "not a PowerPoint": [b"", b"date,value\n", b"\xd0\xcf\x11\xe0 an old .ppt", files[".xlsx"]],
        "damaged": [good[:9000], made_up.edited(good, THEME, b"<a:clrScheme", b"<")],
    }
    for cause, contents in cases.items():
        for content in contents:
            with pytest.raises(InputError, match=cause):
                check_template(content)


NAVY = '<a:srgbClr val="0C1C3C">{}</a:srgbClr>'
FAINT, TINTED = NAVY.format('<a:alpha val="8000"/>'), NAVY.format('<a:tint val="10000"/>')
WHOLE_SLIDE = (0, 0, 720, 540)


def solid(colour):
    return f"<a:solidFill>{colour}</a:solidFill>"


def background(fill):
    return f"<p:bgPr>{fill}<a:effectLst/></p:bgPr>"


def rectangle(fill, box=WHOLE_SLIDE, hidden=0, style=""):
    left, top, width, height = map(Pt, box)
    return (
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="98" name="Art" hidden="{hidden}"/><p:cNvSpPr/>'
        f'<p:nvPr/></p:nvSpPr><p:spPr><a:xfrm><a:off x="{left}" y="{top}"/>'
        f'<a:ext cx="{width}" cy="{height}"/></a:xfrm><a:prstGeom prst="rect"/>{fill}</p:spPr>{style}</p:sp>'
    )


def saved(file):
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def painted(behind="", shape=""):
    """python-pptx's 4:3 template, which is in Calibri, with this background and this shape on its master."""
    file = Presentation()
    master = file.slide_master.element
    if behind:
        master.cSld.replace(master.cSld[0], parse_xml(f"<p:bg {nsdecls('p', 'a')}>{behind}</p:bg>"))
    if shape:
        master.cSld.spTree.insert(2, parse_xml(shape))
    return saved(file)


STYLE = (
    '<p:style><a:lnRef idx="0"/><a:fillRef idx="1"><a:schemeClr val="tx2"/></a:fillRef><a:effectRef idx="0"/>'
    '<a:fontRef idx="minor"/></p:style>'
)
BACKGROUNDS = {  # the background, a shape over it, and whether they show as dark
    "transparent": (background(solid(FAINT)), "", False),
    "tinted": (background(solid(TINTED)), "", False),
    "named": (background(solid('<a:prstClr val="ltGray"/>')), "", False),
    "shaded": (background(solid('<a:schemeClr val="bg1"><a:shade val="3000"/></a:schemeClr>')), "", True),
    "tinted by the theme": ('<p:bgRef idx="1002"><a:schemeClr val="bg2"/></p:bgRef>', "", False),
    "transparent shape": ("", rectangle(solid(FAINT)), False),
    "hidden shape": ("", rectangle(solid(NAVY.format("")), hidden=1), False),
    "dark shape": ("", rectangle(solid(NAVY.format(""))), True),
    "styled shape": ("", rectangle("", style=STYLE), True),
    "veil on dark": (
        background(solid(NAVY.format(""))),
        rectangle(solid('<a:srgbClr val="FFFFFF"><a:alpha val="10000"/></a:srgbClr>')),
        True,
    ),
}


@pytest.mark.parametrize("name", BACKGROUNDS)
def test_text_suits_the_background_as_it_shows(name):
    behind, shape, is_dark = BACKGROUNDS[name]
    layout = open_template(painted(behind, shape)).content
    assert layout.ink == ("bg1" if is_dark else "tx1")
    assert layout.colour_for(layout.placeholder("title")) == ("bg1" if is_dark else "")


def test_a_title_beside_a_panel_is_judged_by_what_lies_behind_the_title():
    panel = rectangle(solid('<a:srgbClr val="FFFFFF"/>'), (0, 120, 720, 420))
    layout = open_template(painted(background(solid(NAVY.format(""))), panel)).content
    assert (layout.ink, layout.colour_for(layout.placeholder("title"))) == ("tx1", "bg1")


def test_a_hidden_shape_takes_no_room():
    def room(**shape):
        return open_template(painted(shape=rectangle(solid(TINTED), made_up.LOGO, **shape))).content.room

    assert room(hidden=1) == open_template(painted()).content.room != room(hidden=0)


def with_a_plain_title_slide(has_body):
    """Only its type marks the title slide, and a section's heading before it has a subtitle."""
    file = Presentation()
    heading, title_slide = file.slide_layouts[0], file.slide_layouts[2]
    heading.element.set("type", "secHead")
    title_slide.element.set("type", "title")
    title_slide.name = "Opening"
    if not has_body:
        title_slide.shapes._spTree.remove(title_slide.placeholders[1].element)
    return saved(file)


@pytest.mark.parametrize("has_body", [True, False])
def test_the_cover_takes_the_layout_whose_type_is_title(has_body):
    cover, other = slides_of(one_finding(with_a_plain_title_slide(has_body)))[:2]
    assert cover.slide_layout.name == "Opening" != other.slide_layout.name
    assert "Only 3% of quarters had less." in " ".join(shape.text for shape in cover.shapes)
    assert cover.shapes[-1].top > cover.shapes.title.top + cover.shapes.title.height, "the warning"


def three_tiles():
    finding = Section("Risk", tiles=[Tile("At risk", "-2.1%")] * 3, is_finding=True)
    return FORMATS[".pptx"].write(made_up.only(finding), painted())


def test_a_tiles_number_fits_its_line_in_a_wide_stand_in_for_the_font():
    in_dejavu_bold = 0.415 + 0.696 + 0.380 + 0.696 + 1.002  # the widths of "-2.1%", in ems
    cards = [shape for shape in shapes(three_tiles()) if shape.text.startswith("-2.1%")]
    assert len(cards) == 3
    for card in cards:
        frame = card.text_frame
        assert in_dejavu_bold * frame.paragraphs[0].runs[0].font.size < card.width - 2 * frame.margin_left


def test_a_huge_file_is_refused_before_it_is_read(tmp_path):
    with (tmp_path / "film.pptx").open("wb") as file:
        file.truncate(2**36)  # sparse, so it takes no room
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_template(tmp_path / "film.pptx")


def test_a_small_file_of_vast_xml_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(slide_template, "_LARGEST_XML", 10**6)
    with pytest.raises(InputError, match="layouts unpack to over 1 MB"):
        check_template(made_up.edited(painted(), THEME, b"<a:clrScheme", b" " * 10**6 + b"<a:clrScheme"))
