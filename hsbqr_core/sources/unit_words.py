"""The words and codes that state a unit, in data files, forecasts, scenarios and options alike."""

import re
from functools import lru_cache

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
        r"dec(ember)?\W?(on|over|to)?\W?dec(ember)?|end.of.(period|year)|(?<![a-z])eop(?![a-z])"
    ),
    "average": r"(annual|year(ly|'s)?|period).(average|avg)s?|average annual|full.year|jahresdurchschnitt",
    "unannualised": (
        r"(quarterly\W+(\w+\W+){0,2})?"
        r"((not|non|un)[ _-]?annuali[sz]|not (\w+ )?at (an )?annual(i[sz]ed)? rate)"
    ),
    "four-quarter": (
        r"year.ended|through.the.year|(?<![a-z\d])(four|4).(quarter|qtr)|(?<![a-z\d])(twelve|12).month|"
        r"(?<![a-z])tty(?![a-z])"
    ),
    "annual": rf"(?<!compounded )(?<!compound )annual {_CHANGE}?(%|change|growth|inflation)|ngdp_rpch",
    "year": (
        r"(quarter.on.)?(the )?(same|corresponding) (quarter|period) (\w+ ){0,3}year( ago| earlier| before)?|"
        rf"(?<![a-z])oya(?![a-z])|{_PERIODS['year']}"
    ),
    "annualised": (
        rf"(?<![a-z])(qoq[ _])?(a\.r\.|ar|ann)(?![a-z])|compound(ed)? annual|{_PERIODS['annualised']}"
    ),
    "quarter": rf"(veränderung )?(gegenüber|zum) (dem )?vorquartal|{_PERIODS['quarter']}",
    "month": _PERIODS["month"],
    "step": rf"{_PERIODS['step']}|_(PCH|CCH)\b",
    "level": (
        rf"({_DATE}\s*)?=\s*100\b|(?<![a-z])(levels?|index|indices|bn|tn|mn|[bm]illions?|trillions?|[bm]il)"
        r"(?![a-z])"
    ),
    "log": r"(?<![a-z])(d?logs?|d?ln)(?![a-z])(.diff(erences?)?)?|continuous(ly)?",
}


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


def base_date(text: str) -> str | None:
    """The date in "2025Q4 = 100" or in "change since 2025Q4", as it is written."""
    base = _BASE.search(text)
    return (base["index"] or base["start"]) if base else None


def says_fourth_quarter(text: str) -> bool:
    return bool(re.search(rf"{_FOURTH}|year.end\b", text, re.IGNORECASE))


def says_against_baseline(text: str) -> bool:
    return bool(re.search(_BASELINE, text, re.IGNORECASE))


def says_on_the_month(text: str) -> bool:
    return bool(re.search(rf"_[PC]CA\b|{_PERIODS['month']}", text, re.IGNORECASE))
