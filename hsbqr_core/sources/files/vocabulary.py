"""What the words in a series' name, title or labels say about it."""

import re
from functools import lru_cache

from hsbqr_core.sources.files.cells import words
from hsbqr_core.sources.unit_words import growth_period, path_units, says_on_the_month

# FRED's ids for US real GDP, with the suffixes that its downloads give to growth rates.
_US_GDP = re.compile(r"(GDPC1|GDPC96)(_[A-Z0-9]+)?|A191R[LO]1Q\d{3}[SN]BEA", re.IGNORECASE)
_GDP = re.compile(
    r"gdp|gross domestic(?! income)|bruttoinlandsprodukt|prod\w+ int[ée]r\w+ (bruto?|lordo)|ввп|"
    r"\b(pib|bip|pil|bbp|bnp|pkb|hdp|gnp|output|b gm|abmi|naexkp)\b|国内[総生][生产]|b gq"  # B1GQ, less its 1
)
NOT_GDP_ITSELF = {
    *("credit", "debt", "deflator", "defl", "price", "share", "ratio", "ratios", "gap"),
    *("potential", "capita", "head", "hour", "balance", "deficit", "account", "world", "foreign", "lag"),
    *("forecast", "consumption", "formation", "investment", "exports", "imports", "government", "household"),
    *("households", "inventories", "contribution", "contributions", "discrepancy", "taxes", "compensation"),
    *("manufacturing", "construction", "agriculture", "services", "mining", "saving", "deflators"),
}
_DENOMINATOR = re.compile(
    r"ngdp d\b|(\bto|(%|percent|percentage|pct|pc) (of|du|del|des))( \w+)? (gdp|gross|pib|bip)|(%|pct) gdp"
)
_REAL = re.compile(
    r"\b(real|rgdp|drgdp|realgdp|gdpv|vol(umes?|umen|idx)|chain|chained|clv|cvm|constant(es?)?|r[ée]el|"
    r"reale|preisbereinigt|concatenati|encaden?ad\w+|kd|kn|ngdp r(pch)?|ngdpr\w*|clvm\w+|lr (n|g|gy))\b"
)
_NOMINAL = re.compile(
    r"\b(nominal|ngdp|dngdp|current (market|prices?|dollars|us)|cp|courants|corri?ent(es|i)|jeweiligen|v n)\b"
)
_UNADJUSTED = re.compile(
    r"\b(nsa|unadjusted|original\w*|brutes?|grezzi|(not|neither|non) season\w*|no ajustad\w+|sem ajuste|"
    r"volume actual|actual values)\b"
)
_ADJUSTED = re.compile(
    r"\b(sa|sca|swda|saar|cvs|adjusted|seas adj|saisonbereinigt|(desestac|destag|ajustad)\w+)\b"
)
# In a series key: a data set named after GDP, and the national accounts' codes for its parts.
_DATA_SET = re.compile(r"\w+_gdp(?=[./]\w+\.\w+\.)", re.IGNORECASE)
_COMPONENT = re.compile(r"\.(P[3567]\d?[A-Z]?|D\d\d?(X\d+)?|B1G|B11)(?![A-Za-z0-9])")
# Words that say how output is measured, and change neither the series nor its unit.
_MEASURED = re.compile(
    r"((constant|market|chained|current|\d{4}) )+(\w+ )?prices?|chain.(linked|weighted|type)|per.cent|"
    r"seas(onally|\.)?( and \w+( day)?)?.adj(usted)?|(national|local|domestic) currency|"
    r"u\.?s\.? ?(\$|dollars?)|"
    r"gross.domestic.product|calendar.years?|(?<![a-z])(r?gdp|bip|pib|pil|bbp|real|reales?|r[ée]el|volumes?|"
    r"chain(ed)?|chn|cvm|preisbereinigt|sa|sca|swda|rates?|percent(ages?)?|pct|pch|growth|chg|changes?|"
    r"wachstum|croissance|crecimiento|compounded|dollars?|pounds?|euros|usd|eur|gbp|measures?)(?![a-z])|%",
    re.IGNORECASE,
)
SO_FAR = r"accumulated|cumulat\w+|cumul\w?|cum|acumulad\w|kumuliert|ytd|year to date"
AMOUNT = r"[$€£¥=]|\b([bm]illions?|thousands?|[bm]n|eur|usd|gbp)\b"
_GROWTH = {
    *("growth", "yoy", "qoq", "mom", "pch", "pca", "cca", "cch", "chg", "change", "changes", "diff", "rch"),
    *("dlog", "dln", "dgdp", "inflation", "crecimiento", "croissance", "wachstum"),
}
_PERHAPS_GROWTH = {"gr", "g", "pc", "return", "returns"}  # or Greece, per capita, a total return index
_STEADY = {
    *("spread", "gap", "gaps", "vol", "volatility", "vix", "fci", "nfci", "ciss", "stress", "pmi", "dummy")
}  # fmt: skip
_RATE = {
    *("rate", "rates", "yield", "yields", "ratio", "ratios", "share", "unemployment", "unrate", "jobless"),
    *("euribor", "libor", "bund", "gilt", "mcby", "intrate", "fedfunds", "tbill"),
}
_PERCENT = {"%", "percent", "percentage", "pct", "prozent"}
_LEVEL = {"index", "price", "prices", "exchange", "fx", "oil"}


def is_us_gdp_name(name: str) -> bool:
    return bool(_US_GDP.fullmatch(name))


@lru_cache(maxsize=4096)
def is_gdp_itself(text: str) -> bool:
    """Real or nominal, but not a component, a ratio or a deflator."""
    spaced = _spaced(_DATA_SET.sub("", text))
    is_other = NOT_GDP_ITSELF & set(spaced.split()) or _DENOMINATOR.search(spaced) or _COMPONENT.search(text)
    return bool(_GDP.search(spaced) or _US_GDP.match(text)) and not is_other


def realness(text: str) -> int:
    """1 for volumes, -1 for current prices, 0 where nothing is said."""
    spaced = _spaced(text)
    return 1 if _REAL.search(spaced) and "nominal" not in spaced else -bool(_NOMINAL.search(spaced))


def adjustment(text: str) -> int:
    """1 if seasonally adjusted, 0 where nothing is said, -1 if unadjusted and -2 for a trend."""
    spaced = _spaced(text)
    if _UNADJUSTED.search(spaced):
        return -1
    return -2 if {"trend", "tc"} & set(spaced.split()) else int(bool(_ADJUSTED.search(spaced)))


def without_measure(text: str) -> str:
    """What is left of a heading without the words for GDP, for growth and for units."""
    return _MEASURED.sub(" ", re.sub(r"_|(?<=[a-z])(?=[A-Z]{3}|[A-Z][a-z])", " ", path_units(text)[1]))


def names_gdp(text: str) -> bool:
    """Whether it speaks of GDP at all, perhaps of a part of it or of a ratio to it."""
    return bool(_GDP.search(_spaced(text)) or _US_GDP.match(text))


def says_fiscal(text: str) -> bool:
    """Of the heading of dates."""
    return bool(re.search(r"fiscal|financial.?quarter", text, re.IGNORECASE)) or says_fiscal_year(text)


def says_fiscal_year(text: str) -> bool:
    """Of any text, in which "fiscal" alone may mean the budget."""
    return bool(re.search(r"(fiscal|financial).?years?|(?<![a-z])fy(?![a-z])", text, re.IGNORECASE))


def has_fixed_base(text: str) -> bool:
    return bool(re.search(r"\d ?= ?100\b", text))


def says_growth(text: str) -> bool:
    """A level may be at an annual rate too."""
    is_spelled_out = growth_period(text) not in (None, "annualised") or re.search(r"\bA191RL|225SBEA", text)
    return bool(is_spelled_out or _GROWTH & set(_spaced(text).split()))


def hints_at_growth(text: str) -> bool:
    return says_growth(text) or bool(_PERHAPS_GROWTH & set(_spaced(text).split()))


def says_steady(text: str) -> bool:
    return bool(_STEADY & set(_spaced(text).split()))


def says_rate(text: str) -> bool:
    parts = set(re.sub(r"annual(i[sz]ed)? rates?|rates? of change", "", _spaced(text)).split())
    has_maturity = re.search(r"(?<![\d.])\d\d?[ _-]?(y|yr)(?![a-z])", text, re.IGNORECASE)
    return bool(parts & _RATE or has_maturity) and not parts & {"exchange", "fx", "index", "prices"}


def says_percent(text: str) -> bool:
    return bool(_PERCENT & set(_spaced(text).split()))


def says_level(text: str) -> bool:
    return bool(_LEVEL & set(_spaced(text).split()))


def says_log(text: str) -> bool:
    return any(
        re.fullmatch(r"d?(logs?|ln|logarithm)|(l|d?ln|d?log)(r?gdp|y|cpi|hicp|ip|pib)", word)
        for word in _spaced(text).split()
    )


def says_continuous(text: str) -> bool:
    """Of growth: that it is the change of a log."""
    return says_log(text) or bool(re.search(r"_CC[AH]\b|continuous", text, re.IGNORECASE))


def says_difference(text: str) -> bool:
    """A change that may be in any unit."""
    return bool({"chg", "change", "changes", "diff"} & set(_spaced(text).split())) and not says_percent(text)


def is_monthly_pace(text: str) -> bool:
    """Of a monthly series at an annual rate: that it compares each month with the one before."""
    return growth_period(text) == "annualised" and says_on_the_month(text)


def may_be_timber(text: str) -> bool:
    """Where "log" neither leads the name, nor is set apart from it, nor stands beside a factor."""
    is_plain = re.search(
        r"^logs?(?!.?(price|export|import))|[_(,] ?logs?\b|in logs|100 ?[*x×]? ?log|log\d",
        text,
        re.IGNORECASE,
    )
    return bool({"log", "logs"} & set(_spaced(text).split())) and not is_plain and not is_gdp_itself(text)


@lru_cache(maxsize=4096)
def _spaced(text: str) -> str:
    return " ".join(words(text))
