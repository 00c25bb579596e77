import io
import math
import zipfile
from itertools import combinations

import numpy as np
import pytest
from pptx import Presentation
from pptx.util import Pt

from hsbqr_core.errors import InputError
from hsbqr_core.report.formats import FORMATS, check_template
from hsbqr_core.report.section import Section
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
        for shape in (each for each in slide.shapes if not each.is_placeholder):
            for left, top, width, height in taken:
                is_beside = shape.left + shape.width <= left or shape.left >= left + width
                assert is_beside or shape.top + shape.height <= top or shape.top >= top + height


def test_its_example_slides_leave_no_trace(on_template):
    with zipfile.ZipFile(io.BytesIO(on_template)) as package:
        assert not [name for name in package.namelist() if b"Example words" in package.read(name)]


def test_text_and_charts_refer_to_the_theme_and_are_light_on_a_dark_background(on_template):
    fan = slide_charts(on_template)["The fan"]
    colours = {each.name: each._element.xpath("c:spPr//a:schemeClr/@val") for each in fan.series}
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
    drawn = [each for each in slide_charts(one_finding(template))["Stack"].series if each.name[0] in "GT"]
    names = [each._element.xpath("c:spPr//a:solidFill/*/@val")[0] for each in drawn]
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
