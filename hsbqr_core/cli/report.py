"""`hsbqr report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from hsbqr_core.api import steps
from hsbqr_core.api.own_paths import open_scenario_file, read_stress_paths
from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.cli.options import OWN_VIEW, with_shared_flags
from hsbqr_core.cli.validation import write_validation
from hsbqr_core.errors import InputError
from hsbqr_core.kept import store
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.locations import cannot_write, check_writable, staged
from hsbqr_core.report.formats import FORMATS, check_template
from hsbqr_core.report.template_file import read_template
from hsbqr_core.sources.paths.request import Choices, Flags
from hsbqr_core.topics import house_view, outlook, since, year_first
from hsbqr_core.topics import stress as stress_topic
from hsbqr_core.topics.record import verdict_of
from hsbqr_core.topics.report import report_of, report_run

_EXTENSIONS = ", ".join(FORMATS)
_STRESS_FLAGS = Flags("--stress-rates", column="", origin="")


@with_shared_flags("keep", "since", *OWN_VIEW, "compare")
def report(
    request: Request,
    out: Annotated[str, typer.Option(metavar="FILE", help=f"The file to write: {_EXTENSIONS}.")],
    monitor: Annotated[
        bool, typer.Option("--monitor", help="Add growth, inflation and unemployment side by side.")
    ] = False,
    full: Annotated[bool, typer.Option("--full", help="Add the whole appendix.")] = False,
    validation: Annotated[
        bool, typer.Option("--validation", help="Write the validation report, in place of the briefing.")
    ] = False,
    template: Annotated[
        str | None, typer.Option(metavar="FILE", help="Make the slides on this .pptx or .potx.")
    ] = None,
    stress: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Add the scenarios in this file. May be repeated."),
    ] = None,
    stress_rates: Annotated[
        str | None, typer.Option(metavar="NAME", help="As --rates, for the stress files.")
    ] = None,
) -> None:
    """Write a briefing: a web page, PowerPoint slides or an Excel workbook."""
    path, reporter = Path(out).expanduser(), Reporter()
    if (extension := path.suffix.lower()) not in FORMATS:
        raise InputError(f"Cannot tell a format from '{out}'. End the name in one of {_EXTENSIONS}.")
    check_writable(path)
    design = _read_template(template, path) if template else None
    if validation:
        others = {"monitor": monitor, "stress": stress, "stress_rates": stress_rates}
        write_validation(request, path, design, template, others)
        return
    sample = request.sample
    briefing = steps.briefing_of(request, sample, sample.origins[-1], is_report=True)
    flags = {**briefing.flags, "template": template and Path(template).name}
    if stress_rates and not stress:
        raise InputError("The stress files' rates (--stress-rates) need such a file. Give one (--stress).")
    # Without a house view, --rates can only be meant for the stress files.
    if stress and not stress_rates and request.flags["house_view"] is None:
        stress_rates = request.flags["rates"]
    else:
        reporter.check(*steps.unused_rates(request))
    flags |= {"stress": _file_names(stress or []), "stress_rates": stress_rates}
    files = [open_scenario_file(name) for name in stress or ()]
    paths = read_stress_paths(files, sample, Choices(stress_rates, flags=_STRESS_FLAGS)) if files else ()
    if request.economies:
        flags |= {"data": _file_names(request.flags["data"]), "compare": True}
        flags["country"] = request.flags["country"]
    briefing = replace(
        briefing,
        economies=request.economies,
        stress=paths,
        with_monitor=monitor,
        is_horizon_chosen=bool(request.flags["horizon"]),
        is_full=full,
        flags=flags,
    )
    keeping, run = steps.plan_keeping(request, briefing), report_run(briefing)
    reporter.describe(sample)
    briefing = with_progress(run)
    summary, verdict = outlook.summary(briefing), verdict_of(briefing.model)
    year = year_first.summary(briefing)
    reporter.check(
        *(year or summary).checks, *(check for stress_path in paths for check in stress_path.checks)
    )
    content = FORMATS[extension].write(report_of(briefing, extension), design)
    _save(path, content, with_progress(keeping) if keeping else None, reporter)
    said = [
        *([year.title, *year.text] if year else []),
        summary.title,
        outlook.own_figure(briefing),
        house_view.taken(briefing),
        *(f"{stress_path.name}: {stress_topic.taken(stress_path)}" for stress_path in paths),
        *since.explanation(briefing),
        verdict and verdict.sentence,
    ]
    print(*filter(None, said), sep="\n")
    reporter.note(f"Wrote {path}")


def _file_names(paths: list[str]) -> list[str]:
    """Without their folders, unless that is all that tells two of them apart."""
    names = [Path(path).name for path in paths]
    return names if len(set(names)) == len(names) else paths


def _read_template(name: str, out: Path) -> bytes:
    path = Path(name).expanduser()
    if not FORMATS[out.suffix.lower()].takes_template:
        raise InputError("A template is for slides. End --out in .pptx, or leave out --template.")
    try:
        content = read_template(path)
    except OSError as error:
        raise InputError(f"Cannot read the template '{name}': {error.strerror}.") from None
    if out.exists() and out.samefile(path):
        raise InputError(f"The slides would replace their own template, '{name}'. Give another --out.")
    check_template(content)
    return content


def _save(path: Path, content: bytes, kept: Kept | None, reporter: Reporter) -> None:
    """The file is written and the outlook is kept, or neither."""
    stored = None
    try:
        with staged(path, content):
            stored = store.save(kept) if kept else None
    except OSError as error:
        if stored:
            store.remove(stored)
        raise cannot_write(path, error) from None
    reporter.note(stored.note if stored else None)
