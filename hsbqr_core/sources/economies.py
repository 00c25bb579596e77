"""Economies by their everyday names and ISO codes. pycountry has ISO 3166, and this adds what it lacks."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from hsbqr_core.errors import InputError


class Economy(NamedTuple):
    name: str  # "Korea"
    code: str  # "KOR"
    two_letters: str  # "KR"


# The name to show, and then other names in use, the World Bank's among them.
_EVERYDAY_NAMES = {
    "ARE": ("United Arab Emirates", "UAE"),
    "BIH": ("Bosnia and Herzegovina", "Bosnia", "Bosnia-Herzegovina"),
    "BRN": ("Brunei",),
    "CHN": ("China", "Mainland China", "PRC"),
    "COD": ("DR Congo", "Congo, Dem. Rep.", "Democratic Republic of the Congo"),
    "COG": ("Congo", "Congo, Rep."),
    "CIV": ("Côte d'Ivoire", "Ivory Coast"),
    "EGY": ("Egypt", "Egypt, Arab Rep."),
    "GBR": ("United Kingdom", "UK", "Britain", "Great Britain"),
    "GRC": ("Greece", "EL"),
    "HKG": ("Hong Kong", "Hong Kong SAR", "Hong Kong SAR, China"),
    "IRN": ("Iran", "Iran, Islamic Rep."),
    "KOR": ("Korea", "Korea, Rep.", "Republic of Korea"),
    "LAO": ("Laos", "Lao PDR"),
    "MAC": ("Macao", "Macau", "Macao SAR, China"),
    "MDA": ("Moldova", "Moldova, Rep."),
    "MKD": ("North Macedonia", "Macedonia", "Macedonia, FYR"),
    "NLD": ("Netherlands", "Holland"),
    "PSE": ("West Bank and Gaza", "Palestine"),
    "RUS": ("Russia",),
    "TUR": ("Türkiye", "Turkey"),
    "TWN": ("Taiwan", "Taiwan, China", "Chinese Taipei"),
    "USA": ("United States",),
    "VEN": ("Venezuela", "Venezuela, RB"),
    "YEM": ("Yemen", "Yemen, Rep."),
}
_OTHER_NAMES = {
    "CZE": ["Czech Republic"],
    "GBR": ["UK"],
    "KOR": ["South Korea"],
    "TUR": ["Turkey"],
    "PSE": ["Palestine"],
}
EURO_AREA = Economy("Euro area", "EMU", "XM")
_OUTSIDE_ISO = {EURO_AREA: ("EA", "U2", "Eurozone"), Economy("Kosovo", "XKX", "XK"): ()}


def find_economy(spelling: str) -> Economy | None:
    """The economy with this name or code, whatever its case, accents and punctuation. None for a region."""
    return _by_spelling().get(_plain(spelling))


def economy_named(spelling: str, likely: Collection[Economy] = ()) -> Economy:
    """The economy that a user means. A slip raises, and suggests the nearest name, a `likely` one first."""
    if economy := find_economy(spelling):
        return economy
    nearest = _nearest(spelling, likely) or _nearest(spelling, set(_by_spelling().values()))
    advice = f"Did you mean {nearest.name}?" if nearest else "Give a country's English name or its ISO code."
    raise InputError(f"No economy is called '{spelling.strip()}'. {advice}")


def other_names(economy: Economy) -> list[str]:
    """Its code and what else people call it, for a menu that is searched by typing."""
    return [economy.code, *_OTHER_NAMES.get(economy.code, ())]


def _nearest(spelling: str, among: Collection[Economy]) -> Economy | None:
    names = [name for name, economy in _by_spelling().items() if economy in among and len(name) > 3]
    typed = _plain(spelling)
    begun = [name for name in names if len(typed) > 3 and name.startswith(typed)]
    matches = get_close_matches(typed, names, n=1, cutoff=0.75) or begun
    return _by_spelling()[matches[0]] if matches else None


def _plain(spelling: str) -> str:
    """Only the letters and digits, without accents or "the"."""
    text = unicodedata.normalize("NFKD", spelling.replace("&", " and ")).casefold()
    return re.sub(r"\bthe\b|[\W_]", "", text.replace("st. ", "saint "))


@cache
def _by_spelling() -> dict[str, Economy]:
    import pycountry  # slow to import, and most commands name no economy

    spellings: dict[Economy, tuple[str, ...]] = dict(_OUTSIDE_ISO)
    for country in pycountry.countries:
        iso = dict(country)
        iso_names = [iso[kind] for kind in ("common_name", "name", "official_name") if kind in iso]
        names = (*_EVERYDAY_NAMES.get(country.alpha_3, ()), *iso_names)
        spellings[Economy(names[0], country.alpha_3, country.alpha_2)] = names
    return {_plain(name): economy for economy, names in spellings.items() for name in (*economy, *names)}
