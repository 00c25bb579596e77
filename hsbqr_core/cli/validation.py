"""`hsbqr report --validation`."""

from collections.abc import Mapping
from pathlib import Path

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.errors import InputError
from hsbqr_core.locations import cannot_write, write_atomically
from hsbqr_core.report.formats import FORMATS
from hsbqr_core.sources.load import load_benchmark_data
from hsbqr_core.topics import sensitivity
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.record import verdict_of
from hsbqr_core.topics.validation import validation_of, validation_run

_OF_A_BRIEFING = ("keep", "since", "house_view", "view_column", "rates", "scenario", "compare")


def write_validation(
    request: Request, path: Path, design: bytes | None, template: str | None, others: Mapping[str, object]
) -> None:
    """`design` is the content of the file `template`. `others` are the command's flags for a briefing."""
    given = {name: request.flags.get(name) for name in _OF_A_BRIEFING} | dict(others)
    if refused := [f"--{name.replace('_', '-')}" for name, value in given.items() if value]:
        raise InputError(f"The validation report is about the model alone. Leave out {', '.join(refused)}.")
    reporter = Reporter()
    reporter.describe(request.sample)
    flags = {"template": template and Path(template).name}
    asked = Briefing(
        request.sample,
        load_benchmark_data(),
        lambda run: None,
        is_horizon_chosen=bool(request.flags.get("horizon")),
        flags=flags,
    )
    briefing = with_progress(validation_run(asked))
    extension = path.suffix.lower()
    content = FORMATS[extension].write(validation_of(briefing, extension), design)
    try:
        write_atomically(path, content)
    except OSError as error:
        raise cannot_write(path, error) from None
    verdict = verdict_of(briefing.model)
    assert verdict
    print(verdict.sentence, sensitivity.sentence(briefing), sep="\n")
    if briefing.year and (of_the_year := verdict_of(briefing.year.model)):
        print(f"A year ahead: {of_the_year.sentence}")
    reporter.note(f"Wrote {path}")
