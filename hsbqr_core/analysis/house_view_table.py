"""Dated figures from what people type, paste or keep in a spreadsheet."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from numbers import Real
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import Target
from hsbqr_core.sources.files.cells import Cell, Percent, as_text, listing, padded, quoted, tidy
from hsbqr_core.sources.files.date_spellings import is_plainly_date, spell
from hsbqr_core.sources.files.dates import parse_dates
from hsbqr_core.sources.files.decode.sheets import File, decode
from hsbqr_core.sources.files.numbers import is_missing, is_number, parse_number, shows_percent
from hsbqr_core.sources.load import read_file
from hsbqr_core.sources.options import ReadOptions

Grid = Sequence[Sequence[Cell]]
Figures = dict[pd.Period, float]  # by quarter or calendar year

EXAMPLE = "2026Q2=1.8,2026Q3=2.0,2027=2.1"
_FORECAST_MARK = re.compile(r"(?<=\d) ?\(?(f|fc|p|e|forecast|proj\w*|est\w*)\.?\)?$|\*+$", re.I)
_YEAR = re.compile(r"(?:cy ?|year )?((?:19|20|21)\d\d)(?:\.0+)?", re.I)
_BARE_QUARTER = re.compile(r"[qtk] ?[1-4]|[1-4] ?[qt]|i{1,3}|iv", re.I)
_VALUE_THEN_DATE = re.compile(r"\s*([^\s,;]*(?:,\d{1,3}(?=[,;\s%]))?(?: ?%)?)\s*[,;\s]\s*(\S.*)", re.S)
_NAMES = {
    "growth": r"\b(r?gdp\w*|bip|pib|pil|bbp|gross domestic|output)\b",
    "inflation": r"inflation|\b(cpi|hicp|pce)",
    "unemployment": r"unemploy|jobless",
    "house prices": r"hous|\bhpi\b",
}
_ANNUALISED = re.compile(r"(?<!not.)(?<!non.)(?<!un)annuali[sz]ed|annual rate|saar", re.I)
_ON_THE_QUARTER = re.compile(r"(?<![a-z])(q[/o-]+q|quarter.o(n|ver).quarter|on the quarter)", re.I)
_ON_THE_YEAR = re.compile(r"(?<![a-z])(y[/o-]+y|year.o(n|ver).year|year earlier)", re.I)
_OTHER_MEASURE = r"nominal|deflator|capita|per head|world|global|potential|gap|core|level|previous"


class Entry(NamedTuple):
    date: Cell
    value: Cell
    heading: str = ""


def pairs_in(text: str) -> list[Entry]:
    """From text such as `EXAMPLE`. Decimal commas and semicolons are understood."""
    pairs = [part.split("=") for part in text.split(";")]
    if all(len(pair) == 2 for pair in pairs):
        return [Entry(tidy(when), tidy(value).rstrip(",")) for when, value in pairs]
    first, *middle, last = text.split("=")
    dates, values = [first], []
    for part in middle:
        if not (found := _VALUE_THEN_DATE.fullmatch(part)):
            raise InputError(f"Cannot read {quoted(part)} in the house view. Write it like {EXAMPLE}.")
        values.append(found[1])
        dates.append(found[2])
    values.append(last.rstrip(",; \n"))
    return [Entry(tidy(when), tidy(value)) for when, value in zip(dates, values, strict=True)]


def as_cell(value: object) -> Cell:
    """Any Python value, as a cell of a file would hold it."""
    if pd.isna(value) is True:
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    return value if isinstance(value, date) else tidy(str(value))


def grids_of(given: object) -> list[Grid]:
    """The cells of a DataFrame, of pasted text, or of each sheet of a file."""
    if isinstance(given, pd.DataFrame):
        frame = given if isinstance(given.index, pd.RangeIndex) else given.reset_index(allow_duplicates=True)
        return [[list(map(as_cell, row)) for row in (frame.columns, *frame.itertuples(index=False))]]
    if isinstance(given, File):
        return _decoded(given.content)
    if isinstance(given, str) and re.search(r"[\n\t]", given):
        return _decoded(given.encode())
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"A house view is a mapping, a table, a file's path or text such as {EXAMPLE}.")
    advice = f"Give a file, spf, or pairs such as {EXAMPLE}."
    return _decoded(read_file(Path(given), what="the house view", advice=advice))


def stated_rates(heading: str, has_quarters: bool) -> str | None:
    """For a target that is growth on the quarter: "quarter" if the heading says so, and else None."""
    if _ANNUALISED.search(heading):
        return None
    if _ON_THE_QUARTER.search(heading):
        return "quarter"
    if has_quarters and _ON_THE_YEAR.search(heading):
        raise InputError(
            f"The house view's {quoted(heading)} is growth on the year, and the forecast is of growth on the "
            "quarter. Give those rates or calendar years, or set the target form (--target-form)."
        )
    return None


def _decoded(content: bytes) -> list[Grid]:
    sheets, _ = decode(content, ReadOptions())
    grids = [[row.cells for row in padded(sheet.rows)] for sheet in sheets if sheet.rows]
    return [grid if len(grid[0]) > 1 else [_split(row[0]) for row in grid] for grid in grids]


def entries_in(grids: Iterable[Grid], target: Target) -> list[Entry]:
    """The target's figures, whether dates run down or across. Among several series its name decides."""
    entries: list[Entry] = []
    for grid in (grid for grid in grids if grid[0]):
        down, across = (list(_entries_down(each)) for each in (grid, list(zip(*grid, strict=True))))
        entries += max(down, across, key=lambda found: sum(_is_date(each.date) for each in found))
    if not any(_is_date(each.date) for each in entries):
        raise InputError(
            "No quarter or year with a figure beside or below it was found in the house view. "
            "Give dates such as 2026Q2 or 2027 in one column or row, and the figures in the next."
        )
    own = "|".join(rf"(?<!\w){re.escape(name)}(?!\w)" for name in (target.column, target.label))
    kind = _NAMES.get(target.risk or "") or (
        _NAMES["growth"] if re.search(_NAMES["growth"], _spaced(target.label), re.I) else own
    )
    for wanted in (
        f"{own}|{kind}",
        rf"^(?!.*({_OTHER_MEASURE}))",
        rf"\b{re.escape(target.economy or target.column)}\b",
        own,
        "median|central|baseline|house|forecast",
    ):
        if _are_several(entries):
            entries = [each for each in entries if re.search(wanted, _spaced(each.heading), re.I)] or entries
    headings = list(dict.fromkeys(each.heading for each in entries))
    if _are_several(entries):
        raise InputError(
            f"The house view has several series ({listing(map(quoted, headings))}), and their names do not "
            f"single one out as {target.label}. Keep only that one."
        )
    is_named = [any(re.search(each, _spaced(name), re.I) for name in headings) for each in (own, kind)]
    others = [name for name in headings if re.search("|".join(_NAMES.values()), _spaced(name), re.I)]
    if target.risk and not any(is_named) and (others := [n for n in others if "hous" not in n.lower()]):
        raise InputError(
            f"The house view is of {quoted(others[0])}, and has no figures for {target.label}. "
            "Add them, or choose the other target (--target)."
        )
    return entries


def figures_of(entries: Sequence[Entry]) -> Figures:
    """In order of date. A blank is a gap; anything else that cannot be read is an error."""
    entries = [each for each in entries if not is_missing(each.value)]
    are_fractions = shows_percent([each.value for each in entries])
    figures: Figures = {}
    for period, (_, cell, _) in zip(_periods([each.date for each in entries]), entries, strict=True):
        value = parse_number(cell, "comma" if "," in str(cell) and "." not in str(cell) else "point")
        if value is None:
            raise InputError(f"The house view gives {quoted(cell)} for {period}, which is not a number.")
        if period in figures:
            raise InputError(
                f"The house view gives {period} twice. Keep one figure for each quarter or year."
            )
        is_fraction = isinstance(cell, Percent) or (are_fractions and isinstance(cell, float))
        figures[period] = round(100 * value, 10) if is_fraction else value
    return dict(sorted(figures.items(), key=lambda item: (item[0].end_time, -item[0].start_time.value)))


def _periods(cells: Sequence[Cell]) -> list[pd.Period]:
    cells = [_unmarked(cell) for cell in cells]
    others = [cell for cell in cells if not _is_year(cell)]
    for cell in others:
        found = spell(cell)
        if found is None or found.kind in ("year", "fiscal"):
            raise InputError(
                f"{quoted(cell)} in the house view is not a calendar quarter or year. "
                "Write it like 2026Q2 or 2027."
            )
    days = parse_dates(others, range(1, len(others) + 1))[0] if others else []
    are_days = all(found.kind != "quarter" for found in map(spell, others) if found)
    if are_days and len(set(days)) > 1 and len({day.month for day in days}) == 1:
        raise InputError(
            f"Dates such as {quoted(others[0])} are a year apart, so they may mean quarters or years. "
            "Write them like 2026Q4 or 2026."
        )
    quarters = {cell: pd.Period(day, "Q") for cell, day in zip(others, days, strict=True)}
    return [
        pd.Period(year[1], "Y") if (year := _YEAR.fullmatch(as_text(cell))) else quarters[cell]
        for cell in cells
    ]


def _entries_down(grid: Grid) -> Iterator[Entry]:
    """Each figure goes with the date last seen in its row, and with the words above and before it."""
    rows = _with_whole_dates(grid)
    dated = {
        at for row in rows for at, cell in enumerate(row) if _is_date(cell) and any(map(_is_figure, row[at:]))
    }
    first = min(dated, default=len(rows[0]))
    numeric = {
        at for row in rows for at, cell in enumerate(row) if _is_figure(cell) and any(map(_is_date, row[:at]))
    }
    dates = [row[at] for row in rows for at in dated if _is_date(row[at])]
    is_long = len(set(dates)) < len(dates)  # then its rows name their series
    headings, is_under_figures = [""] * len(rows[0]), False
    for row in rows:
        # A mistyped date must not pass for a gap.
        is_mistyped = any(map(_is_figure, row[first + 1 :])) and re.search(r"\d", as_text(row[first]))
        if not (is_mistyped or any(_is_date(row[at]) for at in dated)):
            above = [""] * len(row) if is_under_figures else headings
            if any(row[at] != "" for at in numeric):
                headings = [f"{one} {as_text(other)}".strip() for one, other in zip(above, row, strict=True)]
                is_under_figures = False
            continue
        when, words = "", list[str]()
        for at, cell in enumerate(row):
            if at in dated and (at == first or _is_date(cell) or not _is_figure(cell)):
                when = cell
            elif at in numeric and when != "" and not is_missing(cell) and not _is_date(cell):
                is_under_figures = True
                yield Entry(when, cell, " ".join([*words, headings[at]]).strip())
            elif isinstance(cell, str) and not is_number(cell) and cell and is_long:
                words.append(cell)


def _with_whole_dates(grid: Grid) -> list[list[Cell]]:
    """Joins a column of years, perhaps merged cells, to the column of quarters beside it."""
    rows = [list(row) for row in grid]
    for at in range(1, len(rows[0])):
        is_named = any(str(row[at]).casefold() in ("quarter", "qtr", "q") for row in rows)
        year = ""
        for row in rows:
            year = as_text(_unmarked(row[at - 1])) if _is_year(row[at - 1]) else year
            label = f"Q{as_text(row[at])}" if is_named and is_number(row[at]) else as_text(row[at])
            if year and _BARE_QUARTER.fullmatch(label):
                row[at - 1], row[at] = "", f"{year} {label}"
            elif year and re.fullmatch(r"(full )?year|annual|average", label, re.I):
                row[at - 1], row[at] = "", year
    return rows


def _are_several(entries: Sequence[Entry]) -> bool:
    return max(Counter(when for when, _ in {(each.date, each.heading) for each in entries}).values()) > 1


def _split(cell: Cell) -> list[Cell]:
    """A typed line such as "2026Q2 1.8"."""
    found = None if _is_date(cell) else re.fullmatch(r"(.*?\w):? (\S+(?: %)?)", as_text(cell))
    return [found[1], found[2]] if found else [cell, ""]


def _spaced(name: str) -> str:
    return f"{name} {name.replace('_', ' ')}"


def _unmarked(cell: Cell) -> Cell:
    return _FORECAST_MARK.sub("", cell) if isinstance(cell, str) else cell


def _is_year(cell: Cell) -> bool:
    return bool(_YEAR.fullmatch(as_text(_unmarked(cell))))


@lru_cache(maxsize=2**12, typed=True)
def _is_date(cell: Cell) -> bool:
    is_numbered = re.fullmatch(r"20\d\d[.,]?0?[1-4]", as_text(cell))
    return _is_year(cell) or is_plainly_date(_unmarked(cell)) or bool(is_numbered)


def _is_figure(cell: Cell) -> bool:
    return is_number(cell) and not _is_date(cell)
