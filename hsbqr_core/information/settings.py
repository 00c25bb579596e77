"""The one description of a run. Sidebar, URL, flags and cache keys all derive from it."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sampling.levels import check_levels, even_levels
from hsbqr_core.sources.panel import TARGET_FORMS
from hsbqr_core.sources.quarters import parse_month, parse_quarter

HORIZONS = range(1, 9)
SHORTEST_WINDOW = 20
CHOICES: dict[str, Collection[str]] = {
    "recipe": ("pooled", "paper"),
    "outcome": ("quarter", "average", "level"),
    "effort": ("auto", "quick", "standard", "thorough"),
    "pandemic": ("exclude", "include"),
    "outliers": ("clip", "keep"),
    "sampler": ("coordinate", "paper"),
    "target_form": TARGET_FORMS,
    "months": ("none", "latest", "0", "1", "2"),
    "release": ("first", "third", "latest"),
    "averaging": ("paths", "direct"),
}
# These apply once the data are laid out. Every other setting may change what a fit receives.
AFTER_THE_DATA = frozenset(
    {
        "prior",
        "recipe",
        "quantiles",
        "effort",
        "seed",
        "sampler",
        "level",
        "threshold",
        "release",
        "averaging",
    }
)


@dataclass(frozen=True)
class Settings:
    target: str | None = None  # None: the panel's own
    horizon: int = 1
    prior: str = "horseshoe"  # a key in the registry of models, which judges it
    recipe: str = "pooled"
    outcome: str = "quarter"
    quantiles: tuple[float, ...] = even_levels(19)
    window: int | None = None  # None: expanding
    start: pd.Period | None = None  # None: the panel's own
    end: pd.Period | None = None
    effort: str = "auto"  # standard for a single forecast, quick for a backtest
    seed: int = 0
    level: float = 0.05  # the quantile reported as Growth-at-Risk; above one half, the upper tail
    pandemic: str = "exclude"
    outliers: str = "clip"
    sampler: str = "coordinate"
    predictors: tuple[str, ...] = ()  # groups or series; empty: all
    target_form: str | None = None  # None: as the panel has it
    months: str | None = None  # None: see `news`
    as_of: pd.Period | None = None  # the month whose published data are used
    real_time: bool = False  # each origin on its own vintage
    release: str = "third"  # of the outcomes, in real time
    averaging: str | None = None  # None: see `joins_quarters`
    threshold: float | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value not in choices and value != getattr(Settings, name):
                raise InputError(
                    f"Unknown {name.replace('_', ' ')} '{value}'. Choose from {', '.join(choices)}."
                )
        _check_horizon(self.horizon)
        # Arithmetic leaves levels such as 0.15000000000000002, which would name columns and key the cache.
        object.__setattr__(self, "quantiles", tuple(map(_clean_level, self.quantiles)))
        object.__setattr__(self, "level", _clean_level(self.level))
        check_levels(self.quantiles)
        check_levels([self.level])
        if self.recipe == "paper" and len(self.quantiles) < 2:
            raise InputError("The paper's recipe smooths across quantiles. Give at least two levels.")
        if self.window is not None and self.window < SHORTEST_WINDOW:
            raise InputError(f"The window must be at least {SHORTEST_WINDOW} quarters, not {self.window}.")
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise InputError(f"The start, {self.start}, must come before the end, {self.end}.")
        if self.seed < 0:
            raise InputError(f"The seed must be 0 or more, not {self.seed}.")
        if self.threshold is not None and not math.isfinite(self.threshold):
            raise InputError(f"The threshold must be a number, not {self.threshold}.")
        if self.as_of is not None and self.real_time:
            raise InputError(
                "Choose one month's data (--as-of) or the real-time record (--real-time), not both."
            )

    def replace(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def only(self, names: Iterable[str]) -> Self:
        """With all other settings at their defaults."""
        return type(self)(**{name: getattr(self, name) for name in names})

    @property
    def news(self) -> str:
        """`months`, with its default filled in."""
        return self.months or ("1" if self.real_time else "none" if self.as_of is None else "latest")

    @property
    def is_upper(self) -> bool:
        """Whether high outcomes are the risk."""
        return self.level > 0.5

    @property
    def tail_chance(self) -> float:
        """The chance of an outcome beyond the `level` quantile."""
        return round(1 - self.level, 12) if self.is_upper else self.level

    @property
    def joins_quarters(self) -> bool:
        """Whether what spans several quarters is built from their forecasts, and not by one regression."""
        return self.averaging == "paths" if self.averaging else self.recipe != "paper"

    @property
    def uses_paths(self) -> bool:
        """Whether these settings alone ask for paths. Growth on the year may too: see `Sample.uses_paths`."""
        return self.outcome != "quarter" and self.horizon > 1 and self.joins_quarters

    @property
    def forecast_effort(self) -> str:
        return "standard" if self.effort == "auto" else self.effort

    @property
    def backtest_effort(self) -> str:
        return "quick" if self.effort == "auto" else self.effort

    @classmethod
    def from_text(cls, text: Mapping[str, str | None]) -> Self:
        """Read settings as flags and URLs spell them. Other keys, and blanks, are passed over."""
        given = {field.name: (text.get(field.name) or "").strip() for field in fields(cls)}
        return cls(**{name: _READERS.get(name, str.lower)(value) for name, value in given.items() if value})

    def to_text(self) -> dict[str, str]:
        """The inverse of `from_text`."""
        text = {name: "" if value is None else str(value) for name, value in vars(self).items()}
        text["real_time"] = "yes" if self.real_time else ""
        text["threshold"] = "" if self.threshold is None else f"{self.threshold:.12g}"
        is_even = self.quantiles == even_levels(len(self.quantiles))
        text["quantiles"] = str(len(self.quantiles)) if is_even else ",".join(map(str, self.quantiles))
        text["window"] = str(self.window or "expanding")
        text["predictors"] = join_names(self.predictors)
        return text


def parse_horizons(text: str) -> list[int]:
    """The horizons in "4", "1,4,8" or "1-8", in quarters: each once, in the order given."""
    horizons: list[int] = []
    for part in text.split(","):
        bounds = re.fullmatch(r"\s*(-?\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", part)
        if not bounds:
            raise InputError(
                f"Cannot read '{text.strip()}': the horizon is a whole number of quarters, a list such as "
                "1,4,8 or a range such as 1-8."
            )
        first, last = int(bounds[1]), int(bounds[2] or bounds[1])
        _check_horizon(first)
        _check_horizon(last)
        if last < first:
            raise InputError(f"The horizons '{part.strip()}' run backwards. Write {last}-{first}.")
        horizons += range(first, last + 1)
    return list(dict.fromkeys(horizons))


def _check_horizon(horizon: int) -> None:
    if horizon not in HORIZONS:
        reason = (
            " Three-year horizons were tried with credit and house prices in 20 economies, and the 5% tail "
            "of every model, history alone included, was breached 15% to 29% of the time."
        )
        refusal = f"The horizon must be from 1 to {HORIZONS[-1]} quarters, not {horizon}."
        raise InputError(refusal + reason if horizon > HORIZONS[-1] else refusal)


def _clean_level(level: float) -> float:
    return float(f"{level:.12g}")


def join_names(names: Iterable[str]) -> str:
    """A list as one piece of text. Names may hold commas, so bars separate them."""
    return "|".join(name.replace("|", "\\|") for name in names)


def split_names(text: str) -> tuple[str, ...]:
    parts = (part.strip().replace("\\|", "|") for part in re.split(r"(?<!\\)\|", text))
    return tuple(filter(None, parts))


def _number(kind: Callable[[str], Any], advice: str, words: str = "") -> Callable[[str], Any]:
    """A reader of one number. It passes over `words`, a pattern for those that the sidebar puts around it."""

    def read(text: str) -> Any:
        try:
            return kind(re.sub(words, "", text.strip().lower().replace("−", "-")))
        except ValueError:
            raise InputError(f"Cannot read '{text.strip()}': {advice}.") from None

    return read


def _share(text: str) -> float:
    """From "0.05" or "5%"."""
    return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)


def _read_quantiles(text: str) -> tuple[float, ...]:
    if count := re.fullmatch(r"(\d+)( levels?)?", text.lower()):
        return even_levels(int(count[1]))
    read = _number(_share, "give quantiles as a count, such as 19, or as levels, such as 0.05,0.5,0.95")
    return tuple(sorted({_clean_level(read(part)) for part in text.split(",")}))


def _read_window(text: str) -> int | None:
    read = _number(
        int, "the window is 'expanding' or a number of quarters, such as 80", r"^rolling | quarters$"
    )
    return None if text.lower() == "expanding" else read(text)


def _read_switch(text: str) -> bool:
    if text.lower() not in ("yes", "true", "no", "false"):
        raise InputError(f"Cannot read '{text}': a switch is 'yes' or 'no'.")
    return text.lower() in ("yes", "true")


_READERS: dict[str, Callable[[str], Any]] = {
    "target": str,
    "horizon": _number(int, "the horizon is a whole number of quarters", r" quarters?( ahead)?$"),
    "quantiles": _read_quantiles,
    "window": _read_window,
    "start": parse_quarter,
    "end": parse_quarter,
    "seed": _number(int, "the seed is a whole number"),
    "level": _number(_share, "the Growth-at-Risk level is a number such as 0.05"),
    "predictors": split_names,
    "as_of": parse_month,
    "real_time": _read_switch,
    "threshold": _number(float, "the threshold is a number in the target's units, such as 3", r"%$"),
}

PAPER_VINTAGE = "2020-05"
PAPER_PRESET = Settings(
    recipe="paper", start=pd.Period("1970Q1"), end=pd.Period("2019Q4"), pandemic="include", outliers="keep"
)
