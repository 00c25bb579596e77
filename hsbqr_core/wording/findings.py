"""The sentences that only a briefing's findings need. What the pages say too is taken from their wording."""

from collections.abc import Mapping

import pandas as pd

from hsbqr_core.analysis.scenario import SPF_MEDIAN, Scenario
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.analysis.year_ahead import YEARLY, EventRecord, Figure, YearAhead, fan_kinds
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.fans import fan_name, usual_fan
from hsbqr_core.wording.headline import (
    CENTRAL,
    amount,
    bad_case,
    chance,
    in_full,
    in_sentence,
    measures,
    named_target,
    odds,
    of_economy,
    opening,
    outcome_dates,
    plain_unit,
    rank_phrase,
    risk_name,
    side,
)
from hsbqr_core.wording.headline import key_figures as key_figures
from hsbqr_core.wording.year_ahead import figures_text

APPENDIX = "For questions: every chart and table, the warnings in full, and how to reproduce it."
HOW_IT_IS_TESTED = (
    "The model was run again for each past quarter, on earlier data alone. A line that is crossed too often "
    "understates the risk, and one that is hardly ever crossed overstates it."
)
OWN_SCENARIO = "What if"
_NEXT_YEAR = "next_four_quarters"


def standing(outlook: Outlook) -> tuple[str, str]:
    """A briefing's title, and what it rests on."""
    sample = outlook.sample
    subject = f"{'Upside' if sample.settings.is_upper else 'Downside'} risk to {named_target(sample)}"
    if outlook.rank is None:
        return f"{subject} in {outcome_dates(sample, outlook.origin)}", ""
    place, reason = rank_phrase(outlook.rank).split(": ")
    return f"{subject} is {place}", f"{opening(reason)} risk."


def against_history(outlook: Outlook) -> str:
    """To follow the move since a quarter ago, which it would otherwise seem to contradict."""
    return f"Against history, risk is {rank_phrase(outlook.rank)}." if outlook.rank else ""


def key_meanings(sample: Sample, forecast: Distribution) -> list[str]:
    shortfall = in_full(measures(sample, forecast)["shortfall"], sample)
    return [
        f"{risk_name(sample)} is a bad case, not the forecast: there is {odds(sample.settings.tail_chance)} "
        f"chance of an outcome {side(sample)} it. Such outcomes would average {shortfall}.",
        "The central forecast is as likely to be beaten as missed.",
    ]


def fan_sentences(sample: Sample, numbers: pd.DataFrame) -> tuple[str, str, str]:
    """Where the fan's middle runs, how wide it ends, and how to read it. `numbers` are its chart's."""
    ahead = numbers.dropna(subset="q0.50")
    first, last = ahead.iloc[0], ahead.iloc[-1]
    kind = usual_fan(sample)
    name = opening(of_economy(in_sentence(fan_name(sample, kind)), sample))
    is_own = kind == fan_kinds(sample)[0]
    middle = in_full(last["q0.50"], sample) if is_own else amount(last["q0.50"], sample)
    low, high = (amount(last[column], sample) for column in ("q0.05", "q0.95"))
    unit = " annualised" * (is_own and sample.target.is_annualised)
    start = amount(first["q0.50"], sample)
    course = (
        "be near" if start == amount(last["q0.50"], sample) else f"go from {start} in {first['quarter']} to"
    )
    return (
        f"{name} is expected to {course} {middle} in {last['quarter']}.",
        f"By then, nine outcomes in ten lie between {low} and {high}{unit}.",
        f"The dark line is what has happened. Red dots mark each quarter's {bad_case(sample)}.",
    )


def year_title(ahead: YearAhead) -> str:
    sample, target = ahead.sample, ahead.sample.single(1).target
    name = sample.panel.names[target.column] if target.form == "change" else target.label
    first, figure = ahead.figures[0], figures_text(ahead).iat[0, -1]
    if not first.suffix:
        figure += f" in {plain_unit(first.unit)}"
    when = f"in {_period(first, sample)}"
    if first.key == _NEXT_YEAR and target.form != "change":
        when = f"{'averaged ' * (YEARLY not in fan_kinds(sample))}over the year to {first.last}"
    return (
        f"There is {odds(sample.settings.tail_chance)} chance that {of_economy(in_sentence(name), sample)} "
        f"{when} is {side(sample)} {figure}."
    )


def year_table(ahead: YearAhead) -> pd.DataFrame:
    sample, text = ahead.sample, figures_text(ahead)
    periods = [_period(figure, sample) for figure in ahead.figures]
    return pd.DataFrame({"Period": periods, CENTRAL: text.iloc[:, 1], bad_case(sample): text.iloc[:, -1]})


def year_notes(ahead: YearAhead) -> list[str]:
    """The table's rows with their ranges, and how many quarters of each year are known."""
    return [
        f"{period}: the central forecast is {middle}, and nine outcomes in ten lie from {span}."
        for period, middle, span, _ in figures_text(ahead).to_numpy()
    ]


def _period(figure: Figure, sample: Sample) -> str:
    is_rate = sample.target.form == "change"
    if figure.key == _NEXT_YEAR:
        return str(figure.last) if is_rate else f"Year to {figure.last}"
    return f"{figure.first.year} on average" if is_rate else str(figure.first.year)


def falls_sentences(ahead: YearAhead, records: Mapping[str, EventRecord]) -> list[str]:
    if not ahead.chances:
        return []
    one, two = (chance(ahead.chances[event]) for event in ("one_fall", "two_falls"))
    weak = [name for name, record in records.items() if record.model >= record.frequency]
    which = "both" if len(weak) > 1 else "the first" if weak == ["one_fall"] else "the second"
    doubt = f" For {which}, history alone has been as good a guide." * bool(weak)
    return [f"Chance of a falling quarter within a year: {one}. Of two in a row: {two}.{doubt}"]


def scenario_table(sample: Sample, cases: Mapping[str, Distribution]) -> pd.DataFrame:
    figures = {name: key_figures(sample, each) for name, each in cases.items()}
    labels = [bad_case(sample), *(tile.label for tile in next(iter(figures.values()))[1:])]
    values = {name: [tile.value for tile in each] for name, each in figures.items()}
    return pd.DataFrame({opening(plain_unit(sample.target.unit)): labels} | values)


def assumptions(scenario: Scenario, sample: Sample) -> list[str]:
    parts = [f"the conditions of {scenario.replay}"] if scenario.replay else []
    parts += [_shock(shock, sample) for shock in scenario.shocks if shock.size]
    source = "the survey of forecasters" if scenario.centre == SPF_MEDIAN else "the house forecast"
    centred = [] if scenario.centre is None else [f"Both cases are shifted to match {source}."]
    return [*centred, f"Assumed: {'; '.join(parts)}."]


def _shock(shock: Shock, sample: Sample) -> str:
    unit = {"percent": "%", "sd": " times its usual swing"}.get(shock.unit, "")
    if shock.unit == "own" and sample.panel.meaning(shock.name).suffix:
        unit = " point" + "s" * (abs(shock.size) != 1)
    name = sample.panel.names.get(shock.name, shock.name)
    return f"{name} {'up' if shock.size > 0 else 'down'} {abs(shock.size):g}{unit}"
