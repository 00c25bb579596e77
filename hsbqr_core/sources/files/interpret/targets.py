"""Which series to forecast, and which ones stand for the four risks."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from hsbqr_core.check import Check
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import choose, listing, words
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.join.join import FileSeries
from hsbqr_core.sources.files.notes import warning
from hsbqr_core.sources.panel import NUMBERED, RIVAL_TARGETS, US_GDP

_STALE = 4  # quarters behind the best of its rivals
_RISK_NAMES = {
    "inflation": r"cpi|hicp|ipc|cpih|inflation|consumer prices?",
    "unemployment": r"unemployment|unemp|unrate|jobless",
    "house prices": r"(house|housing|home|residential property) prices?|hpi|rppi",
}
# Any other word, such as "core", "youth" or a country, may make it another thing.
_NEUTRAL_WORDS = {
    *("rate", "index", "total", "all", "items", "headline", "harmonised", "harmonized", "of", "prices", "sa"),
    *("seasonally", "adjusted", "yoy", "qoq", "growth", "%", "percent", "pct"),
    *("real", "nominal", "log", "ln"),
}


def guess_target(
    values: pd.DataFrame, sources: Mapping[str, DatedSeries], monthly: set[str]
) -> tuple[str, str, list[str]]:
    """The series most like real GDP, the leftmost among equals; the reason; and those as much like it."""
    known = values.notna().to_numpy()
    has_run = dict(zip(values, (known[1:] & known[:-1]).any(axis=0), strict=True))
    ends = dict(zip(values, len(known) - known[::-1].argmax(axis=0), strict=True))
    ranks = {name: (has_run[name], _likeness(sources[name])) for name in values}
    best = max(ranks.values())
    rivals = [name for name in values if ranks[name] == best]
    latest = max(ends[name] for name in rivals)
    fresh = [name for name in rivals if ends[name] >= latest - _STALE]
    if not best[1]:
        quarterly = [name for name in fresh if name not in monthly]
        first = "is the first quarterly series" if quarterly and monthly else "comes first"
        first = "is the first that runs to the end" if rivals[0] not in fresh else first
        return (quarterly or fresh)[0], f"it {first} and no name looks like GDP", []

    def merit(name: str) -> tuple[int, ...]:
        series = sources[name]
        text = f"{series.text} {series.detail}"
        # A growth rate that the user made is meant for use; a publisher's is rounded, and its level is not.
        form = vocabulary.hints_at_growth(text) == (text.strip() == name)
        return vocabulary.realness(text), vocabulary.adjustment(text), form, -len(words(series.title or name))

    target = max(fresh, key=merit)
    stale = max(rivals, key=merit)
    passed_over = f", and '{stale}' ends earlier" if stale != target else ""
    realness, adjustment = merit(target)[:2]
    like = "GDP"
    if len(fresh) > 1 and realness > 0:
        like = f"real {like}"
    if len(fresh) > 1 and adjustment > 0:
        like = f"seasonally adjusted {like}"
    reason = "its name says so" if best[1] == _CALLED_TARGET else f"its name is the most like {like}"
    equals = (name for name in fresh if name != target and merit(name)[:3] == merit(target)[:3])
    rivals = [name for name in equals if not _are_alike(values[name], values[target])]
    return target, reason + passed_over, rivals


def rivals_check(series: FileSeries, target: str, rivals: list[str]) -> Check:
    detail = f"'{target}' is forecast, but by their names these could as well be GDP: {listing(rivals)}."
    remedy = "Name the one to forecast (--target)"
    if any(series.origins[name] != series.origins[target] for name in rivals):
        remedy += ", or forecast each file's economy apart (--compare)"
    return warning(RIVAL_TARGETS, detail, f"{remedy}.")


def called(wanted: str, series: FileSeries) -> str:
    """A series by its name, by a description that no other has, or by its column's number in a frame."""
    titled = [name for name, source in series.sources.items() if source.title.casefold() == wanted.casefold()]
    others = titled or [name for name in series.sources if name == NUMBERED.format(wanted)]
    is_other = len(others) == 1 and wanted.casefold() not in map(str.casefold, series.sources)
    return others[0] if is_other else choose(wanted, list(series.sources), "series")


def _are_alike(one: pd.Series, other: pd.Series) -> bool:
    """Whether they grow at the same pace, as one series does in two units."""
    growth = other / other.shift() - 1
    return bool((one / one.shift() - 1 - growth).abs().median() < 0.1 * growth.abs().median())


_NOMINAL_GDP, _SOME_GROWTH, _CALLED_TARGET, _GDP, _US_GDP = range(1, 6)


def _likeness(series: DatedSeries) -> int:
    name = series.name
    text = series.text
    detail = series.detail
    if name.upper() == US_GDP:
        return _US_GDP
    parts = words(text)
    if vocabulary.is_gdp_itself(text):
        return _NOMINAL_GDP if vocabulary.realness(f"{text} {detail}") < 0 else _GDP
    if "target" in parts and not {"rate", "inflation", "funds", "policy"} & set(parts):
        return _CALLED_TARGET
    return _SOME_GROWTH if "growth" in words(name) else 0


def is_real_gdp(series: DatedSeries) -> bool:
    """Whether its name says that it is GDP itself, and does not say that it is nominal."""
    return _likeness(series) >= _GDP


def guess_risks(
    values: pd.DataFrame, titles: Mapping[str, str], codes: Mapping[str, int], gdp: str | None
) -> dict[str, str]:
    risks = {"growth": gdp} if gdp else {}
    for risk, pattern in _RISK_NAMES.items():
        for name in values.columns:
            spaced = " ".join(words(titles[name]))
            rest, matches = re.subn(rf"\b({pattern})\b", "", spaced)
            is_named = matches and set(rest.split()) <= _NEUTRAL_WORDS
            if is_named and _fits(risk, values[name], codes[name], spaced):
                risks.setdefault(risk, name)
    return risks


def _fits(risk: str, series: pd.Series, code: int, title: str) -> bool:
    """Whether the series would be forecast in percent, as the risk's thresholds need."""
    size = float(np.nanmedian(series.abs()))
    if risk == "unemployment":
        return code in (1, 2) and series.min() > 0.3 and size < 40 and not vocabulary.says_growth(title)
    return code in (5, 6) or vocabulary.says_log(title) or (code == 1 and 0.15 < size < 50)
