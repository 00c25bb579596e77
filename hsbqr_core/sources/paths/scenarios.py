"""A file's stress scenarios, each from the quarter before it starts, or one that is typed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import quoted
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.paths import start
from hsbqr_core.sources.paths.conventions import (
    CUMULATIVE,
    FROM_A_BASE,
    LEVEL,
    Q4,
    changes_of,
    is_year,
    last_quarter,
    parse_rates,
)
from hsbqr_core.sources.paths.reading import Candidate, about, read_scenario, scenarios_in
from hsbqr_core.sources.paths.request import Choices, Wanted
from hsbqr_core.sources.paths.result import PathReading
from hsbqr_core.sources.paths.typed import numbers_in

TYPED = "Typed path"


class Scenario(NamedTuple):
    reading: PathReading  # without its history
    origin: pd.Period  # the last quarter before it


def scenarios_of(file: File, wanted: Wanted, choices: Choices) -> list[Scenario]:
    """Empty if the file holds only history."""
    with about(file.bare_name):
        versions, passed_over = scenarios_in(file, wanted, choices)
        paths = {name: same for name, same in versions.items() if not _sums_up(same, versions.values())}
        readings = [
            replace(read_scenario(same, file, choices), scenario=name or PurePath(file.bare_name).stem)
            for name, same in paths.items()
        ]
        readings[0] = replace(readings[0], passed_over=tuple(passed_over))
        readings = [
            start.with_base(one, wanted, choices.origin) for one in start.joined_to_their_history(readings)
        ]
        scenarios = []
        for reading in readings:
            origin, is_guessed = start.last_of_history(reading, readings, wanted, choices)
            if any(last_quarter(date) > origin for date in reading.figures):
                path = replace(start.after(reading, origin), is_start_guessed=is_guessed)
                _check_whole(path, origin)
                scenarios.append(Scenario(path, origin))
        return scenarios


def typed_scenario(given: str | Sequence[float], rates: str | None, origin: pd.Period) -> Scenario:
    """A figure for each quarter after `origin` or, as Q4 on Q4, each year. Levels start with the origin's."""
    numbers, conventions = numbers_in(given), parse_rates(rates)
    if conventions.years == Q4:
        dates = pd.period_range((origin + 1).asfreq("Y"), periods=len(numbers))
    else:
        numbers = [0.0, *numbers] if conventions.quarters == CUMULATIVE else numbers
        dates = pd.period_range(
            origin if conventions.quarters in FROM_A_BASE else origin + 1, periods=len(numbers)
        )
    if conventions.quarters == LEVEL and len(numbers) < 2:
        raise InputError("A path of levels starts with today's. Give that first, as in 100, 97.5, 96.")
    figures = dict(zip(dates, numbers, strict=True))
    return Scenario(
        PathReading(figures, conventions, "choice" if rates else "default", scenario=TYPED), origin
    )


def _sums_up(versions: Sequence[Candidate], scenarios: Iterable[Sequence[Candidate]]) -> bool:
    """Whether it is a lone figure within a whole path's dates, as "cumulative growth by 2027" is."""
    dates = {last_quarter(date) for version in versions for date in version.dated.figures}
    wholes = [other.dated.figures for others in scenarios for other in others if len(other.dated.figures) > 1]
    return len(dates) == 1 and any(dates <= set(map(last_quarter, figures)) for figures in wholes)


def _check_whole(path: PathReading, origin: pd.Period) -> None:
    """Unlike a view, a scenario has no model to fill its gaps. Years may take over from quarters."""
    dates = list(changes_of(path.figures, path.rates))
    quarters = [date for date in dates if not is_year(date)]
    needed = list(pd.period_range(origin + 1, max(quarters))) if quarters else []
    if years := [date for date in dates if is_year(date)]:
        end = max(quarters, default=origin)
        needed += list(pd.period_range((end + 1).asfreq("Y"), max(years)))
    if missing := [date for date in needed if date not in dates]:
        raise InputError(
            f"{quoted(path.scenario)} has no figure for {missing[0]}. "
            f"Give one for every date from {needed[0]} on."
        )
