"""What a series probably is, from its name and its early values.

Only the first 20 observations count. No forecast trains on fewer, so a guess never looks ahead.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.sources.files.cells import words
from hsbqr_core.sources.panel import US_GDP

EARLY = 20
CODE_OF_FORM = {"growth": 1, "change": 2, "level": 5}
FORM_OF_CODE = {1: "growth", 2: "change", 3: "change"}

# FRED's ids for US real GDP, with the suffixes that its downloads give to growth rates.
_US_GDP = re.compile(r"(GDPC1|GDPC96)(_[A-Z0-9]+)?|A191R[LO]1Q\d{3}[SN]BEA", re.IGNORECASE)
_PERCENT_UNITS = (
    (r"_(PCA|CCA)$|^A191RL1Q225SBEA$", "%, annualised"),
    (r"_(PCH|CCH)$", "% on the quarter"),
    (r"_PC1$|^A191RO1Q156NBEA$", "% on the year"),
    (r"%|per ?cent|(?<![a-z])pct(?![a-z])", "%"),
)
_GDP = re.compile(r"gdp|gross domestic|ввп|\b(pib|bip|pil|bbp|bnp|pkb|hdp|gnp|output)\b")
_NOT_GDP = {
    *("credit", "debt", "deflator", "defl", "price", "nominal", "ngdp", "share", "ratio", "to", "of", "gap"),
    *("potential", "capita", "balance", "deficit", "account", "world", "foreign", "lag", "forecast"),
}
_GROWTH = {
    *("growth", "gr", "g", "yoy", "qoq", "mom", "pch", "pca", "cca", "cch", "pc", "chg", "change", "diff"),
    *("dlog", "dln", "dgdp", "inflation", "return", "returns", "crecimiento", "croissance", "wachstum"),
}
_STEADY = {"spread", "gap", "vol", "volatility", "vix", "fci", "nfci", "ciss", "stress", "pmi", "dummy"}
_RATE = {
    "rate",
    "yield",
    "ratio",
    "share",
    "unemployment",
    "unrate",
    "euribor",
    "libor",
    "%",
    "percent",
    "pct",
}
_LOGGED = {"log", "ln"}


def is_us_gdp_name(name: str) -> bool:
    return bool(_US_GDP.fullmatch(name))


def percent_unit(name: str) -> str | None:
    return next((unit for pattern, unit in _PERCENT_UNITS if re.search(pattern, name, re.IGNORECASE)), None)


def guess_target(names: Sequence[str]) -> tuple[str, str]:
    """The column most like real GDP, the leftmost among equals, and the reason."""

    def merit(name: str) -> tuple[bool, ...]:
        parts = words(name)
        is_gdp = is_us_gdp_name(name) or bool(_GDP.search(" ".join(parts)))
        is_plain_gdp = is_gdp and not _NOT_GDP & set(parts)
        is_real = is_plain_gdp and bool({"real", "rgdp"} & set(parts))
        is_growth = (is_plain_gdp or "growth" in parts) and _is_growth_name(name)
        return name.upper() == US_GDP, is_plain_gdp, is_real, is_growth

    target = max(names, key=merit)
    if any(merit(target)):
        return target, "its name is the most like GDP"
    return target, "it comes first and no name looks like GDP"


def guess_code(name: str, series: pd.Series) -> int:
    """1 for what is already steady, 2 for drifting rates and logs, 5 for positive levels."""
    early = _early(series)
    parts = set(words(name))
    if _is_growth_name(name) or parts & _STEADY or early.min() <= 0:
        return 1
    is_rate = bool(parts & _RATE) and not parts & {"exchange", "fx"}
    return 2 if is_rate or parts & _LOGGED or early.max() < 1 else 5


def guess_form(name: str, series: pd.Series) -> str:
    """How to forecast a target: as `guess_code`, but unlabelled growth may stay positive for years."""
    code = guess_code(name, series)
    early = pd.Series(_early(series))
    is_small_and_jumpy = early.max() < 25 and (early.diff().abs() / early.abs()).median() > 0.08
    if code == 1 or (is_small_and_jumpy and not set(words(name)) & (_RATE - {"%", "percent", "pct"})):
        return "growth"
    return FORM_OF_CODE.get(code, "level")


def _early(series: pd.Series) -> np.ndarray:
    numbers = series.to_numpy()
    return numbers[np.isfinite(numbers)][:EARLY]


def _is_growth_name(name: str) -> bool:
    is_spelled_out = re.search(r"[qy]/[qy]|[qy]o[qy]|^A191R[LO]", name, re.IGNORECASE)
    return bool(is_spelled_out or _GROWTH & set(words(name)))
