"""A forecast's headline numbers in words."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from hsbqr_core.analysis.risk import Risk, chance_beyond
from hsbqr_core.analysis.standing import Rank
from hsbqr_core.analysis.year_ahead import YEAR, has_falls
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import PANDEMIC, Sample
from hsbqr_core.report.section import Tile
from hsbqr_core.sources.meaning import PERCENT

CENTRAL = "Central forecast"
UNUSUAL = 0.25  # of quarters, at either end
_NEUTRAL = "At-risk value"
_HINT = re.compile(r" \((--[a-z-]+( [^)]*)?|'[^']+')\)")
_RISK_NAMES = {
    "growth": "Growth-at-Risk",
    "inflation": "Inflation-at-Risk",
    "unemployment": "Unemployment-at-Risk",
    "house prices": "House-Prices-at-Risk",
}


class Rounding(NamedTuple):
    """How figures of one unit are written."""

    digits: int
    suffix: str  # "%" or empty

    def write(self, value: float) -> str:
        return number(value, self.digits) + self.suffix

    def gap(self, value: float, other: float) -> float:
        """Between the figures as shown, so that a reader's own subtraction agrees."""
        return round(value, self.digits) - round(other, self.digits)

    def in_points(self, gap: float, signed: bool = True) -> str:
        return number(gap, self.digits, signed) + (" pts" if self.suffix else "")


def watched_risk(sample: Sample) -> str | None:
    """Which of the watched risks the target measures. A panel's own target is growth unless it says more."""
    panel = sample.panel
    target = sample.target
    is_growth = target.column == panel.default_target and target.form != "change"
    return target.risk or ("growth" if is_growth and "growth" not in panel.risks else None)


def risk_name(sample: Sample, opens_sentence: bool = True) -> str:
    """As in "Inflation-at-Risk"."""
    neutral = _NEUTRAL if opens_sentence else f"the {_NEUTRAL.lower()}"
    return _RISK_NAMES.get(watched_risk(sample) or "", neutral)


def short_risk_name(sample: Sample) -> str:
    """For a chart: "GaR"."""
    risk = watched_risk(sample)
    return f"{risk[0].upper()}aR" if risk else "At risk"


def side(sample: Sample) -> str:
    """Where the bad outcomes lie."""
    return "above" if sample.settings.is_upper else "below"


def extreme(sample: Sample) -> str:
    """As in "the lowest 5%"."""
    return f"the {'highest' if sample.settings.is_upper else 'lowest'} {percent(sample.settings.tail_chance)}"


@lru_cache(maxsize=32)
def decimals(sample: Sample) -> int:
    """Enough to show a tenth or less of the target's usual movement, whatever its units."""
    values = sample.target.values.reindex(sample.quarters).dropna()
    # The rebound from 2020 is in the growth rates of the year after.
    usual = values[(values.index < PANDEMIC[0]) | (values.index > PANDEMIC[1] + 4)]
    spread = next(spread for spread in (usual.std(ddof=0), values.std(ddof=0), 1) if spread > 0)
    digits = max(0, 1 - math.floor(math.log10(spread)))
    if not sample.target.suffix:
        return digits
    return 1 if sample.settings.outcome == "level" and spread > 0.3 else max(digits, 1)


def number(value: float, digits: int, signed: bool = False) -> str:
    """With thousands separators. Zero has no sign."""
    return f"{value:{'+' if signed and round(value, digits) else ''}z,.{digits}f}"


def amount(value: float, sample: Sample) -> str:
    """A value in the target's units, rounded, with any percent sign: "-1.2%"."""
    return number(value, decimals(sample)) + sample.target.suffix


def is_growth_over_a_year(sample: Sample) -> bool:
    """Whether the outcome averages four annualised changes in the log, which is the year's own growth."""
    settings, meaning = sample.settings, sample.target.meaning
    is_log_pace = meaning.is_annualised and meaning.suffix and not meaning.is_compounded
    return bool(is_log_pace) and settings.outcome == "average" and settings.horizon == YEAR


def in_full(value: float, sample: Sample) -> str:
    """With its unit. Outside the US growth is read on the quarter, so an annual rate is given both ways."""
    target = sample.target
    figure = amount(value, sample)
    if not target.meaning.period:
        unit = {"%": "", "own units": " in the data's units"}.get(target.unit, f" {target.unit}")
        return figure + unit
    if not target.suffix and target.span == 1 and not target.is_annualised:
        yearly = target.meaning.as_growth("annualised", PERCENT, is_compounded=True)
        annualised = number(yearly.from_logs(target.meaning.to_logs(value)), 1)
        return f"{figure} (a fraction) on the {target.meaning.period}, or {annualised}% annualised"
    figure += "" if target.suffix else " (a fraction)"
    if not target.is_annualised:
        return f"{figure} on the {target.meaning.period}"
    if is_growth_over_a_year(sample):
        return f"{figure} on the year"
    if target.economy == "US":
        return f"{figure} annualised"
    is_average = sample.settings.outcome == "average" and sample.settings.horizon > 1
    quarterly = number(target.on_the_quarter(value), max(decimals(sample), 1) if target.suffix else 1)
    return f"{figure} annualised ({quarterly}% {'a' if is_average else 'on the'} quarter)"


def difference(value: float, sample: Sample, finer: int = 0) -> str:
    """A change in the target's units, as in "+0.3 pts", with `finer` more decimals than usual."""
    return number(value, decimals(sample) + finer, signed=True) + (" pts" if sample.target.suffix else "")


def percent(level: float) -> str:
    """A level as a percentage: 0.025 is "2.5%"."""
    return f"{100 * level:g}%"


def chance(probability: float) -> str:
    """A probability in whole percent, and never as 0% or 100%."""
    return "<1%" if probability < 0.005 else ">99%" if probability > 0.995 else f"{probability:.0%}"


def outcome_dates(sample: Sample, origin: pd.Period) -> str:
    """The quarter forecast from `origin`, or the span of an average."""
    horizon = sample.settings.horizon
    is_span = sample.settings.outcome == "average" and horizon > 1
    return f"{origin + 1}–{origin + horizon}" if is_span else str(origin + horizon)


def listing(words: Sequence[str], last: str = "and") -> str:
    """As in "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def in_sentence(label: str, sample: Sample | None = None) -> str:
    """Without the capital that opens a name, unless it is an acronym's, a title's or the user's own."""
    change, name = re.split(r"^(Change in |)", label, maxsplit=1)[1:]
    if not (re.search(r" [A-Z][^\W\dA-Z]+\b", name) or (sample and sample.target.given_title)):
        name = re.sub(r"^[A-Z](?=[a-z]+\b)", lambda capital: capital[0].lower(), name)
    return re.sub(r"^(?=change in |unemployment rate\b)", "the ", change.lower() + name)


def without_hints(message: str) -> str:
    """Messages name a flag or a column in brackets, for the terminal's sake."""
    return _HINT.sub("", message)


def opening(text: str) -> str:
    """With a capital, to open a sentence."""
    return text[:1].upper() + text[1:]


def of_economy(name: str, sample: Sample) -> str:
    """As in "US inflation" or "Germany's inflation", for a name as it stands inside a sentence."""
    economy = sample.target.economy
    if not economy or re.search(rf"\b{re.escape(economy)}\b", name):
        return name
    change = "the change in " if name.startswith("the change in ") else ""
    name = in_sentence(name.removeprefix(change), sample) if change else name
    bare = name.removeprefix("the ")
    if economy.isupper() or economy.endswith(" area"):
        return f"{change}{name.removesuffix(bare)}{in_sentence(economy)} {bare}"
    return f"{change}{economy}'{'' if economy.endswith('s') else 's'} {bare}"


def named_target(sample: Sample) -> str:
    """Inside a sentence: "US real GDP growth"."""
    return of_economy(in_sentence(target_name(sample), sample), sample)


def named_risk(sample: Sample) -> str:
    """Inside a sentence: "US Growth-at-Risk", or "the at-risk value of US housing starts growth"."""
    if watched_risk(sample) in _RISK_NAMES:
        return of_economy(risk_name(sample), sample)
    return f"{risk_name(sample, opens_sentence=False)} of {named_target(sample)}"


def target_name(sample: Sample) -> str:
    """The target's label, which says so if it is measured over a year."""
    label = sample.target.label
    if sample.target.span == 1 or re.search(r"year|yoy|y/y", label, re.IGNORECASE):
        return label
    return f"Year-on-year {in_sentence(label, sample)}"


def outcome_name(sample: Sample, origin: pd.Period, opens_sentence: bool = False) -> str:
    """As in "US real GDP growth in 2026Q2"."""
    label = named_target(sample)
    return _with_dates(opening(label) if opens_sentence else label, outcome_dates(sample, origin))


def _with_dates(label: str, dates: str) -> str:
    return f"{label}, averaged over {dates}," if "–" in dates else f"{label} in {dates}"


def odds(level: float) -> str:
    """With its article: "a 1-in-20"."""
    text = f"1-in-{1 / level:.0f}" if math.isclose(1 / level, round(1 / level)) else percent(level)
    return f"an {text}" if text.startswith(("8", "11%", "18%")) else f"a {text}"


def headline(sample: Sample, origin: pd.Period, distribution: Distribution) -> str:
    """The sentence that gives the figure at risk with its odds, date and unit."""
    level = sample.settings.level
    gar = in_full(float(distribution.quantile(level)), sample)
    tail = sample.settings.tail_chance
    label = of_economy(in_sentence(sample.target.label, sample), sample)  # the unit says if it is on the year
    outcome = _with_dates(label, outcome_dates(sample, origin))
    if is_growth_over_a_year(sample):
        outcome = f"{label} over the year to {origin + YEAR}"
        gar = amount(float(distribution.quantile(level)), sample)
    return f"There is {odds(tail)} chance that {outcome} is {side(sample)} {gar}."


def spread_of_views(sample: Sample, forecasts: Mapping[str, Forecast]) -> str:
    """How far models' forecasts from one origin differ on the at-risk figure."""
    ranked = sorted(
        (float(forecast.distribution.quantile(sample.settings.level)), model)
        for model, forecast in forecasts.items()
    )
    ends = (ranked[0], ranked[-1])
    low, high = (f"{amount(gar, sample)} ({MODEL_NAMES[model]})" for gar, model in ends)
    dates = outcome_dates(sample, next(iter(forecasts.values())).origin)
    subject = f"{opening(named_risk(sample))} for {dates} ({sample.target.unit})"
    if len(ranked) == 1:
        return f"{subject} is {low}."
    least, most = (amount(gar, sample) for gar, _ in ends)
    return (
        f"{subject} is {least} under every prior."
        if least == most
        else f"{subject} ranges from {low} to {high}."
    )


def chance_label(sample: Sample) -> str:
    """As in "Chance that inflation exceeds 3%"."""
    settings = sample.settings
    target = sample.target
    if settings.threshold is None:
        falls = target.is_us_gdp and not settings.is_upper
        return "Chance that GDP falls" if falls else f"Chance {side(sample)} zero"
    subject = {"growth": "growth", "inflation": "inflation"}.get(target.risk or "", "it")
    subject = "the rate" if settings.outcome == "level" and target.suffix else subject
    verb = "exceeds" if settings.is_upper else "is below"
    return f"Chance that {subject} {verb} {settings.threshold:z,.10g}{target.suffix}"


def measures(sample: Sample, distribution: Distribution) -> dict[str, float]:
    """The numbers behind the tiles, in their order."""
    settings = sample.settings
    risk = Risk.of(distribution, settings.level)
    beyond = chance_beyond(distribution, settings)
    return {"gar": risk.gar, "shortfall": risk.shortfall, "chance": beyond, "median": risk.median}


def tiles(
    sample: Sample, now: Distribution, before: Distribution | None, rounding: Rounding | None = None
) -> list[Tile]:
    """The at-risk figure, shortfall, chance beyond the threshold and median, with changes from `before`."""
    settings = sample.settings
    new = measures(sample, now)
    old = measures(sample, before or now)

    shown = rounding or Rounding(decimals(sample), sample.target.suffix)

    def tile(measure: str, label: str, explanation: str) -> Tile:
        change = shown.in_points(shown.gap(new[measure], old[measure])) if before else None
        return Tile(label, shown.write(new[measure]), change, explanation, settings.is_upper)

    likelier = number(round(100 * new["chance"]) - round(100 * old["chance"]), 0, signed=True)
    sign = "positive" if settings.is_upper else "negative"
    beyond = Tile(
        chance_label(sample),
        chance(new["chance"]),
        f"{likelier} pts" if before else None,
        f"The odds of a {sign} outcome" if settings.threshold is None else "The odds of passing that mark",
        higher_is_worse=True,
    )
    further = f"{percent(settings.tail_chance)} of outcomes are {'higher' if settings.is_upper else 'lower'}"
    return [
        tile("gar", f"{risk_name(sample)} ({percent(settings.level)})", further),
        tile("shortfall", "Expected shortfall", f"The average of {extreme(sample)}"),
        beyond,
        tile("median", "Median", "As likely to be beaten as missed"),
    ]


def distance(sample: Sample, forecast: Distribution, rounding: Rounding | None = None) -> float:
    """From the median to the figure at risk, as they are shown. It is the macroprudential stance."""
    shown = rounding or Rounding(decimals(sample), sample.target.suffix)
    return abs(shown.gap(forecast.median, float(forecast.quantile(sample.settings.level))))


def distance_tile(
    sample: Sample, now: Distribution, before: Distribution | None, rounding: Rounding | None = None
) -> Tile:
    """The `distance`, with its change from `before`."""
    shown = rounding or Rounding(decimals(sample), sample.target.suffix)
    gap = distance(sample, now, shown)
    change = shown.in_points(gap - distance(sample, before, shown)) if before else None
    explanation = f"To the {bad_case(sample)}"
    label = "Distance from median (pts)" if shown.suffix else "Distance from median"
    return Tile(label, number(gap, shown.digits), change, explanation, higher_is_worse=True)


def bad_case(sample: Sample) -> str:
    """As in "1-in-20 case"."""
    return f"{odds(sample.settings.tail_chance).split()[1]} case"


def plain_unit(unit: str) -> str:
    """A unit as an audience is told it."""
    return unit.replace("own units", "the data's units")


def rank_words(rank: Rank) -> tuple[str, str]:
    """Where the risk stands and why, as in "low" and "only 3% of quarters since 1983 had less"."""
    share, other = (rank.share, "less") if rank.share < 0.5 else (1 - rank.share, "more")
    place = "about usual"
    quarters = f"{share:.0%} of quarters"
    if share <= UNUSUAL:
        place = "low" if rank.share < 0.5 else "high"
        quarters = f"only {max(share, 0.01):.0%} of quarters" if share else "no quarter"
    return place, f"{quarters} since {rank.since.year} had {other}"


def rank_phrase(rank: Rank) -> str:
    """To follow "Risk is"."""
    return ": ".join(rank_words(rank))


def key_figures(sample: Sample, forecast: Distribution) -> tuple[Tile, ...]:
    """The figure at risk, the median and the chance beyond the threshold. The explanation is the unit."""
    values = measures(sample, forecast)
    cards = []
    for label, key in ((f"{risk_name(sample)}: {bad_case(sample)}", "gar"), (CENTRAL, "median")):
        figure = amount(values[key], sample)
        cards.append(Tile(label, figure, None, in_full(values[key], sample).removeprefix(figure).strip()))
    beyond = tiles(sample, forecast, None)[2]
    falls_on_the_quarter = has_falls(sample) and not sample.adds_known_quarters
    is_fall = falls_on_the_quarter and sample.settings.threshold is None and not sample.target.is_us_gdp
    return (*cards, Tile("Chance of a fall" if is_fall else beyond.label, beyond.value, None, ""))
