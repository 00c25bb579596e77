"""The guess of the target that sets in format 1 were saved under. It must never change."""

import re
from collections.abc import Mapping

import pandas as pd

from hsbqr_core.sources.files.cells import words
from hsbqr_core.sources.files.dated import DatedSeries

_STALE = 4  # quarters behind the best of its rivals
_US_GDP = r"(?i)GDPC1|GDPC96|A191R[LO]1Q\d{3}[SN]BEA"
# The patterns below are for a text's words, in lower case and with one space between them.
_GDP = (
    r"gdp|gross domestic|bruttoinlandsprodukt|produit int[ée]rieur brut|prod\w+ inter\w+ (bruto|lordo)|ввп|"
    r"\b(pib|bip|pil|bbp|bnp|pkb|hdp|gnp|output|b gm|abmi|naexkp)\b|b gq"
)
_NOT_GDP = (
    r"\b(credit|debt|defl|deflators?|price|share|ratios?|gap|potential|capita|head|hour|balance|deficit|"
    r"account|world|foreign|lag|forecast|consumption|formation|investment|exports|imports|government|"
    r"households?|inventories|contributions?|discrepancy|taxes|compensation|manufacturing|construction|"
    r"agriculture|services|mining|saving)\b|"
    r"ngdp d\b|(\bto|(%|percent|percentage|pct|pc) (of|du|del|des))( \w+)? (gdp|gross|pib|bip)|(%|pct) gdp"
)
_REAL = (
    r"\b(real|rgdp|drgdp|realgdp|gdpv|volumes?|volumen|chain|chained|clv|cvm|constant|constantes?|r[ée]el|"
    r"reale|preisbereinigt|kd|kn|ngdp r|ngdpr\w*|clvm\w+|lr (n|g|gy))\b"
)
_NOMINAL = r"\b(nominal|ngdp|dngdp|current (prices?|dollars|us)|cp|courants|corrientes|v n)\b"
_ADJUSTMENTS = {  # the first that matches counts
    -1: r"\b(nsa|unadjusted|original|brutes?|(not|neither|non) season\w*)\b",
    -2: r"\b(trend|tc)\b",
    1: r"\b(sa|sca|swda|saar|cvs|adjusted|saisonbereinigt|desestacionalizado)\b",
}
_GROWTH = (
    r"\b(growth|mom|[pc]c[ah]|chg|changes?|diff|rch|dlog|dln|dgdp|inflation|crecimiento|croissance|wachstum|"
    r"gr?|pc|returns?|gy|[qy] (o )?[qy]|interanual|glissement annuel)\b|[qy]o[qy]|^a r[lo]\b|vorjahres|"
    r"year (on|over) year|year (ago|earlier)|over (one )?year|"
    r"(same|corresponding) (\w+ ){1,3}(previous|last) year"
)
_NOMINAL_GDP, _SOME_GROWTH, _CALLED_TARGET, _ANY_GDP, _FREDS_GDP = range(1, 6)


def format_1_target(values: pd.DataFrame, sources: Mapping[str, DatedSeries], monthly: set[str]) -> str:
    """The series most like real GDP among those that run to about the end, the leftmost among equals."""
    has_run = (values.notna() & values.shift().notna()).any()
    ranks = {name: (has_run[name], _likeness(sources[name])) for name in values}
    best = max(ranks.values())
    ends = {name: values[name].last_valid_index() for name in values if ranks[name] == best}
    fresh = [name for name, end in ends.items() if end >= max(ends.values()) - _STALE]
    if best[1]:
        return max(fresh, key=lambda name: _merit(sources[name]))
    return next((name for name in fresh if name not in monthly), fresh[0])


def _says(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, " ".join(words(text))))


def _likeness(series: DatedSeries) -> int:
    text = series.text
    if series.name.upper() == "GDPC1":
        return _FREDS_GDP
    if (_says(_GDP, text) or re.match(_US_GDP, text)) and not _says(_NOT_GDP, text):
        return _NOMINAL_GDP if _realness(series.full_text) < 0 else _ANY_GDP
    if _says(r"\btarget\b", text) and not _says(r"\b(rate|inflation|funds|policy)\b", text):
        return _CALLED_TARGET
    return _SOME_GROWTH if "growth" in words(series.name) else 0


def _realness(text: str) -> int:
    if _says(_REAL, text) and not _says("nominal", text):
        return 1
    return -1 if _says(_NOMINAL, text) else 0


def _merit(series: DatedSeries) -> tuple[int, ...]:
    """Real, adjusted, a publisher's level or the user's own growth rate, and briefly named: in that order."""
    text = series.full_text
    adjustment = next((score for score, pattern in _ADJUSTMENTS.items() if _says(pattern, text)), 0)
    is_meant_for_use = _says(_GROWTH, text) == (text == series.name)
    return _realness(text), adjustment, is_meant_for_use, -len(words(series.title or series.name))
