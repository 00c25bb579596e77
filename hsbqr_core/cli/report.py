"""`hsbqr report`."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from hsbqr_core.api.kept import KeepAndCompare
from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.briefing.content import briefing_run
from hsbqr_core.briefing.formats import FORMATS
from hsbqr_core.cli.options import Keep, Since, with_shared_flags
from hsbqr_core.errors import InputError
from hsbqr_core.locations import write_atomically
from hsbqr_core.sources.stored import load_benchmark_data
from hsbqr_core.wording.since import explanation

_EXTENSIONS = ", ".join(FORMATS)


@with_shared_flags()
def report(
    request: Request,
    out: Annotated[str, typer.Option(metavar="FILE", help=f"The file to write: {_EXTENSIONS}.")],
    monitor: Annotated[
        bool, typer.Option("--monitor", help="Add growth, inflation and unemployment side by side.")
    ] = False,
    keep: Keep = None,
    since: Since = None,
) -> None:
    """Write a briefing: a web page, PowerPoint slides or an Excel workbook."""
    path, sample = Path(out).expanduser(), request.sample
    file_format = FORMATS.get(path.suffix.lower())
    if file_format is None:
        raise InputError(f"Cannot tell a format from '{out}'. End the name in one of {_EXTENSIONS}.")
    _check_writable(path)
    plan, reporter = KeepAndCompare.plan(sample, sample.origins[-1], keep, since), Reporter()
    reporter.describe(sample)
    briefing = with_progress(briefing_run(sample, load_benchmark_data(), monitor, kept=plan.kept))
    reporter.warn(*briefing.warnings)
    _save(path, file_format.write(briefing))
    plan.keep(reporter)
    print(briefing.headline, *(explanation(briefing.since) if briefing.since else ()), sep="\n")
    reporter.note(f"Wrote {path}")


def _check_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"Cannot write '{path}': it is a folder. Give a file's name.")
    try:
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}. Check its folder.") from None


def _save(path: Path, content: bytes) -> None:
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}. Close it if it is open.") from None
