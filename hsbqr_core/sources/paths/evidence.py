"""Which convention a series follows: by the user's choice, else its history, else its words, or else ask."""

from typing import NamedTuple

import numpy as np

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import as_text, listing, quoted
from hsbqr_core.sources.paths import history
from hsbqr_core.sources.paths.conventions import (
    COMPOUNDED,
    CUMULATIVE,
    LEVEL,
    LOG,
    MEANINGS,
    ON_YEAR,
    Q4,
    QUARTER,
    QUARTER_WORDS,
    YEAR_WORDS,
    Figures,
    chosen_rates,
    is_year,
    last_quarter,
)
from hsbqr_core.sources.paths.figures import Dated
from hsbqr_core.sources.paths.headings import Heading
from hsbqr_core.sources.paths.request import Choices, QuestionError
from hsbqr_core.sources.paths.result import Grounds

# What each unit of the vocabulary allows, for quarters and for years. The first is what it means on its own.
_OF_QUARTERS = {
    "annualised": (COMPOUNDED,),
    "quarter": (QUARTER, COMPOUNDED),
    "step": (QUARTER, COMPOUNDED),
    "unannualised": (QUARTER, ON_YEAR, CUMULATIVE),
    "year": (ON_YEAR,),
    "four-quarter": (ON_YEAR,),
    "annual": (ON_YEAR, COMPOUNDED),
    "cumulative": (CUMULATIVE,),
}
_OF_YEARS = {
    "average": (ON_YEAR,),
    "q4": (Q4,),
    "year": (ON_YEAR, Q4),
    "annual": (ON_YEAR, Q4),
    "step": (ON_YEAR, Q4),
    "annualised": (ON_YEAR, Q4),
    "four-quarter": (Q4, ON_YEAR),
    "cumulative": (CUMULATIVE,),
}
_OF_A_RATE = {ON_YEAR: "the year's average", Q4: "its fourth quarter"}
_LEAST_LEVEL = 15  # growth is seldom so large for long
_LONG_HISTORY = 8  # figures, which must then match the data in some convention


class Decision(NamedTuple):
    convention: str
    grounds: Grounds
    overruled: str | None = None  # what the file itself pointed to, if the user chose otherwise


def with_days_settled(dated: Dated, heading: Heading, choices: Choices) -> Dated:
    """Days that are a year apart, and a lone 1 January, stand for quarters or years only on evidence."""
    if dated.doubtful_day is None:
        return dated
    years = chosen_rates(choices.rates)[1]
    units, named = heading.own_units | heading.other_units, heading.series.date_heading.casefold()
    if choices.rates:
        return dated.as_years() if years else dated
    if units & {"q4", "average"} or named == "year":
        return dated.as_years()
    if units & {"quarter", "annualised"} or named == "quarter":
        return dated
    apart = "are a year apart, so they" if len(dated.figures) > 1 else "alone"
    problem = f"Dates such as {quoted(as_text(dated.doubtful_day))} {apart} may mean quarters or years."
    answers = {key: f"years, as {YEAR_WORDS[key]}" for key in (ON_YEAR, Q4)}
    answers |= {key: f"quarters, as {QUARTER_WORDS[key]}" for key in (COMPOUNDED, QUARTER)}
    raise _question(f"{problem} Dates like 2026Q1 or 2026 would be clear.", answers, choices)


def decide(figures: Figures, heading: Heading, choices: Choices, is_mixed: bool, is_view: bool) -> Decision:
    """`figures` are all quarters or all years, and `is_mixed` says that the series has the others too."""
    are_years = is_year(next(iter(figures)))
    words = YEAR_WORDS if are_years else QUARTER_WORDS
    chosen = chosen_rates(choices.rates)[are_years]
    if heading.wanted.form in ("rate", "unknown"):
        return _as_they_stand(heading, choices, are_years)
    are_levels = _are_levels(figures, heading)
    stated = (LEVEL,) if are_levels else _stated(heading, are_years, is_mixed)
    matches = _matches(figures, heading, are_years)
    # No one means growth of 24,000%, so a flag for growth is about another file.
    if chosen and not (are_levels and chosen != LEVEL and min(figures.values()) > 4 * _LEAST_LEVEL):
        pointed = matches or stated or ()
        agrees = not pointed or chosen in pointed or {chosen, pointed[0]} == {LOG, COMPOUNDED}
        return Decision(chosen, "choice", None if agrees else pointed[0])

    name = quoted(heading.text) if heading.text else "The series"
    default = ON_YEAR if are_years or heading.wanted.form == "year" else COMPOUNDED

    def ask(problem: str, first: tuple[str, ...] | list[str] = ()) -> QuestionError:
        return _question(problem, {key: words[key] for key in (*first, *words)}, choices)

    if matches:
        if agreed := [
            key for key in stated or () if key in matches or (key == LOG and COMPOUNDED in matches)
        ]:
            return Decision(agreed[0], "history")
        if stated:
            raise ask(
                f"The heading of {name} says {words[stated[0]]}, but its history matches the data as "
                f"{words[matches[0]]}.",
                [matches[0], stated[0]],
            )
        if len(matches) == 1:
            return Decision(matches[0], "history")
    if not choices.rates:
        if heading.unexplained and not (are_levels and choices.column):
            unknown = listing(map(quoted, dict.fromkeys(heading.unexplained)), 4)
            raise ask(f"The heading {name} has words that are not understood: {unknown}.", stated or ())
        if heading.unclear_remark and not (are_levels or heading.own_units - {"level"}):
            raise ask(
                f"The table says {quoted(heading.unclear_remark)}, which is not understood.", stated or ()
            )
        if is_view and not matches and not stated and _has_long_history(figures, heading):
            raise ask(f"The history of {name} does not match the data in any convention.", stated or ())
        if are_years and heading.mentions_fourth_quarter and stated != (Q4,) and not heading.own_units:
            raise ask("The table speaks of the fourth quarter.")
    if stated is not None and len(stated) != 1:
        raise ask(f"The words around {name} do not settle how its figures are written.", stated)
    if stated:
        is_by_size = are_levels and "level" not in heading.own_units | heading.other_units
        return Decision(stated[0], "size" if is_by_size else "heading")
    if matches and default not in matches:
        raise ask(f"The history of {name} matches the data in several conventions.", matches)
    for remark, units in heading.units_elsewhere.items():
        meant = _possible(units, _OF_YEARS if are_years else _OF_QUARTERS)
        if meant and meant[0] != default and not choices.rates:
            raise ask(f"{name} has no unit, and the file elsewhere says {quoted(remark)}.", meant)
    return Decision(default, "default")


def are_steady(figures: Figures) -> bool:
    """Whether they move as little as levels do. Growth rates seldom do."""
    values = np.array(list(figures.values()))
    if len(values) < 2 or values.min() <= 0:
        return False
    most = 0.12 if is_year(next(iter(figures))) and values.min() > _LEAST_LEVEL else 0.04
    return bool(np.median(np.abs(np.diff(np.log(values)))) < most)


def _are_levels(figures: Figures, heading: Heading) -> bool:
    units = heading.own_units or heading.other_units
    if heading.says_growth or not heading.series.observations[0].place:  # typed figures are as --rates says
        return False
    is_large = min(figures.values()) > _LEAST_LEVEL
    if "level" in units and (is_large or are_steady(figures)):
        return _not_in_logs(heading)
    return is_large and are_steady(figures) and _not_in_logs(heading)


def _not_in_logs(heading: Heading) -> bool:
    if "log" in heading.own_units:
        raise InputError(f"{quoted(heading.text)} holds logs. Give the levels themselves, or growth rates.")
    return True


def _stated(heading: Heading, are_years: bool, is_mixed: bool) -> tuple[str, ...] | None:
    """The conventions that its words leave open: one if they are clear, and None if they say nothing."""
    allowed = _OF_YEARS if are_years else _OF_QUARTERS
    own, around = heading.own_units - {"level", "log"}, heading.other_units - {"level", "log", "deviation"}
    if is_mixed and are_years:  # the units of the quarters say nothing of the years
        own, around = own & allowed.keys(), around & allowed.keys()
    elif is_mixed:
        own, around = own - {"average"}, around - {"average", "q4"}
    elif not are_years:
        around -= {"average", "q4"}  # they are about a block of years
    elif around & allowed.keys():
        around &= allowed.keys()
    units = own or around
    if is_mixed and units & {"q4"} and not are_years:
        units = units - {"q4"} or around or units
    if not units:
        if "log" in heading.own_units:
            return (LOG,) if "400" in heading.text and not are_years else ()
        return () if "level" in heading.own_units and not heading.says_growth else None
    possible = _possible(units, allowed)
    if units == {"four-quarter" if are_years else "annual"}:
        return possible
    # A title may qualify the heading, as "annualised" does "on the quarter".
    if own and around and (with_title := _possible(own | around, allowed)) and with_title[0] != possible[0]:
        return possible
    if possible[:1] == (COMPOUNDED,) and "log" in heading.own_units:
        return (LOG,)
    return possible[:1]


def _possible(units: frozenset[str], allowed: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    options = [allowed.get(unit, ()) for unit in sorted(units, key=lambda unit: unit != "four-quarter")]
    return tuple(key for key in options[0] if all(key in option for option in options))


def _matches(figures: Figures, heading: Heading, are_years: bool) -> list[str]:
    wanted = heading.wanted
    if heading.economy not in (None, wanted.economy) and wanted.economy:
        return []
    conventions = [key for key in (YEAR_WORDS if are_years else QUARTER_WORDS) if key != LOG]
    return history.matching(figures, conventions, wanted.log_level)


def _has_long_history(figures: Figures, heading: Heading) -> bool:
    wanted = heading.wanted
    if wanted.log_level is None or heading.objection or heading.economy not in (None, wanted.economy):
        return False
    known = wanted.log_level.dropna().index
    return sum(last_quarter(date) in known[1:] for date in figures) >= _LONG_HISTORY


def _as_they_stand(heading: Heading, choices: Choices, are_years: bool) -> Decision:
    """For a rate such as unemployment, and for growth whose unit the data do not give."""
    wanted, chosen = heading.wanted, chosen_rates(choices.rates)[are_years]
    default = ON_YEAR if are_years else COMPOUNDED
    accepted: tuple[str, ...]
    if wanted.form == "rate":
        accepted = (ON_YEAR, Q4, LEVEL) if are_years else (COMPOUNDED, LOG, LEVEL)
        is_change = bool(heading.own_units & {"quarter", "step", "year", "cumulative", "four-quarter"})
        is_change = is_change or "change" in heading.text.casefold()
        remedy = "Give the rate itself."
    else:
        accepted = (*MEANINGS, Q4) if are_years else (COMPOUNDED, LOG)
        is_change = bool(heading.own_units) and not are_years
        remedy = "The data do not say how their own growth is measured, so say that first (--target-unit)."
    if chosen and chosen not in accepted:
        how = (YEAR_WORDS if are_years else QUARTER_WORDS)[chosen].removeprefix("percentage ")
        raise InputError(
            f"A house view of {wanted.label} cannot be given as {how} ({choices.flags.rates}). {remedy}"
        )
    if chosen:
        return Decision(Q4 if chosen == Q4 else default, "choice")
    if is_change and not choices.rates:
        raise InputError(f"{quoted(heading.text)} cannot be set beside the data's {wanted.label}. {remedy}")
    if "q4" in heading.own_units | heading.other_units and are_years:
        return Decision(Q4, "heading")
    if are_years and heading.mentions_fourth_quarter and wanted.form == "rate" and not choices.rates:
        raise _question("The table speaks of the fourth quarter.", _OF_A_RATE, choices)
    if heading.unknown and not (choices.rates or choices.column):
        answers = _OF_A_RATE if are_years else {COMPOUNDED: "figures in the data's own units"}
        unknown = listing(map(quoted, dict.fromkeys(heading.unknown)), 4)
        raise _question(f"The heading has words that are not understood: {unknown}.", answers, choices)
    return Decision(default, "default")


def _question(problem: str, answers: dict[str, str], choices: Choices) -> QuestionError:
    options = "; ".join(f"{key} for {meaning}" for key, meaning in answers.items())
    return QuestionError(
        problem, f"Say how they are written ({choices.flags.rates}): {options}.", "rates", answers
    )
