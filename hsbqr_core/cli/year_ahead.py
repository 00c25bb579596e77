"""`hsbqr year-ahead`: the figures that are read from paths."""

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.api.request import Request
from hsbqr_core.api.steps import chosen_origin, report_forecast
from hsbqr_core.cli.options import Origin, with_shared_flags
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers, print_table
from hsbqr_core.errors import InputError
from hsbqr_core.runs.plans import benchmark_data_for, event_records_run, year_ahead_run
from hsbqr_core.wording.headline import opening
from hsbqr_core.wording.year_ahead import (
    events_text,
    figures_text,
    year_ahead_notes,
    year_ahead_numbers,
    year_ahead_subject,
)


@with_shared_flags()
def year_ahead(request: Request, origin: Origin = None, output: FormatFlag = Format.table) -> None:
    """Growth over the next year and the calendar years, and the chance of falling quarters."""
    sample, reporter = request.sample, Reporter()
    if sample.settings.real_time:
        raise InputError(
            "The year ahead is one month's view. Give that month (--as-of) in place of --real-time."
        )
    quarter, data = chosen_origin(sample, origin), benchmark_data_for(sample)
    run = year_ahead_run(sample, data, quarter)
    reporter.describe(sample)
    ahead, records = with_progress(run), with_progress(event_records_run(sample, data))
    report_forecast(ahead.paths.quarters[0], sample.single(1), reporter)
    reporter.note(*year_ahead_notes(ahead, records))
    if output != Format.table:
        print_numbers(year_ahead_numbers(ahead, records), output)
        return
    subject = sample.target.given_title or opening(year_ahead_subject(sample))
    print_table(f"{subject}, from {quarter}", figures_text(ahead))
    if ahead.chances:
        print_table("Falling quarters", events_text(ahead, records))
