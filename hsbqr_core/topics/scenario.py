"""A scenario beside its baseline."""

from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.drivers import known_part_name
from hsbqr_core.analysis.ready_scenarios import OWN_SCENARIO
from hsbqr_core.analysis.risk import Risk, chance_beyond, level_column
from hsbqr_core.analysis.scenario import SPF_MEDIAN, ScenarioResult
from hsbqr_core.analysis.scenario_file import dump_scenario
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.analysis.year_ahead import LEVEL, NEXT_FOUR_QUARTERS, Fan, fan, fan_kinds
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import band, line
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.fans import opened
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.plans import posteriors_run
from hsbqr_core.topics import house_view
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.outlook import PROVISIONAL
from hsbqr_core.topics.year_first import rounding_of
from hsbqr_core.wording.headline import (
    amount,
    bad_case,
    decimals,
    in_full,
    key_figures,
    named_risk,
    opening,
    outcome_dates,
    percent,
    plain_unit,
    tiles,
)
from hsbqr_core.wording.paths import view_name

_SHOWN, _HISTORY = 12, 6  # moves, and quarters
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
        return [Section("The scenario is left out", [str(error)], is_finding=True)]
    if briefing.scenario is None or outcome is None or not outcome.moves["move"].any():
        return []
    sample, name, result = briefing.sample, briefing.scenario.name, explain(briefing)
    eases = why_it_eases(briefing) if name != OWN_SCENARIO and briefing.scenario.scenario.shocks else ""
    shown = {case: key_figures(sample, forecast) for case, forecast in outcome.cases.items()}
    labels = [bad_case(sample), *(tile.label for tile in shown["Baseline"][1:])]
    values = {case: [tile.value for tile in cards] for case, cards in shown.items()}
    whole = summary(briefing, outcome, sounds_adverse=False)
    saved = dump_scenario(briefing.scenario.scenario, indent=None)
    return [
        Section(
            f"{name}. {eases}" if eases else f"{name}: {_change(briefing)}",
            [*assumptions(briefing), "" if eases else _ASSOCIATION],
            tables=[Table("", pd.DataFrame({opening(plain_unit(sample.target.unit)): labels} | values))],
            notes=[result, _ASSOCIATION],
            is_finding=True,
        ),
        replace(
            whole,
            title=f"The scenario: {name}",
            text=[result, *assumptions(briefing)],
            tiles=(),
            charts=(),
            facts={"Its file (--scenario)": saved},
            sheet="Scenario",
        ),
        Section("The scenario's range, and what moved", charts=whole.charts),
    ]


def summary(briefing: Briefing, outcome: ScenarioResult, sounds_adverse: bool) -> Section:
    """The scenario beside its baseline, with its density first and any moves second."""
    sample = briefing.sample
    eases = why_it_eases(briefing) if sounds_adverse else ""
    centred = assumptions(briefing)[0] if briefing.house_view else ""
    moves = [_moves_chart(outcome, sample)] if outcome.moves["move"].any() else []
    return Section(
        f"{eases} {explain(briefing)}".strip(),
        [centred, PROVISIONAL if briefing.model.is_provisional else ""],
        [replace(tile, versus="vs baseline") for tile in tiles(sample, outcome.scenario, outcome.baseline)],
        [_density(outcome, sample), *moves],
        [_side_by_side(outcome, sample)],
        notes=_caveats(briefing),
    )


def quarters_ahead(briefing: Briefing) -> Section | None:
    """The scenario's fan over the baseline's. None until their paths are ready."""
    assert briefing.under_scenario
    sample, model = briefing.sample, briefing.model
    shocked, baseline = briefing.under_scenario.paths, briefing.baseline.paths
    if shocked is None or baseline is None:
        return None
    kind = fan_kinds(sample)[0]
    chart = _fan(sample, fan(sample, shocked, kind), fan(sample, baseline, kind))
    is_provisional = model.result(model.runs.paths) is None
    return Section(chart.title, charts=[chart], notes=[PROVISIONAL if is_provisional else ""])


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
    if known_part_name(briefing.sample):
        lines.append("The scenario moves the quarters ahead. What is already known stays as published.")
    parts = [f"the conditions of {scenario.replay}"] if scenario.replay else []
    parts += [_shock(shock, briefing.sample) for shock in scenario.shocks if shock.size]
    return [*lines, f"Assumed: {'; '.join(parts)}."] if parts else lines


def _side_by_side(outcome: ScenarioResult, sample: Sample) -> Table:
    """The headline measures of the baseline and of the scenario."""
    settings, numbers, text = sample.settings, [], []
    for case, forecast in outcome.cases.items():
        numbers.append({"case": case} | vars(Risk.of(forecast, settings.level)))
        text.append({"Case": case} | {tile.label: tile.value for tile in tiles(sample, forecast, None)})
        if settings.is_upper or settings.threshold is not None:
            numbers[-1]["chance_beyond_threshold"] = chance_beyond(forecast, settings)
    shares = frozenset({"chance_of_fall", "chance_beyond_threshold"})
    frames = pd.DataFrame(numbers), pd.DataFrame(text)
    return Table("The numbers side by side", *frames, digits=decimals(sample) + 1, shares=shares)


def _caveats(briefing: Briefing) -> list[str]:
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
    for figure in ahead.figures if ahead else ():
        period = f"the year to {figure.last}" if figure.key == NEXT_FOUR_QUARTERS else figure.last.year
        median, gar = map(
            rounding_of(figure, sample).write, figure.distribution.quantile([0.5, sample.settings.level])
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
    return [float(case.quantile(briefing.sample.settings.level)) for case in outcome.cases.values()]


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


def _density(outcome: ScenarioResult, sample: Sample) -> Chart:
    curves = [
        Curve(outcome.scenario, "Scenario", model_colour(sample.settings.prior)),
        Curve(outcome.baseline, "Baseline", GREY, "dash", 2),
    ]
    title = f"{outcome_dates(sample, sample.origins[-1])}: scenario and baseline"
    return density_chart(title, sample, curves, mark_gar=True)


def _fan(sample: Sample, scenario: Fan, baseline: Fan) -> Chart:
    """The scenario as a band, and the baseline as that band's three lines."""
    past, colour = scenario.past.dropna().iloc[-_HISTORY:], model_colour(sample.settings.prior)
    ahead, tail = (
        pd.period_range(past.index[-1] + 1, periods=scenario.draws.shape[1]),
        sample.settings.tail_chance,
    )
    levels = [tail, 0.5, round(1 - tail, 12)]
    tables = {
        name: pd.DataFrame(
            [quarter.quantile(levels) for quarter in read.ahead], ahead, list(map(level_column, levels))
        )
        for name, read in (("Scenario", scenario), ("Baseline", baseline))
    }
    (low, median, high), usual = (
        [edge for _, edge in opened(table, past).items()] for table in tables.values()
    )
    both = pd.concat(tables, names=["case", "quarter"])
    limits = blocks.calm_range(past, always=both, zero=scenario.kind != LEVEL)
    series = [
        band("Scenario", low, high, colour, 0.25, in_legend=False),
        line("Scenario", median, colour, size=2.4),
        line("Baseline", usual[1], GREY, dash="dash"),
        *(line("Baseline", edge, GREY, size=1.2, dash="dash", in_legend=False) for edge in usual[::2]),
        *blocks.outcomes(past, limits, sample),
    ]
    caption = (
        f"Quarter by quarter: the middle of each forecast, and the range that holds {percent(1 - 2 * tail)}."
    )
    y, numbers = Axis(plain_unit(scenario.unit), limits), both.reset_index().astype({"quarter": str})
    recessions = blocks.known_recessions(sample)
    return blocks.timeline("The quarters ahead", series, y, numbers, caption, recessions, 6, height=320)


def _moves_chart(outcome: ScenarioResult, sample: Sample) -> Chart:
    moves = outcome.moves[outcome.moves["move"] != 0].sort_values("move", key=abs, ascending=False)
    moves = moves.assign(name=moves.index.map(sample.panel.names))
    top, numbers = moves.head(_SHOWN).set_index("name"), moves.rename_axis("code").reset_index()
    caption = (
        f"The largest of {len(moves)} moves. Coloured series were shocked; "
        "grey ones moved with them or were replayed."
    )
    followers = top.index[~top["shocked"]]
    return blocks.signed_bars(
        "What moved", top["move"], "Standard deviations", 2, numbers, caption, followers
    )
