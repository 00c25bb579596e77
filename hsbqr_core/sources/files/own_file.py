"""A user's files as one panel, with every guess written into its notes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath
from typing import Any, NamedTuple, TypeVar

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files import selection
from hsbqr_core.sources.files.cells import listing, quoted, tidy
from hsbqr_core.sources.files.countries import country_name, is_listed
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import TooCoarseError
from hsbqr_core.sources.files.dimensions import role_of
from hsbqr_core.sources.files.findings import Findings, Question
from hsbqr_core.sources.files.interpret import vocabulary
from hsbqr_core.sources.files.interpret.own_panel import interpret, is_wanted
from hsbqr_core.sources.files.interpret.targets import is_real_gdp
from hsbqr_core.sources.files.naming import named
from hsbqr_core.sources.files.series import FileSeries, joined, to_numbers
from hsbqr_core.sources.files.shapes import dated_series, fitting
from hsbqr_core.sources.options import DETECT, Filter, ReadOptions
from hsbqr_core.sources.panel import Panel

Result = TypeVar("Result")


class File(NamedTuple):
    name: str
    content: bytes

    @property
    def bare_name(self) -> str:
        return tidy(PureWindowsPath(self.name).name)


class Reading:
    """Files cut into dated series once, so that each of their economies is then quick to get.

    Bad input ends up in the findings' `problem`, with the file's name, and is never raised.
    """

    def __init__(self, files: Sequence[File], options: ReadOptions = DETECT) -> None:
        self._names, self._options = [file.bare_name for file in files], options
        self._found, self._series = Findings(), list[list[DatedSeries]]()
        try:
            for file in files:
                self._series.append(self._parse(file))
            self._check_sheets()
        except InputError as error:
            self._found.problem = " ".join([*self._found.questions, str(error)])

    def findings(self, country: str | None = None) -> Findings:
        found = self._found.copy()
        if found.problem:
            return found
        options = replace(self._options, country=country or self._options.country)
        try:
            series = self._quarterly(options, found)
            if not found.questions:
                found.panel = self._panel(series, options, found)
        except InputError as error:
            found.problem = str(error)
        if found.questions:  # what followed from a provisional answer may not be true
            found.problem = " ".join(found.questions)
        return found

    def _panel(self, series: FileSeries, options: ReadOptions, found: Findings) -> Panel:
        """The target says whose economy it is. Other countries' files only lend predictors."""
        files = " + ".join(self._names)
        meant = interpret(series, files, options)
        found.codes, found.reasons = dict(meant.codes), dict(meant.reasons)
        found.target, found.target_form = meant.target, meant.form
        found.notes += meant.notes
        if meant.panel is None:
            raise InputError(f"{files}: {meant.problem}")
        panel = replace(meant.panel, notes=tuple(found.notes))
        target = series.sources[found.target or ""]
        _check_target_country(target, options.country)
        found.country = next(iter(selection.countries_of([target])), options.country)
        return replace(panel, label=f"{files}, {found.country}") if found.country else panel

    def _parse(self, file: File) -> list[DatedSeries]:
        options, own = self._options, Findings()
        try:
            if len(self._names) > 1:
                options = self._about(file.bare_name, lambda _: fitting(options, file.content), own, False)
            return self._asking(file.bare_name, partial(dated_series, file.content), options, own)
        finally:
            self._found.absorb(own)

    def _check_sheets(self) -> None:
        known = {tidy(sheet).casefold() for sheet in self._found.sheets}
        for sheet in self._options.sheets:
            if tidy(sheet).casefold() not in known:
                raise InputError(f"No file has a sheet {quoted(sheet)}. Correct the sheet (--sheet).")

    def _quarterly(self, options: ReadOptions, found: Findings) -> FileSeries:
        every = [each for series in self._series for each in series]
        on_names = [each for each in options.parsed_filters if each.dimension.casefold() == "series"]
        on_names = [each for each in on_names if not selection.is_label(each, every)]
        filters = [each for each in options.parsed_filters if each not in on_names]
        found.dimensions = selection.dimensions_of(self._series)
        found.countries = selection.shared_countries(self._series)
        self._about(
            ", ".join(self._names), lambda _: _check_choices(every, options, filters, found), found, False
        )

        def select(series: list[DatedSeries], options: ReadOptions, found: Findings) -> list[DatedSeries]:
            series = selection.one_country(
                selection.filtered(series, filters), options.country, filters, found
            )
            return named(selection.preferred(series, filters, found))

        chosen = [
            self._asking(name, partial(select, series), options, found)
            for name, series in zip(self._names, self._series, strict=True)
        ]
        chosen = _distinct(chosen, self._names, found) if len(chosen) > 1 else chosen
        every = [each for series in chosen for each in series]
        found.series = [each.name for each in every]
        kept = set(selection.by_name(every, on_names))
        excuse = partial(_excuse, options, list(kept))
        parts = []
        for name, series in zip(self._names, chosen, strict=True):
            if series := [each for each in series if each in kept]:
                parts.append(self._asking(name, partial(to_numbers, series, excuse=excuse), options, found))
        if len(self._names) > 1:
            found.notes.append(f"Joined by date: {listing(self._names)}.")
        return joined(parts)

    def _asking(
        self,
        name: str,
        step: Callable[[ReadOptions, Findings], Result],
        options: ReadOptions,
        found: Findings,
    ) -> Result:
        """Note each question and go on with a provisional answer, so that all are asked at once."""
        given = options
        if len(self._names) > 1:  # files differ, so these settle only what a file leaves open
            options = replace(options, date_order=None, decimal=None)
        while True:
            try:
                return self._about(name, partial(step, options), found, len(self._names) > 1)
            except Question as question:
                answer = getattr(given, question.option)
                if getattr(options, question.option):
                    raise InputError(str(question)) from None
                if not answer and question.option not in found.asked:
                    found.asked.append(question.option)
                    is_first = not any(asked.startswith(f"{name}: ") for asked in found.questions)
                    found.questions.append(f"{name}: {question}" if is_first else str(question))
                settled: dict[str, Any] = {question.option: answer or question.provisional}
                options = replace(options, **settled)

    @staticmethod
    def _about(name: str, step: Callable[[Findings], Result], found: Findings, in_notes: bool) -> Result:
        """Run a step, with the file's name in front of its error and, if wanted, its notes."""
        before = len(found.notes)
        try:
            result = step(found)
        except Question:
            del found.notes[before:]
            raise
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        found.notes[before:] = [f"{name}: " * in_notes + note for note in dict.fromkeys(found.notes[before:])]
        return result


def _check_choices(
    every: list[DatedSeries], options: ReadOptions, filters: Sequence[Filter], found: Findings
) -> None:
    for wanted in filters:
        selection.check_filter(wanted, every)
    if options.country and not found.countries:
        raise InputError("The file has no column of countries. Leave the country (--country) unset.")
    if options.country and not any(selection.is_of(each, options.country) for each in every):
        countries = listing(found.countries, 50)
        raise InputError(f"The file has no country {quoted(options.country)}. Choose from {countries}.")


def _check_target_country(target: DatedSeries, wanted: str | None) -> None:
    """Another country's file may lend predictors, but its target must not pass for the chosen country's."""
    country = next(iter(selection.countries_of([target])), "")
    if wanted and is_listed(wanted) and is_listed(country) and not selection.is_of(target, wanted):
        raise InputError(
            f"The target '{target.name}' is that of {country_name(country)}, not {country_name(wanted)}. "
            "Choose another country (--country) or target (--target)."
        )


def _distinct(files: list[list[DatedSeries]], names: list[str], found: Findings) -> list[list[DatedSeries]]:
    """A name that says nothing, or that an earlier file has used, gets its file's name."""
    taken: dict[str, DatedSeries] = {}
    renamed: list[list[DatedSeries]] = []
    for series, filename in zip(files, names, strict=True):
        stem = filename.partition(".")[0] or filename
        renamed.append([])
        for each in series:
            earlier = taken.get(each.name.casefold())
            if earlier and (earlier.dates, earlier.cells) == (each.dates, each.cells):
                continue
            if role_of(each.name) == "value" and stem.casefold() not in taken:
                each = replace(each, name=stem)
            elif earlier:
                copies = sum(name.startswith(f"{each.name} ({stem}".casefold()) for name in taken)
                name = f"{each.name} ({stem}{f' {copies + 1}' * bool(copies)})"
                found.notes.append(
                    f"'{each.name}' is in an earlier file too, so that of {filename} is '{name}'."
                )
                each = replace(each, name=name, title=each.title and f"{each.title} ({stem})")
            taken[each.name.casefold()] = each
            renamed[-1].append(each)
    return renamed


def _excuse(options: ReadOptions, every: list[DatedSeries], series: DatedSeries, error: InputError) -> bool:
    """A fault stops the run unless the series is plainly not needed. It must never change the target."""
    others = [each for each in every if each.dates != series.dates]
    has_other_gdp = any(map(is_real_gdp, others))
    is_clear = bool(options.target) or any(map(is_real_gdp, every))
    if is_clear and not is_wanted(series, options):
        return True
    asked = {name.casefold() for name in (options.target or "", *options.predictors)}
    is_annual = isinstance(error, TooCoarseError) and bool(others)
    is_last_gdp = vocabulary.is_gdp_itself(series.text) and not options.target and not has_other_gdp
    return (bool(series.sheet) or is_annual) and series.name.casefold() not in asked and not is_last_gdp
