"""`hsbqr data show`: what was understood of some data, and why."""

import inspect
import sys
from typing import Annotated, Any

import typer

from hsbqr_core.cli.output import Format, FormatFlag
from hsbqr_core.cli.reading_flags import READING_FLAGS, REPEATABLE
from hsbqr_core.csv_export import to_csv


def show(
    sources: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE or id]...", help="Several are joined. Default: the default panel."),
    ] = None,
    data: Annotated[list[str] | None, typer.Option("--data", hidden=True)] = None,
    output: FormatFlag = Format.table,
    **flags: Any,
) -> None:
    """Show what was understood and why. CSV and JSON give each quarter's values, untransformed."""
    from hsbqr_core.information.target import target_of
    from hsbqr_core.sources.files.cells import listing
    from hsbqr_core.sources.files.interpret.overview import series_overview
    from hsbqr_core.sources.load import load_explained
    from hsbqr_core.sources.options import ReadOptions

    panel, found = load_explained([*(sources or ()), *(data or ())], ReadOptions.from_flags(flags))
    values = panel.values
    if output != Format.table:
        table = values.set_axis(values.index.astype(str)).reset_index(names="quarter", allow_duplicates=True)
        as_json = (
            table.to_json(orient="records", indent=2, double_precision=15) if output == Format.json else None
        )
        print(f"{as_json}\n" if as_json else to_csv(table, digits=15), end="")
        print(*panel.notes, sep="\n", end="\n" * bool(panel.notes), file=sys.stderr)
        return
    target = target_of(panel)
    title = (
        f"{panel.label}: {values.shape[1]} series, {values.index[0]} to {values.index[-1]}.\n"
        f"Target: {target.column}, as {target.label} ({target.unit})."
    )
    notes = list(panel.notes)
    if panel.risks:
        notes.append(f"Risks: {', '.join(f'{risk} ({name})' for risk, name in panel.risks.items())}.")
    notes += [f"--filter {name}: {listing(codes, 12)}" for name, codes in found.dimensions.items()]
    overview = series_overview(panel, found.reasons)
    if "Description" in overview:
        overview["Description"] = overview.pop("Description")  # the longest goes last
    overview["Last value"] = overview["Last value"].map("{:.7g}".format)
    rows = [list(overview.columns), *(list(map(str, row)) for row in overview.to_numpy())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    print(title, "", *lines, "", *notes, sep="\n")


def _flag(name: str, placeholder: str, text: str) -> inspect.Parameter:
    option = typer.Option(
        None,
        f"--{name.replace('_', '-')}",
        metavar=placeholder,
        help=text,
        rich_help_panel="Reading your own file",
    )
    kind = list[str] | None if name in REPEATABLE else str | None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)


_FLAGS = {"target": ("SERIES", "What to forecast."), **READING_FLAGS}
vars(show)["__signature__"] = inspect.Signature(
    [
        *list(inspect.signature(show).parameters.values())[:-1],
        *(_flag(name, *text) for name, text in _FLAGS.items()),
    ]
)
