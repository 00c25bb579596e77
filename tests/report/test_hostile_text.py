"""Text from a user's file stays text."""

import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest

from hsbqr_core.check import Check, Severity
from hsbqr_core.report.chart import Axis
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.report.section import Report, Section, Table, Tile
from tests.report import made_up
from tests.report.reading import WebPage, cells, slide_charts, text_of

NAMES = (
    "=Summary!A1",
    "{=1+1}",
    "</script><img src=x>",
    "<r><t>a&b</t></r>",
    "http://example.invalid/",
    "bell\x07\x00\ufffe{{ 7*7 }}",
)


@pytest.fixture(scope="module")
def hostile():
    """Every name in every place that takes text."""
    bars, sections = made_up.signed_bars(NAMES), []
    for index, name in enumerate(NAMES):
        series = replace(bars.series[0], name=name, labels={0: (name, "left")})
        chart = replace(bars, title=name, series=[series], y=Axis(name), caption=name)
        table = Table(name, pd.DataFrame({name: [name]}, dtype=object), notes=[name])
        check = Check("code", Severity.WARNING, name, name, name)
        parts = [name], [Tile(*[name] * 4)], [chart], [table], {name: name}, [check], [name]
        sections.append(Section(name, *parts, is_finding=index % 2, sheet=name, data=[table]))
    every = " ".join([*NAMES, "\x0b\udc80"])
    return Report(every, every, every, Section(every, NAMES, notes=NAMES), sections)


def check_well_formed_and_unlinked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        for name in package.namelist():
            if name.endswith((".xml", ".rels")):
                assert all(
                    each.get("TargetMode") is None for each in ElementTree.fromstring(package.read(name))
                )


def check_no_formula(content):
    check_well_formed_and_unlinked(content)
    assert {cell.data_type for cell in cells(content)} <= {"s", "n", "b"}


def test_web_page(hostile):
    page = WebPage(FORMATS[".html"].write(hostile))
    assert not {"img", "i", "r", "a"} & set(page.tags)
    assert all(name in page.text for name in NAMES[:-1]) and "bell   {{ 7*7 }}" in page.text
    ticks = [tick for figure in page.figures for tick in figure["layout"]["yaxis"].get("ticktext", ())]
    assert "&lt;/script&gt;&lt;img src=x&gt;" in ticks and not any("<img" in tick for tick in ticks)


def test_slides_and_the_workbooks_inside_them(hostile):
    content = FORMATS[".pptx"].write(hostile)
    check_well_formed_and_unlinked(content)
    charts = slide_charts(content)
    for chart in charts.values():
        check_no_formula(chart.part.chart_workbook.xlsx_part.blob)
    drivers = charts[NAMES[0]]
    assert set(NAMES[:-1]) <= set(drivers.plots[0].categories)
    assert all(name in text_of(".xlsx", drivers.part.chart_workbook.xlsx_part.blob) for name in NAMES[:-1])


def test_workbook(hostile):
    content = FORMATS[".xlsx"].write(hostile)
    check_no_formula(content)
    assert set(NAMES[:-1]) <= {str(cell.value).strip() for cell in cells(content)}
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        charts = [ElementTree.fromstring(package.read(n)) for n in package.namelist() if "charts/chart" in n]
    references = [formula.text for chart in charts for formula in chart.findall(".//{*}f")]
    assert references and all(text.startswith("'Chart data'!") for text in references)
