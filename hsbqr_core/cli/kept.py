"""`hsbqr kept`."""

import sys
from dataclasses import replace
from typing import Annotated

import typer

from hsbqr_core.cli.output import Format, FormatFlag, print_numbers
from hsbqr_core.errors import InputError
from hsbqr_core.kept import store
from hsbqr_core.kept.record import Judged, judged_by_what_is_stored, record_table
from hsbqr_core.report.terminal import section_text
from hsbqr_core.topics.kept import outlook_section, record_section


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
    outlooks = store.kept_outlooks()
    records = [judged_by_what_is_stored(outlook, outlooks) for outlook in outlooks]
    if output != Format.table:
        print_numbers(record_table(records), output)
    elif records:
        print(section_text(record_section(records)))
    else:
        print("No outlook is kept. Keep one with `hsbqr forecast --keep NAME`.")
    for stored in store.stored_outlooks():
        if stored.problem:
            print(f"Warning: {stored.problem}", file=sys.stderr)


def _show(judged: Judged, output: Format) -> None:
    section = outlook_section(judged)
    if output == Format.table:
        print(section_text(replace(section, notes=())))
    else:
        print_numbers(judged.table(), output)
    for note in section.notes:
        print(note, file=sys.stderr)
    for check in section.checks:
        print(f"Warning: {check.sentence}", file=sys.stderr)
