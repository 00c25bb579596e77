"""Tables as CSV in which names from a user's file cannot become formulas."""

import re

import pandas as pd

_FLAG = re.compile(r"--[a-z-]+ [\w-]+")  # as in "--start 1988Q1": it calls nothing, and is meant for a shell


def to_csv(table: pd.DataFrame, digits: int = 8) -> str:
    """The table without its index, with numbers to `digits` significant digits."""
    return (
        table.map(_inert)
        .rename(columns=_inert)
        .to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
    )


def _inert(cell: object) -> object:
    """A spreadsheet runs a cell that starts with one of these; an apostrophe in front makes it text."""
    if isinstance(cell, str) and _FLAG.fullmatch(cell):
        return cell
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_risky else cell
