"""The flags that say how to read a user's file. `ReadOptions.from_flags` reads their values."""

import inspect

import typer

from hsbqr_core.sources.panel import TARGET_FORMS

REPEATABLE = {"data", "sheet", "filter", "transform", "group"}
# Each flag's placeholder and help.
READING_FLAGS = {
    "sheet": ("NAME", "A sheet to read. May be repeated. Default: all with dated series."),
    "date_column": ("NAME", "The column of dates."),
    "country": (
        "NAME",
        'The economy, of --data world or of a file with several. To --compare some: "MEX|BRA".',
    ),
    "filter": ("NAME=VALUE", "Keep one value of a dimension, or drop it with !=. May be repeated."),
    "target_form": ("FORM", f"What the target is: {', '.join(TARGET_FORMS)}."),
    "target_unit": ("UNIT", "What a target that is already a rate measures: annualised, quarter or year."),
    "title": ("TEXT", 'How outputs name the target, such as "Germany: real GDP".'),
    "transform": ("NAME=CODE", "A series' transformation code, 1 to 7. May be repeated."),
    "group": ("SERIES=GROUP", "Put a series into a group. May be repeated."),
    "date_order": ("ORDER", "day-first or month-first."),
    "fiscal_year_start": (
        "MONTH",
        "For a file dated in fiscal quarters: the year's first month, such as April.",
    ),
    "decimal": ("MARK", "point or comma."),
    "encoding": ("NAME", "The text encoding, such as cp1250."),
}


def flag(
    name: str, placeholder: str, text: str, panel: str | None, is_list: bool = False
) -> inspect.Parameter:
    """A command's parameter, as Typer reads it. Without a placeholder it is a switch."""
    option = typer.Option(
        None if placeholder else False,
        f"--{name.replace('_', '-')}",
        metavar=placeholder,
        help=text,
        rich_help_panel=panel,
    )
    kind = bool if not placeholder else list[str] | None if is_list or name in REPEATABLE else str | None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)
