"""Economies by their names and ISO codes, so that one choice fits files that spell them differently."""

from collections.abc import Sequence

_ECONOMIES = """
Albania AL ALB, Argentina AR ARG, Australia AU AUS, Austria AT AUT, Bangladesh BD BGD, Belgium BE BEL,
Bolivia BO BOL, Bosnia_and_Herzegovina BA BIH, Brazil BR BRA, Bulgaria BG BGR, Canada CA CAN, Chile CL CHL,
China CN CHN, Colombia CO COL, Costa_Rica CR CRI, Croatia HR HRV, Cyprus CY CYP,
Czechia CZ CZE Czech_Republic, Denmark DK DNK, Ecuador EC ECU, Egypt EG EGY, Estonia EE EST,
Euro_area EA XM U2 EMU Eurozone, Finland FI FIN, France FR FRA, Georgia GE GEO, Germany DE DEU, Ghana GH GHA,
Greece GR EL GRC, Hong_Kong HK HKG Hong_Kong_SAR, Hungary HU HUN, Iceland IS ISL, India IN IND,
Indonesia ID IDN, Ireland IE IRL, Israel IL ISR, Italy IT ITA, Japan JP JPN, Kazakhstan KZ KAZ, Kenya KE KEN,
Korea KR KOR South_Korea, Kosovo XK XKX, Latvia LV LVA, Lithuania LT LTU, Luxembourg LU LUX, Malaysia MY MYS,
Malta MT MLT, Mexico MX MEX, Montenegro ME MNE, Morocco MA MAR, Netherlands NL NLD, New_Zealand NZ NZL,
Nigeria NG NGA, North_Macedonia MK MKD, Norway NO NOR, Pakistan PK PAK, Paraguay PY PRY, Peru PE PER,
Philippines PH PHL, Poland PL POL, Portugal PT PRT, Romania RO ROU, Russia RU RUS Russian_Federation,
Saudi_Arabia SA SAU, Serbia RS SRB, Singapore SG SGP, Slovakia SK SVK Slovak_Republic, Slovenia SI SVN,
South_Africa ZA ZAF, Spain ES ESP, Sri_Lanka LK LKA, Sweden SE SWE, Switzerland CH CHE, Taiwan TW TWN,
Thailand TH THA, Tunisia TN TUN, Türkiye TR TUR Turkey, Ukraine UA UKR, United_Kingdom GB UK GBR,
United_States US USA, Uruguay UY URY, Vietnam VN VNM Viet_Nam
"""
_NAMES = {
    spelling.replace("_", " ").casefold(): entry.split()[0].replace("_", " ")
    for entry in _ECONOMIES.split(",")
    for spelling in entry.split()
}


def country_name(spelling: str) -> str:
    """An economy that is not listed keeps its spelling."""
    return _NAMES.get(spelling.casefold(), spelling)


def is_listed(spelling: str) -> bool:
    return spelling.casefold() in _NAMES


def are_countries(values: Sequence[str]) -> bool:
    """A code or two could be anything, so only names count, or three codes."""
    distinct = {value.casefold().partition(",")[0] for value in set(values) if value}
    known = distinct & _NAMES.keys()
    return len(known) > len(distinct) / 2 and (len(known) > 2 or max(map(len, known)) > 3)
