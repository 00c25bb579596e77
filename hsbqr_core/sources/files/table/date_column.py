"""Which column dates the rows, alone or with a column of years."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import Cell, Row, as_text, column_letter, folded, words
from hsbqr_core.sources.files.date_spellings import is_date, is_plainly_date, spell
from hsbqr_core.sources.files.numbers import is_missing, is_number, is_text

Columns = Sequence[Sequence[Cell]]

CALENDAR = re.compile(
    r"(fiscal|financial|calendar)?[ _]?((?P<year>year|yr|fy|jahr|ann[ée]e|a[ñn]o|anno)|"
    r"(?P<month>month|monat|mois|mese?)|(?P<quarter>quarter|qtr|q|quartal|trimestre)|(?P<day>day))",
    re.IGNORECASE,
)
_DATE_WORDS = {"date", "dates", "sasdate", "time", "period", "datum", "fecha", "data", "periodo", "période"}
_RELEASE = re.compile(
    r"(last|date( of)?)?[ _]?(release|update|vintage|edi[tz]ion|publi[sc]|revis|embargo|realtime)\w*"
    r"([ _](date|on|at|start|end))?",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(fy ?)?(?P<year>(19|20)\d\d)([-/](\d\d){1,2}(?![-\d]))?", re.IGNORECASE)
_YEAR_ALONE = re.compile(rf"{_YEAR.pattern}(\.0)?( \[\w+\]|\D{{0,14}}(\d[)/])?)", re.IGNORECASE)
_WHOLE_YEAR = re.compile(r"|ann?ual|total|(full )?year|jahr|año|année|m13|q05|i-iv|jan-dec", re.IGNORECASE)
ROWS_SEARCHED = 300


class NoTableError(InputError):
    """Nothing here looks like dated rows, so another sheet may be the one."""


def is_date_name(cell: Cell) -> bool:
    parts = words(cell) if isinstance(cell, str) and cell[:1].isalpha() else []
    return bool(parts and (CALENDAR.fullmatch(cell) or (len(parts) <= 3 and _DATE_WORDS & set(parts))))


def is_release_name(cell: Cell) -> bool:
    return bool(_RELEASE.fullmatch(as_text(cell)))


def is_year(cell: Cell) -> bool:
    return bool(_YEAR_ALONE.fullmatch(as_text(cell)) and (spelled := spell(cell)) and spelled.kind == "year")


def are_years(cells: Iterable[Cell]) -> bool:
    """Whether six or more years follow one another."""
    years = [spelled.year if is_year(cell) and (spelled := spell(cell)) else 0 for cell in cells]
    steps = [abs(later - year) for year, later in pairwise(years)]
    return steps.count(1) >= max(5, 0.8 * sum(map(bool, years)))


def is_period(cell: Cell) -> bool:
    """A quarter or month in words, without its year."""
    return not is_number(cell) and not is_date(cell) and not is_year(both := f"2000 {cell}") and is_date(both)


def why_not_a_series(name: str, cells: Sequence[Cell]) -> str | None:
    first = next((cell for cell in cells if not is_missing(cell)), None)
    if first is None:
        return "no values"
    if CALENDAR.fullmatch(name):
        return "parts of the date"
    if is_plainly_date(first) and len(list(islice(filter(is_plainly_date, cells), 2))) > 1:
        return "dates"
    return "text" if not is_number(first) and is_text(cells) else None


def with_years(periods: Sequence[Cell], years: Sequence[Cell] = ()) -> list[Cell]:
    """Quarters or months with the last year that was written beside them or, without `years`, among them."""
    year = None
    dates = list(periods)
    for at, period in enumerate(map(as_text, periods)):
        if not years and is_date(period):
            year = _YEAR.search(period)
        elif years and years[at] != "":
            year = _YEAR.match(text) if _YEAR_ALONE.fullmatch(text := as_text(years[at])) else None
        if year and years and _WHOLE_YEAR.fullmatch(period):
            dates[at] = year["year"] if years[at] != "" or period else ""
        elif year and period and (is_period(period) or (years and re.fullmatch(r"[01]?\d(\.0)?", period))):
            dates[at] = f"{year[0]} {period.removesuffix('.0')}"
    return dates


def position_of(name: str | None, rows: Sequence[Row]) -> int | None:
    """The position of the column with this heading. One without a heading goes by its letter."""
    cells = (pair for row in rows[:30] for pair in enumerate(row.cells) if name)
    names = ((at, as_text(cell) or f"Column {column_letter(at)}") for at, cell in cells)
    return next((at for at, heading in names if heading.casefold() == folded(name or "")), None)


def find_dates(rows: Sequence[Row], wanted: str | None) -> tuple[list[int], list[Cell]]:
    """The date's column, or its year and period columns, and each row's date. The rows must be padded."""
    top = list(zip(*(row.cells for row in rows[:ROWS_SEARCHED]), strict=True))
    position = position_of(wanted, rows)
    if position is None:  # the first, unless it has so few that they must be vintages
        plain = _plain(top, False)
        position = next(plain, None)
        if position is not None and len(set(top[position])) < len(top[0]) / 20:
            position = max([position, *plain], key=lambda at: len(set(top[at])))
    parts = _named_parts(top) or _unnamed_parts(top if position is None else top[: position + 2])
    if parts and position in (None, *parts):
        years, periods = ([row.cells[at] for row in rows] for at in parts[:2])
        return parts, with_years(periods, years)
    position = _last_resort(top) if position is None else position
    cells = [row.cells[position] for row in rows]
    return [position], with_years(cells) if sum(map(is_period, set(cells))) > 2 else cells


def _plain(columns: Columns, is_release: bool) -> Iterator[int]:
    """The columns that mostly hold dates: those that say when the data came out, or the others."""
    for at, column in enumerate(columns):
        sample = column[:: len(column) // 20 | 1]
        is_dated = sum(map(is_plainly_date, sample)) > len(sample) / 3
        if is_dated and is_release == any(map(is_release_name, column[:30])):
            yield at


def _named_parts(columns: Columns) -> list[int]:
    for row in islice(zip(*columns, strict=True), 30):
        named: dict[str, int] = {}
        for at, cell in (pair for pair in enumerate(row) if is_date_name(pair[1])):
            match = CALENDAR.fullmatch(cell)
            named.setdefault(next(filter(match.group, match.groupdict())) if match else cell.casefold(), at)
        periods = [named[kind] for kind in ("month", "quarter", "period") if kind in named]
        if periods and "year" in named:
            return [named["year"], periods[0]]
    return []


def _unnamed_parts(columns: Columns) -> list[int]:
    """Years that repeat or are left blank, then each column of periods in words, or else the next column."""
    middle = [column[len(column) // 3 :][:40] for column in columns]
    for year, cells in enumerate(middle[:-1]):
        years = set(map(as_text, cells)) - {""}
        if 0 < len(years) <= len(cells) / 2 and all(map(_YEAR_ALONE.fullmatch, years)):
            worded = [at for at, column in enumerate(columns) if len({*filter(is_period, {*column})}) > 2]
            completed = set(with_years(middle[year + 1], cells)) - set(middle[year + 1])
            return [year, *(worded or [year + 1])] if worded or len(completed) > len(cells) / 2 else []
    return []


def _last_resort(columns: Columns) -> int:
    """Numbers such as 39692 are dates only under a fitting name or in column one. Releases come last."""
    named = [at for at, column in enumerate(columns) if any(map(is_date_name, column[:30]))]
    named.append(next(at for at, column in enumerate(columns) if column[len(column) // 2] != ""))
    releases = list(_plain(columns, True))
    for at in (at for at in [*named, *range(len(columns))] if at not in releases):
        kinds = [spelled.kind for spelled in map(spell, columns[at]) if spelled]
        is_dated = at in named and sum(map(is_date, with_years(columns[at]))) > len(columns[at]) / 3
        if is_dated or kinds.count("period") > 0.8 * len(columns[at]):
            return at
    if not releases:
        raise NoTableError(
            "No column holds dates. The file needs a header row and a column of dates such as 2008Q3 or "
            "2008-09-30, with commas, semicolons or tabs between the columns."
        )
    return releases[0]
