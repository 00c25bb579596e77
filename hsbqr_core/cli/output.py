"""Results, on standard output."""

import io
import os
import sys
from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated

import pandas as pd
import typer

from hsbqr_core.check import Check
from hsbqr_core.csv_export import to_csv


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatFlag = Annotated[
    Format, typer.Option("--format", metavar="NAME", case_sensitive=False, help="table, csv or json.")
]


def print_numbers(table: pd.DataFrame, output: Format, checks: Iterable[Check] = ()) -> None:
    """For programs: CSV, or JSON with one object per row, each of which ends with the `checks`."""
    if output == Format.csv:
        if isinstance(sys.stdout, io.TextIOWrapper) and "PYTHONIOENCODING" not in os.environ:
            sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # a Windows code page would lose names
        print(to_csv(table), end="")
        return
    if "checks" not in table:
        table = table.assign(checks=[[check.as_dict() for check in checks]] * len(table))
    print(table.to_json(orient="records", indent=2))


def print_table(title: str, table: pd.DataFrame, digits: int = 3, notes: Iterable[str] = ()) -> None:
    """For people."""
    text = table.to_string(index=False, na_rep="", float_format=f"{{:z.{digits}f}}".format)
    print(title, "", text, "", *notes, sep="\n")
    if notes:
        print()
