"""`hsbqr data show`: what was understood of some data, and why."""

import inspect
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hsbqr_core.cli.output import Format, FormatFlag
from hsbqr_core.cli.reading_flags import READING_FLAGS, REPEATABLE
from hsbqr_core.csv_export import to_csv
from hsbqr_core.errors import InputError

if TYPE_CHECKING:
    from hsbqr_core.sources.panel import Panel

_WIDEST = 80  # characters of a column; a longer description shifts its own row alone
_DRAWN = 60  # quarters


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
    from hsbqr_core.sources.files.cells import listing
    from hsbqr_core.sources.load import load_explained
    from hsbqr_core.sources.options import ReadOptions
    from hsbqr_core.wording.card import series_overview

    panel, reading = load_explained([*(sources or ()), *(data or ())], ReadOptions.from_flags(flags))
    values = panel.values
    if output != Format.table:
        table = values.set_axis(values.index.astype(str)).reset_index(names="quarter", allow_duplicates=True)
        as_json = (
            table.to_json(orient="records", indent=2, double_precision=15) if output == Format.json else None
        )
        print(f"{as_json}\n" if as_json else to_csv(table, digits=15), end="")
        for note in panel.notes:
            print(note, file=sys.stderr)
        return
    title = f"{panel.label}: {values.shape[1]} series, {values.index[0]} to {values.index[-1]}."
    notes = list(panel.notes)
    if panel.risks:
        notes.append(f"Risks: {', '.join(f'{risk} ({name})' for risk, name in panel.risks.items())}.")
    notes += [f"--filter {name}: {listing(codes, 12)}" for name, codes in reading.dimensions.items()]
    overview = series_overview(panel, reading.reasons)
    overview["Last value"] = overview["Last value"].map("{:.7g}".format)
    rows = [list(overview.columns), *(list(map(str, row)) for row in overview.to_numpy())]
    widths = [min(max(map(len, column)), _WIDEST) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    print(title, "", *_card(panel), "", *lines, "", *notes, sep="\n")


def _card(panel: "Panel") -> list[str]:
    """Data that are too short to forecast from are still shown."""
    from hsbqr_core.check import warnings_among
    from hsbqr_core.checks import data_checks
    from hsbqr_core.information.building import build_sample
    from hsbqr_core.information.settings import Settings
    from hsbqr_core.wording.card import card, sparkline

    try:
        sample = build_sample(panel, Settings())
        shown = card(sample)
    except InputError as error:
        return [f"Target: {panel.default_target}. {error}"]
    recent = sample.target.values.loc[sample.quarters[-_DRAWN:]]
    facts = shown.facts | {
        "Latest": ", ".join(f"{quarter} {value}" for quarter, value in shown.latest.items()),
        f"Since {recent.index[0]}": sparkline(recent.to_numpy()),
    }
    return [
        f"Target: {sample.target.column}, as {shown.title} ({sample.target.unit}).",
        *(f"  {name + ':':14}{text}" for name, text in facts.items()),
        *(f"Warning: {check.sentence}" for check in warnings_among(data_checks(sample))),
    ]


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
