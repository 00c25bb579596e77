"""The stages run in turn, from a user's files to one panel with every guess in its notes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.sources.credits import OWN_DATA, credit_of
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import column_letter, folded, listing, quoted
from hsbqr_core.sources.files.dated import DatedSeries, Label
from hsbqr_core.sources.files.dates import TooCoarseError
from hsbqr_core.sources.files.decode.sheets import File, Sheet, decode
from hsbqr_core.sources.files.interpret.own_panel import interpret, is_wanted
from hsbqr_core.sources.files.interpret.targets import is_real_gdp
from hsbqr_core.sources.files.join.join import Column, join, renamed, usable
from hsbqr_core.sources.files.join.values import to_columns
from hsbqr_core.sources.files.notes import Note, Notes, checks, noted, placed, sentences, warning
from hsbqr_core.sources.files.select import filters, variants
from hsbqr_core.sources.files.select.sheets import chosen_sheets
from hsbqr_core.sources.files.select.variants import by_place, named
from hsbqr_core.sources.files.table.date_column import position_of
from hsbqr_core.sources.files.table.find import find_series
from hsbqr_core.sources.options import Filter, ReadOptions
from hsbqr_core.sources.panel import RIVAL_TARGETS, Panel


class FileTables(NamedTuple):
    """A file's series, whichever country is chosen later."""

    name: str
    series: Sequence[DatedSeries]
    notes: Notes
    credit: str = OWN_DATA


@dataclass(frozen=True)
class Reading:
    """Ends with a `panel` or a `problem`. The rest is as far as it got, for a page to offer corrections."""

    parts: tuple[FileTables, ...] = ()
    sheets: tuple[str, ...] = ()
    sheets_read: tuple[str, ...] = ()
    shown: Sheet = Sheet("", [])  # noqa: RUF009 - the one that leads
    date_column: str | None = None
    countries: Sequence[str] = ()
    country: str | None = None
    dimensions: Mapping[str, Mapping[str, Label]] = field(default_factory=dict)  # the labels of each, by code
    series: Mapping[str, DatedSeries] = field(default_factory=dict)  # before any is left out by name
    places: Mapping[str, tuple[int, str]] = field(default_factory=dict)  # of each: its part, and its column
    codes: Mapping[str, int] = field(default_factory=dict)  # of every series, so also the possible targets
    reasons: Mapping[str, str] = field(default_factory=dict)  # for each code
    states_codes: bool = False  # whether a file gives any of them
    target: str | None = None
    target_form: str | None = None
    asked: tuple[str, ...] = ()  # the options that would answer its questions
    panel: Panel | None = None
    problem: str | None = None

    @property
    def label(self) -> str:
        return " + ".join(part.name for part in self.parts)

    @property
    def encoding(self) -> str | None:
        return self.shown.encoding

    @property
    def first_rows(self) -> list[list[str]]:
        return self.shown.corner

    @property
    def columns(self) -> list[str]:
        """The likeliest header's names."""
        header = max(self.first_rows, key=lambda row: sum(cell[:1].isalpha() for cell in row), default=[])
        return [cell or f"Column {column_letter(at)}" for at, cell in enumerate(header)]


def find_tables(files: Sequence[File], options: ReadOptions) -> Reading:
    """The stages that are the same for every country. An option applies to the files that it fits."""
    reading = Reading()
    parts = list[FileTables]()
    every = list[Sheet]()
    try:
        for file in files:
            with about(file.bare_name):
                sheets, names = decode(file.content, options, is_alone=len(files) == 1)
                every += sheets
                shown = next((sheet for sheet in every if sheet.rows), every[0])
                reading = replace(reading, sheets=(*reading.sheets, *names), shown=shown)
                tables = [find_series(sheet, options.date_column) for sheet in sheets]
                headings = (cell for sheet in sheets for row in ([sheet.name], *sheet.corner) for cell in row)
                parts.append(FileTables(file.bare_name, *chosen_sheets(tables, options), credit_of(headings)))
        lead = next(column for column in parts[0].series if not column.is_optional)
        shown = next(sheet for sheet in every if sheet.name == lead.sheet)
        reading = replace(reading, shown=shown, date_column=lead.date_column)
        if unknown := [name for name in options.sheets if folded(name) not in map(folded, reading.sheets)]:
            fix = (
                f"Choose from {listing(reading.sheets, 12)}"
                if reading.sheets
                else "Leave the sheet (--sheet) unset"
            )
            raise InputError(f"No file has a sheet {quoted(unknown[0])}. {fix}.")
        if options.date_column and all(
            position_of(options.date_column, sheet.rows) is None for sheet in every
        ):
            choices = listing(reading.columns, 12)
            raise InputError(f"No file has a column {quoted(options.date_column)}. Choose from {choices}.")
    except InputError as error:
        return replace(reading, problem=str(error))
    series = [part.series for part in parts]
    if options.fiscal_month and not any(column.is_fiscal for of_file in series for column in of_file):
        parts[0] = parts[0]._replace(series=[replace(column, is_fiscal=True) for column in series[0]])
    countries = filters.shared_countries(series)
    dimensions = filters.dimensions_of(series)
    return replace(reading, parts=tuple(parts), countries=countries, dimensions=dimensions)


def read(reading: Reading, options: ReadOptions) -> Reading:
    """Select, join and interpret. A guess stands in for each answer, so that all questions come at once."""
    if reading.problem:
        return reading
    every = [column for part in reading.parts for column in part.series]
    is_alone = len(reading.parts) == 1
    columns = list[Column[DatedSeries]]()
    notes = list[Note]()
    questions = dict[str, str]()
    try:
        with about(reading.label):
            on_labels, on_names = filters.split_filters(options.parsed_filters, every)
            filters.check_country(every, options.country)
        places: dict[DatedSeries, tuple[int, str]] = {}
        for position, part in enumerate(reading.parts):
            with about(part.name):
                of_part, more = _columns(part, options, on_labels, is_alone)
            columns += [column for _, column in of_part]
            places |= {column.source: (position, heading) for heading, column in of_part}
            notes += more if is_alone else placed(part.name, more)
            for note in (note for note in placed(part.name, more) if note.asks):
                questions.setdefault(note.asks, note.text)
        joined, more = join(columns, renames=True)
        reading = replace(
            reading,
            series={name: renamed(column.source, name) for name, column in joined.items()},
            places={name: places[column.source] for name, column in joined.items()},
        )
        kept = filters.by_name({name: column.source.title for name, column in joined.items()}, on_names)
        if not questions:
            return _interpreted(reading, [joined[name] for name in kept], (*notes, *more), options)
    except InputError as error:
        reading = replace(reading, problem=str(error))
    # What followed from a guessed answer may not be true.
    return replace(reading, problem=" ".join(questions.values()) or reading.problem, asked=tuple(questions))


def _interpreted(
    reading: Reading, columns: list[Column[DatedSeries]], notes: Notes, options: ReadOptions
) -> Reading:
    _check_faults(columns, options)
    chosen = [column.name for column in columns if column.name.casefold() == folded(options.target or "")]
    chosen = chosen or [column.name for column in columns if is_real_gdp(column.source)]
    series, more = usable(columns, chosen)
    meant = interpret(series, reading.label, options)
    sheets = tuple(dict.fromkeys(source.sheet for source in series.sources.values() if source.sheet))
    notes += more + noted("The sheets read: {}.", sheets if reading.sheets[1:] else ())
    reading = replace(reading, codes=meant.codes, reasons=meant.reasons, sheets_read=sheets)
    reading = replace(reading, target=meant.target, target_form=meant.form, states_codes=bool(meant.stated))
    if meant.panel is None:
        return replace(reading, problem=f"{reading.label}: {meant.problem}")
    country = filters.country_of_target(series.sources[meant.target or ""], options.country)
    breaks, more = _breaks(columns, meant.panel)
    panel = replace(
        meant.panel,
        label=f"{reading.label}, {country}" if country else reading.label,
        notes=sentences(note for note in notes + more if not note.code) + meant.panel.notes,
        warnings=checks(notes) + meant.panel.warnings + breaks,
        credits=tuple(part.credit for part in reading.parts),
    )
    asked = ("target",) if any(check.code == RIVAL_TARGETS for check in panel.warnings) else ()
    return replace(reading, panel=panel, country=country, asked=asked)


def _breaks(columns: list[Column[DatedSeries]], panel: Panel) -> tuple[tuple[Check, ...], Notes]:
    """A break in a predictor is a warning only in its last year, where it moves the forecast."""
    warnings = []
    notes = []
    for column in (column for column in columns if column.breaks and column.name in panel.values):
        known = panel.values[column.name].dropna().index
        if not (breaks := [quarter for quarter in column.breaks if quarter in known[1:]]):
            continue
        if column.name == panel.default_target or breaks[-1] in known[-4:]:
            detail = f"The publisher flags a break in '{column.name}' in {listing(breaks, 4)}."
            remedy = (
                "A change across a break is not a real one. Link the series there, or end before it (--end)."
            )
            warnings.append(warning("flagged-break", detail, remedy, column.name))
        else:
            notes.append(
                Note("The publisher flags earlier breaks in: {}.", f"{column.name} ({listing(breaks, 3)})")
            )
    return tuple(warnings), tuple(notes)


def _columns(
    part: FileTables, options: ReadOptions, on_labels: list[Filter], is_alone: bool
) -> tuple[list[tuple[str, Column[DatedSeries]]], Notes]:
    """A file's columns, each with a heading that depends neither on its name nor on the files beside it."""
    series = filters.filtered(part.series, on_labels)
    series, on_country = filters.one_country(series, options.country, on_labels)
    series, on_variants = _one_of_each(series, options, on_labels)
    headings = [column.name for column in by_place(series, "value")]
    series = series if is_alone else by_place(series, part.name.partition(".")[0] or part.name)
    heading_of = dict(zip((column.name for column in series), headings, strict=True))
    # Files differ, so beside others these two options settle only what a file leaves open.
    unset: dict[str, Any] = {} if is_alone else {"date_order": None, "decimal": None}
    columns, notes = to_columns(series, part.name, replace(options, **unset))
    if answers := {note.asks: getattr(options, note.asks) for note in notes if note.asks in unset}:
        columns, notes = to_columns(series, part.name, replace(options, **unset | answers))
    headed = [(heading_of[column.name], column) for column in columns]
    return headed, part.notes + on_country + on_variants + notes


def _one_of_each(
    series: Sequence[DatedSeries], options: ReadOptions, on_labels: list[Filter]
) -> tuple[list[DatedSeries], Notes]:
    """The series with distinct names, in one unit, adjustment and vintage unless copies are kept."""
    if options.keeps_copies:
        chosen, on_variants = variants.by_labels([*map(_without_vintage_role, series)], on_labels, None)
        return named(chosen, on_labels), on_variants
    chosen, on_variants = variants.by_labels(series, on_labels, options.target)
    chosen, on_copies = variants.by_names(variants.with_subjects(named(chosen, on_labels)), options)
    return chosen, on_variants + on_copies


def _without_vintage_role(series: DatedSeries) -> DatedSeries:
    """The series with its vintage as a label like any other, so that each vintage is a series of its own."""
    labels = {
        name: label._replace(role="") if label.role == "vintage" else label
        for name, label in series.labels.items()
    }
    return replace(series, labels=labels)


def _check_faults(columns: Sequence[Column[DatedSeries]], options: ReadOptions) -> None:
    """A fault stops the run unless the series is plainly not needed. It must never change the target."""
    sound = [column.source for column in columns if not column.fault]
    asked = set(map(folded, (options.target or "", *options.predictors)))
    for name, origin, source, *_, fault in (column for column in columns if column.fault):
        has_target = options.target or any(map(is_real_gdp, sound))
        is_needed = (
            folded(name) in asked or not sound or (vocabulary.is_gdp_itself(source.text) and not has_target)
        )
        is_extra = source.is_optional or isinstance(fault, TooCoarseError)
        if is_needed or not (is_extra or (has_target and not is_wanted(source, options))):
            way_out = "" if is_needed else f" Or leave the series out (--filter 'series!={name}')."
            raise InputError(f"{origin}: {fault}{way_out}")


@contextmanager
def about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
