"""The house view: how its figures were taken, and where they lie among the model's own paths."""

import pandas as pd

from hsbqr_core.analysis.house_view import RATES, HouseView, Placed, how_taken, is_year, written_as
from hsbqr_core.analysis.year_ahead import LEVEL, fan_kinds
from hsbqr_core.check import Check, Severity
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.conditional import ConditionalOutlook
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import decimals, listing, number, opening

SHEET = "House view"
RECORD = "The track record and the drivers are the model's own."
_MIDDLE = (0.05, 0.95)


def needs(briefing: Briefing) -> list[Run | None]:
    outlook = briefing.outlook
    return [outlook.runs.centring] if isinstance(outlook, ConditionalOutlook) else []


def sections(briefing: Briefing) -> list[Section]:
    if not (briefing.house_view and briefing.centring):
        return []
    given = [each for each in briefing.centring.placed if each.is_given]
    shown = sorted(sorted(given, key=lambda each: not is_year(each.period))[:6], key=given.index)
    table = _table(briefing, shown)
    finding = Section(
        position(briefing),
        text=[*table.notes, f"The risks are drawn around {name(briefing.house_view)}.", RECORD],
        tables=[table],
        checks=checks(briefing),
        notes=basis(briefing),
        is_finding=True,
    )
    return [finding, detail(briefing)]


def detail(briefing: Briefing) -> Section:
    """Every quarter and year, those that follow from the view included."""
    assert briefing.centring, "the paths are ready"
    table = _table(briefing, list(briefing.centring.placed))
    return Section(SHEET, text=how_read(briefing), tables=[table], checks=checks(briefing), sheet=SHEET)


def name(view: HouseView) -> str:
    """Inside a sentence."""
    return "the survey's forecast" if view.is_survey else "the house forecast"


def basis(briefing: Briefing) -> list[str]:
    """That the figures follow the view, where it lies, and how it was read. Empty without a view."""
    if (view := briefing.house_view) is None:
        return []
    centred = "The scenario's baseline is" if briefing.leads_with_scenario else "These figures are"
    follows = f"{centred} centred on {name(view)}; the width and skew are the model's. {RECORD}"
    given = [each for each in briefing.centring.placed if each.is_given] if briefing.centring else []
    shares = listing([f"{each.share_below:.0%} in {each.period}" for each in given])
    every = f"The share of paths below it is {shares}." if given[1:] else ""
    return list(filter(None, [follows, position(briefing), every, *how_read(briefing)]))


def position(briefing: Briefing) -> str:
    """For the figure that lies furthest from the model's median. Empty until the paths are ready."""
    if (centring := briefing.centring) is None:
        return ""
    given = [each for each in centring.placed if each.is_given]
    furthest = max(given, key=lambda each: (round(abs(each.share_below - 0.5), 2), is_year(each.period)))
    return f"{opening(name(centring.view))} for {furthest.period} is {_among_paths(furthest)}."


def how_read(briefing: Briefing) -> list[str]:
    """The units in which the view's figures were taken, and any that were left out."""
    if (view := briefing.house_view) is None:
        return []
    sample, origin, target = briefing.sample, briefing.model.origin, briefing.sample.single(1).target
    meaning, lines = written_as(target, view.rates), []
    if view.heading:
        lines.append(f"The view is the series '{view.heading}'.")
    if view.quarters:
        when, value = view.quarters[0]
        own = float(target.meaning.from_logs(meaning.to_logs(value))) if meaning else value
        is_converted = abs(own - value) > 1e-9
        how = "as published" if target.meaning.is_compounded else "as the change in the log"
        example = f": {value:.4g}% in {when} is {own:.{decimals(sample) + 1}f} here ({target.unit}, {how})"
        lines.append(f"Its quarters were taken as {how_taken(target, view.rates)}{example * is_converted}.")
    if view.years:
        is_growth = meaning and LEVEL in fan_kinds(sample)
        what = "the growth of the year's total over the year before's" if is_growth else "the year's average"
        is_begun = origin.year in dict(view.years)
        counted = f", counting {origin.year} up to {origin} as it is in the data" * is_begun
        lines.append(f"A year was taken as {what}{counted}.")
    if centring := briefing.centring:
        if (
            not all(each.is_given for each in centring.placed)
            or len(centring.shift) < briefing.model.runs.reach
        ):
            lines.append("Quarters without a figure take the route that the model finds most likely.")
        used = {each.period for each in centring.placed}
        if late := [str(when) for when in view.figures if when not in used]:
            lines.append(f"The model's paths do not reach {listing(late, 'or')}, so that was left out.")
    return lines


def checks(briefing: Briefing) -> list[Check]:
    """Doubts about the view: outside the middle 90% of the model's paths, out of date, or in fractions."""
    if (view := briefing.house_view) is None:
        return []
    found, subject = [], opening(name(view))
    placed = briefing.centring.placed if briefing.centring else ()
    outside = [each for each in placed if not _MIDDLE[0] <= each.share_below <= _MIDDLE[1]]
    if outside := [each for each in outside if each.is_given] or outside:
        worst = max(outside, key=lambda each: abs(each.share_below - 0.5))
        dates = listing([str(each.period) for each in outside])
        lies = f"for {dates} lies" if worst.is_given else f"implies a figure for {dates} that lies"
        low, high, value = (_written(briefing, each) for each in (worst.low, worst.high, worst.value))
        found.append(
            Check(
                "house-view-far-out",
                Severity.WARNING,
                dates,
                f"{subject} {lies} outside the middle 90% of the model's paths: {value} in {worst.period}, "
                f"where they run from {low} to {high}.",
                f"{subject} is far from the model's, so its risks are only a rough guide.",
                "Check the figures and their units (--rates).",
            )
        )
    if view.history and view.is_survey:
        origin = briefing.model.origin
        detail = f"The survey of {origin + 1} is not out or not stored, so that of {origin} was used."
        plain = f"The survey was taken before {origin} was known."
        found.append(Check("house-view-history", Severity.WARNING, "", detail, plain))
    elif view.history:
        detail = f"The house view also gives {listing(view.history)}, which the data already cover."
        plain = "The house forecast's past dates were replaced by the data."
        remedy = "The data were used there. Check that the view is this round's."
        found.append(Check("house-view-history", Severity.WARNING, "", detail, plain, remedy))
    sizes = [abs(value) for value in view.figures.values()]
    if (
        written_as(briefing.sample.single(1).target, view.rates) == RATES["compounded"]
        and 0 < max(sizes) < 0.1
    ):
        detail = "Every figure of the house view is below 0.1, and they were taken as percentages."
        plain = "The house forecast was read as almost no growth."
        remedy = "If they are fractions, write 1.8 for 0.018."
        found.append(Check("house-view-fractions", Severity.WARNING, "", detail, plain, remedy))
    return found


def _among_paths(placed: Placed) -> str:
    side, share = (
        ("higher", placed.share_below) if placed.share_below >= 0.5 else ("lower", 1 - placed.share_below)
    )
    return f"{side} than {'nearly all' if share >= 0.995 else f'{share:.0%}'} of the model's paths"


def _written(briefing: Briefing, value: float) -> str:
    sample, target = briefing.sample, briefing.sample.single(1).target
    is_percent = written_as(target, "log") or target.raw_meaning.suffix
    is_quarterly = briefing.house_view and briefing.house_view.rates == "quarter"
    return number(value, 2 if is_quarterly else 1 if is_percent else decimals(sample)) + "%" * bool(
        is_percent
    )


def _table(briefing: Briefing, placed: list[Placed]) -> Table:
    assert briefing.house_view
    view, target = briefing.house_view, briefing.sample.single(1).target
    columns = [
        "period",
        "house_view",
        "model_q0.05",
        "model_median",
        "model_q0.95",
        "share_below",
        "is_given",
    ]
    rows = [
        (
            f"{each.period}{' (implied)' * (not each.is_given)}",
            _written(briefing, each.value),
            _written(briefing, each.median),
            f"{_written(briefing, each.low)} to {_written(briefing, each.high)}",
            f"{each.share_below:.0%}",
        )
        for each in placed
    ]
    whose = "Survey" if view.is_survey else "House view"
    text = pd.DataFrame(rows, columns=["Period", whose, "Model", "Model's 90% range", "Paths below"])
    has_quarters = not all(is_year(each.period) for each in placed)
    return Table(
        f"{opening(name(view))} beside the model's",
        pd.DataFrame(placed, columns=columns).astype({"period": str}),
        text,
        [f"Quarters are {how_taken(target, view.rates)}."] * has_quarters,
        shares=frozenset({"share_below"}),
    )
