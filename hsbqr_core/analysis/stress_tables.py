"""Every dated series in a scenario file, with all the words that describe it.

Scenario tables are short, may be annual, and are broken up by headings such as "Projections", so the reader
of data files would refuse them. A table whose dates run across is turned, and then read like any other.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, filled_forward, padded
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date, spell
from hsbqr_core.sources.files.decode.sheets import Sheet
from hsbqr_core.sources.files.numbers import is_missing, is_number
from hsbqr_core.sources.files.table.date_column import find_dates, is_year
from hsbqr_core.sources.files.table.dimensions import role_of

_MARK = re.compile(
    r"(?:(?P<past>actuals?|histor(?:y|ic|ical)|outturns?|observed|reali[sz]ed|past)|"
    r"projections?|projected|forecasts?|scenario)(?: data| growth| period| values?)?\W*",
    re.IGNORECASE,
)

_TOTAL = re.compile(r"(grand )?total|sum|average|mean|cumulative|peak|m(in|ax)imum", re.IGNORECASE)


class Observation(NamedTuple):
    date: Cell
    value: Cell  # may be blank
    place: int | str  # for messages: its row and, where dates run across, its column
    is_past: bool | None  # as the file marks it


@dataclass(frozen=True)
class ScenarioColumn:
    sheet: str
    titles: tuple[str, ...]  # what stands above its table, or above its part of the table
    labels: tuple[str, ...]  # its headings, and the words on its rows
    name: str  # from a column of scenarios' names, if there is one
    position: int
    figures: list[Observation] = field(default_factory=list, compare=False)


class _Line(NamedTuple):
    number: int
    date: Cell  # or whatever stands in its place
    cells: dict[int, Cell]  # by position, without the date


def dated_columns(sheet: Sheet) -> list[ScenarioColumn]:
    """Empty for a sheet without dates."""
    rows = padded(sheet.rows)
    turned = [Row(at, list(cells)) for at, cells in enumerate(_columns(rows)) if set(cells) != {""}]
    down, across = _dates(rows), _dates(turned)
    if not any(max(_count(down[1]), _count(across[1]))):
        return []
    is_turned = _count(across[1]) > _count(down[1])
    tables = _side_by_side(turned, *across) if is_turned else _side_by_side(rows, *down)
    numbers = [row.number for row in rows] if is_turned else None
    return [column for lines in tables for column in _read(lines, sheet.name, numbers)]


def _columns(rows: Sequence[Row]) -> list[tuple[Cell, ...]]:
    return list(zip(*(row.cells for row in rows), strict=True))


def _dates(rows: Sequence[Row]) -> tuple[list[int], list[Cell]]:
    """The column that dates the rows, or those of the year and the quarter, and each row's date."""
    options = [
        ([at], list(cells)) for at, cells in enumerate(_columns(rows)) if _plain(cells) > 1 or _years(cells)
    ]
    with suppress(InputError, StopIteration):  # it expects most of the rows to be dated
        options = [find_dates(rows, None), *options] if rows else []
    return max(options, key=lambda option: _count(option[1]), default=([], []))


def _count(dates: Sequence[Cell]) -> tuple[int, int]:
    """Of distinct dates within years, and of years. Numbers that pass for dates are scattered."""
    finer = [cell for cell in set(dates) if is_date(cell) and not is_year(cell)]
    years = [spelled.year for spelled in map(spell, finer) if spelled]
    is_dense = len(finer) > max(1, max(years, default=0) - min(years, default=0))
    return len(finer) * is_dense, _years(dates)


def _plain(cells: Iterable[Cell]) -> int:
    return sum(is_plainly_date(cell) and not is_year(cell) for cell in set(cells))


def _years(cells: Iterable[Cell]) -> int:
    """How many years follow one another."""
    years = {spelled.year for cell in set(cells) if is_year(cell) and (spelled := spell(cell))}
    return sum(year + 1 in years or year - 1 in years for year in years)


def _side_by_side(rows: Sequence[Row], positions: list[int], dates: list[Cell]) -> Iterator[list[_Line]]:
    """Each table's lines. Series follow the nearest dates before them."""
    columns = _columns(rows)
    dated = [at for at, cells in enumerate(columns) if at in positions or _plain(cells) > 1]
    valued = [at for at, cells in enumerate(columns) if at not in dated and any(map(is_number, cells))]
    starts = {0: dates}
    for before, after in pairwise(at for at in valued if at > positions[-1]):
        if between := [at for at in dated if before < at < after]:
            starts[before + 1] = list(columns[between[0]])
    for start, end in pairwise([*starts, len(columns)]):
        own = [at for at in range(start, end) if at not in dated]
        yield [
            _Line(row.number, date, {at: row.cells[at] for at in own})
            for row, date in zip(rows, starts[start], strict=True)
        ]


def _read(lines: list[_Line], sheet: str, row_numbers: list[int] | None) -> list[ScenarioColumn]:
    """`row_numbers` are those of a turned table's columns."""
    is_data = _data_lines(lines, is_turned=bool(row_numbers))
    data = [line for line, counts in zip(lines, is_data, strict=True) if counts]
    valued = [at for at in lines[0].cells if _holds_numbers([line.cells[at] for line in data])]
    if not valued:
        return []
    others = [at for at in lines[0].cells if at not in valued]
    words = _words_by_line(data, others, lines[: is_data.index(True)])
    found: dict[ScenarioColumn, ScenarioColumn] = {}
    titles, headings, is_past = list[str](), list[_Line](), _without_marks([sheet])[1]
    for are_data, group in groupby(zip(is_data, lines, strict=True), lambda pair: pair[0]):
        run = [line for _, line in group]
        if not are_data:
            alone, header = _titles_and_header(run, valued)
            named, mark = _without_marks(alone)
            titles, headings = _retitled(titles, named), header or headings
            is_past = mark if alone else is_past
            continue
        for at, (above, labels) in _headings(headings, valued, bool(row_numbers)).items():
            for line in (line for line in run if is_date(line.date) or not is_missing(line.cells[at])):
                name, on_row = words[line.number]
                own, mark = _without_marks([*labels, *on_row])
                column = ScenarioColumn(sheet, (*titles, *above), tuple(own), name, at)
                place = (
                    f"{row_numbers[at]} (column {column_letter(line.number)})" if row_numbers else line.number
                )
                figure = Observation(line.date, line.cells[at], place, is_past if mark is None else mark)
                found.setdefault(column, column).figures.append(figure)
    return [each for each in found if not all(is_missing(figure.value) for figure in each.figures)]


def _data_lines(lines: list[_Line], is_turned: bool) -> list[bool]:
    """A line of numbers with a mistyped date counts, so that it is named. Totals and remarks do not."""
    has_numbers = [any(map(is_number, line.cells.values())) for line in lines]
    dated = [at for at, line in enumerate(lines) if has_numbers[at] and is_date(line.date)]

    def counts(at: int, date: str) -> bool:
        if dated[0] <= at <= dated[-1]:
            return has_numbers[at] or is_date(lines[at].date)
        if is_date(lines[at].date):
            return at in (dated[0] - 1, dated[-1] + 1) and all(map(is_missing, lines[at].cells.values()))
        is_total = any(_TOTAL.match(as_text(cell)) for cell in lines[at].cells.values())
        is_forgotten = not (date or is_turned or is_total) and at in (dated[0] - 1, dated[-1] + 1)
        return has_numbers[at] and (is_forgotten or bool(re.fullmatch(r"(\w{0,3}\W?)?\d[\w ./-]{0,8}", date)))

    return [bool(dated) and counts(at, as_text(line.date)) for at, line in enumerate(lines)]


def _holds_numbers(cells: list[Cell]) -> bool:
    return 2 * sum(map(is_number, cells)) >= max(1, sum(not is_missing(cell) for cell in cells))


def _words_by_line(
    data: list[_Line], others: list[int], above: list[_Line]
) -> dict[int, tuple[str, list[str]]]:
    """The scenario's name and all the words on each line. Remarks on single dates must not split a series."""
    is_stacked = len({line.date for line in data}) < len(data)
    names, columns = [""] * len(data), []
    for at in others:
        heading = next((as_text(line.cells[at]) for line in above[::-1] if line.cells[at] != ""), "")
        texts = filled_forward([as_text(line.cells[at]) for line in data])
        is_name = re.search(r"scenario|^name$", heading, re.IGNORECASE)
        if is_name:
            names = ["" if _MARK.fullmatch(text) else text for text in texts]
        is_constant = texts[0] and len(set(_without_marks(texts)[0])) <= 1
        is_remark = role_of(heading) == "remark" or not (is_stacked or is_constant)
        columns.append([text * bool(is_name or not is_remark or _MARK.fullmatch(text)) for text in texts])
    return {line.number: (names[at], [each[at] for each in columns]) for at, line in enumerate(data)}


def _titles_and_header(lines: list[_Line], valued: list[int]) -> tuple[list[str], list[_Line]]:
    """Lines with words above the numbers make the header, and the others are titles."""
    worded = [line for line in lines if not any(is_number(line.cells[at]) for at in valued)]
    header = [line for line in worded if any(line.cells[at] != "" for at in valued)]
    alone = (line for line in worded if line not in header)
    return [" ".join(map(as_text, [line.date, *line.cells.values()])).strip() for line in alone], header


def _headings(
    header: list[_Line], valued: list[int], is_turned: bool
) -> dict[int, tuple[list[str], list[str]]]:
    """Each column's titles and headings. An upper heading runs on to the next, as merged cells are meant."""
    rows = [[as_text(line.cells[at]) for at in valued] for line in header]
    rows[:-1] = map(filled_forward, rows[:-1])
    found, titles = {}, list[str]()
    for place, (before, at) in enumerate(pairwise([-1, *valued])):
        # Once turned, a title heads a column without numbers.
        between = (line.cells.get(each, "") for each in range(before + 1, at) for line in header * is_turned)
        titles = _retitled(titles, [as_text(cell) for cell in between if cell != ""])
        found[at] = (titles, [row[place] for row in rows])
    return found


def _retitled(titles: list[str], new: list[str]) -> list[str]:
    """A part's title takes the place of the last part's, and those above it still hold."""
    return titles[: max(0, len(titles) - len(new))] + new


def _without_marks(texts: Sequence[str]) -> tuple[list[str], bool | None]:
    """The texts that are not just "Actual" or "Projections", and whether the last of those says past."""
    marks = list(filter(None, map(_MARK.fullmatch, texts)))
    rest = [text for text in texts if text and not _MARK.fullmatch(text)]
    return rest, bool(marks[-1]["past"]) if marks else None
