"""The stages run in turn, from a file or typed text to a house view's or a scenario's figures."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import folded, quoted
from hsbqr_core.sources.files.decode.sheets import File, decode
from hsbqr_core.sources.files.interpret.economy import economy_in
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.paths import evidence, series
from hsbqr_core.sources.paths.conventions import (
    FROM_A_BASE,
    LEVEL,
    LOG,
    Figures,
    Rates,
    chosen_rates,
    in_order,
    is_year,
    last_quarter,
)
from hsbqr_core.sources.paths.evidence import Decision
from hsbqr_core.sources.paths.figures import Dated, FiscalYearsError, dated_figures
from hsbqr_core.sources.paths.headings import Heading
from hsbqr_core.sources.paths.request import Choices, QuestionError, Wanted
from hsbqr_core.sources.paths.result import PathReading
from hsbqr_core.sources.paths.tables import TableSeries, series_in


class Candidate(NamedTuple):
    heading: Heading
    dated: Dated

    @property
    def has_quarters(self) -> bool:
        return not all(map(is_year, self.dated.figures))


class Contents(NamedTuple):
    series: list[TableSeries]
    sheets: Sequence[str]
    problems: dict[str, InputError]  # by sheet


@contextmanager
def about(name: str) -> Iterator[None]:
    """Puts the file's name before a message, and keeps a question a question."""
    try:
        yield
    except InputError as error:
        if not name:
            raise
        raise (
            error.about(name) if isinstance(error, QuestionError) else InputError(f"{name}: {error}")
        ) from None


@lru_cache(maxsize=8)
def contents(file: File) -> Contents:
    """A page reads its files on every pass."""
    sheets, names = decode(file.content, ReadOptions())
    every, problems = [], {}
    for sheet in sheets:
        try:
            every += series_in(sheet)
        except InputError as error:
            problems[sheet.name] = error
        if sheet.problem:
            problems[sheet.name] = sheet.problem
    dated = {table.sheet for table in every}
    notes = (cell for sheet in sheets if sheet.name not in dated for row in sheet.rows for cell in row.cells)
    elsewhere = (PurePath(file.bare_name).stem, *(cell for cell in notes if isinstance(cell, str) and cell))
    return Contents([replace(table, elsewhere=elsewhere) for table in every], names, problems)


def column_names(file: File, wanted: Wanted) -> list[str]:
    """What may be chosen as its column."""
    return series.menu(series.headings_of(contents(file).series, wanted))


def scenarios_in(
    file: File, wanted: Wanted, choices: Choices
) -> tuple[dict[str, list[Candidate]], list[str]]:
    """The target's series by the name of their scenario, and the headings of those that were passed over."""
    every, sheets, problems = contents(file)
    chosen = {*map(folded, choices.sheets)} & {*map(folded, sheets)}
    every = [one for one in every if not chosen or folded(one.sheet) in chosen]
    if not every:
        for sheet, problem in problems.items():
            if not chosen or folded(sheet) in chosen:
                raise InputError(f"Sheet '{sheet}': {problem}") if sheets[1:] else problem
        raise InputError(
            "No table of dated figures was found. Give quarters or years, such as 2026Q1 or 2027, down a "
            "column or across a row, with the figures beside them."
        )
    taken, passed_over = series.select(series.headings_of(every, wanted), choices)
    candidates, fiscal = [], []
    for heading in taken:
        try:
            candidates.append(Candidate(heading, _calendar_figures(heading, choices, file.bare_name)))
        except FiscalYearsError as error:
            fiscal.append(error)
    if not candidates:
        raise fiscal[0]
    names = series.scenario_names([candidate.heading for candidate in candidates])
    scenarios: dict[str, list[Candidate]] = {}
    for candidate in candidates:
        scenarios.setdefault(names[candidate.heading], []).append(candidate)
    return scenarios, [heading.text for heading in passed_over]


def read_scenario(
    versions: Sequence[Candidate], file: File, choices: Choices, after: pd.Period | None = None
) -> PathReading:
    """One scenario, which a file may give in several ways. A view passes `after`, the last known quarter."""
    lead = _best(versions, choices, after)
    reading = read_series(lead, choices, after)
    # A table of years beside the table of quarters.
    beside = [
        version
        for version in versions
        if not version.has_quarters and version.heading.series.sheet == lead.heading.series.sheet
    ]
    if beside and reading.rates.quarters not in FROM_A_BASE and not any(map(is_year, lead.dated.figures)):
        years = read_series(_best(beside, choices, after), choices, after, beside_quarters=True)
        if years.rates.years not in FROM_A_BASE:
            figures = in_order(reading.figures | years.figures)
            reading = replace(
                reading, figures=figures, rates=Rates(reading.rates.quarters, years.rates.years)
            )
    has_sheets = bool(contents(file).sheets[1:])
    return replace(
        reading,
        file=file.bare_name,
        sheet=lead.heading.series.sheet.strip() if has_sheets else "",
        economy=reading.economy or economy_in(PurePath(file.bare_name).stem),
    )


def read_series(
    candidate: Candidate, choices: Choices, after: pd.Period | None, beside_quarters: bool = False
) -> PathReading:
    """Its figures with their convention. Years that only sum up quarters are not needed, and are left out."""
    heading, dated = candidate
    quarters = {date: value for date, value in dated.figures.items() if not is_year(date)}
    years = {date: value for date, value in dated.figures.items() if is_year(date)}
    is_mixed, is_view = bool(quarters and years) or beside_quarters, after is not None
    if is_view and years and not _reaches_past(quarters, after):
        quarters = {} if _reaches_past(years, after) else quarters
    of_quarters = evidence.decide(quarters, heading, choices, is_mixed, is_view) if quarters else None
    if of_quarters:
        end = after if is_view else max(quarters)
        if of_quarters.convention in FROM_A_BASE or not _reaches_past(years, end):
            years = {}
    of_years = evidence.decide(years, heading, choices, is_mixed, is_view) if years else None
    lead = of_quarters or of_years or Decision(Rates().quarters, "default")
    decisions = list(filter(None, [of_quarters, of_years]))
    is_unused = not any(decision.grounds == "choice" for decision in decisions) and _is_particular(
        choices, lead
    )
    figures = in_order(quarters | years)
    return PathReading(
        figures,
        Rates(
            of_quarters.convention if of_quarters else Rates().quarters,
            of_years.convention if of_years else Rates().years,
        ),
        lead.grounds,
        series=heading.text,
        is_named=bool(heading.series.having("scenario")),
        economy=heading.economy,
        base=heading.base,
        marks=tuple(dated.marks.items()),
        blanks=tuple(dated.blanks),
        objection=heading.objection,
        unknown_words=() if choices.column or lead.grounds == "history" else tuple(heading.unknown),
        overruled=next((decision.overruled for decision in decisions if decision.overruled), None),
        unused_rates=choices.rates if is_unused else None,
        may_be_levels=_may_be_levels(quarters or years, heading, lead),
    )


def _calendar_figures(heading: Heading, choices: Choices, file_name: str) -> Dated:
    dated = evidence.with_days_settled(dated_figures(heading.series.observations), heading, choices)
    date_heading = heading.series.date_heading
    if vocabulary.says_fiscal(date_heading):
        raise FiscalYearsError(f"A date under {quoted(date_heading)}")
    if heading.has_fiscal_years(file_name):
        quarters = {date: value for date, value in dated.figures.items() if not is_year(date)}
        if not quarters:
            raise FiscalYearsError(f"By the file's own words, {next(iter(dated.figures))}")
        return dated._replace(figures=quarters)
    return dated


def _best(versions: Sequence[Candidate], choices: Choices, after: pd.Period | None) -> Candidate:
    """Quarters say more than years, and growth on the year says least about its quarters."""
    chosen = set(chosen_rates(choices.rates))

    def merit(version: Candidate) -> tuple[bool, ...]:
        units, figures = version.heading.own_units or version.heading.other_units, version.dated.figures
        is_level = not version.heading.says_growth and evidence.are_steady(figures)
        return (
            after is None or _reaches_past(figures, after),
            len(figures) > 1,
            version.has_quarters,
            not choices.rates or (LEVEL in chosen) == is_level,
            bool(chosen & {unit.replace("annualised", "compounded") for unit in units}),
            "cumulative" not in units,
            not (version.has_quarters and units & {"year", "four-quarter", "annual"}),
            not is_level,
        )

    best = max(versions, key=merit)
    for other in versions:
        if other is best or other.has_quarters != best.has_quarters or merit(other)[:2] != merit(best)[:2]:
            continue
        is_alike = merit(other) == merit(best) and _units(other) == _units(best)
        is_rival = is_alike and other.dated.figures != best.dated.figures
        is_sequel = not other.dated.figures.keys() & best.dated.figures.keys()
        if is_rival or is_sequel:
            raise series.which_of([version.heading for version in versions], choices)
    return best


def _units(version: Candidate) -> frozenset[str]:
    return version.heading.own_units or version.heading.other_units


def _reaches_past(dates: Iterable[pd.Period], quarter: pd.Period) -> bool:
    return any(last_quarter(date) > quarter for date in dates)


def _is_particular(choices: Choices, lead: Decision) -> bool:
    """Whether the choice is more than the default, which earlier briefings wrote into every command."""
    is_default = (choices.rates or "").strip().lower() in ("", Rates().quarters)
    return not is_default or (bool(choices.rates) and lead.convention == LEVEL)


def _may_be_levels(figures: Figures, heading: Heading, decision: Decision) -> bool:
    """Small levels, as in trillions, pass for growth rates. Those seldom move so smoothly."""
    is_smooth = (
        len(figures) > 2 and len(set(figures.values())) == len(figures) and evidence.are_steady(figures)
    )
    is_from_file = any(seen.place for seen in heading.series.observations)
    is_growth = heading.wanted.form in ("quarter", "year") and decision.convention != LOG
    return (
        is_smooth and is_from_file and is_growth and decision.grounds == "default" and not heading.says_growth
    )
