"""Tables as CSV in which names from a user's file cannot become formulas."""

import pandas as pd


def to_csv(table: pd.DataFrame) -> str:
    return (
        table.map(_inert).rename(columns=_inert).to_csv(index=False, float_format="%.8g", lineterminator="\n")
    )


def _inert(cell: object) -> object:
    """A spreadsheet runs a cell that starts with one of these; an apostrophe in front makes it text."""
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_risky else cell
