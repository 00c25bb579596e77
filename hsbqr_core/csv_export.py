"""Tables as CSV in which names from a user's file cannot become formulas."""

import pandas as pd


def to_csv(table: pd.DataFrame, digits: int = 8) -> str:
    """The table without its index, with numbers to `digits` significant digits."""
    return (
        table.map(_inert)
        .rename(columns=_inert)
        .to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
    )


def _inert(cell: object) -> object:
    """A spreadsheet runs a cell that starts with one of these; an apostrophe in front makes it text."""
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_risky else cell
