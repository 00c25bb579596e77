"""A house view's figures, from a file, a pasted table or typed pairs."""

import re
from collections.abc import Iterable
from dataclasses import replace

from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.paths import evidence, history, series, start
from hsbqr_core.sources.paths.conventions import Rates, last_quarter
from hsbqr_core.sources.paths.figures import dated_figures
from hsbqr_core.sources.paths.headings import Heading
from hsbqr_core.sources.paths.reading import (
    Candidate,
    PathReading,
    about,
    read_scenario,
    read_series,
    scenarios_in,
)
from hsbqr_core.sources.paths.request import Choices, Wanted
from hsbqr_core.sources.paths.tables import TableSeries
from hsbqr_core.sources.paths.typed import observations_of

# What a file calls its central forecast, the surest first.
_CENTRAL = ("median", "base(line)?", "central", "house|staff", "forecast|projection")


def view_in_file(file: File, wanted: Wanted, choices: Choices) -> PathReading:
    """The central forecast among its scenarios, without the dates that the data already cover."""
    with about(file.bare_name):
        scenarios, _ = scenarios_in(file, wanted, choices)
        names = [name for name in scenarios if _is_ahead(scenarios[name], wanted)] or list(scenarios)
        for pattern in _CENTRAL:
            names = [name for name in names if re.search(rf"\b({pattern})\b", name, re.IGNORECASE)] or names
        names = [name for name in names if any(version.has_quarters for version in scenarios[name])] or names
        if len({tuple(scenarios[name][0].dated.figures.items()) for name in names}) > 1:
            raise series.which_of([scenarios[name][0].heading for name in names], choices)
        reading = read_scenario(scenarios[names[0]], file, choices, wanted.last)
        reading = start.with_base(replace(reading, scenario=names[0]), wanted, wanted.last)
        if not _is_ahead(scenarios[names[0]], wanted):
            return reading
        seen = history.overlap(reading.leading, reading.convention, wanted.log_level)
        is_current = seen.is_telling and seen.tracking == len(seen.dates)
        return replace(start.after(reading, wanted.last), is_history_the_datas=is_current)


def view_in_pairs(pairs: Iterable[tuple[object, object]], wanted: Wanted, choices: Choices) -> PathReading:
    """Every typed figure was meant, so none is left out."""
    with about("The house view"):
        heading = Heading(TableSeries(observations=observations_of(pairs)), wanted)
        dated = evidence.with_days_settled(dated_figures(heading.series.observations), heading, choices)
        if not dated.figures:
            return PathReading({}, Rates())
        reading = read_series(Candidate(heading, dated), choices, wanted.last)
        return start.with_base(replace(reading, figures=dated.figures), wanted, wanted.last)


def _is_ahead(versions: list[Candidate], wanted: Wanted) -> bool:
    return any(last_quarter(date) > wanted.last for version in versions for date in version.dated.figures)
