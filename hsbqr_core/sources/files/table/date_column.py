"""Which column dates the rows, alone or with a column of years."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, folded, words
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date, spell
from hsbqr_core.sources.files.numbers import is_missing, is_number, is_text

_YEARS = r"((fiscal|financial|calendar)[ _]?)?(year|yr)|fy|jahr|ann[ée]e|a[ñn]o|anno"
_MONTHS, _QUARTERS = r"month|monat|mois|mese?", r"(fiscal[ _]?)?(quarter|qtr|q)|quartal|trimestre"
_CALENDAR = re.compile(f"{_YEARS}|{_MONTHS}|{_QUARTERS}", re.IGNORECASE)
_DATE_WORDS = {"date", "dates", "sasdate", "time", "period", "datum", "fecha", "data", "periodo", "période"}
_RELEASE = re.compile(
    r"(last|date( of)?)?[ _]?(release|update|vintage|publi[sc]|revis|embargo|realtime|as[ _]?of)\w*"
    r"([ _](date|on|at|start|end))?",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(fy ?)?(?P<year>(19|20)\d\d)([-/](\d\d){1,2}(?![-\d]))?", re.IGNORECASE)
_YEAR_ALONE = re.compile(rf"{_YEAR.pattern}(\.0)?[^\d]{{0,14}}(\d[)/])?", re.IGNORECASE)
_WHOLE_YEAR = re.compile(r"|ann?ual|total|(full )?year|jahr|año|année|m13|q05|i-iv|jan-dec", re.IGNORECASE)
ROWS_SEARCHED = 300


class NoTableError(InputError):
    """Nothing here looks like dated rows, so another sheet may be the one."""


def is_date_name(cell: Cell) -> bool:
    name = as_text(cell)
    return bool(_CALENDAR.fullmatch(name) or (len(words(name)) <= 3 and _DATE_WORDS & set(words(name))))


def is_release_name(cell: Cell) -> bool:
    return bool(_RELEASE.fullmatch(as_text(cell)))


def is_year(cell: Cell) -> bool:
    return bool(_YEAR.match(as_text(cell)) and (spelled := spell(cell)) and spelled.kind == "year")


def are_years(cells: Sequence[Cell]) -> bool:
    """Whether six or more years follow one another."""
    years = [spelled.year if is_year(cell) and (spelled := spell(cell)) else 0 for cell in cells]
    return sum(abs(later - year) == 1 for year, later in pairwise(years)) >= max(
        5, 0.8 * sum(map(bool, years))
    )


def why_not_a_series(name: str, cells: Sequence[Cell]) -> str | None:
    first = next((cell for cell in cells if not is_missing(cell)), None)
    if first is None:
        return "no values"
    if _CALENDAR.fullmatch(name):
        return "parts of the date"
    if is_plainly_date(first) and len(list(islice(filter(is_plainly_date, cells), 2))) > 1:
        return "dates"
    return "text" if not is_number(first) and is_text(cells) else None


def with_years(periods: Sequence[Cell], years: Sequence[Cell] | None = None) -> list[Cell]:
    """Quarters or months with the last year written beside them or, without `years`, among them."""
    year, dates = None, []
    for at, period in enumerate(periods):
        if years is None and ((is_number(period) and not is_date(period)) or period == ""):
            dates.append(period)
            continue
        if years is None and is_date(period):
            year = _YEAR.search(as_text(period))
        elif years is not None and years[at] != "":
            year = _YEAR.match(text) if _YEAR_ALONE.fullmatch(text := as_text(years[at])) else None
        if year and years and _WHOLE_YEAR.fullmatch(as_text(period)):
            period = year["year"] if years[at] != "" or period != "" else ""
        elif year and not is_date(period):
            both = f"{year[0]} {as_text(period).removesuffix('.0')}"
            period = both if is_plainly_date(both) else period
        dates.append(period)
    return dates


def position_of(name: str, rows: Sequence[Row]) -> int | None:
    """Of the column with this heading. One without a heading goes by its letter."""
    wanted = folded(name)
    for row in rows[:30]:
        for at, cell in enumerate(row.cells):
            if wanted == (as_text(cell) or f"Column {column_letter(at)}").casefold():
                return at
    return None


def find_dates(rows: Sequence[Row], wanted: str | None) -> tuple[list[int], list[Cell]]:
    """The date's column, or its year and period columns, and each row's date. The rows must be padded."""
    top = list(zip(*(row.cells for row in rows[:ROWS_SEARCHED]), strict=True))
    position = position_of(wanted, rows) if wanted else None
    position = next(_plain(top, False), None) if position is None else position
    pair = next((pair for pair in _pairs(top) if position in (None, *pair)), None)
    if pair:
        years, periods = ([row.cells[at] for row in rows] for at in pair)
        return list(pair), with_years(periods, years)
    position = _last_resort(top) if position is None else position
    cells = [row.cells[position] for row in rows]
    return [position], with_years(cells) if _has_bare_periods(top[position]) else cells


def _plain(columns: Sequence[Sequence[Cell]], is_release: bool) -> Iterator[int]:
    """The columns that mostly hold dates: those that say when the data came out, or the others."""
    for at, column in enumerate(columns):
        sample = column[:: len(column) // 20 | 1]
        is_dated = sum(map(is_plainly_date, sample)) > len(sample) / 3
        if is_dated and is_release == any(map(is_release_name, column[:30])):
            yield at


def _pairs(columns: Sequence[Sequence[Cell]]) -> Iterator[tuple[int, int]]:
    """Columns of years and of periods: by their headings, or by their cells among the first columns."""
    for row in islice(zip(*columns, strict=True), 30):
        names = [
            (at, cell.casefold())
            for at, cell in enumerate(row)
            if isinstance(cell, str) and cell[:1].isalpha()
        ]
        years, *periods = (
            [at for at, name in names if re.fullmatch(pattern, name)]
            for pattern in (_YEARS, _MONTHS, _QUARTERS, "period")
        )
        if years and any(periods):
            yield years[0], next(filter(None, periods))[0]
    for at, (left, right) in enumerate(pairwise(columns[:4])):
        made = set(with_years(right, left)) - set(right)
        if len(made) > max(len(right) / 10, 2 * len(set(left) - {""})):
            yield at, at + 1


def _has_bare_periods(column: Sequence[Cell]) -> bool:
    return len(set(with_years(column)) - set(column)) > len(column) / 3


def _last_resort(columns: Sequence[Sequence[Cell]]) -> int:
    """Numbers such as 39692 are dates only under a fitting name or in column one. Releases come last."""
    named = [
        at
        for at, column in enumerate(columns)
        if any(is_date_name(cell) for cell in column[:30] if isinstance(cell, str))
    ]
    first = next(at for at, column in enumerate(columns) if column[len(column) // 2] != "")
    releases = list(_plain(columns, True))
    for at in dict.fromkeys([*named, first, *range(len(columns))]):
        kinds = [spelled.kind for spelled in map(spell, columns[at]) if spelled]
        is_dated = (at in named or at == first) and sum(map(is_date, with_years(columns[at]))) > len(
            columns[at]
        ) / 3
        if at not in releases and (is_dated or kinds.count("period") > 0.8 * len(columns[at])):
            return at
    if not releases:
        raise NoTableError(
            "No column holds dates. The file needs a header row and a column of dates such as 2008Q3 or "
            "2008-09-30, with commas, semicolons or tabs between the columns."
        )
    return releases[0]
