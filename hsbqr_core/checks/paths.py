"""What may be wrong with a house view or a stress path, and with how it was read."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.analysis.downturns import growth_meaning
from hsbqr_core.analysis.house_view import Centring, HouseView, written_as
from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.check import Check, Severity
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.target import Target
from hsbqr_core.sources.files.cells import listing, quoted
from hsbqr_core.sources.paths.conventions import (
    MEANINGS,
    ON_YEAR,
    QUARTER,
    QUARTER_WORDS,
    YEAR_WORDS,
    changes_of,
    is_year,
)
from hsbqr_core.sources.paths.result import PathReading
from hsbqr_core.wording import headline
from hsbqr_core.wording.paths import view_figure, view_name

_MIDDLE = (0.05, 0.95)
_UNUSUAL = 0.05  # a log change in a quarter: about 20% at an annual rate


def warning(code: str, subject: str, detail: str, remedy: str = "", plain: str = "") -> Check:
    return Check(code, Severity.WARNING, subject, detail, plain or detail, remedy)


def unused_flag(flag: str, why: str) -> Check:
    return warning(
        "unused-flag", flag, f"The choice ({flag}) had no effect: {why}.", plain="A choice had no effect."
    )


def view_checks(view: HouseView, sample: Sample, origin: pd.Period, centring: Centring | None) -> list[Check]:
    """Doubts about a house view: how it was read, whether it is out of date, and whether it is far out."""
    target, reading = sample.stated_target, view.reading
    checks = [_far_out(centring, sample) if centring else None, _fractions(view, target)]
    if reading and view.is_survey and reading.history:
        detail = f"The survey of {origin + 1} is not out or not stored, so that of {origin} was used."
        checks.append(
            warning(
                "house-view-history", "", detail, plain=f"The survey was taken before {origin} was known."
            )
        )
    elif reading and reading.history:
        checks.append(_history(reading))
    if reading and not view.is_survey:
        checks += _of_reading(reading, target, "house view", "--rates")
    return list(filter(None, checks))


def stress_checks(path: StressPath, sample: Sample, rates_flag: str, chosen: pd.Period | None) -> list[Check]:
    """Doubts about a path that was read. `chosen` is the origin that the user gave for it."""
    reading, name = path.reading, path.name
    assert reading and path.start
    checks = [*_of_reading(reading, sample.target, "scenario", rates_flag), _size(reading, rates_flag)]
    if reading.file and (not reading.economy or not sample.target.economy):
        checks.append(_unnamed_economy(reading, sample.target))
    if reading.file and not reading.objection and not _is_output(sample):
        checks.append(_other_variable(reading, sample.target, "scenario"))
    if reading.is_start_guessed:
        detail = f"The figures of '{name}' up to {path.start - 1} were taken for history."
        remedy = "If that is wrong, give the last quarter before the scenario (--origin)."
        checks.append(warning("stress-start", name, detail, remedy))
    if chosen is not None and path.start != chosen + 1:
        checks.append(
            unused_flag("--origin", f"'{name}' starts in {path.start}, and not straight after {chosen}")
        )
    first, last = min(reading.leading), max(reading.leading)
    for blank in reading.blanks:
        if blank == last + 1 or (blank == first - 1 and not reading.history):
            detail = f"'{name}' has no figure for {blank}, so it runs from {path.start} to {last}."
            checks.append(warning("stress-blank", name, detail))
    if reading.passed_over:
        detail = f"{listing(map(quoted, reading.passed_over), 4)} may be another scenario, and was left out."
        plain = "A part of the file was left out."
        checks.append(warning("stress-passed-over", name, detail, "Choose it to judge it (--column).", plain))
    return list(filter(None, [*checks, _yearly(path, reading)]))


def history_only(files: Sequence[str]) -> Check:
    detail = f"{listing(files)} holds only history, and no scenario."
    return Check("stress-history-only", Severity.NOTE, files[0], detail, "A file was passed over.")


def judging_checks(sample: Sample) -> list[Check]:
    """Doubts about the data and the model that judge a stress path."""
    checks = []
    if not sample.target.meaning.period:
        unit = "at an annual rate" if growth_meaning(sample).is_annualised else "on the quarter"
        detail = f"The data do not say how their growth is measured. By its size, it was taken to be {unit}."
        remedy = "The model's falls depend on that, so state the target's unit (--target-unit)."
        checks.append(warning("stress-unit", sample.target.column, detail, remedy))
    if model_of(sample.settings).needs_backtest:
        sentence = "These paths are the combination's before its past errors correct it."
        checks.append(Check("stress-uncorrected", Severity.NOTE, "", sentence, sentence))
    return checks


def _of_reading(reading: PathReading, target: Target, what: str, rates_flag: str) -> list[Check]:
    """`what` is "house view" or "scenario"."""
    is_view, name, checks = what == "house view", reading.file or reading.scenario, []
    if reading.economy and target.economy and reading.economy != target.economy:
        detail = f"The {what} is for {reading.economy}, and the data are for {target.economy}."
        remedy = "The result holds only if they are the same economy."
        if is_view:
            checks.append(warning("house-view-economy", name, detail, remedy))
        else:
            checks.append(warning("stress-economy", name, detail, remedy))
    if reading.objection:
        checks.append(_other_variable(reading, target, what))
    elif reading.unknown_words:
        words = listing(map(quoted, dict.fromkeys(reading.unknown_words)), 4)
        detail = f"The {what}'s heading has words that were not understood: {words}."
        checks.append(warning("path-unknown-words", name, detail, f"Make sure that it is {target.label}."))
    if reading.overruled:
        stated = (YEAR_WORDS | QUARTER_WORDS)[reading.overruled]
        if is_year(next(iter(reading.leading))):
            stated = YEAR_WORDS.get(reading.overruled, stated)
        detail = f"By its own heading or history, the {what} holds {stated}."
        plain = f"The {what} was not read in the unit that it states."
        checks.append(warning("path-overruled", name, detail, f"Your choice ({rates_flag}) was used.", plain))
    if reading.unused_rates:
        checks.append(
            unused_flag(rates_flag, f"the {what} has no figures that '{reading.unused_rates}' applies to")
        )
    if reading.may_be_levels:
        detail = f"The figures of the {what} were taken as growth rates, and may be levels."
        remedy = f"If they are, say so ({rates_flag} level)."
        if is_view:
            checks.append(warning("house-view-levels", name, detail, remedy))
        else:
            checks.append(warning("stress-levels", name, detail, remedy))
    if reading.is_base_from_data:
        base = next(iter(reading.figures))
        detail = f"The {what} has no level for {base}, so its first quarter is measured from the data's."
        remedy = "A revision since it was made would pass for growth. Add its own level for that quarter."
        checks.append(warning("path-base", name, detail, remedy))
    return checks


def _is_output(sample: Sample) -> bool:
    return sample.target.risk == "growth" or sample.target.column == sample.panel.default_target


def _other_variable(reading: PathReading, target: Target, what: str) -> Check:
    detail = f"The {what}'s {quoted(reading.series)} is set against {quoted(target.label)}."
    remedy = "Make sure that they measure the same thing."
    if what == "house view":
        return warning("house-view-variable", reading.file, detail, remedy)
    return warning("stress-variable", reading.file, detail, remedy)


def _unnamed_economy(reading: PathReading, target: Target) -> Check:
    of_file = (
        f"The scenario is for {reading.economy}" if reading.economy else "The file does not name its economy"
    )
    of_data = f"are for {target.economy}" if target.economy else "do not name their economy"
    sentence = f"{of_file}, and the data {of_data}."
    severity = Severity.WARNING if reading.economy else Severity.NOTE
    remedy = "Its chance holds only if they are the same economy."
    return Check("stress-economy", severity, reading.file, sentence, sentence, remedy)


def _history(reading: PathReading) -> Check:
    """A history that matches the data says nothing against the view."""
    first, last = reading.history[0], reading.history[-1]
    dates = listing(reading.history) if len(reading.history) < 4 else f"{first} to {last}"
    return Check(
        "house-view-history",
        Severity.NOTE if reading.is_history_the_datas else Severity.WARNING,
        "",
        f"The house view also gives {dates}, which the data already cover.",
        "The house forecast's past dates were replaced by the data.",
        "The data were used there. Check that the view is this round's.",
    )


def _far_out(centring: Centring, sample: Sample) -> Check | None:
    outside = [placed for placed in centring.placed if not _MIDDLE[0] <= placed.share_below <= _MIDDLE[1]]
    outside = [placed for placed in outside if placed.is_given] or outside
    if not outside:
        return None
    worst = max(outside, key=lambda placed: abs(placed.share_below - 0.5))
    subject = headline.opening(view_name(centring.view))
    dates = headline.listing([str(placed.period) for placed in outside])
    lies = f"for {dates} lies" if worst.is_given else f"implies a figure for {dates} that lies"
    low, high, value = (
        view_figure(centring.view, sample, number) for number in (worst.low, worst.high, worst.value)
    )
    return warning(
        "house-view-far-out",
        dates,
        f"{subject} {lies} outside the middle 90% of the model's paths: {value} in {worst.period}, "
        f"where they run from {low} to {high}.",
        "Check the figures and their units (--rates).",
        f"{subject} is far from the model's, so its risks are only a rough guide.",
    )


def _fractions(view: HouseView, target: Target) -> Check | None:
    meaning = written_as(target, view.conventions)
    least = 0.025 if meaning == MEANINGS[QUARTER] else 0.1
    if meaning is None or not 0 < max(map(abs, view.figures.values())) < least:
        return None
    return warning(
        "house-view-fractions",
        "",
        f"Every figure of the house view is below {least}, and they were taken as percentages.",
        "If they are fractions, write 1.8 for 0.018.",
        "The house forecast was read as almost no growth.",
    )


def _size(reading: PathReading, rates_flag: str) -> Check | None:
    name, values = reading.scenario, list(reading.figures.values())
    paces = {
        date: change.logs / change.quarters
        for date, change in changes_of(reading.figures, reading.rates).items()
    }
    furthest = max(paces, key=lambda date: abs(paces[date]))
    if abs(paces[furthest]) > _UNUSUAL:
        return warning(
            "stress-size",
            name,
            f"'{name}' has {reading.figures[furthest]:g} in {furthest}, which moves output by "
            f"{np.expm1(paces[furthest]):+.0%} in a quarter.",
            f"Look for a missing decimal point, and check how the figures are written ({rates_flag}).",
            "One of the scenario's quarters is larger than almost any on record.",
        )
    if len(values) > 2 and 0 < max(map(abs, values)) < 0.15:
        detail = f"The figures of '{name}' are all tiny. They were taken as percent, and may be fractions."
        return warning("stress-size", name, detail, "Write 1.8 for 1.8%.")
    # As "-8,9,-6,7" is read.
    wholes, tenths = values[::2], values[1::2]
    are_pairs = len(wholes) == len(tenths) > 1 and all(value in range(10) for value in tenths)
    if not reading.file and are_pairs and all(value < 0 and float(value).is_integer() for value in wholes):
        as_read = listing(f"{value:g}" for value in values)
        detail = f"The path was read as {as_read}, so it falls and rises by turns."
        return warning(
            "stress-size", name, detail, "With decimal commas, put semicolons between the quarters."
        )
    return None


def _yearly(path: StressPath, reading: PathReading) -> Check | None:
    if any(map(is_year, reading.figures)):
        detail = (
            "The scenario gives calendar years. Its quarters are the smoothest that fit them, so its deepest "
            "fall is an estimate."
        )
    elif reading.convention == ON_YEAR:
        detail = "The scenario gives growth on the year. Its quarters follow from the data's three before it."
    else:
        return None
    if path.is_chained_to_latest:
        detail += " The data lack the quarters before its own start, so their latest stand in."
    return warning("stress-yearly", path.name, detail)
