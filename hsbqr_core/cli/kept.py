"""`hsbqr kept`."""

import sys
from typing import Annotated

import typer

from hsbqr_core.cli.output import Format, FormatFlag, print_numbers, print_table
from hsbqr_core.errors import InputError
from hsbqr_core.kept import store
from hsbqr_core.kept.record import Judged, judged_by_what_is_stored, record_table
from hsbqr_core.wording.kept import (
    forecasts_table,
    kept_provenance,
    listing_table,
    outcome_sentence,
    record_sentences,
)


def kept(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Show this one.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the named one for good.")] = False,
    output: FormatFlag = Format.table,
) -> None:
    """List the outlooks kept with --keep, or show one, with the outcomes that are known."""
    if name is None:
        if remove:
            raise InputError("Name the outlook to remove, as in `hsbqr kept NAME --remove`.")
        _list(output)
    elif remove:
        store.remove(stored := store.find(name))
        print(f"Removed '{stored.name}'.")
    else:
        stored = store.find(name)
        _show(judged_by_what_is_stored(stored.opened(), store.kept_outlooks()), output)
        print(f"To pass it on, send {stored.path}. `hsbqr data add FILE` takes it in.", file=sys.stderr)


def _list(output: Format) -> None:
    every = store.kept_outlooks()
    records = [judged_by_what_is_stored(each, every) for each in every]
    if output != Format.table:
        print_numbers(record_table(records), output)
    elif records:
        print_table(" ".join(record_sentences(records)), listing_table(records))
    else:
        print("No outlook is kept. Keep one with `hsbqr forecast --keep NAME`.")
    for each in store.stored_outlooks():
        if each.problem:
            print(f"Warning: {each.problem}", file=sys.stderr)


def _show(judged: Judged, output: Format) -> None:
    kept = judged.kept
    if output != Format.table:
        print_numbers(judged.table(), output)
    else:
        print(f"{kept.name}: {kept.labels.headline}", kept_provenance(kept), "", sep="\n")
        notes = [outcome_sentence(judged)] if judged.known else []
        print_table(f"{kept.labels.title} ({kept.labels.unit})", forecasts_table(judged), notes=notes)
    if judged.known:
        print(f"The outcomes are those in {judged.source}.", file=sys.stderr)
    for line in kept.labels.basis:
        print(line, file=sys.stderr)
    for warning in kept.labels.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
