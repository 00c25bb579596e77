import io
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE

from hsbqr_core.check import Check, Severity
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.report.section import Section
from hsbqr_core.report.text import may_strand_a_minus
from tests.report import made_up
from tests.report.reading import (
    shapes,
    slide_charts,
    slides_before_the_appendix,
    text_of,
    words_under_the_title,
    workbook,
)


def slides_of(content):
    return list(Presentation(io.BytesIO(content)).slides)


def titled(content, title):
    return next(slide for slide in slides_of(content) if slide.shapes.title.text == title)


def numbers(series):
    return np.array(series.values, float)


def check_filled_without_overlap(content):
    deck = Presentation(io.BytesIO(content))
    for slide in list(deck.slides)[1:]:
        boxes = [
            (s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes if not s.is_placeholder
        ]
        left, top, _, _ = np.min(boxes, axis=0)
        _, _, right, bottom = np.max(boxes, axis=0)
        assert min(left, top) >= 0 and right <= deck.slide_width and bottom <= deck.slide_height
        assert bottom - top > deck.slide_height / 2 or slide.shapes.title.text == "Appendix"
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) - max(a[0], b[0]) <= 2 or min(a[3], b[3]) - max(a[1], b[1]) <= 2


def test_findings_come_first_and_the_appendix_says_where_its_parts_are(files):
    titles = [slide.shapes.title.text for slide in slides_of(files[".pptx"])]
    assert titles[2:8] == [
        "The fan widens",
        "Credit drove it",
        "The year ahead",
        "Appendix",
        "Outlook",
        "Monitor",
    ]
    listing = words_under_the_title(titled(files[".pptx"], "Appendix"))
    assert all(f"{titles.index(name) + 1} {name}" in listing for name in ("Outlook", "Record"))


def test_a_finding_has_fifty_words_and_the_speaker_has_the_rest(files):
    findings = slides_before_the_appendix(files[".pptx"])
    assert all(len(words_under_the_title(slide).split()) <= 50 for slide in findings)
    assert findings[2].notes_slide.notes_text_frame.text == "word " * 45 + "\nBands hold it."
    assert made_up.SHORT.plain in words_under_the_title(findings[1])
    assert findings[1].notes_slide.notes_text_frame.text == f"{made_up.FILLED.plain}\nSay so."
    assert made_up.SHORT.sentence in words_under_the_title(titled(files[".pptx"], "Outlook"))


def test_slides_are_wide_full_and_hold_no_pictures(files):
    deck = Presentation(io.BytesIO(files[".pptx"]))
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert MSO_SHAPE_TYPE.PICTURE not in {shape.shape_type for shape in shapes(files[".pptx"])}
    check_filled_without_overlap(files[".pptx"])


def test_each_of_the_monitors_tiles_stands_over_its_chart(files):
    placed = list(titled(files[".pptx"], "Monitor").shapes)
    tiles = [shape for shape in placed if shape.has_text_frame and "Measure" in shape.text]
    charts = [shape for shape in placed if shape.has_chart]
    assert len(tiles) == 3
    assert all(a.left == b.left and a.top < b.top for a, b in zip(tiles, charts, strict=True))


@pytest.mark.slow
def test_warnings_facts_tables_and_notes_run_on_and_are_never_cut():
    notes = [f"Note {index}. " + "Something was guessed. " * 15 + "End." for index in range(20)]
    checks = [Check("c", Severity.WARNING, "", f"{at}: {notes[0]}", f"Plain {at}. " * 20) for at in range(9)]
    facts = {"Command": "word " * 2000 + "finis"}
    parts = Section(
        "All",
        charts=[made_up.fan()],
        tables=[made_up.table(rows=50)],
        facts=facts,
        checks=checks,
        notes=notes,
    )
    content = FORMATS[".pptx"].write(made_up.only(Section("Finding", checks=checks, is_finding=True), parts))
    text = " ".join(map(words_under_the_title, slides_of(content)))
    whole = [*notes, *(each.sentence for each in checks), *(each.plain.strip() for each in checks), "finis"]
    assert [each for each in whole if each not in text] == []
    assert text.count("word") == 2000 and all(f"Model {row} " in text for row in range(50))
    check_filled_without_overlap(content)


def test_stacked_areas_add_up_to_the_bands_below_zero_too(files):
    areas = slide_charts(files[".pptx"])["The fan"].plots[0]
    edges = np.cumsum([numbers(series) for series in areas.series], axis=0)[:, 21:]
    expected = [edge for band in made_up.fan().series[:3] for edge in (band.base, band.y)]
    assert edges.min() < 0
    np.testing.assert_allclose(edges, expected)


def test_a_fan_marks_what_is_off_the_scale_shades_recessions_and_names_round_dates(files):
    chart = slide_charts(files[".pptx"])["The fan"]
    quarters, series = np.array(list(chart.plots[0].categories)), {each.name: each for each in chart.series}
    assert chart.value_axis.minimum_scale == -4
    assert series["Off the scale"].points[9].data_label.text_frame.text == "-28.0 ▼"
    assert list(quarters[numbers(series["Recession"]) > 0]) == ["2020Q1", "2020Q2"]
    assert list(quarters[np.isfinite(numbers(series["Axis labels"]))]) == ["2020Q1", "2022Q1", "2024Q1"]


def test_a_band_that_ends_before_the_axis_does_ends_upright():
    fan = made_up.fan()
    band = fan.series[0]
    short = replace(fan, series=[replace(band, x=band.x[:4], y=band.y[:4], base=band.base[:4])])
    (chart,) = slide_charts(FORMATS[".pptx"].write(made_up.only(Section("A", charts=[short])))).values()
    names, widths = list(chart.plots[0].categories), numbers(chart.series[1])
    last = names.index(band.x[3])
    assert widths[last] == pytest.approx(band.y[3] - band.base[3]) and widths[last + 1] == 0
    assert names.index(band.x[4]) - last == 8


def test_bars_of_one_name_stay_apart(files):
    (plot,) = slide_charts(files[".pptx"])["Signed bars"].plots
    assert list(plot.categories).count("Credit") == 2
    np.testing.assert_allclose(numbers(plot.series[0]), made_up.signed_bars().series[0].y)


def test_the_painted_parts_of_floating_bars_span_their_ranges(files):
    bars = slide_charts(files[".pptx"])["Ranges upright"].plots[0]
    wanted = made_up.floating(False).series[0]
    for at, ends in enumerate(zip(wanted.base, wanted.y, strict=True)):
        reached, painted = {True: 0, False: 0}, []
        for series in bars.series:
            if np.isfinite(length := numbers(series)[at]):
                if series._element.xpath(f"c:dPt[c:idx/@val={at}]/c:spPr/a:solidFill"):
                    painted += [reached[length > 0], reached[length > 0] + length]
                reached[length > 0] += length
        assert (min(painted), max(painted)) == ends


def test_a_density_keeps_its_heights_at_the_numbers_that_the_axis_names(files):
    chart = slide_charts(files[".pptx"])["Density"]
    x, series = (
        np.array(list(chart.plots[0].categories), float),
        {each.name: numbers(each) for each in chart.series},
    )
    np.testing.assert_allclose(series["Forecast"], np.exp(-((x - 2) ** 2) / 8) / 5, atol=2e-4)
    assert x[series["Tail"] > 0].max() == pytest.approx(-1.3, abs=0.06)
    assert {0, 2, 4} <= set(x[np.isfinite(series["Axis labels"])])


def test_a_chart_and_its_embedded_workbook_agree(files):
    for chart in slide_charts(files[".pptx"]).values():
        sheet = workbook(chart.part.chart_workbook.xlsx_part.blob)["Sheet1"]
        for series in chart.series:
            name, *_, values = (each.split("!")[1] for each in series._element.xpath(".//c:f/text()"))
            assert sheet[name.replace("$", "")].value == series.name
            np.testing.assert_allclose(
                np.array([cell.value for (cell,) in sheet[values]], float), numbers(series)
            )


def test_a_line_that_would_end_in_a_minus_sign_is_found_and_avoided():
    """As LibreOffice sets it: at 24 points it breaks after "from -", and at 26 before "from"."""
    title = "Risk is higher than a quarter ago: Germany's Growth-at-Risk went from -2.8% to -3.2% annualised."
    assert may_strand_a_minus(title, 880, 24, bold=True)
    assert not may_strand_a_minus(title, 880, 26, bold=True)
    report = made_up.only(Section(title, facts={"Command": f"{title} --threshold -1"}))
    (run,) = titled(FORMATS[".pptx"].write(report), title).shapes.title.text_frame.paragraphs[0].runs
    assert run.font.size.pt < 24
    text = text_of(".pptx", FORMATS[".pptx"].write(report, made_up.template()))
    assert "from −2.8% to −3.2%" in text and "--threshold -1" in text
