"""What the words in a series' name, title or labels say about it."""

import re

from hsbqr_core.sources.files.cells import words
from hsbqr_core.sources.panel import ON_THE_YEAR

# FRED's ids for US real GDP, with the suffixes that its downloads give to growth rates.
_US_GDP = re.compile(r"(GDPC1|GDPC96)(_[A-Z0-9]+)?|A191R[LO]1Q\d{3}[SN]BEA", re.IGNORECASE)
_GDP = re.compile(
    r"gdp|gross domestic|bruttoinlandsprodukt|produit int[ée]rieur brut|prod\w+ inter\w+ (bruto|lordo)|ввп|"
    r"\b(pib|bip|pil|bbp|bnp|pkb|hdp|gnp|output|b gm|abmi|naexkp)\b|b gq"  # B1GQ, less its digit
)
_NOT_GDP_ITSELF = {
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
    r"\b(real|rgdp|drgdp|realgdp|gdpv|volumes?|volumen|chain|chained|clv|cvm|constant|constantes?|r[ée]el|"
    r"reale|preisbereinigt|kd|kn|ngdp r|ngdpr\w*|clvm\w+|lr (n|g|gy))\b"  # with publishers' codes
)
_NOMINAL = re.compile(r"\b(nominal|ngdp|dngdp|current (prices?|dollars|us)|cp|courants|corrientes|v n)\b")
_UNADJUSTED = re.compile(r"\b(nsa|unadjusted|original|brutes?|(not|neither|non) season\w*)\b")
_ADJUSTED = re.compile(r"\b(sa|sca|swda|saar|cvs|adjusted|saisonbereinigt|desestacionalizado)\b")
_YEARLY = (
    r"_PC1$|\.GY\b|^A191RO1Q156NBEA$|(?<![a-z])(yoy|y[/-]y|y-o-y|pch_sm|rch_a)(?![a-z])|(?-i:YoY)|"
    r"year.(on|over).year|(same|corresponding) \w+ (\w+ ){0,2}(previous|last) year|year (ago|earlier)|"
    r"annual rate of change|over (1|one) year|interanual|glissement annuel|vorjahres"
)
_PERCENT_UNITS = (
    (r"_(PCA|CCA)$|^A191RL1Q225SBEA$", "%, annualised"),
    (r"_(PCH|CCH)$", "% on the quarter"),
    (_YEARLY, ON_THE_YEAR),
    (r"%|per ?cent|prozent|(?<![a-z])pct(?![a-z])", "%"),
)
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


def is_gdp_itself(text: str) -> bool:
    """Real or nominal, but not a component, a ratio or a deflator."""
    spaced = _spaced(text)
    is_other = _NOT_GDP_ITSELF & set(spaced.split()) or _DENOMINATOR.search(spaced)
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


def percent_unit(text: str) -> str | None:
    return next((unit for pattern, unit in _PERCENT_UNITS if re.search(pattern, text, re.IGNORECASE)), None)


def says_growth(text: str) -> bool:
    is_spelled_out = re.search(rf"[qy]/[qy]|[qy]o[qy]|^A191R[LO]|{_YEARLY}", text, re.IGNORECASE)
    return bool(is_spelled_out or _GROWTH & set(words(text)))


def hints_at_growth(text: str) -> bool:
    return says_growth(text) or bool(_PERHAPS_GROWTH & set(words(text)))


def says_steady(text: str) -> bool:
    return bool(_STEADY & set(words(text)))


def says_rate(text: str) -> bool:
    parts = set(re.sub(r"annual(i[sz]ed)? rates?", "", _spaced(text)).split())
    has_maturity = re.search(r"(?<![\d.])\d\d?[ _-]?(y|yr)(?![a-z])", text, re.IGNORECASE)
    return bool(parts & _RATE or has_maturity) and not parts & {"exchange", "fx", "index", "prices"}


def says_percent(text: str) -> bool:
    return bool(_PERCENT & set(words(text)))


def says_level(text: str) -> bool:
    return bool(_LEVEL & set(words(text)))


def says_log(text: str) -> bool:
    return any(re.fullmatch(r"logs?|ln|(l|ln|log)(r?gdp|y|cpi|hicp|ip|pib)", word) for word in words(text))


def _spaced(text: str) -> str:
    return " ".join(words(text))
