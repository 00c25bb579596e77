"""Results go to standard output; progress and notes go to standard error."""

import sys
from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated

import pandas as pd
import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from hsbqr_core.csv_export import to_csv
from hsbqr_core.forecasting.notes import settings_warnings
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.work import Result, Run


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatFlag = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the result.")
]


def note(*lines: str | None) -> None:
    for line in filter(None, lines):
        print(line, file=sys.stderr)


def warn(lines: Iterable[str | None]) -> None:
    note(*(f"Warning: {line}" for line in lines if line))


def describe_data(sample: Sample) -> None:
    note(
        f"Data: {sample.panel.label}, to {sample.quarters[-1]}. {sample.target.definition}",
        *sample.panel.notes,
    )
    warn(settings_warnings(sample))


def with_progress(run: Run[Result], scheduler: str | None = None) -> Result:
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as progress:
        bar = progress.add_task(run.label, total=len(run.tasks))
        return execute(run, lambda done: progress.update(bar, completed=done), scheduler)


def print_numbers(table: pd.DataFrame, output: Format) -> None:
    """For programs: CSV, or JSON with one object per row."""
    print(to_csv(table) if output == Format.csv else table.to_json(orient="records", indent=2) + "\n", end="")


def print_table(title: str, table: pd.DataFrame, digits: int = 3, notes: Iterable[str] = ()) -> None:
    """For people."""
    text = table.to_string(index=False, na_rep="", float_format=f"{{:z.{digits}f}}".format)
    print(title, "", text, "", *notes, sep="\n")
    if notes:
        print()
