"""The ways in which one cell can spell a date."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from hsbqr_core.sources.files.cells import Cell, as_text
from hsbqr_core.sources.files.numbers import is_number


class Spelled(NamedTuple):
    """A date as far as its own cell settles it; the rest of the column settles the remainder.

    `first` and `second` are: the month and day ("day"); those two in unknown order ("either-order");
    the quarter, calendar or "fiscal"; the month; a number that may be either ("period"); or nothing.
    """

    kind: Literal["day", "either-order", "quarter", "fiscal", "month", "period", "year"]
    year: int  # below 100 when the century is not written
    first: int = 1
    second: int = 1


# English, then what differs in German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_STARTS = (
    "jan ene gen", "feb fév fev", "mar mär mrz mrt maa", "apr avr abr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug aoû aou ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
)  # fmt: skip
_YEAR = r"(?P<y>1[7-9]\d\d|2[01]\d\d)"
_SHORT_YEAR = r"(?P<y>1[7-9]\d\d|2[01]\d\d|\d\d)"
_NAME = r"(?P<name>[^\W\d_]{3,10})"
_GAP = r"[ ,./':_-]*"
_DAY = r"(?P<b>\d\d?)(?:st|nd|rd|th)?"
_WORD = r"(?:[qtk]|qtr|qu?ar\w+|trim\w*|k[vw]\w*|vj|viertelj\w+|tw|triwulan|кв\w*|季度?|분기|/4)?"
_QUARTER = rf"{_WORD}[ .第]*0?(?P<a>[1-4]|i{{1,3}}|iv)(?:st|nd|rd|th|er|[eoº°])?[ .]*{_WORD}\.?"
_THREE_MONTHS = r"(?P<start>\d\d?|[^\W\d_]{3,10})\.? ?[-~] ?(?P<a>\d\d?|[^\W\d_]{3,10})[.月]?"
# After a date: provisional, revised, a footnote's number, or the World Bank's code.
_FLAG = re.compile(r"(?<=.) ?(\(?(p|r|e|pr|rev|prov\w*|prel\w*)\.?\)?|[*†¹²³]+|\(?\d\)|\d/|\[[\w ]+\])$")
_YEAR_SPAN = re.compile(r"(?<!\d)(\d\d)?(\d\d)[-/](\d\d)?(\d\d)(?![-/.]?\d)")
_TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$")
_PATTERNS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        ("day", rf"{_YEAR}[-/.年] ?(?P<a>\d\d?)[-/.月] ?(?P<b>\d\d?)[.日]?"),
        ("day", rf"{_YEAR}(?P<a>[01]\d)(?P<b>[0-3]\d)"),
        ("either-order", rf"(?P<a>\d\d?)[-/.] ?(?P<b>\d\d?)[-/.] ?{_SHORT_YEAR}"),
        ("month", rf"{_YEAR}[ :-]?mm?(?P<a>\d\d?)"),
        ("period", rf"{_YEAR}[-/.,: ](?P<a>0?[1-9]|1[0-2])"),
        ("period", rf"{_YEAR}(?P<a>0[1-9]|1[0-2]|[1-4])"),
        ("period", rf"(?P<a>0?[1-9]|1[0-2])[-/.]{_YEAR}"),
        ("year", rf"{_YEAR}(?:[.,]0+)?"),
        ("year", rf"{_YEAR}[ -]?([sh][12]|jj00)"),
        ("quarter", rf"{_YEAR}[年년]?{_GAP}{_QUARTER}"),
        ("quarter", rf"(?!\d+$){_QUARTER}{_GAP}(?:de )?{_YEAR}"),
        ("quarter", rf"(?=\d?[qt])[qt]?(?P<a>[1-4])[qt]?{_GAP}(?P<y>\d\d)"),
        ("quarter", r"(?P<y>\d\d)[ :-]?q(?P<a>[1-4])"),
        ("month", rf"{_YEAR}[ /年]+{_THREE_MONTHS}"),
        ("month", rf"{_THREE_MONTHS} {_YEAR}"),
        ("month", rf"{_YEAR}[年년] ?(?P<a>\d\d?)[月월]"),
        ("month", rf"{_NAME}{_GAP}{_SHORT_YEAR}"),
        ("month", rf"{_YEAR}{_GAP}{_NAME}"),
        ("day", rf"{_DAY}{_GAP}{_NAME}{_GAP}{_SHORT_YEAR}"),
        ("day", rf"(?:[a-z]+day, )?{_NAME}{_GAP}{_DAY}[ ,./-]+{_SHORT_YEAR}"),
        ("day", rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}"),
    )
]
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_WEEK = re.compile(rf"{_YEAR}-?w(?P<a>0[1-9]|[1-4]\d|5[0-3])")
_EXCEL_EPOCH = date(1899, 12, 30)


@lru_cache(maxsize=2**15, typed=True)  # a long table repeats its dates
def spell(cell: Cell) -> Spelled | None:
    """The kind and the parts of the date that a cell spells; None if it is no date."""
    if isinstance(cell, date):
        return Spelled("day", cell.year, cell.month, cell.day)
    text = _TIME.sub("", as_text(cell).casefold().removeprefix("'").replace("–", "-"))
    if _FLAG.search(text):
        return _spell(text) or spell(_FLAG.sub("", text))
    return _spell(text) or _spell_fiscal(text) or spell_serial(cell)


def _spell(text: str) -> Spelled | None:
    if week := _WEEK.fullmatch(text):
        return spell(date.fromisocalendar(int(week["y"]), 1, 4) + timedelta(weeks=int(week["a"]) - 1))
    for kind, pattern in _PATTERNS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            first = _number(parts.get("name") or parts.get("a", "1"))
            if first and ("start" not in parts or _number(parts["start"]) == (first - 3) % 12 + 1):
                return Spelled(kind, int(parts["y"]), first, int(parts.get("b", 1)))  # type: ignore[arg-type]
    return None


def _spell_fiscal(text: str) -> Spelled | None:
    """Q1 FY2013 and 2012-13 Q1, by the year in which the fiscal year ends."""
    bare = text
    span = _YEAR_SPAN.search(text)
    if span and (int(span[2]) + 1) % 100 == int(span[4]):
        bare = text.replace(span[0], str(int(f"{span[1]}{span[2]}") + 1) if span[1] else span[4])
    spelled = _spell(" ".join(bare.replace("fy", " ").split())) if bare != text or "fy" in text else None
    if spelled and spelled.kind in ("quarter", "period") and spelled.first <= 4:
        return spelled._replace(kind="fiscal")
    return spelled if spelled and spelled.kind == "year" else None


def is_year_span(cell: Cell) -> bool:
    """Such as 2025-26 or 2025/2026. On its own, 2008-09 may also be a month."""
    span = _YEAR_SPAN.fullmatch(as_text(cell).replace("–", "-"))
    return bool(span and (int(span[2]) + 1) % 100 == int(span[4]))


def is_date(cell: Cell) -> bool:
    return bool(spell(cell) or spell_decimal_year(cell))


def is_plainly_date(cell: Cell) -> bool:
    """A date that could not be taken for a number, though 2008 II could pass for a flagged one."""
    if isinstance(cell, float) or cell == "":
        return False
    return (not is_number(cell) or str(cell).endswith(("I", "V"))) and spell(cell) is not None


def spell_serial(cell: Cell) -> Spelled | None:
    """Excel's count of days, from 1927 to 2119."""
    match = re.fullmatch(r"([1-7]\d{4})([.,]\d+)?", as_text(cell))
    return spell(_EXCEL_EPOCH + timedelta(days=int(match[1]))) if match else None


def spell_decimal_year(cell: Cell) -> Spelled | None:
    """2008.0, 2008.25, 2008.5 and 2008.75, as R and MATLAB write quarters."""
    match = re.fullmatch(rf"{_YEAR}(?:[.,](?P<a>0|25|5|75)0*)?", as_text(cell))
    if match is None:
        return None
    return Spelled("quarter", int(match["y"]), ("0", "25", "5", "75").index(match["a"] or "0") + 1)


def _number(text: str) -> int | None:
    """The number of a month or quarter that is written in digits, in Roman numerals or by name."""
    months = (at for at, starts in enumerate(_MONTH_STARTS, 1) if text.startswith(tuple(starts.split())))
    return int(text) if text.isdecimal() else _ROMAN.get(text) or next(months, None)
