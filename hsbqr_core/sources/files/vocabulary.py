"""What the words in a series' name, title or labels say about it. All the words for units stand here."""

import re
from functools import lru_cache

from hsbqr_core.sources.files.cells import words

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
_BEFORE = r"(previous|preceding|prior|last|prev\.?)"
_ON = rf"(on|from|over|vs\.?|versus|to|with) (the |a |one )?{_BEFORE}"
_CHANGE = r"(rate of |% |percent(age)? )"
# What growth is measured over, in words and in publishers' codes. The first that matches counts.
_PERIODS = {
    "year": (
        r"_PC1\b|\.(GY|ANR)\b|\bA191RO|659[SN]\b|(?-i:YoY)|year.(on|over|to).year|through the year|"
        r"(?<![a-z])(y[o/_-]?y|y-o-y|q-on-q4|cppy|pch_sm|pch_m12|rch_a|gysa|pc_cp_a)(?![a-z])|"
        r"year (ago|earlier)|annual %|(cpih?|hicp|rpi)\W+annual rate|variaci[oó]n anual|tendenzial|"
        rf"(same|corresponding) \w+ (\w+ ){{0,2}}{_BEFORE} year|{_ON} year(?!.?s? price)|"
        rf"{_BEFORE} year ?= ?100|over (1|one) year|interanual|glissement annuel|vorjahr(?!espreis)|"
        rf"((?<!compounded )annual|(12|twelve).month|(4|four).quarter) {_CHANGE}?(change|growth|inflation)"
    ),
    "period": r"_(PCH|CCH)\b|(not |non-|un)annuali[sz]",  # whatever is said of the level's annual rate
    "annualised": (
        r"_(PCA|CCA)\b|\bA191RL|225SBEA|annuali[sz]|annual rate|(?<![a-z])saar|(q|m|pch)[ _](ar|ann)\b"
    ),
    "quarter": (
        rf"(?-i:QoQ)|(?<![a-z])(q[o/_-]?q|q-on?-q|rch_q)(?![a-z])|quarter.(on|over|to).quarter|"
        r"vorquartal|congiunturale|(variation|variaci[oó]n|tasa) (inter)?trimestr|"
        rf"({_BEFORE}|on the) quarter|quarterly {_CHANGE}change|trimestre (pr[ée]c[ée]dent|anterior)"
    ),
    "month": (
        rf"(?-i:MoM)|(?<![a-z])(mom|m[/-]m|m-o-m|rch_m)(?![a-z])|month.(on|over|to).month|vormonat|"
        rf"({_BEFORE}|on the) month|monthly {_CHANGE}change|(cpih?|hicp|rpi)\W+monthly rate"
    ),
    "step": rf"{_BEFORE} period|period.on.period|\.G1\b|657[SN]\b|pch_pre|\bgpsa\b|_pc_pp",
}
# As an option spells a unit, where no other word stands beside it.
_BARE_UNITS = {
    "annualised": r"ar|pca",
    "year": r"year(ly)?|annual|y o? ?y",
    "quarter": r"quarter(ly)?|q o? ?q",
    "month": r"month(ly)?|m o? ?m",
    "percent": r"per ?cent(age)?|pct|%",
}
_FOURTH = r"((?<![a-z])(q4|4q)|(fourth|4th|final).quarter)"
_BASELINE = r"(from|to|vs\.?|versus|against|over|minus|below|above) (the )?base(line\b| case| scenario|\W*$)"
_START = r"(the )?(start(ing)?( point| level| of the scenario)?|peak|jump.?off( point)?|t ?= ?0)"
_DATE = r"(q[1-4] ?(19|20)\d\d|(19|20)\d\d([ :-]?q[1-4])?)(?!\d)"
_BASE = re.compile(
    rf"(?P<index>{_DATE})\s*=\s*100\b|(since|from|vs\.?|relative to) (?P<start>{_DATE})", re.IGNORECASE
)
# The units of a forecast or a scenario. A phrase counts for the first of them that takes it.
_PATH_UNITS = {
    "cumulative": (
        rf"cumulat\w+(\W+(from|since) {_DATE})?|(deviation )?(from|since|vs\.?|relative to) {_START}|"
        rf"(change|growth|%)\W+(from|since|vs\.?|relative to) {_DATE}"
    ),
    "deviation": rf"deviations?|(?<!log.)diff(erences?)?(?![a-z])|abweichung|{_BASELINE}",
    "q4": (
        rf"{_FOURTH}\W?(on|over|to|vs\.?|o|_)?\W?(q4|4q|(fourth|4th).quarter)|"
        rf"{_FOURTH} of (the )?{_BEFORE} year( to (the )?{_FOURTH}( of the year( indicated)?)?)?|"
        r"end.of.(period|year)|(?<![a-z])eop(?![a-z])"
    ),
    "average": r"(annual|year(ly|'s)?|period).(average|avg)s?|average annual|full.year|jahresdurchschnitt",
    "unannualised": r"(not|non|un)[ _-]?annuali[sz]|not (\w+ )?at (an )?annual(i[sz]ed)? rate",
    "four-quarter": (
        r"year.ended|through.the.year|(?<![a-z\d])(four|4).(quarter|qtr)|(?<![a-z\d])(twelve|12).month|"
        r"(?<![a-z])tty(?![a-z])"
    ),
    "annual": rf"(?<!compounded )(?<!compound )annual {_CHANGE}?(%|change|growth|inflation)|ngdp_rpch",
    "year": _PERIODS["year"],
    "annualised": rf"{_PERIODS['annualised']}|(?<![a-z])(a\.r\.|ar|ann)(?![a-z])|compound(ed)? annual",
    "quarter": _PERIODS["quarter"],
    "month": _PERIODS["month"],
    "step": rf"{_PERIODS['step']}|_(PCH|CCH)\b",
    "level": (
        rf"({_DATE}\s*)?=\s*100\b|(?<![a-z])(levels?|index|indices|bn|tn|mn|[bm]illions?|trillions?|[bm]il)"
        r"(?![a-z])"
    ),
    "log": r"(?<![a-z])(d?logs?|d?ln)(?![a-z])(.diff(erences?)?)?|continuous(ly)?",
}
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


@lru_cache(maxsize=4096)
def growth_period(text: str) -> str | None:
    """One of "annualised", "year", "quarter" and "month", or "step" for the series' own frequency."""
    periods = (name for name, pattern in _PERIODS.items() if re.search(pattern, text, re.IGNORECASE))
    return next(("step" if name == "period" else name for name in periods), None)


def unit_named(text: str) -> str | None:
    """The unit that an option names: "annualised", "year", "quarter", "month" or "percent"."""
    spaced = " ".join(re.findall(r"[a-z]+|%", text.casefold()))
    period = growth_period(re.sub(r"\b(not|non|un) ?annuali[sz]ed\b", "qoq", spaced))
    if period in _BARE_UNITS:
        return period
    named = (unit for unit, pattern in _BARE_UNITS.items() if re.search(rf"(?<!\S)({pattern})(?!\S)", spaced))
    return next(named, None)


@lru_cache(maxsize=4096)
def path_units(text: str) -> tuple[frozenset[str], str]:
    """The keys of `_PATH_UNITS` that the text states, and the text without the words that state them."""
    units = set()
    for unit, pattern in _PATH_UNITS.items():
        for spelling in (text, text.replace("_", " ")):
            for match in re.finditer(pattern, spelling, re.IGNORECASE):
                units.add(unit)
                text = _blanked(text, *match.span())
    return frozenset(units), text


def _blanked(text: str, start: int, end: int) -> str:
    """With spaces for this span and for the rest of its last word, since a pattern may be only a stem."""
    while end < len(text) and text[end - 1].isalpha() and text[end].islower():
        end += 1
    return text[:start] + " " * (end - start) + text[end:]


def without_measure(text: str) -> str:
    """What is left of a heading without the words for GDP, for growth and for units."""
    return _MEASURED.sub(" ", re.sub(r"_|(?<=[a-z])(?=[A-Z]{3}|[A-Z][a-z])", " ", path_units(text)[1]))


def base_date(text: str) -> str | None:
    """The date in "2025Q4 = 100" or in "change since 2025Q4", as it is written."""
    base = _BASE.search(text)
    return (base["index"] or base["start"]) if base else None


def names_gdp(text: str) -> bool:
    """Whether it speaks of GDP at all, perhaps of a part of it or of a ratio to it."""
    return bool(_GDP.search(_spaced(text)) or _US_GDP.match(text))


def says_fourth_quarter(text: str) -> bool:
    return bool(re.search(rf"{_FOURTH}|year.end\b", text, re.IGNORECASE))


def says_against_baseline(text: str) -> bool:
    return bool(re.search(_BASELINE, text, re.IGNORECASE))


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
    return growth_period(text) == "annualised" and bool(
        re.search(rf"_[PC]CA\b|{_PERIODS['month']}", text, re.IGNORECASE)
    )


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
