"""Which column dates the rows."""

import re
from collections.abc import Callable

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, choose, column_letter, tidy, words
from hsbqr_core.sources.files.date_spellings import spell
from hsbqr_core.sources.files.dates import is_date
from hsbqr_core.sources.files.numbers import is_number

DateCell = Callable[[Row], Cell]

_YEAR_NAMES = {"year", "yr", "jahr", "année", "annee", "año", "ano", "anno"}
_QUARTER_NAMES = {"quarter", "qtr", "q", "quartal", "trimestre"}
_MONTH_NAMES = {"month", "monat", "mois", "mes", "mese"}
CALENDAR_NAMES = _YEAR_NAMES | _QUARTER_NAMES | _MONTH_NAMES
_DATE_WORDS = {"date", "dates", "sasdate", "time", "period", "datum", "fecha", "data", "periodo", "période"}
_RELEASE = re.compile(
    r"(last|date)?[ _]?(release|update|vintage|publi[sc]|revis|embargo|realtime)\w*"
    r"([ _](date|on|at|start|end))?",
    re.IGNORECASE,
)
_ROWS_SEARCHED = 300


class NoTableError(InputError):
    """Nothing here looks like dated rows, so another sheet may be the one."""


def is_date_name(cell: Cell) -> bool:
    name = as_text(cell)
    return name.casefold() in CALENDAR_NAMES or (
        len(words(name)) <= 3 and bool(_DATE_WORDS & set(words(name)))
    )


def is_release_name(cell: Cell) -> bool:
    return bool(_RELEASE.fullmatch(as_text(cell)))


def is_plainly_date(cell: Cell) -> bool:
    """A date that could not be taken for a number."""
    if isinstance(cell, str) and (not cell or cell.lstrip("-").replace(".", "", 1).isdigit()):
        return False
    return not is_number(cell) and spell(cell) is not None


def with_years_filled(rows: list[Row]) -> list[Row]:
    """Beside a column of quarters or months, a year may be written only where it changes."""
    pair = _year_and_period(rows[:_ROWS_SEARCHED])
    if pair is None:
        return rows
    year, period = pair[0]
    filled: list[Row] = []
    for row in rows:
        if row.cells[year] == "" != row.cells[period] and filled and is_date(filled[-1].cells[year]):
            row = Row(row.number, [*row.cells[:year], filled[-1].cells[year], *row.cells[year + 1 :]])
        filled.append(row)
    return filled


def find_dates(rows: list[Row], wanted: str | None) -> tuple[list[int], DateCell]:
    """The date's column, or its year and quarter columns, and how to get a row's date from them."""
    top = rows[:_ROWS_SEARCHED]
    position = _named(top, wanted) if wanted else _likeliest(top)
    pair = _year_and_period(top)
    if pair and (position is None or position in pair[0]):
        return pair
    if position is None:
        position = _numeric(top)
    return [position], lambda row: row.cells[position]


def _named(rows: list[Row], wanted: str) -> int:
    letters = [f"Column {column_letter(position)}" for position in range(len(rows[0].cells))]
    for names in (*([as_text(cell) for cell in row.cells] for row in rows), letters):
        folded = [name.casefold() for name in names]
        if tidy(wanted).casefold() in folded:
            return folded.index(tidy(wanted).casefold())
    header = max(rows, key=lambda row: sum(bool(cell) and not is_number(cell) for cell in row.cells))
    names = [as_text(cell) for cell in header.cells]
    return names.index(choose(wanted, list(filter(None, names)), "column"))


def _likeliest(rows: list[Row]) -> int | None:
    """The leftmost column that mostly holds dates, unless they only say when the data came out."""
    sample, releases = rows[:: max(1, len(rows) // 20)], []
    for position in range(len(rows[0].cells)):
        if sum(is_plainly_date(row.cells[position]) for row in sample) > len(sample) / 3:
            if not is_release_name(next(row.cells[position] for row in rows if row.cells[position] != "")):
                return position
            releases.append(position)
    has_other = any(is_date_name(cell) and not is_release_name(cell) for cell in rows[0].cells)
    return releases[0] if releases and not has_other else None


def _year_and_period(rows: list[Row]) -> tuple[list[int], DateCell] | None:
    for row in rows[:30]:
        names = [as_text(cell).casefold() for cell in row.cells]
        year, month, quarter = (
            next((position for position, name in enumerate(names) if name in wanted), None)
            for wanted in (_YEAR_NAMES, _MONTH_NAMES, _QUARTER_NAMES)
        )
        period, letter = (quarter, "Q") if month is None else (month, "M")
        if period is None and "period" in names:  # which may hold either
            period, letter = names.index("period"), ""
        if (
            year is not None
            and period is not None
            and not is_plainly_date(rows[len(rows) // 2].cells[period])
        ):
            return [year, period], _joining(year, period, letter)
    return None


def _joining(year: int, period: int, letter: str) -> DateCell:
    def date_cell(row: Row) -> Cell:
        left, right = (as_text(row.cells[position]).removesuffix(".0") for position in (year, period))
        return f"{left} {letter if right.isdigit() else ''}{right}".strip()

    return date_cell


def _numeric(rows: list[Row]) -> int:
    """Numbers such as 39692 or 200803 count as dates only under a fitting name or in the first column."""
    named = [
        position
        for row in rows[:30]
        for position, cell in enumerate(row.cells)
        if is_date_name(cell) and not is_release_name(cell)
    ]
    first = next(position for position, cell in enumerate(rows[len(rows) // 2].cells) if cell != "")
    for position in (*named, first):
        if sum(is_date(row.cells[position]) for row in rows) > len(rows) / 3:
            return position
    raise NoTableError(
        "No column holds dates. The file needs a header row and a column of dates such as 2008Q3 or "
        "2008-09-30, with commas, semicolons or tabs between the columns."
    )
