"""Every dated series in a sheet, with all the words that describe it.

Such tables are short, may be annual, and are broken up by headings such as "Projections", so the reader
of data files would refuse them. A table whose dates run across is turned, and then read like any other.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources import unit_words
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, filled_forward, padded, quoted
from hsbqr_core.sources.files.countries import are_countries
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date
from hsbqr_core.sources.files.decode.sheets import Sheet
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.files.table.date_column import is_date_name, is_year
from hsbqr_core.sources.files.table.dimensions import role_of
from hsbqr_core.sources.paths.table_dates import (
    Dates,
    columns_of,
    dates_down,
    holds_dates,
    run_across,
    unmarked,
)

_MARK = re.compile(
    r"(?:(?P<past>actuals?|histor(?:y|ic|ical)|outturns?|observed|reali[sz]ed|past)|"
    r"projections?|projected|forecasts?|scenario)(?: data| growth| period| values?)?\W*",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"(grand )?total|sum|average|mean|cumulative|peak|m(in|ax)imum|long(er)?.run", re.I)
_LIKE_A_DATE = re.compile(r"(\w{0,3}\W?)?\d[\w ./-]{0,8}")
_FOOTNOTE = re.compile(r"[#*]|(sources?|notes?)\b", re.IGNORECASE)


class Observation(NamedTuple):
    date: Cell
    value: Cell  # may be blank
    place: int | str = ""  # for messages: its row and, where dates run across, its column
    is_past: bool | None = None  # as the file marks it


class Label(NamedTuple):
    text: str
    role: str = ""  # "scenario", "country", "unit", or empty


@dataclass(frozen=True)
class TableSeries:
    sheet: str = ""
    position: int = 0
    labels: tuple[Label, ...] = ()  # its headings, and the words on its rows
    titles: tuple[str, ...] = ()  # what stands above its table or its part of the table, or in every row
    notes: tuple[str, ...] = field(default=(), compare=False)  # footnotes, and remarks on it
    date_heading: str = field(default="", compare=False)
    observations: list[Observation] = field(default_factory=list, compare=False)
    elsewhere: tuple[str, ...] = field(default=(), compare=False)  # the file's name, and its sheets of notes

    def having(self, role: str) -> list[str]:
        return [label.text for label in self.labels if label.role == role]


class _Line(NamedTuple):
    number: int
    date: Cell  # or whatever stands in its place
    cells: dict[int, Cell]  # by position, without the date

    @property
    def text(self) -> str:
        return ", ".join(as_text(cell) for cell in (self.date, *self.cells.values()) if cell != "")


def series_in(sheet: Sheet) -> list[TableSeries]:
    """Empty for a sheet without dates."""
    if sheet.separator == ",":
        _check_commas(sheet.rows)
    rows = padded([Row(row.number, list(map(unmarked, row.cells))) for row in sheet.rows])
    if not rows:
        return []
    if len(rows[0].cells) == 1:
        rows = [Row(row.number, _split(row.cells[0])) for row in rows]
    turned = [Row(at, list(cells)) for at, cells in enumerate(columns_of(rows)) if set(cells) != {""}]
    down, across = dates_down(rows), dates_down(turned)
    if run_across(down, across):
        tables, row_numbers = _side_by_side(turned, across), [row.number for row in rows]
    elif down.positions:
        tables, row_numbers = _side_by_side(rows, down), None
    else:
        return []
    return [series for lines in tables for series in _read(lines, sheet.name, row_numbers)]


def _check_commas(rows: Sequence[Row]) -> None:
    """A decimal comma without quotes cuts a number in two, and pushes digits past the last heading."""
    width = 0
    for row in rows:
        filled = [at for at, cell in enumerate(row.cells) if cell != ""]
        if not any(is_number(cell) and not is_year(cell) for cell in row.cells):
            width = max(width, filled[-1] + 1)
        elif width > 1 and (surplus := [cell for cell in row.cells[width:] if cell.rstrip("% ").isdigit()]):
            raise InputError(
                f"Row {row.number} has {quoted(surplus[0])} under no heading, so a decimal comma may have "
                "cut a number in two. Write decimal points, or separate the columns with semicolons."
            )


def _split(cell: Cell) -> list[Cell]:
    """A typed line such as "2026Q2 1.8", as two cells."""
    parts = (
        None if is_plainly_date(cell) else re.fullmatch(r"(.*?\d\w*):? ([^a-zA-Z ]+(?: %)?)", as_text(cell))
    )
    parts = parts or re.fullmatch(r"(.*\d{4}):? (\S+)", as_text(cell))
    return [unmarked(parts[1]), parts[2]] if parts else [cell, ""]


def _side_by_side(rows: Sequence[Row], dates: Dates) -> Iterator[list[_Line]]:
    """Each table's lines. Series follow the nearest dates before them."""
    columns = columns_of(rows)
    dated = {at for at, cells in enumerate(columns) if at in dates.positions or holds_dates(cells)}
    valued = [at for at, cells in enumerate(columns) if at not in dated and any(map(is_number, cells))]
    starts, last = {0: dates.cells}, dates.positions[-1]
    earlier = [at for at in sorted(dated) if at < dates.positions[0]]
    if earlier and any(earlier[0] < at < last for at in valued):
        starts, last = {0: list(columns[earlier[0]])}, earlier[0]
    for before, after in pairwise(at for at in valued if at > last):
        if between := [at for at in range(before + 1, after) if at in dated]:
            starts[before + 1] = dates.cells if between[0] in dates.positions else list(columns[between[0]])
    for start, end in pairwise([*starts, len(columns)]):
        positions = [at for at in range(start, end) if at not in dated]
        yield [
            _Line(row.number, date, {at: row.cells[at] for at in positions})
            for row, date in zip(rows, starts[start], strict=True)
        ]


def _read(lines: list[_Line], sheet: str, row_numbers: list[int] | None) -> list[TableSeries]:
    """`row_numbers` are those of a turned table's columns."""
    is_turned = row_numbers is not None
    lines = [line for line in lines if not (_SUMMARY.match(as_text(line.date)) and _has_numbers(line))]
    is_data = _data_lines(lines, is_turned)
    data = [line for line, counts in zip(lines, is_data, strict=True) if counts]
    valued = [at for at in lines[0].cells if _holds_numbers([line.cells[at] for line in data])]
    if not valued:
        return []
    above, below = lines[: lines.index(data[0])], lines[lines.index(data[-1]) + 1 :]
    footnotes = _footnotes(lines, below, valued, is_turned)
    on_lines = _words_by_line(data, sorted(lines[0].cells.keys() - set(valued)), above, is_turned)
    every: dict[TableSeries, TableSeries] = {}
    titles: list[str] = []
    header: list[_Line] = []
    is_past = _without_marks([sheet])[1]
    for are_data, group in groupby(zip(is_data, lines, strict=True), lambda pair: pair[0]):
        run = [line for _, line in group]
        if not are_data:
            new_header = _header_among(run, valued)
            alone = [line.text for line in run if line not in new_header and not _has_numbers(line, valued)]
            named, mark = _without_marks([text for text in alone if not _FOOTNOTE.match(text)])
            titles, header = _retitled(titles, named), new_header or header
            is_past = mark if alone else is_past
            continue
        # Once turned, a column of units to the right of the figures comes after them.
        whole_header = [*header, *_header_among(below, valued)] if is_turned else header
        corner = [as_text(line.date) for line in whole_header if not _role(line, whole_header)]
        date_heading = " ".join(corner)
        for at, words in _headings(whole_header, valued, is_turned).items():
            for line in (line for line in run if is_date(line.date) or not is_missing(line.cells[at])):
                on_line = on_lines[line.number]
                labels = [*words.labels, *on_line.labels]
                mark = _without_marks([label.text for label in labels])[1]
                series = TableSeries(
                    sheet,
                    at,
                    tuple(label for label in labels if not _MARK.fullmatch(label.text)),
                    (*titles, *words.titles, *filter(None, corner), *on_line.titles),
                    (*words.notes, *footnotes),
                    date_heading,
                )
                place = (
                    f"{row_numbers[at]} (column {column_letter(line.number)})" if row_numbers else line.number
                )
                observation = Observation(line.date, line.cells[at], place, is_past if mark is None else mark)
                every.setdefault(series, series).observations.append(observation)
    return [series for series in every if not all(is_missing(seen.value) for seen in series.observations)]


class _Words(NamedTuple):
    labels: list[Label]
    titles: Sequence[str] = ()
    notes: Sequence[str] = ()


def _has_numbers(line: _Line, positions: Sequence[int] | None = None) -> bool:
    return any(is_number(line.cells[at]) for at in positions or line.cells)


def _data_lines(lines: list[_Line], is_turned: bool) -> list[bool]:
    """A line of numbers with a mistyped date counts, so that it is named. Totals and remarks do not."""
    has_numbers = list(map(_has_numbers, lines))
    dated = [at for at, line in enumerate(lines) if has_numbers[at] and is_date(line.date)]

    def counts(at: int, date: str) -> bool:
        if dated[0] <= at <= dated[-1]:
            return has_numbers[at] or is_date(lines[at].date)
        is_next = at in (dated[0] - 1, dated[-1] + 1)
        if is_date(lines[at].date):
            return is_next and all(map(is_missing, lines[at].cells.values()))
        is_total = any(_SUMMARY.match(as_text(cell)) for cell in lines[at].cells.values())
        is_forgotten = is_next and not (date or is_turned or is_total)
        return has_numbers[at] and (is_forgotten or bool(_LIKE_A_DATE.fullmatch(date)))

    is_data = [bool(dated) and counts(at, as_text(line.date)) for at, line in enumerate(lines)]
    # A dated line with a word for its figure is data too, to be named. At the top it would be a heading.
    if dated and dated[-1] + 1 < len(lines) and is_date(lines[dated[-1] + 1].date):
        is_data[dated[-1] + 1] = True
    return is_data


def _holds_numbers(cells: list[Cell]) -> bool:
    return 2 * sum(map(is_number, cells)) >= max(1, sum(not is_missing(cell) for cell in cells))


def _footnotes(lines: list[_Line], below: list[_Line], valued: list[int], is_turned: bool) -> list[str]:
    if not is_turned:
        return [line.text for line in lines if line in below or _FOOTNOTE.match(line.text)]
    texts = (
        ", ".join(as_text(line.cells[at]) for line in lines if line.cells[at] != "") for at in lines[0].cells
    )
    by_position = dict(zip(lines[0].cells, texts, strict=True))
    return [text for at, text in by_position.items() if at > valued[-1] or _FOOTNOTE.match(text)]


def _role_under(heading: str, texts: Sequence[str]) -> str:
    """What the words under a heading are: one of the roles of a `Label`, or "remark"."""
    if re.search(r"scenario|^name$", heading, re.IGNORECASE):
        return "scenario"
    role = "" if is_date_name(heading) else role_of(heading)
    if role in ("", "id", "title") and are_countries(texts):
        return "country"
    return role if role in ("country", "unit", "remark") else ""


def _words_by_line(
    data: list[_Line], others: list[int], above: list[_Line], is_turned: bool
) -> dict[int, _Words]:
    """The words on each line, by its number. Remarks on single dates must not split a series."""
    is_stacked = len({line.date for line in data}) < len(data)
    words = {line.number: _Words([], []) for line in data}
    for at in others:
        texts = filled_forward([as_text(line.cells[at]) for line in data])
        if not any(texts):
            continue
        heading = next((as_text(line.cells[at]) for line in above[::-1] if line.cells[at] != ""), "")
        role = _role_under(heading, texts)
        is_constant = bool(texts[0]) and len(set(_without_marks(texts)[0])) <= 1
        states_units = any(unit_words.path_units(text)[0] for text in set(texts))
        for line, text in zip(data, texts, strict=True):
            labels, titles, _ = words[line.number]
            if not text:
                continue
            if _MARK.fullmatch(text) or role in ("scenario", "country", "unit"):
                labels.append(Label(text, role))
            elif is_constant and role_of(heading) not in ("subject", "id", "title"):
                words[line.number] = _Words(labels, [*titles, text])
            elif role != "remark" and (is_stacked or is_constant or (is_turned and states_units)):
                labels.append(Label(text))
    return words


def _header_among(lines: list[_Line], valued: list[int]) -> list[_Line]:
    """The lines with words above the numbers. The others are titles."""
    worded = (line for line in lines if not _has_numbers(line, valued))
    return [line for line in worded if any(line.cells[at] != "" for at in valued)]


def _role(line: _Line, header: list[_Line]) -> str:
    """A header line's role, by its corner cell. A lone line names the series, whatever that cell says."""
    role = _role_under(as_text(line.date), [as_text(cell) for cell in line.cells.values()])
    if role in ("remark", "scenario") and not header[1:]:
        return ""
    is_code = re.search(r"\b(code|id)\b", as_text(line.date).replace("_", " "), re.IGNORECASE)
    return "remark" if is_code and not role and header[1:] else role


def _headings(header: list[_Line], valued: list[int], is_turned: bool) -> dict[int, _Words]:
    """Each column's words. An upper heading runs on to the next, as merged cells are meant."""
    rows = []
    for line in header:
        role, texts = _role(line, header), [as_text(line.cells[at]) for at in valued]
        runs_on = line is not header[-1] and role not in ("unit", "remark")
        rows.append((role, filled_forward(texts) if runs_on else texts))
    words, titles = {}, list[str]()
    for place, (before, at) in enumerate(pairwise([-1, *valued])):
        if is_turned:  # a title then heads a column without numbers
            between = (
                ", ".join(as_text(line.cells[other]) for line in header if line.cells.get(other, "") != "")
                for other in range(before + 1, at)
            )
            titles = _retitled(titles, list(filter(None, between)))
        cells = [Label(texts[place], role) for role, texts in rows if texts[place]]
        remarks = [cell.text for cell in cells if cell.role == "remark"]
        words[at] = _Words([cell for cell in cells if cell.role != "remark"], titles, remarks)
    return words


def _retitled(titles: list[str], new: list[str]) -> list[str]:
    """A part's title takes the place of the last part's, and those above it still hold."""
    return titles[: max(0, len(titles) - len(new))] + new


def _without_marks(texts: Sequence[str]) -> tuple[list[str], bool | None]:
    """The texts that are not just "Actual" or "Projections", and whether the last of those says past."""
    marks = list(filter(None, map(_MARK.fullmatch, texts)))
    rest = [text for text in texts if text and not _MARK.fullmatch(text)]
    return rest, bool(marks[-1]["past"]) if marks else None
