"""A scenario beside its baseline."""

import pandas as pd

from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO
from hsbqr_core.analysis.risk import Risk, chance_beyond
from hsbqr_core.analysis.scenario import SPF_MEDIAN, ScenarioResult
from hsbqr_core.analysis.scenario_file import dump_scenario
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.charts.scenarios import moves_chart, scenario_density
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.plans import posteriors_run
from hsbqr_core.topics import house_view
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import (
    amount,
    bad_case,
    decimals,
    in_full,
    key_figures,
    named_risk,
    number,
    opening,
    outcome_dates,
    plain_unit,
    tiles,
)
from hsbqr_core.wording.paths import view_name

_ASSOCIATION = "A scenario shows what has tended to follow such conditions, not what a policy would cause."
_EASES = (
    "This is a past association, not a forecast of the shock's effect: such moves have mostly come when "
    "risk was low."
)


def needs(briefing: Briefing) -> list[Run | None]:
    if briefing.scenario is None:
        return []
    model = briefing.model
    return [model.runs.latest, posteriors_run(briefing.sample, model.origin), *house_view.needs(briefing)]


def sections(briefing: Briefing) -> list[Section]:
    try:
        outcome = outcome_of(briefing)
    except InputError as error:  # one that does not suit these data must not cost the rest of the briefing
        return [Section("The scenario is left out", [str(error)])]
    if briefing.scenario is None or outcome is None or not outcome.moves["move"].any():
        return []
    sample, name, result = briefing.sample, briefing.scenario.name, explain(briefing)
    eases = why_it_eases(briefing) if name != OWN_SCENARIO and briefing.scenario.scenario.shocks else ""
    shown = {case: key_figures(sample, each) for case, each in outcome.cases.items()}
    labels = [bad_case(sample), *(tile.label for tile in shown["Baseline"][1:])]
    values = {case: [tile.value for tile in each] for case, each in shown.items()}
    saved = dump_scenario(briefing.scenario.scenario, indent=None)
    return [
        Section(
            f"{name}. {eases}" if eases else f"{name}: {_change(briefing)}",
            [*assumptions(briefing), "" if eases else _ASSOCIATION],
            tables=[Table("", pd.DataFrame({opening(plain_unit(sample.target.unit)): labels} | values))],
            notes=[result, _ASSOCIATION],
            is_finding=True,
        ),
        Section(
            f"The scenario: {name}",
            [result, *assumptions(briefing)],
            tables=[side_by_side(outcome, sample)],
            facts={"Its file (--scenario)": saved},
            notes=caveats(briefing),
            sheet="Scenario",
        ),
        Section(
            "The scenario's range, and what moved",
            charts=[scenario_density(outcome, sample), moves_chart(outcome, sample)],
        ),
    ]


def outcome_of(briefing: Briefing) -> ScenarioResult | None:
    """None without a scenario, and until its fits are ready."""
    return briefing.under_scenario.outcome if briefing.under_scenario else None


def basis(briefing: Briefing) -> list[str]:
    """That the figures are the scenario's, what it assumes, and the baseline. Empty without a scenario."""
    if (outcome := outcome_of(briefing)) is None:
        return []
    if not outcome.moves["move"].any():
        return ["The scenario moves no series, so these figures are its baseline.", *assumptions(briefing)]
    held = [_clipped(briefing, outcome)] if outcome.clipped else []
    return [
        "These figures are under the scenario.",
        *assumptions(briefing),
        explain(briefing),
        *_baseline_year(briefing),
        *held,
        _ASSOCIATION,
    ]


def explain(briefing: Briefing) -> str:
    """How the figure at risk changes."""
    if (outcome := outcome_of(briefing)) is None or not outcome.moves["move"].any():
        return f"Pick a scenario, or shock any series, to see how {named_risk(briefing.sample)} would change."
    return f"In this scenario, {_change(briefing)}"


def why_it_eases(briefing: Briefing) -> str:
    """To be said first of a shock that sounds adverse. Empty unless it lowers the risk."""
    sample, (before, after) = briefing.sample, _at_risk(briefing)
    is_easier = (
        amount(before, sample) != amount(after, sample) and (after > before) != sample.settings.is_upper
    )
    return _EASES if is_easier else ""


def assumptions(briefing: Briefing) -> list[str]:
    """What the baseline is centred on, and the shocks."""
    assert briefing.scenario
    scenario, lines = briefing.scenario.scenario, []
    if briefing.house_view:
        instead = "" if scenario.centre is None else ", in place of the scenario's own centre"
        lines.append(f"Both cases are shifted to match {view_name(briefing.house_view)}{instead}.")
    elif scenario.centre is not None:
        source = "the survey of forecasters" if scenario.centre == SPF_MEDIAN else "the house forecast"
        lines.append(f"Both cases are shifted to match {source}.")
    parts = [f"the conditions of {scenario.replay}"] if scenario.replay else []
    parts += [_shock(shock, briefing.sample) for shock in scenario.shocks if shock.size]
    return [*lines, f"Assumed: {'; '.join(parts)}."] if parts else lines


def side_by_side(outcome: ScenarioResult, sample: Sample) -> Table:
    """The headline measures of the baseline and of the scenario."""
    settings, numbers, text = sample.settings, [], []
    for case, each in outcome.cases.items():
        numbers.append({"case": case} | vars(Risk.of(each, settings.level)))
        text.append({"Case": case} | {tile.label: tile.value for tile in tiles(sample, each, None)})
        if settings.is_upper or settings.threshold is not None:
            numbers[-1]["chance_beyond_threshold"] = chance_beyond(each, settings)
    shares = frozenset({"chance_of_fall", "chance_beyond_threshold"})
    frames = pd.DataFrame(numbers), pd.DataFrame(text)
    return Table("The numbers side by side", *frames, digits=decimals(sample) + 1, shares=shares)


def caveats(briefing: Briefing) -> list[str]:
    outcome = outcome_of(briefing)
    lines = [
        _ASSOCIATION,
        "A shock changes a series' newest reading. A group moves along its common factor, "
        "so that most members rise with a positive shock.",
    ]
    if outcome and outcome.clipped:
        lines.append(_clipped(briefing, outcome))
    if model_of(briefing.sample.settings).borrows_scenario_response:
        lines.append("The combined baseline is moved by the horseshoe's response to the scenario.")
    return lines


def _baseline_year(briefing: Briefing) -> list[str]:
    """Only where the baseline is not the model's own, whose figures stand in the tables."""
    ahead = briefing.baseline.year_ahead if briefing.baseline is not briefing.model else None
    sample, figures = briefing.sample, []
    for each in ahead.figures if ahead else ():
        period = f"the year to {each.last}" if each.key == "next_four_quarters" else each.last.year
        values = each.distribution.quantile([0.5, sample.settings.level])
        median, gar = (
            number(value, 1 if each.suffix else decimals(sample)) + each.suffix for value in values
        )
        figures.append(f"{median} and {gar} for {period}")
    return [f"The baseline's median and {bad_case(sample)} are {'; '.join(figures)}."] if figures else []


def _clipped(briefing: Briefing, outcome: ScenarioResult) -> str:
    clip = build_design(briefing.sample.single(1), briefing.model.origin).scaling.clip
    return (
        f"{outcome.clipped} series were held at {clip:g} standard deviations from their mean, "
        "the most that the model accepts."
    )


def _at_risk(briefing: Briefing) -> list[float]:
    outcome = outcome_of(briefing)
    assert outcome
    return [float(each.quantile(briefing.sample.settings.level)) for each in outcome.cases.values()]


def _change(briefing: Briefing) -> str:
    sample, (before, after) = briefing.sample, _at_risk(briefing)
    is_same = amount(before, sample) == amount(after, sample)
    change = "stays at" if is_same else f"goes from {amount(before, sample)} to"
    dates = outcome_dates(sample, briefing.model.origin)
    return f"{named_risk(sample)} for {dates} {change} {in_full(after, sample)}."


def _shock(shock: Shock, sample: Sample) -> str:
    unit = {"percent": "%", "sd": " times its usual swing"}.get(shock.unit, "")
    if shock.unit == "own" and sample.panel.meaning(shock.name).suffix:
        unit = " point" if abs(shock.size) == 1 else " points"
    name = sample.panel.names.get(shock.name, shock.name)
    return f"{name} {'up' if shock.size > 0 else 'down'} {abs(shock.size):g}{unit}"
