"""`hsbqr data`: download, add and list the stored data."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from hsbqr_core.cli.data_show import show
from hsbqr_core.errors import InputError

app = typer.Typer(help="Download, add, list and inspect data.", no_args_is_help=True)
app.command()(show)


class _ProgressLines:
    """A line when the work changes and at each tenth of it, which reads as well in a log as on a screen."""

    def __init__(self) -> None:
        self._shown = ("", 0)

    def __call__(self, what: str, done: int, total: int) -> None:
        step = (what, 10 * done // total)
        if step != self._shown:
            self._shown = step
            print(f"[{min(done + 1, total)}/{total}] {what}", file=sys.stderr)


@app.command()
def pull(
    vintage: Annotated[
        str | None, typer.Option(metavar="YYYY-MM", help="Fetch only this vintage of FRED-QD.")
    ] = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="Fetch every past vintage of FRED-MD and GDP: about 90 MB.")
    ] = False,
    euro_area: Annotated[
        bool, typer.Option("--euro-area", help="Fetch EA-MD-QD: the euro area and ten members. CC BY-NC 4.0.")
    ] = False,
    economy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Fetch this economy from the World Bank and the BIS, or all. May be repeated.",
        ),
    ] = None,
) -> None:
    """Download the newest FRED-QD and FRED-MD, GDP's vintages, the SPF and the NFCI. No key is needed."""
    from hsbqr_core.sources import pull as pulling
    from hsbqr_core.sources import pull_world
    from hsbqr_core.sources.publishers.base import EURO_AREA, REAL_TIME, STANDARD
    from hsbqr_core.sources.publishers.registry import DOWNLOADS
    from hsbqr_core.sources.publishers.st_louis import FRED_QD
    from hsbqr_core.sources.publishers.world.publisher import TERMS

    economies = pull_world.economies_to_pull(economy) if economy else []
    kinds = [kind for kind, is_wanted in ((REAL_TIME, real_time), (EURO_AREA, euro_area)) if is_wanted]
    sources = ([] if vintage is None else [FRED_QD.name]) + pulling.sources_of(*kinds)
    for terms in filter(None, (DOWNLOADS[source].terms for source in sources)):
        print(terms, flush=True)
    # A plain pull is whole without the monthly data, so scripts and mirrors that lack them still succeed.
    optional = [] if sources else pulling.sources_of(REAL_TIME)
    if not sources and not economies:
        sources = pulling.sources_of(STANDARD)
    outcomes = pulling.pull(sources, vintage, _ProgressLines())
    failed = [source for source, outcome in zip(sources, outcomes, strict=True) if not outcome.ok]
    from_world = []
    if economies:
        print(TERMS, flush=True)
        from_world = pull_world.pull_economies(economies, _ProgressLines())
    for outcome in outcomes + from_world:
        if outcome.message:
            print(outcome.message, file=sys.stdout if outcome.ok else sys.stderr)
        if outcome.warning:
            print(f"Warning: {outcome.warning}", file=sys.stderr)
    if set(failed) - set(optional):
        raise InputError(f"{len(failed)} of {len(outcomes)} downloads failed.")
    if not all(outcome.ok for outcome in from_world):
        raise InputError("Not every economy was fetched." if from_world[1:] else "No economy was fetched.")
    if economies:
        print(f"Forecast with: --data world --country {shlex.quote(economies[0].name)}")


@app.command()
def add(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Files that `pull` would fetch, ZIPs of them, or kept outlooks."
        ),
    ],
    date_order: Annotated[str | None, typer.Option(metavar="ORDER", help="day-first or month-first.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="point or comma.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
) -> None:
    """Store files that you downloaded by hand. They are recognised by their content."""
    from hsbqr_core.kept.store import add_if_kept
    from hsbqr_core.sources.adding import add_path
    from hsbqr_core.sources.options import ReadOptions
    from hsbqr_core.sources.publishers.base import UnusedFileError

    options = ReadOptions(date_order=date_order, decimal=decimal, encoding=encoding)
    failed = 0
    partial = 0
    unused = 0
    for path in files:
        try:
            if kept := add_if_kept(path):
                print(f"{path}: stored the kept outlook '{kept.name}'.")
                continue
            receipt = add_path(path, options, _ProgressLines())
        except UnusedFileError as error:
            unused += 1
            print(f"{path}: passed over. {error}", file=sys.stderr)
            continue
        except InputError as error:
            failed += 1
            print(f"{path}: {error}", file=sys.stderr)
            continue
        id = f", as {receipt.id}" if len(receipt.entries) == 1 else ""
        print(f"{path}: stored {receipt.stored}{id}.", *receipt.notices)
        partial += bool(receipt.problems)
        for problem in receipt.problems:
            print(f"{path}: {problem}", file=sys.stderr)
    if unused == len(files):
        raise InputError("Nothing was stored.")
    if failed or partial:
        outcome = "not stored in full" if partial else "not stored"
        raise InputError(f"{failed + partial} of {len(files)} files were {outcome}.")


@app.command("list")
def list_stored() -> None:
    """Show what is stored. --data takes the id of a panel."""
    from hsbqr_core.locations import home
    from hsbqr_core.sources.inventory import stored_items, stored_problems

    items = stored_items()
    rows = [("Id", "Data", "Covers", "Stored", "")]
    for item in items:
        rows.append((item.id, item.label, item.span, item.stored_on, "default" if item.is_default else ""))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print(*stored_problems(), f"Downloads are kept in {home() / 'data'}.", sep="\n", file=sys.stderr)
