"""What the columns that describe rows mean, by their headings and SDMX codes, and the series they make."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd

from hsbqr_core.sources.files.cells import Cell, as_text
from hsbqr_core.sources.files.countries import are_countries
from hsbqr_core.sources.files.dated import Label
from hsbqr_core.sources.files.limits import check_shape

# The first pattern that matches a whole heading gives its role.
ROLES = {
    "value": r"obs value|observation value|(data )?values?|valeur|wert|valor",
    "vintage": r"(\w+ )?(vintage|edi[tz]ione?|release|publication)( date)?|real ?time( start)?|as of",
    "remark": (
        r"(obs|observation|conf|confidentiality|pre break) .*|.*\b(flags?|status|comments?|notes?|footnotes?|"
        r"updated?|decimals|mult|multiplier|embargo|mise à jour|sources?)\b.*|symbol|terminated|action|"
        r"scalar .*|scale|power ?code.*|time( .*)?|dataflow|dataset|structure( .*)?|uom id|line|p[ée]riode?|"
        r"(base|ref|reference) (per|period|year)\b.*|remarks?|dguid|real ?time end"
    ),
    "code": r"transform(ation)? codes?|transforms?|t ?codes?",
    "group": r"groups?",
    "country": (
        r"((ref|reference|borrowers|reporting) )?(country|cty|iso|ifs|geo|economy|location|area|pa[ií]s|pays|"
        r"land|geography)( iso)?|geopolitical entity.*|iso country"
    ),
    "frequency": r"(time )?freq(uency)?( of observation)?|frq",
    "adjustment": r"s adj|(.* )?adjust(ment|ed)( type)?|tsest|series type|seasonality|kind|correzione",
    "prices": r"prices?( base| type)?",
    "unit": r"units?( of)?( measure)?|uom|einheit|unité|(type of )?transformation|table identifier|.*suffix",
    "id": r"key|series( key)?|ts|vector|coordinate|idbank|cdid|ticker|mnemonic|id|code",
    "title": r"title( .*)?|desc|description|libell[ée]|name|label",
    "subject": (
        r".*\b(indicators?|indic|item|variable|subject|measure|transaction|estimates|concept|coicop)\b.*|"
        r"sto|int rt"
    ),
}
VARIANT_ROLES = ("frequency", "adjustment", "prices", "unit", "vintage")
_AFFIXES = {"id", "code", "name", "label", "labels", "codes", "n", "no", "num", "number"}
_MEANINGS = {
    "adjustment": {
        "Y|SCA": "seasonally and calendar adjusted",
        "SA?|20": "seasonally adjusted",
        "N|NSA|CA?|W|10": "not seasonally adjusted",
        "TC?|30": "trend",
    },
    "prices": {"LR?|Q": "volume", "V": "current prices", "DR?": "deflator", "Y": "previous year's prices"},
    "unit": {
        r"CLV\w*_HAB": "volume per capita",
        "CLV_PCH_SM": "volume, % change year-on-year",
        r"CLV_PCH\w*": "volume, % change",
        r"CLV\w*": "volume",
        r"CP_\w+": "current prices",
        r"PD\w*_\w+": "deflator",
        r"PCH_SM\w*|PCH_M12|RCH_A|GY|ANR": "% change year-on-year",
        "G1": "% change on the previous period",
        r"[PR]CH_\w+": "% change",
        r"GCM": "cumulative % change",
        r"PC(_\w+)?|PA|PT_\w+": "percent",
        r"I\d\d|IX|INX": "index",
    },
    "frequency": {"A": "annual", "Q": "quarterly", "M": "monthly", "W": "weekly", "[DB]": "daily"},
    "subject": {"B1GQ|B1GM|B1_GE": "GDP", "CP00": "Consumer prices", "MCBY": "Government bond yield"},
}
Labelled = tuple[list[int], dict[str, Label]]  # the positions of a series' rows, and its labels


@lru_cache(maxsize=1024)
def role_of(heading: str) -> str:
    """The heading's role, or "" if it is not known. SDMX may write one as `FREQ:Frequency`."""
    parts = re.findall(r"[^\W\d_]+", heading.partition(":")[0].casefold())
    spellings = " ".join(parts), _stem(heading)
    return next(
        (role for text in spellings for role, pattern in ROLES.items() if re.fullmatch(pattern, text)), ""
    )


def role_by_values(heading: str, values: Sequence[str]) -> str:
    role = role_of(heading)
    if not role and all(map(str.isdigit, values)) and len(set(values)) == len(values):
        return "id"
    return "country" if role in ("", "id", "title") and are_countries(values) else role


def make_label(code: str, text: str, role: str, heading: str = "", is_dimension: bool = False) -> Label:
    if not text and (both := re.fullmatch(r"([A-Z0-9_]+): ?(\S.*)", code)) and role not in ("id", "title"):
        code, text = both.groups()
    known = (meaning for pattern, meaning in _MEANINGS.get(role, {}).items() if re.fullmatch(pattern, code))
    return Label(code, text or next(known, code), role, heading, is_dimension)


def code_and_text_columns(columns: dict[str, list[str]]) -> dict[str, str]:
    """The column that spells out each column of codes: `Country` for `LOCATION`, `X Name` for `X Code`."""
    pairs: dict[str, str] = {}
    for left, right in pairwise(columns):
        if {left, right} & {*pairs, *pairs.values()}:
            continue
        is_same_stem = _stem(left) == _stem(right) != ""
        is_spelled_out = re.fullmatch(r"[A-Z0-9_]+|[a-z0-9_]+", left) and re.match(r"[A-Z][a-z]", right)
        if is_same_stem or (is_spelled_out and role_of(right) in ("", role_of(left))):
            both = set(zip(columns[left], columns[right], strict=True))
            if len(both) == len(set(columns[left])) <= 1.1 * len(set(columns[right])):
                is_reversed = is_same_stem and re.search(r"(code|id)$", right, re.IGNORECASE)
                pairs |= {right: left} if is_reversed else {left: right}
    return pairs


def _stem(heading: str) -> str:
    parts = re.findall(r"[^\W\d_]+", heading.partition(":")[0].casefold())
    return " ".join(part for part in parts if part not in _AFFIXES)


def label_rows(
    columns: Mapping[str, Sequence[Cell]], dates: Sequence[Cell], doubtful: Collection[str] = ()
) -> list[Labelled]:
    """A column is a dimension unless its heading says otherwise. A `doubtful` one must prove it.

    Columns that are no dimension become attributes if they keep one value in each series.
    """
    texts = {name: _texts(cells) for name, cells in columns.items()}
    spelled = code_and_text_columns(texts)
    roles = {
        name: role_by_values(name, cells)
        or role_by_values(spelled.get(name, ""), texts[spelled.get(name, name)])
        for name, cells in texts.items()
        if name not in spelled.values() and any(cells)
    }
    roles = {name: role for name, role in roles.items() if role not in ("remark", "value")}
    codes = {name: _numbered(texts[name]) for name in roles}
    days = _numbered(dates)
    series = np.zeros(len(dates), dtype=np.int64)

    def certainty(name: str) -> int:
        last_resort = {"id": 2, "title": 3, "vintage": 3, "code": 4, "group": 4}.get(roles[name], 0)
        return last_resort or int(name in doubtful and roles[name] != "country")

    dimensions = []
    for name in sorted(roles, key=certainty):
        finer = _crossed(series, codes[name])
        if certainty(name) in (1, 3, 4):
            # A stray duplicate gets its own message later.
            resolved = _crossed(finer, days).max() - _crossed(series, days).max()
            is_dimension = resolved > min(len(dates) // 50, 8) and certainty(name) < 4
        else:
            is_dimension = certainty(name) == 0 or finer.max() > series.max()
        if is_dimension:
            dimensions.append(name)
            series = finer
    kept = [name for name in roles if _crossed(series, codes[name]).max() == series.max()]

    def labels(row: int) -> dict[str, Label]:
        return {
            name.partition(":")[0] or name: make_label(
                texts[name][row],
                texts[spelled[name]][row] if name in spelled else "",
                roles[name],
                spelled.get(name, name.partition(":")[2].strip()),
                name in dimensions,
            )
            for name in kept
        }

    check_shape(1, int(series.max()) + 2)
    order = np.argsort(series, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(series[order])) + 1)
    return [(rows.tolist(), labels(rows[0])) for rows in groups]


def _texts(cells: Sequence[Cell]) -> list[str]:
    """One spelling for each value, whatever its case."""
    first: dict[str, str] = {}
    texts = {cell: first.setdefault(as_text(cell).casefold(), as_text(cell)) for cell in dict.fromkeys(cells)}
    return [texts[cell] for cell in cells]


def _numbered(cells: Sequence[Cell]) -> np.ndarray:
    numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    return np.array([numbers[cell] for cell in cells], dtype=np.int64)


def _crossed(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Numbers the distinct pairs from 0, in order of appearance."""
    return pd.factorize(left * (right.max() + 1) + right)[0]
