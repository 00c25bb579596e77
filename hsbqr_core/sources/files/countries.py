"""The economies that a file's cells are taken to name, so that one choice fits files that spell them apart.

Only these count. Among all of ISO's there are too many words and abbreviations, such as Jersey and AND.
"""

from collections.abc import Sequence

from hsbqr_core.sources.economies import Economy, find_economy

_LISTED = """
ALB ARG AUS AUT BEL BGD BGR BIH BOL BRA CAN CHE CHL CHN COL CRI CYP CZE DEU DNK ECU EGY EMU ESP EST FIN FRA
GBR GEO GHA GRC HKG HRV HUN IDN IND IRL ISL ISR ITA JPN KAZ KEN KOR LKA LTU LUX LVA MAR MEX MKD MLT MNE MYS
NGA NLD NOR NZL PAK PER PHL POL PRT PRY ROU RUS SAU SGP SRB SVK SVN SWE THA TUN TUR TWN UKR URY USA VNM XKX
ZAF
"""
_CODES = frozenset(_LISTED.split())


def country_name(spelling: str) -> str:
    """An economy that is not listed keeps its spelling."""
    economy = _listed(spelling)
    return economy.name if economy else spelling


def is_listed(spelling: str) -> bool:
    return _listed(spelling) is not None


def are_countries(values: Sequence[str]) -> bool:
    """A code or two could be anything, so only names count, or three codes."""
    distinct = {value.casefold().partition(",")[0] for value in set(values) if value}
    known = set(filter(is_listed, distinct))
    return len(known) > len(distinct) / 2 and (len(known) > 2 or max(map(len, known)) > 3)


def _listed(spelling: str) -> Economy | None:
    """A code must stand alone, since "n.l." or "(ar)" is more likely something else."""
    economy = find_economy(spelling)
    if economy is None or economy.code not in _CODES:
        return None
    is_code = sum(map(str.isalnum, spelling)) <= len(economy.code)
    return None if is_code and not spelling.isalnum() else economy
