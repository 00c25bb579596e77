"""`hsbqr data`: download, add and list the stored data."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hsbqr_core.errors import InputError

app = typer.Typer(help="Download, add and list data.", no_args_is_help=True)


@app.command()
def pull(
    vintage: Annotated[
        str | None, typer.Option(metavar="YYYY-MM", help="Fetch only this vintage of FRED-QD.")
    ] = None,
) -> None:
    """Download the newest FRED-QD, the SPF files and the NFCI. No key is needed."""
    from hsbqr_core.sources.remote import pull as remote
    from hsbqr_core.sources.store import FRED_QD

    def progress(done: int, total: int, label: str) -> None:
        print(f"[{done + 1}/{total}] Fetching {label}", file=sys.stderr)

    outcomes = remote.pull(list(remote.SOURCES) if vintage is None else [FRED_QD], vintage, progress)
    for outcome in outcomes:
        print(outcome.message, file=sys.stdout if outcome.ok else sys.stderr)
    if failed := sum(not outcome.ok for outcome in outcomes):
        raise InputError(f"{failed} of {len(outcomes)} downloads failed.")


@app.command()
def add(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="FRED-QD, SPF or NFCI files.")],
    date_order: Annotated[str | None, typer.Option(metavar="ORDER", help="day-first or month-first.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="point or comma.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
) -> None:
    """Store files that you downloaded by hand. They are recognised by their content."""
    from hsbqr_core.sources.inventory import add_file
    from hsbqr_core.sources.load import read_file
    from hsbqr_core.sources.options import ReadOptions

    options, failed = ReadOptions(date_order=date_order, decimal=decimal, encoding=encoding), 0
    for path in files:
        try:
            dataset = add_file(read_file(path), path.name, options)
        except InputError as error:
            failed += 1
            print(f"{path}: {error}", file=sys.stderr)
        else:
            print(f"{path}: stored {dataset.label}, {dataset.span}, as {dataset.id}.")
    if failed:
        raise InputError(f"{failed} of {len(files)} files were not stored.")


@app.command("list")
def list_stored() -> None:
    """Show what is stored. --data takes the id of a panel."""
    from hsbqr_core.locations import home
    from hsbqr_core.sources.inventory import stored_items

    items = stored_items()
    rows = [("Id", "Data", "Quarters", "Stored", "")]
    rows += [(it.id, it.label, it.span, it.stored_on, "default" if it.is_default else "") for it in items]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    problems = [item.problem for item in items if item.problem]
    print(*problems, f"Downloads are kept in {home() / 'data'}.", sep="\n", file=sys.stderr)
