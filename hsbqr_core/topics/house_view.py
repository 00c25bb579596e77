"""The house view: how its figures were taken, and where they lie among the model's own paths."""

import numpy as np
import pandas as pd

from hsbqr_core.analysis.house_view import HouseView, Placed, how_taken, written_as
from hsbqr_core.analysis.year_ahead import LEVEL, fan_kinds, fan_of
from hsbqr_core.check import Check
from hsbqr_core.checks.paths import view_checks
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.conditional import ConditionalOutlook
from hsbqr_core.sources.paths.conventions import (
    COMPOUNDED,
    FROM_A_BASE,
    ON_YEAR,
    Q4,
    QUARTER_WORDS,
    YEAR_WORDS,
    is_year,
)
from hsbqr_core.sources.paths.result import PathReading
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import decimals, listing, opening
from hsbqr_core.wording.paths import first_figures, view_figure, view_name, what_was_taken, where_from

SHEET = "House view"
RECORD = "The track record and the drivers are the model's own."


def needs(briefing: Briefing) -> list[Run | None]:
    outlook = briefing.outlook
    return [outlook.runs.centring] if isinstance(outlook, ConditionalOutlook) else []


def sections(briefing: Briefing) -> list[Section]:
    if not (briefing.house_view and briefing.centring):
        return []
    given = [placed for placed in briefing.centring.placed if placed.is_given]
    shown = sorted(sorted(given, key=lambda placed: not is_year(placed.period))[:6], key=given.index)
    finding = Section(
        position(briefing),
        text=[taken(briefing), RECORD],
        tables=[_table(briefing, shown)],
        checks=checks(briefing),
        notes=basis(briefing),
        is_finding=True,
    )
    return [finding, detail(briefing)]


def detail(briefing: Briefing) -> Section:
    """Every quarter and year, those that follow from the view included."""
    assert briefing.centring, "the paths are ready"
    table = _table(briefing, list(briefing.centring.placed))
    text = [taken(briefing), *how_read(briefing)]
    return Section(SHEET, text=text, tables=[table], checks=checks(briefing), sheet=SHEET)


def basis(briefing: Briefing) -> list[str]:
    """That the figures follow the view, where it lies, and how it was read. Empty without a view."""
    if (view := briefing.house_view) is None:
        return []
    centred = "The scenario's baseline is" if briefing.leads_with_scenario else "These figures are"
    premise = f"{centred} centred on {view_name(view)}; the width and skew are the model's. {RECORD}"
    given = [placed for placed in briefing.centring.placed if placed.is_given] if briefing.centring else []
    shares = listing([f"{placed.share_below:.0%} in {placed.period}" for placed in given])
    every = f"The share of paths below it is {shares}." if given[1:] else ""
    return list(filter(None, [premise, position(briefing), every, taken(briefing), *how_read(briefing)]))


def is_implied(briefing: Briefing) -> bool:
    """Whether the headline's median follows from a house view that does not give it."""
    view, sample = briefing.house_view, briefing.sample
    settings = sample.settings
    span = settings.horizon if settings.outcome == "average" else sample.target.span
    return view is not None and not view.gives(sample, briefing.model.origin + settings.horizon, span)


def centred_on(briefing: Briefing) -> str:
    """The sentence after a headline that follows a house view. Empty without one."""
    if (view := briefing.house_view) is None:
        return ""
    if is_implied(briefing):
        return f"It is centred on a figure that {view_name(view)} implies, but does not give."
    return f"It is centred on {view_name(view)}."


def follows(briefing: Briefing) -> str:
    """The same for a chart or a table."""
    return f"Centred on {view_name(briefing.house_view)}." if briefing.house_view else ""


def position(briefing: Briefing) -> str:
    """Where the figure lies that is furthest from the model's median. Empty until the paths are ready."""
    if (centring := briefing.centring) is None:
        return ""
    given = [placed for placed in centring.placed if placed.is_given]
    furthest = max(
        given, key=lambda placed: (round(abs(placed.share_below - 0.5), 2), is_year(placed.period))
    )
    return f"{opening(view_name(centring.view))} for {furthest.period} is {_among_paths(furthest)}."


def taken(briefing: Briefing) -> str:
    """The sentence beside the answer on which series was taken, and in which units. Empty without a view."""
    if (view := briefing.house_view) is None:
        return ""
    parts = [how_taken(briefing.sample.stated_target, view.conventions)] if view.quarters else []
    if view.years:
        parts.append(_years_taken(view, briefing.sample))
    reading = view.reading or PathReading(view.figures, view.conventions)
    return what_was_taken(reading, ", and the years as ".join(parts), "The view")


def how_read(briefing: Briefing) -> list[str]:
    """The small print: where the view came from, how it is converted, and what was left out."""
    if (view := briefing.house_view) is None:
        return []
    sample, origin = briefing.sample, briefing.model.origin
    target = sample.stated_target
    meaning = written_as(target, view.conventions)
    lines = [where_from(view.reading)] if view.reading and view.reading.file else []
    if view.quarters and meaning and meaning.span == target.span and view.rates not in FROM_A_BASE:
        when, value = view.quarters[0]
        converted = float(target.meaning.from_logs(meaning.to_logs(value)))
        how = "as published" if target.meaning.is_compounded else "as the change in the log"
        if abs(converted - value) > 1e-9:
            shown = f"{converted:.{decimals(sample) + 1}f}"
            lines.append(f"Its {value:.4g}% in {when} is {shown} here ({target.unit}, {how}).")
    if origin.quarter < 4 and origin.year in dict(view.years):
        lines.append(f"The year {origin.year} is counted up to {origin} as it is in the data.")
    if centring := briefing.centring:
        is_short = len(centring.shift) < briefing.model.runs.reach
        if is_short or not all(placed.is_given for placed in centring.placed):
            lines.append("Quarters without a figure take the route that the model finds most likely.")
        used = {placed.period for placed in centring.placed}
        if late := [str(when) for when in view.dates if when not in used]:
            dates = listing(late, "or") if len(late) < 5 else f"{late[0]} or later"
            lines.append(f"The model's paths do not reach {dates}, so that was left out.")
    return lines


def read_back(briefing: Briefing) -> Table | None:
    """The view's first figures in every convention. None for a rate, and until the paths are ready."""
    view, centring, sample = briefing.house_view, briefing.centring, briefing.sample
    outlook = briefing.outlook
    paths = None
    if centring and isinstance(outlook, ConditionalOutlook):
        paths = outlook.result(outlook.first_runs.paths_of(len(centring.shift)))
    is_growth = view and written_as(sample.stated_target, view.conventions) and LEVEL in fan_kinds(sample)
    if not (view and paths and is_growth):
        return None
    levels = fan_of(sample, paths.origin, np.median(paths.draws(), axis=0, keepdims=True), LEVEL)
    ahead = np.diff(np.log([levels.past.iloc[-1], *levels.draws[0]]))
    return first_figures(view.figures, paths.origin, np.log(levels.past).diff(), ahead)


def checks(briefing: Briefing) -> list[Check]:
    """The doubts about the view; none without one."""
    view = briefing.house_view
    return view_checks(view, briefing.sample, briefing.model.origin, briefing.centring) if view else []


def _years_taken(view: HouseView, sample: Sample) -> str:
    is_growth = written_as(sample.stated_target, view.conventions)
    if is_growth and (LEVEL in fan_kinds(sample) or view.conventions.years != ON_YEAR):
        return YEAR_WORDS[view.conventions.years]
    return "each year's fourth quarter" if view.conventions.years == Q4 else "each year's average"


def _among_paths(placed: Placed) -> str:
    side = "higher" if placed.share_below >= 0.5 else "lower"
    share = max(placed.share_below, 1 - placed.share_below)
    return f"{side} than {'nearly all' if share >= 0.995 else f'{share:.0%}'} of the model's paths"


def _table(briefing: Briefing, shown: list[Placed]) -> Table:
    view, sample = briefing.house_view, briefing.sample
    assert view
    rows = [
        (
            str(placed.period) if placed.is_given else f"{placed.period} (implied)",
            view_figure(view, sample, placed.value),
            view_figure(view, sample, placed.median),
            f"{view_figure(view, sample, placed.low)} to {view_figure(view, sample, placed.high)}",
            f"{placed.share_below:.0%}",
        )
        for placed in shown
    ]
    whose = "Survey" if view.is_survey else "House view"
    columns = [
        "period",
        "house_view",
        "model_q0.05",
        "model_median",
        "model_q0.95",
        "share_below",
        "is_given",
    ]
    unit = how_taken(sample.stated_target, view.conventions)
    if view.rates in FROM_A_BASE:
        unit = QUARTER_WORDS[COMPOUNDED]
    has_quarters = not all(is_year(placed.period) for placed in shown)
    return Table(
        f"{opening(view_name(view))} beside the model's",
        pd.DataFrame(shown, columns=columns).astype({"period": str}),
        pd.DataFrame(rows, columns=["Period", whose, "Model", "Model's 90% range", "Paths below"]),
        [f"Quarters are {unit}."] if has_quarters else [],
        shares=frozenset({"share_below"}),
    )
