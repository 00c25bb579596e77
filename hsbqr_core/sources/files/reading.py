"""The stages run in turn, from a user's files to one panel with every guess in its notes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import folded, listing, quoted
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dates import TooCoarseError
from hsbqr_core.sources.files.decode.sheets import File, decode
from hsbqr_core.sources.files.interpret import vocabulary
from hsbqr_core.sources.files.interpret.own_panel import interpret, is_wanted
from hsbqr_core.sources.files.interpret.targets import is_real_gdp
from hsbqr_core.sources.files.join.join import Column, join
from hsbqr_core.sources.files.join.series import usable
from hsbqr_core.sources.files.join.values import to_columns
from hsbqr_core.sources.files.notes import Note, Notes, placed, sentences
from hsbqr_core.sources.files.select import filters
from hsbqr_core.sources.files.select.copies import one_of_each
from hsbqr_core.sources.files.select.naming import by_place
from hsbqr_core.sources.files.select.sheets import chosen_sheets
from hsbqr_core.sources.files.table.date_column import position_of
from hsbqr_core.sources.files.table.find import find_series
from hsbqr_core.sources.options import Filter, ReadOptions
from hsbqr_core.sources.panel import Panel


class Part(NamedTuple):
    """A file's series, whichever country is chosen later."""

    name: str
    series: Sequence[DatedSeries]
    notes: Notes


@dataclass(frozen=True)
class Reading:
    """Ends with a `panel` or a `problem`. The rest is as far as it got, for a page to offer corrections."""

    parts: tuple[Part, ...] = ()
    sheets: tuple[str, ...] = ()
    sheets_read: tuple[str, ...] = ()
    encoding: str | None = None
    first_rows: Sequence[list[str]] = ()  # as they stand in the file
    date_column: str | None = None
    countries: Sequence[str] = ()
    country: str | None = None
    dimensions: Mapping[str, Mapping[str, Label]] = field(default_factory=dict)  # the labels of each, by code
    series: tuple[str, ...] = ()  # before any is left out by name
    codes: Mapping[str, int] = field(default_factory=dict)  # of every series, so also the possible targets
    reasons: Mapping[str, str] = field(default_factory=dict)  # for each code
    target: str | None = None
    target_form: str | None = None
    asked: tuple[str, ...] = ()  # the options that would answer its questions
    panel: Panel | None = None
    problem: str | None = None

    @property
    def columns(self) -> list[str]:
        """The likeliest header's names."""
        names = ([cell for cell in row if cell[:1].isalpha()] for row in self.first_rows)
        return max(names, key=len, default=[])


def find_tables(files: Sequence[File], options: ReadOptions) -> Reading:
    """The stages that are the same for every country. An option applies to the files that it fits."""
    reading, has_column = Reading(), False
    try:
        for file in files:
            with about(file.bare_name):
                sheets, names = decode(file.content, options, is_alone=len(files) == 1)
                shown = next((each for each in sheets if each.rows), sheets[0])
                reading = replace(
                    reading, sheets=(*reading.sheets, *names), first_rows=reading.first_rows or shown.corner
                )
                reading = replace(reading, encoding=reading.encoding or shown.encoding)
                has_column |= any(
                    position_of(options.date_column or "", each.rows) is not None for each in sheets
                )
                series, notes = chosen_sheets(
                    [find_series(each, options.date_column) for each in sheets], options
                )
            if not reading.parts:
                lead = next(each for each in series if not each.is_optional)
                shown = next(each for each in sheets if each.name == lead.sheet)
                reading = replace(reading, first_rows=shown.corner, date_column=lead.date_column)
            read = (*reading.sheets_read, *filter(None, dict.fromkeys(each.sheet for each in series)))
            reading = replace(
                reading, parts=(*reading.parts, Part(file.bare_name, series, notes)), sheets_read=read
            )
        for sheet in (sheet for sheet in options.sheets if folded(sheet) not in map(folded, reading.sheets)):
            fix = (
                f"Choose from {listing(reading.sheets, 12)}"
                if reading.sheets
                else "Leave the sheet (--sheet) unset"
            )
            raise InputError(f"No file has a sheet {quoted(sheet)}. {fix}.")
        if options.date_column and not has_column:
            choices = listing(reading.columns, 12)
            raise InputError(f"No file has a column {quoted(options.date_column)}. Choose from {choices}.")
    except InputError as error:
        return replace(reading, problem=str(error))
    first, every = reading.parts[0], [part.series for part in reading.parts]
    if options.fiscal_month and not any(each.is_fiscal for series in every for each in series):
        first = first._replace(series=[replace(each, is_fiscal=True) for each in first.series])
    reading = replace(
        reading, countries=filters.shared_countries(every), dimensions=filters.dimensions_of(every)
    )
    return replace(reading, parts=(first, *reading.parts[1:]))


def read(reading: Reading, options: ReadOptions) -> Reading:
    """Select, join and interpret. A guess stands in for each answer, so that all questions come at once."""
    if reading.problem:
        return reading
    label, notes, questions = " + ".join(part.name for part in reading.parts), list[Note](), dict[str, str]()
    is_alone, every = len(reading.parts) == 1, [each for part in reading.parts for each in part.series]
    try:
        with about(label):
            on_labels, on_names = filters.split_filters(options.parsed_filters, every)
            if options.country:
                filters.check_country(every, options.country)
        columns: list[Column[DatedSeries]] = []
        for part in reading.parts:
            with about(part.name):
                own, more = _columns(part, options, on_labels, is_alone)
            columns += own
            notes += more if is_alone else placed(part.name, more)
            questions = {
                note.asks: note.text for note in placed(part.name, more[::-1]) if note.asks
            } | questions
        joined, more = join(columns, renames=True)
        reading = replace(reading, series=tuple(joined))
        columns = [
            joined[name]
            for name in filters.by_name({name: each.source.title for name, each in joined.items()}, on_names)
        ]
        if not questions:
            _check_faults(columns, options)
            series, last = usable(columns, _likely_targets(columns, options))
            meant = interpret(series, label, options)
            sheets = dict.fromkeys(each.sheet for each in series.sources.values() if each.sheet)
            notes += [
                *more,
                *last,
                *(Note("The sheets read: {}.", name) for name in sheets if reading.sheets[1:]),
            ]
            reading = replace(reading, codes=meant.codes, reasons=meant.reasons, target=meant.target)
            reading = replace(reading, target_form=meant.form, sheets_read=tuple(sheets))
            with about(label):
                if meant.panel is None:
                    raise InputError(meant.problem)
                country = filters.country_of_target(series.sources[meant.target or ""], options.country)
            panel = replace(
                meant.panel,
                label=f"{label}, {country}" if country else label,
                notes=sentences(note for note in notes if not note.is_warning) + meant.panel.notes,
                warnings=sentences(note for note in notes if note.is_warning) + meant.panel.warnings,
            )
            return replace(reading, panel=panel, country=country)
    except InputError as error:
        reading = replace(reading, problem=str(error))
    # What followed from a guessed answer may not be true.
    return replace(reading, problem=" ".join(questions.values()) or reading.problem, asked=tuple(questions))


def _columns(
    part: Part, options: ReadOptions, on_labels: list[Filter], is_alone: bool
) -> tuple[list[Column[DatedSeries]], Notes]:
    series, on_country = filters.one_country(
        filters.filtered(part.series, on_labels), options.country, on_labels
    )
    series, on_copies = one_of_each(series, options)
    series = series if is_alone else by_place(series, part.name.partition(".")[0] or part.name)
    # Files differ, so beside others these two options settle only what a file leaves open.
    unset: dict[str, None] = {} if is_alone else {"date_order": None, "decimal": None}
    columns, notes = to_columns(series, part.name, replace(options, **unset))
    if answered := {note.asks for note in notes if note.asks in unset and getattr(options, note.asks)}:
        columns, notes = to_columns(
            series, part.name, replace(options, **dict.fromkeys(unset.keys() - answered))
        )
    return columns, part.notes + on_country + on_copies + notes


def _likely_targets(columns: Sequence[Column[DatedSeries]], options: ReadOptions) -> list[str]:
    chosen = [each.name for each in columns if folded(each.name) == folded(options.target or "")]
    return (
        chosen
        or [each.name for each in columns if is_real_gdp(each.source)]
        or [each.name for each in columns]
    )


def _check_faults(columns: Sequence[Column[DatedSeries]], options: ReadOptions) -> None:
    """A fault stops the run unless the series is plainly not needed. It must never change the target."""
    faulty = [each for each in columns if each.fault]
    has_gdp = bool(options.target) or any(
        is_real_gdp(each.source) for each in columns if faulty and not each.fault
    )
    asked = set(map(folded, (options.target or "", *options.predictors)))
    for each in faulty:
        is_extra = each.source.is_optional or (
            isinstance(each.fault, TooCoarseError) and len(faulty) < len(columns)
        )
        is_needed = folded(each.name) in asked or (vocabulary.is_gdp_itself(each.source.text) and not has_gdp)
        if is_needed or not (is_extra or (has_gdp and not is_wanted(each.source, options))):
            is_spare = not is_needed and not is_real_gdp(each.source) and len(faulty) < len(columns)
            raise InputError(
                f"{each.origin}: {each.fault}"
                + f" Or leave it out (--filter 'series!={each.name}')." * is_spare
            )


@contextmanager
def about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
