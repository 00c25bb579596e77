"""The first of the two answers: the next four quarters together, where the model keeps its skill.

Its figure is read from the fan's paths, as that of `hsbqr year-ahead` is.
"""

from dataclasses import replace

from hsbqr_core.analysis.year_ahead import YEARLY, Figure, fan_kinds, next_four_quarters
from hsbqr_core.check import Check, warnings_among
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Section, Tile
from hsbqr_core.topics import house_view, outlook, sensitivity
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.record import verdict_of, whose_record
from hsbqr_core.wording.headline import (
    CENTRAL,
    Rounding,
    bad_case,
    decimals,
    distance_tile,
    in_sentence,
    odds,
    of_economy,
    opening,
    plain_unit,
    rank_phrase,
    risk_name,
    side,
    tiles,
)
from hsbqr_core.wording.moves import A_QUARTER_AGO, direction


def needs(briefing: Briefing) -> list[Run | None]:
    if (year := briefing.year) is None:
        return []
    runs = year.model.runs
    return [
        briefing.outlook.runs.paths,
        briefing.model.runs.paths,
        runs.latest,
        runs.previous,
        *sensitivity.needs(briefing.lead),
        runs.backtest,
        runs.benchmarks,
    ]


def sections(briefing: Briefing) -> list[Section]:
    if (whole := summary(briefing)) is None:
        return []
    sample = briefing.sample
    at_risk, _, _, median, distance = whole.tiles
    points = " pts" if at_risk.value.endswith("%") else ""
    shown = [
        Tile(f"{risk_name(sample)}: {bad_case(sample)}", at_risk.value),
        Tile(median.label.replace("Median", CENTRAL), median.value),
        Tile("Distance between them", distance.value + points),
    ]
    meaning = (
        f"{risk_name(sample)} is a bad case, not the forecast. The central forecast is as likely to be "
        "beaten as missed."
    )
    own, others, *rest = _context(briefing)
    text = [house_view.follows(briefing), others, own, *rest]
    finding = Section(whole.title, text, shown, checks=whole.checks[:1], notes=[meaning], is_finding=True)
    return [finding, replace(whole, sheet="Summary")]


def cover(briefing: Briefing) -> Section | None:
    """The cover of a briefing that the year leads; None for any other."""
    whole = summary(briefing)
    if whole is None or briefing.year is None:
        return None
    return outlook.cover(briefing, briefing.year, whole)


def summary(briefing: Briefing) -> Section | None:
    """The year's headline, its context and its figures. None unless it leads and its paths are ready."""
    year = briefing.year
    figure = next_four_quarters(briefing.sample, briefing.outlook.paths) if year else None
    if year is None or figure is None or briefing.model.paths is None:
        return None
    trust = "Its record is checked last."
    if _is_record_due(briefing) and (verdict := verdict_of(year.model)):  # a poor one is among the warnings
        trust = outlook.spaced("" if verdict.check else verdict.headline, whose_record(briefing))
    rounding = rounding_of(figure, year.sample)
    before = _a_quarter_ago(briefing)
    cards = [
        *tiles(year.sample, figure.distribution, before, rounding),
        distance_tile(year.sample, figure.distribution, before, rounding),
    ]
    return Section(
        outlook.around(briefing, _headline(figure, briefing.sample)),
        [outlook.spaced(house_view.centred_on(year), *_context(briefing), trust)],
        [replace(card, versus=f"vs {A_QUARTER_AGO}") for card in outlook.marked_if_implied(cards, year)],
        checks=_checks(briefing),
    )


def in_brief(briefing: Briefing) -> Section | None:
    """The headline and whose it is, which need no record. None where `summary` is."""
    year = briefing.year
    figure = next_four_quarters(briefing.sample, briefing.outlook.paths) if year else None
    if year is None or figure is None:
        return None
    return Section(_headline(figure, briefing.sample), [house_view.centred_on(year), _own_figure(briefing)])


def is_awaited(briefing: Briefing) -> bool:
    """Whether the year will lead, once its paths are ready."""
    return briefing.year is not None and None in (briefing.outlook.paths, briefing.model.paths)


def subject(sample: Sample) -> str:
    """The target's name inside a sentence. A rate that is forecast through its changes is shown as itself."""
    target = sample.single(1).target
    name = sample.panel.names[target.column] if target.form == "change" else target.label
    return of_economy(in_sentence(name, sample), sample)


def rounding_of(figure: Figure, sample: Sample) -> Rounding:
    """How a year's figure is written, which may be in percent though the data are fractions."""
    return Rounding(1 if figure.suffix else decimals(sample), figure.suffix)


def _headline(figure: Figure, sample: Sample) -> str:
    when = f"over the year to {figure.last}"
    if sample.single(1).target.form == "change":
        when = f"in {figure.last}"
    elif YEARLY not in fan_kinds(sample):
        when = f"averaged {when}"
    value = rounding_of(figure, sample).write(float(figure.distribution.quantile(sample.settings.level)))
    unit = "" if figure.suffix else f" in {plain_unit(figure.unit)}"
    event = f"{subject(sample)} {when} is {side(sample)} {value}{unit}"
    return f"There is {odds(sample.settings.tail_chance)} chance that {event}."


def _context(briefing: Briefing) -> list[str]:
    """The sentences that follow the headline, the most needed first. Each is empty until it is ready."""
    year = briefing.year
    assert year
    is_due = _is_record_due(briefing)
    others = sensitivity.sentence(year) if is_due and briefing.lead is year else None
    rank = year.model.rank if is_due else None
    whose = "the model's own risk" if briefing.house_view else "risk"
    return [
        _own_figure(briefing),
        others or "",
        _change(briefing),
        f"Against history, {whose} is {rank_phrase(rank)}." if rank else "",
    ]


def _own_figure(briefing: Briefing) -> str:
    """Empty where the headline is the model's own."""
    if briefing.outlook is briefing.model:
        return ""
    sample = briefing.sample
    if (figure := next_four_quarters(sample, briefing.model.paths)) is None:
        return ""
    write = rounding_of(figure, sample).write
    gar, median = map(write, figure.distribution.quantile([sample.settings.level, 0.5]))
    return f"The model's own figure is {gar}, around a central forecast of {median}."


def _change(briefing: Briefing) -> str:
    """Empty beside a kept outlook, which is compared on the next quarter."""
    year = briefing.year
    if year is None or (previous := _previous(briefing)) is None or year.outlook.latest is None:
        return ""
    return f"{opening(direction(year.sample, year.outlook.latest, previous))}."


def _previous(briefing: Briefing) -> Forecast | None:
    """The year's forecast of a quarter ago. It takes four fits, which wait for the next quarter's record."""
    is_due = not briefing.kept and outlook.has_record(briefing)
    return briefing.year.outlook.previous if briefing.year and is_due else None


def _is_record_due(briefing: Briefing) -> bool:
    """The year's record and the other choices come last. Even laying out their fits would delay the rest."""
    year = briefing.year
    if year is None or not outlook.has_record(briefing):
        return False
    return briefing.kept is not None or year.model.runs.previous is None or year.model.previous is not None


def _a_quarter_ago(briefing: Briefing) -> Distribution | None:
    previous = _previous(briefing)
    if previous is None or previous.paths is None:
        return previous.distribution if previous else None
    figure = next_four_quarters(briefing.sample, previous.paths)
    return figure.distribution if figure else None


def _checks(briefing: Briefing) -> list[Check]:
    """Those of both answers. A verdict says which of the two it is about."""
    assert briefing.year
    of_the_quarter = verdict_of(briefing.model)
    of_the_year = verdict_of(briefing.year.model) if _is_record_due(briefing) else None
    poor = of_the_quarter.check if of_the_quarter else None
    shared = [check for check in outlook.summary(briefing).checks if check != poor]
    year = _about("A year ahead", of_the_year.check if of_the_year else None)
    return warnings_among([*shared[:1], year, _about("Next quarter", poor), *shared[1:]])


def _about(period: str, check: Check | None) -> Check | None:
    return check and replace(check, detail=f"{period}: {check.detail}", plain=f"{period}: {check.plain}")
