"""Writing worksheet cells so that text stays text."""

import math
from numbers import Real

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from hsbqr_core.briefing.text import printable


def write_cell(sheet: Worksheet, row: int, column: int, value: object, style: Format | None = None) -> None:
    """XlsxWriter's own `write` makes formulas and links of text that looks like them."""
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, Real):
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif value:
        text = printable(str(value))
        # XlsxWriter takes a string between these tags for ready-made XML.
        sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)
