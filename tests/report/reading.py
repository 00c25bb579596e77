"""Read the three formats back, with parsers other than their writers' where there is one."""

import io
import json
import re
import zipfile
from functools import cache
from html.parser import HTMLParser
from itertools import takewhile
from pathlib import Path

import openpyxl
from openxml_audit import OpenXmlValidator
from pptx import Presentation


class WebPage(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.figures, self.text, self._inside = [], [], "", None
        self.feed(content.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self._inside = dict(attrs).get("type", tag)

    def handle_endtag(self, tag):
        self._inside = None

    def handle_data(self, data):
        if self._inside == "application/json":
            self.figures.append(json.loads(data))
        elif self._inside not in ("script", "style"):
            self.text += data


def shapes(content):
    return [shape for slide in Presentation(io.BytesIO(content)).slides for shape in slide.shapes]


_APPENDIX = ("Appendix", "Warnings", "How to reproduce this")


def slides_before_the_appendix(content):
    slides = Presentation(io.BytesIO(content)).slides
    return list(takewhile(lambda slide: slide.shapes.title.text not in _APPENDIX, slides))


def credit_of(slide):
    texts = (shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
    return next((text for text in texts if re.search(r"\bSources?: ", text)), None)


def words_under_the_title(slide):
    """Without the credit, which belongs to the chart."""
    texts = [s.text_frame.text for s in slide.shapes if s.has_text_frame and s != slide.shapes.title]
    texts = [text for text in texts if text != credit_of(slide)]
    tables = [shape.table for shape in slide.shapes if shape.has_table]
    return " ".join([*texts, *(cell.text for table in tables for cell in table.iter_cells())])


def words_in_charts(slide):
    charts = [shape.chart._chartSpace for shape in slide.shapes if shape.has_chart]
    return " ".join(
        text for chart in charts for text in chart.xpath(".//a:t/text() | .//c:strCache//c:v/text()")
    )


def slide_charts(content):
    return {shape.name: shape.chart for shape in shapes(content) if shape.has_chart}


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def cells(content):
    return [cell for sheet in workbook(content) for row in sheet for cell in row if cell.value is not None]


def text_of(extension, content):
    if extension == ".html":
        return WebPage(content).text
    if extension == ".pptx":
        return "\n".join(shape.text_frame.text for shape in shapes(content) if shape.has_text_frame)
    return "\n".join(str(cell.value) for cell in cells(content))


def schema_errors(content, extension, folder):
    """In every XML part, and in the workbooks inside a deck's charts, by a port of Microsoft's validator."""
    packages = {f"file{extension}": content}
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        assert len(set(package.namelist())) == len(package.namelist())
        packages |= {
            Path(name).name: package.read(name) for name in package.namelist() if name.endswith(".xlsx")
        }
    errors = []
    for name, each in packages.items():
        (folder / name).write_bytes(each)
        errors += [
            f"{name}{error.part_uri}: {error.description}"
            for error in _validator().validate(folder / name).errors
        ]
    return errors


@cache
def _validator():
    return OpenXmlValidator()
