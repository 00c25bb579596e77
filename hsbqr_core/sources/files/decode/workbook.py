"""Excel workbooks and Stata files to rows of cells."""

import io
import re
import warnings
import zipfile
from contextlib import suppress
from xml.etree import ElementTree

import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hsbqr_core.sources.files.cells import Cell, Percent, Row, tidy
from hsbqr_core.sources.files.limits import check_shape, check_size, explaining

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    "The workbook is damaged, cut off or protected by a password. Get a fresh copy, or save it again "
    "without a password."
)
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, content: bytes) -> None:
        with explaining(_DAMAGE):
            self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_ZIP) else None
            if self._archive:
                check_size(
                    sum(part.file_size for part in self._archive.infolist()), "Once unpacked, the workbook"
                )
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        self.sheets = [sheet.name for sheet in sheets]

    def read(self, name: str) -> list[Row]:
        """The rows of one sheet. A fault in another sheet does not matter."""
        with explaining(_DAMAGE):
            if self._archive:
                _check_cells(self._archive, name)
            return self._rows(name)

    def _rows(self, name: str) -> list[Row]:
        sheet = self._book.get_sheet_by_name(name)
        if sheet.end is None:
            return []
        check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        rows = sheet.to_python(skip_empty_area=False)
        with suppress(KeyError, IndexError, ElementTree.ParseError):  # formats are no reason to refuse
            for row, column in _percent_cells(self._archive, name) if self._archive else ():
                if isinstance(value := rows[row][column], float):
                    rows[row][column] = Percent(value)
        return [
            Row(number, [tidy(cell) if isinstance(cell, str) else cell for cell in cells])
            for number, cells in enumerate(rows, start=1)
        ]


def _check_cells(archive: zipfile.ZipFile, sheet: str) -> None:
    """Calamine allocates the whole rectangle around a sheet's cells, and aborts the process if it cannot."""
    members = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    with suppress(KeyError, ElementTree.ParseError):  # then any of them may be this sheet
        members = [archive.getinfo(_member(archive, sheet)).filename]
    for member in members:
        if cells := _FILLED_CELL.findall(archive.read(member)):
            letters, numbers = map(set, zip(*cells, strict=True))
            check_shape(max(map(int, numbers)), max(map(_column_number, letters)))


def _elements(archive: zipfile.ZipFile, member: str, path: str) -> list[dict[str, str]]:
    root = ElementTree.fromstring(archive.read(f"xl/{member}"))
    return [element.attrib for element in root.iterfind(path)]


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    """The name of the sheet's own file within the workbook."""
    paths = {link["Id"]: link["Target"] for link in _elements(archive, "_rels/workbook.xml.rels", "*")}
    listed = {entry["name"]: entry for entry in _elements(archive, "workbook.xml", "{*}sheets/*")}[sheet]
    link = next((value for key, value in listed.items() if key.endswith("}id")), "")
    return "xl/" + paths[link].removeprefix("/xl/")


def _percent_cells(archive: zipfile.ZipFile, sheet: str) -> list[tuple[int, int]]:
    """Calamine does not report formats. Excel's own 9 and 10 are percentages, and a quoted % is only text."""
    if not re.search(rb'numFmtId="(9|10)"|%', archive.read("xl/styles.xml")):
        return []
    formats = {"9": "%", "10": "%"}
    for entry in _elements(archive, "styles.xml", "{*}numFmts/*"):
        formats[entry["numFmtId"]] = entry["formatCode"]
    cell_styles = _elements(archive, "styles.xml", "{*}cellXfs/*")
    codes = (formats.get(style.get("numFmtId", ""), "") for style in cell_styles)
    styles = "|".join(str(at) for at, code in enumerate(codes) if "%" in re.sub(r'"[^"]*"|[\\_].', "", code))
    styled = rf'<(?:\w+:)?c (?=[^>]*\bs="(?:{styles})")[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>'.encode()
    cells = re.findall(styled, archive.read(_member(archive, sheet))) if styles else []
    return [(int(number) - 1, _column_number(letters) - 1) for letters, number in cells]


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def is_stata(content: bytes) -> bool:
    """Older files open with their version, byte order and file type."""
    is_older = len(content) > 10 and 104 <= content[0] <= 115 and content[1:3] in (b"\1\1", b"\2\1")
    return is_older or content.startswith(b"<stata_dta>")


def stata_rows(content: bytes) -> list[Row]:
    """The variables' names, their labels if there are any, and the observations."""
    with (
        explaining("The Stata file is damaged or cut off. Get a fresh copy, or export it as CSV."),
        warnings.catch_warnings(action="ignore"),
        pd.read_stata(io.BytesIO(content), iterator=True) as reader,
    ):
        frame = reader.read()
        labels = reader.variable_labels()
    check_shape(*frame.shape)
    names = sorted(frame.columns, key=lambda name: frame[name].dtype.kind != "M")  # the dates go first
    columns = [[name, *map(_cell, frame[name].astype(object))] for name in names]
    rows = [list(cells) for cells in zip(*columns, strict=True)]
    if any(labels.values()):
        rows.insert(1, ["Description", *(tidy(labels.get(name) or name) for name in names[1:])])
    return [Row(number, cells) for number, cells in enumerate(rows, start=1)]


def _cell(value: object) -> Cell:
    if pd.isna(value):
        return ""
    return (
        value.date() if isinstance(value, pd.Timestamp) else tidy(value) if isinstance(value, str) else value
    )
