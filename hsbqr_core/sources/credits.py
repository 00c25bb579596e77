"""Whom data must be credited to, in the few words that fit under a chart."""

import re
from collections.abc import Iterable

FRED = "FRED, St. Louis Fed"
FRED_MD = "FRED-MD (McCracken and Ng), St. Louis Fed"
FRED_QD = "FRED-QD (McCracken and Ng), St. Louis Fed"
FRED_QD_AND_MD = "FRED-QD and FRED-MD (McCracken and Ng), St. Louis Fed"
PHILADELPHIA_FED = "Philadelphia Fed"
EA_MD_QD = "EA-MD-QD (Barigozzi, Lissona and Tonni), CC BY-NC 4.0"
WORLD_BANK = "World Bank, Global Economic Monitor, CC BY 4.0"
BIS = "BIS"
OWN_DATA = "own data"

# A sheet's name, or a whole cell in its corner, that marks a publisher's download.
_MARKS = {
    FRED: r"observation_date|FRED Graph Observations",
    "Eurostat": r"ESTAT:\w+\(.*|freq,.*geo\\TIME_PERIOD",
    "OECD": r"OECD\.[\w.]+:.+|PowerCode Code",
    "IMF": r"International Financial Statis\w*( \(IFS\))?|IMF\.[\w.]+:.+",
    BIS: r"BORROWERS_CTY|TITLE_TS|BIS[:,]WS_.+",
    "Office for National Statistics, Open Government Licence": r"CDID",
    "Australian Bureau of Statistics, CC BY 4.0": r"Time Series Workbook|A\d{7,8}[A-Z]",
    "Haver Analytics": r"\.DESC",
}


def credit_of(headings: Iterable[str]) -> str:
    """The publisher of a user's file, from its sheets' names and first cells, or else OWN_DATA."""
    cells = set(headings)
    for publisher, mark in _MARKS.items():
        if any(re.fullmatch(mark, cell) for cell in cells):
            return publisher
    return OWN_DATA


def credit_line(credits: Iterable[str]) -> str:
    """As in "Sources: Eurostat; own data". Each is named once, and the user's own data last."""
    names = sorted(dict.fromkeys(credits), key=lambda name: name == OWN_DATA) or [OWN_DATA]
    return f"{'Sources' if len(names) > 1 else 'Source'}: {'; '.join(names)}"
