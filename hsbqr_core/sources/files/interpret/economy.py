"""Whose economy a series describes. A wrong name is worse than none, so two candidates give none."""

import re

from hsbqr_core.sources.files.countries import country_name, is_listed
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.vocabulary import is_gdp_itself

_SHORT = {"United States": "US", "United Kingdom": "UK"}
_IDS = {r"A\d{7,8}[A-Z]": "Australia", r"ABMI|IHY[QR]": "UK", r"\w+@USECON": "US"}  # ABS, ONS and Haver
# As often an adjustment, a unit or a word as a country.
_NOT_CODES = re.compile("SA|CA|AR|MA|TR|CH|ID|IN|PY|LT|PA|PER|EST|IND|COL|MAR")
# Elsewhere a code may be a word in capitals, as in GDP AT MARKET PRICES.
_CODE = re.compile(r"(?<=[.(])(?:U2|[A-Z]{2,3})(?=[.)])|^[A-Z]{2,3}(?=\d*$|_|data)|(?<=_)[A-Z]{2,3}(?=$| )")
_CURRENCY = re.compile(r"\b(U\.?S\.?A?|United States)[ _]?(\$|dollars?)|_PC_\w+", re.IGNORECASE)
_LONGEST = 30  # characters of a name that is not listed


def short_name(spelling: str) -> str:
    name = country_name(spelling)
    return _SHORT.get(name, name)


def economy_in(text: str) -> str | None:
    """A name in any case, or a code in capitals within a key or an id."""
    text = _CURRENCY.sub("", text)
    parts = re.findall(r"[^\W\d_]+", text)
    phrases = (" ".join(parts[at : at + count]) for count in (1, 2, 3) for at in range(len(parts)))
    names = [phrase for phrase in phrases if len(phrase) > 3 or phrase.casefold() in ("us", "usa", "uk")]
    codes = [code for code in _CODE.findall(text) if not _NOT_CODES.fullmatch(code)]
    economies = {short_name(spelling) for spelling in (*names, *codes) if is_listed(spelling)}
    return economies.pop() if len(economies) == 1 else None


def economy_of(series: DatedSeries) -> str | None:
    """The series' economy, from its labels, its name and title, or how its publisher makes ids."""
    for label in series.having("country"):
        spellings = (label.code, label.text)
        listed = [short_name(spelling) for spelling in spellings if is_listed(spelling)]
        unlisted = [
            spelling for spelling in spellings[::-1] if spelling[:1].isalpha() and len(spelling) <= _LONGEST
        ]
        return next(filter(None, [*listed, economy_in(label.text), *unlisted]), None)
    named = [label.text for label in series.having("") if len(label.text) > 3 and is_listed(label.text)]
    ids = [series.name, *(label.code for label in series.having("id"))]
    by_id = (name for pattern, name in _IDS.items() for id in ids if re.fullmatch(pattern, id))
    return economy_in(" ".join([series.text, *named])) or next(by_id, None)


def split_title(title: str) -> tuple[str | None, str]:
    """The economy and the series' name in a title such as "Germany: real GDP"."""
    left, _, right = (part.strip() for part in title.partition(":"))
    if is_listed(right):
        left, right = right, left
    if not right or not left or len(left) > _LONGEST or is_gdp_itself(left):
        return economy_in(title), title
    return short_name(left), right
