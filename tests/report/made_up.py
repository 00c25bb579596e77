"""A report with every kind of part, and templates unlike each other. Nothing is fitted."""

import io
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
from PIL import Image
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from hsbqr_core.check import Check, Severity
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart, Series
from hsbqr_core.report.section import Report, Section, Table, Tile

BLUE = "#1F7FC1"
GROUP_COLOURS = ("#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377", "#EE7733")
QUARTERS = [str(quarter) for quarter in pd.period_range("2018Q1", "2024Q4", freq="Q")]
TIME = Axis(categories=QUARTERS, ticks=QUARTERS[::8])
NUMBERS = pd.DataFrame({"value": [1.0]})
SHORT = Check(
    "short", Severity.WARNING, "", "Only 40 quarters were used.", "The history is short.", "Add more."
)
FILLED = Check("filled", Severity.NOTE, "Credit", "Credit was filled in.", "A series was filled in.")


def fan(title="The fan"):
    past, ahead = 2 + np.sin(np.arange(22.0)), QUARTERS[21:]
    past[9] = -28
    spread = np.sqrt(np.arange(7.0))
    series = [
        Series(name, "band", ahead, past[-1] + width * spread, BLUE, past[-1] - 1.2 * width * spread, opacity)
        for name, width, opacity in (("90%", 1.8, 0.22), ("70%", 1.1, 0.32), ("50%", 0.7, 0.42))
    ]
    off = {"symbol": "triangle-down", "labels": {0: ("-28.0", "left")}, "in_legend": False}
    series += [
        Series("Median", "line", ahead, np.full(7, past[-1]), BLUE, dash="dash"),
        Series("Outcome", "line", QUARTERS[:22], past),
        Series("Off the scale", "dots", ["2020Q2"], np.array([-3.7]), **off),
        Series(
            "At risk", "dots", ahead[1:], series[0].base[1:], RISK, size=8, labels={3: ("-1.5%", "below")}
        ),
        Series("Breach", "dots", [], np.array([]), RISK),
    ]
    return Chart(title, series, TIME, Axis("%", (-4, 8)), NUMBERS, "Bands hold it.", ["2020Q1", "2020Q2"])


def signed_bars(names=("Financial conditions", "Credit", "Housing", "Credit", "Whole change")):
    values = np.resize([-0.8, 0.3, -0.2, 0.1, -0.6], len(names))
    labels = {at: (f"{value:+.2f}", "right") for at, value in enumerate(values)}
    colours = [*(RISK if value < 0 else BLUE for value in values[:-1]), GREY]
    bars = Series("Contribution", "bars", names, values, labels=labels, point_colours=colours)
    x, y = Axis(categories=names, bold=[len(names) - 1]), Axis("points", (-1.1, 0.6))
    return Chart("Signed bars", [bars], x, y, NUMBERS, is_horizontal=True, has_legend=False)


def stack():
    parts = np.random.default_rng(0).normal(0, 0.5, (7, len(QUARTERS)))
    series = [
        Series(f"Group {at}", "bars", QUARTERS, parts[at], each) for at, each in enumerate(GROUP_COLOURS)
    ]
    series.append(Series("Total", "line", QUARTERS, parts.sum(axis=0), RISK))
    return Chart("Stack", series, TIME, Axis("%"), NUMBERS, recessions=["2020Q1", "2020Q2"], is_stacked=True)


def floating(is_horizontal):
    names, low, high = ["Germany", "France", "Ireland"], np.array([-3, -2, 1.0]), np.array([2, -0.5, 6])
    series = [
        Series("Range", "bars", names, high, BLUE, low, opacity=0.4),
        Series("Middle", "dots", names, (low + high) / 2, RISK, size=9, symbol="diamond"),
    ]
    title = "Ranges across" if is_horizontal else "Ranges upright"
    return Chart(title, series, Axis(categories=names), Axis("%"), NUMBERS, is_horizontal=is_horizontal)


def density():
    x = np.linspace(-4.3, 8.1, 240)
    y, tail = np.exp(-((x - 2) ** 2) / 8) / 5, x < -1.3
    series = [
        Series("Fill", "band", x, y, BLUE, opacity=0.14, in_legend=False),
        Series("Tail", "band", x[tail], y[tail], RISK, opacity=0.6, in_legend=False),
        Series("Forecast", "line", x, y, BLUE),
        Series("Threshold", "line", np.zeros(2), np.array([0, 0.21]), GREY, size=1, dash="dash"),
    ]
    return Chart("Density", series, Axis("Growth (%)", (-4.3, 8.1)), Axis("How likely", (0, 0.22)), NUMBERS)


def table(title="Scores", rows=3):
    frame = pd.DataFrame({"Model": [f"Model {row}" for row in range(rows)], "Score": np.arange(rows) / 7})
    frame = frame.assign(Count=np.arange(rows) + 2020.0, Rate=0.05)
    text = frame.round(2).astype(str)
    return Table(title, frame, text, ["Lower is better."], frozenset({(0, "Score")}), 2, frozenset({"Rate"}))


def tiles(count):
    return [
        Tile(f"Measure {at}", f"-{at}.2%", "+0.3", "What it means", versus="vs May") for at in range(count)
    ]


def report():
    long = "There is a 1-in-20 chance that growth in 2025Q1 is below -1.2%, at an annual rate."
    facts = {"Command": "hsbqr report --out briefing.pptx --level 0.05", "Data": "Made up"}
    facts |= {"Version": "1.0", "Fingerprint": "0123456789abcdef"}
    sections = [
        Section(
            long, ["Risk rose.", ""], tiles(3), checks=[SHORT, FILLED], notes=["Say so."], is_finding=True
        ),
        Section("Outlook", [long], tiles(4), [fan(), None], checks=[SHORT, FILLED], sheet="Summary"),
        Section("The fan widens", [long, "word " * 45], charts=[fan()], is_finding=True),
        Section("Credit drove it", [long], charts=[stack()], is_finding=True, data=[table("Long", 2)]),
        Section("The year ahead", [long], tables=[table()], is_finding=True),
        Section(
            "Monitor", tiles=tiles(3), charts=[replace(fan(f"Risk {at}"), has_legend=False) for at in "ABC"]
        ),
        Section(
            "Two charts", [long], charts=[signed_bars(), density()], notes=[long], data=[table("Long", 3)]
        ),
        Section("Ranges", charts=[floating(True), floating(False)], tables=[table()]),
        Section("How to reproduce this", facts=facts, notes=[long], sheet="Reproduce"),
        Section("Record", [long], tables=[table(), table("Many", 30)], sheet="Scores"),
    ]
    cover = Section(
        "Risk to growth is low", ["Only 3% of quarters had less.", "Data to 2024Q4."], checks=[SHORT]
    )
    return Report("Growth-at-Risk briefing", "Real GDP", "Made-up data to 2024Q4 · A model", cover, sections)


def only(*sections):
    return replace(report(), sections=sections)


LOGO = (600, 400, 110, 70)  # points, inside the built-in 4:3 template's body


def template(is_dark=False, layouts=None, scale=1, footer=""):
    """4:3, with a logo, an example slide and its layouts renamed and reversed. `layouts` are those kept."""
    file = Presentation()
    master = file.slide_master
    example = file.slides.add_slide(file.slide_layouts[(layouts or [1])[0]])
    example.notes_slide.notes_text_frame.text = "Example words"
    example.shapes.add_textbox(0, 0, 9, 9).text = "Example words"
    logo = io.BytesIO()
    Image.new("RGB", (8, 8), "teal").save(logo, "png")
    master.shapes._spTree.add_pic(99, "Logo", "", master.part.get_or_add_image_part(logo)[1], *map(Pt, LOGO))
    for index, layout in enumerate(list(file.slide_layouts)):
        layout.element.attrib.pop("type")
        layout.name = f"Folie {index}"
        if layouts and index not in layouts:
            file.slide_layouts.remove(layout)
        for shape in layout.placeholders:
            if shape.element.ph.get("type") == "ftr":
                shape.text = footer
    listing = master.element.sldLayoutIdLst
    listing[:] = listing[::-1]
    file.slide_width, file.slide_height = int(scale * file.slide_width), int(scale * file.slide_height)
    for page in (master, *file.slide_layouts):
        for place in page.element.xpath(".//a:xfrm/*"):
            place.attrib.update({name: str(int(scale * int(value))) for name, value in place.items()})
    if is_dark:
        master.background.fill.solid()
        master.background.fill.fore_color.rgb = RGBColor(12, 28, 60)
        for colour in master.element.xpath("p:txStyles/p:titleStyle//a:schemeClr"):
            colour.set("val", "bg1")
    sections = (
        f'<p:extLst {nsdecls("p")}><p:ext uri="{{521415D9-36F7-43E2-AB2F-B90AF26B5E84}}"><s:sectionLst '
        'xmlns:s="http://schemas.microsoft.com/office/powerpoint/2010/main"><s:section name="Example words">'
        '<s:sldIdLst><s:sldId id="256"/></s:sldIdLst></s:section></s:sectionLst></p:ext></p:extLst>'
    )
    for old in file.element.xpath("p:extLst"):
        file.element.remove(old)
    file.element.append(parse_xml(sections))
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def edited(content, name, old, new):
    """A package with one replacement in one of its parts."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(result, "w") as after:
        assert old in before.read(name)
        for each in before.namelist():
            after.writestr(each, before.read(each).replace(old, new) if each == name else before.read(each))
    return result.getvalue()


def as_potx(content):
    return edited(content, "[Content_Types].xml", b"presentation.main", b"template.main")
