"""The ways in which one cell can spell a date."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from hsbqr_core.sources.files.cells import Cell, as_text
from hsbqr_core.sources.quarters import match_quarter


class Spelled(NamedTuple):
    """A date as far as its own cell settles it; the rest of the column settles the remainder.

    `first` and `second` are: the month and day ("day"); those two in unknown order ("either-order");
    the quarter; the month; a number that may be either ("period"); or nothing ("year", or its half).
    """

    kind: Literal["day", "either-order", "quarter", "month", "period", "year"]
    year: int  # below 100 when the century is not written
    first: int = 1
    second: int = 1


# English, then what differs in German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_STARTS = (
    "jan ene gen", "feb fév fev", "mar mär mrz mrt maa", "apr avr abr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug aoû aou ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
)  # fmt: skip
_YEAR, _SHORT_YEAR = r"(?P<y>1[7-9]\d\d|2[01]\d\d)", r"(?P<y>1[7-9]\d\d|2[01]\d\d|\d\d)"
_NAME, _GAP, _DAY = r"(?P<name>[^\W\d_]{3,10})", r"[ ,./'-]*", r"(?P<b>\d\d?)(?:st|nd|rd|th)?"
_TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$")
_PATTERNS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        ("day", rf"{_YEAR}[-/.年] ?(?P<a>\d\d?)[-/.月] ?(?P<b>\d\d?)[.日]?"),
        ("day", rf"{_YEAR}(?P<a>[01]\d)(?P<b>[0-3]\d)"),
        ("either-order", rf"(?P<a>\d\d?)[-/.] ?(?P<b>\d\d?)[-/.] ?{_SHORT_YEAR}"),
        ("quarter", r"q(?P<a>[1-4])[ '/-]+(?P<y>\d\d)"),
        ("quarter", r"(?P<a>[1-4])q[ '-]?(?P<y>\d\d)"),
        ("quarter", r"(?P<y>\d\d)[ :-]?q(?P<a>[1-4])"),
        (
            "quarter",
            rf"(?P<a>[1-4])(?:\.|st|nd|rd|th|er|e|º)? ?(?:quarter|quartal|trim\w*\.?|vj\.?),? {_YEAR}",
        ),
        ("month", rf"{_YEAR}[ :-]?m(?P<a>\d\d?)"),
        ("period", rf"{_YEAR}[-/.,: ](?P<a>0?[1-9]|1[0-2])"),
        ("period", rf"{_YEAR}(?P<a>0[1-9]|1[0-2]|[1-4])"),
        ("period", rf"(?P<a>0?[1-9]|1[0-2])[-/.]{_YEAR}"),
        ("year", rf"{_YEAR}(?:[.,]0+)?"),
        ("year", rf"{_YEAR}[ -]?[sh][12]"),
        ("month", rf"{_NAME}{_GAP}{_SHORT_YEAR}"),
        ("month", rf"{_YEAR}{_GAP}{_NAME}"),
        ("day", rf"{_DAY}{_GAP}{_NAME}{_GAP}{_SHORT_YEAR}"),
        ("day", rf"(?:[a-z]+day, )?{_NAME}{_GAP}{_DAY}[ ,./-]+{_SHORT_YEAR}"),
        ("day", rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}"),
    )
]
_ROMAN = re.compile(rf"{_YEAR}[ :./-]+(?P<a>i{{1,3}}|iv)")
_WEEK = re.compile(rf"{_YEAR}-?w(?P<a>0[1-9]|[1-4]\d|5[0-3])")
_EXCEL_EPOCH = date(1899, 12, 30)


@lru_cache(maxsize=2**15, typed=True)  # a long table repeats its dates
def spell(cell: Cell) -> Spelled | None:
    if isinstance(cell, date):
        return Spelled("day", cell.year, cell.month, cell.day)
    text = _TIME.sub("", as_text(cell).casefold().removeprefix("'").replace("–", "-"))
    text = re.sub(r" \[yr\w+\]$", "", text)  # the World Bank's code after each date
    if week := _WEEK.fullmatch(text):
        return spell(date.fromisocalendar(int(week["y"]), 1, 4) + timedelta(weeks=int(week["a"]) - 1))
    if quarter := match_quarter(text):
        return Spelled("quarter", *quarter)
    if roman := _ROMAN.fullmatch(text):
        return Spelled("quarter", int(roman["y"]), ("i", "ii", "iii", "iv").index(roman["a"]) + 1)
    for kind, pattern in _PATTERNS:
        if found := pattern.fullmatch(text):
            parts = found.groupdict()
            first = _month(parts["name"]) if "name" in parts else int(parts.get("a", 1))
            if first is not None:
                return Spelled(kind, int(parts["y"]), first, int(parts.get("b", 1)))  # type: ignore[arg-type]
    return spell_serial(cell)


def spell_serial(cell: Cell) -> Spelled | None:
    """Excel's count of days, from 1927 to 2119."""
    found = re.fullmatch(r"([1-7]\d{4})([.,]\d+)?", as_text(cell))
    return spell(_EXCEL_EPOCH + timedelta(days=int(found[1]))) if found else None


def spell_decimal_year(cell: Cell) -> Spelled | None:
    """2008.0, 2008.25, 2008.5 and 2008.75, as R and MATLAB write quarters."""
    found = re.fullmatch(rf"{_YEAR}(?:[.,](?P<a>0|25|5|75)0*)?", as_text(cell))
    if found is None:
        return None
    return Spelled("quarter", int(found["y"]), ("0", "25", "5", "75").index(found["a"] or "0") + 1)


def _month(name: str) -> int | None:
    months = (
        month for month, starts in enumerate(_MONTH_STARTS, 1) if name.startswith(tuple(starts.split()))
    )
    return next(months, None)
