"""The answer: the figure at risk, how it has moved, and the fan of the quarters ahead."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hsbqr_core.analysis.year_ahead import LEVEL, YEAR, YEARLY, fan_kinds
from hsbqr_core.charts.densities import latest_density
from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.check import Check, Severity, gravest_first, warnings_among
from hsbqr_core.checks import forecast_checks
from hsbqr_core.forecasting.distribution import Distribution
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import Chart
from hsbqr_core.report.section import Section, Table, Tile
from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.topics import house_view, sensitivity, since
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.record import verdict_of, whose_record
from hsbqr_core.wording.fans import fan_name, usual_fan
from hsbqr_core.wording.headline import (
    CENTRAL,
    amount,
    bad_case,
    decimals,
    distance,
    distance_tile,
    headline,
    in_full,
    in_sentence,
    key_figures,
    measures,
    named_target,
    number,
    odds,
    of_economy,
    opening,
    outcome_dates,
    percent,
    rank_phrase,
    rank_words,
    risk_name,
    side,
    tiles,
)
from hsbqr_core.wording.moves import A_QUARTER_AGO, comparison, direction
from hsbqr_core.wording.news import already_ended, month_name, seen
from hsbqr_core.wording.notes import members_sentence
from hsbqr_core.wording.paths import view_name

PROVISIONAL = "Provisional: the combination is not yet corrected for its past errors."


def needs(briefing: Briefing) -> list[Run | None]:
    runs = briefing.outlook.runs
    return [
        runs.latest,
        runs.previous,
        runs.paths,
        runs.benchmarks,
        runs.backtest,
        *house_view.needs(briefing),
    ]


def sections(briefing: Briefing) -> list[Section]:
    sample = briefing.sample
    now = _latest(briefing.outlook)
    whole = summary(briefing)
    chart = fan(briefing, height=290, ticks=4)
    plain = fan(briefing, plain=True, height=280, history=8)
    assert chart and plain and briefing.outlook.latest
    shortfall = in_full(measures(sample, now)["shortfall"], sample)
    meanings = (
        f"{risk_name(sample)} is a bad case, not the forecast: there is {odds(sample.settings.tail_chance)} "
        f"chance of an outcome {side(sample)} it. Such outcomes would average {shortfall}.",
        "The central forecast is as likely to be beaten as missed.",
    )
    rank = briefing.model.rank
    against_history = f"Against history, {_whose(briefing)}risk is {rank_phrase(rank)}." if rank else ""
    in_turn = [_other_choices(briefing), _direction(briefing), against_history]
    if briefing.year and (verdict := verdict_of(briefing.model)):  # the slide on the record is the year's
        in_turn = [verdict.headline, timing(briefing.model), *in_turn]
    answer = Section(
        whole.title,
        (house_view.follows(briefing), _by_the_model(briefing), *in_turn),
        marked_if_implied(key_figures(sample, now), briefing),
        checks=[] if briefing.year else whole.checks[:1],
        notes=(change_sentence(briefing), *meanings),
        is_finding=True,
    )
    course, span = fan_sentences(sample, first_fan(briefing), plain.numbers)
    dots = f"The line up to the fan is what has happened. Red dots mark each quarter's {bad_case(sample)}."
    return [
        answer,
        Section(
            around(briefing, course),
            (house_view.follows(briefing), span, plain.caption),
            charts=[plain],
            notes=[dots],
            is_finding=True,
        ),
        replace(whole, tiles=(), tables=[_figures(briefing)], sheet="Summary"),
        Section(
            around(briefing, "The quarters ahead, and the whole range of outcomes"),
            charts=[chart, density := latest_density(sample, briefing.outlook.latest, 290)],
            data=[
                Table("Fan", chart.numbers, digits=decimals(sample) + 1),
                Table("Density", density.numbers, digits=max(decimals(sample) + 1, 5)),
            ],
        ),
    ]


def cover(briefing: Briefing, year: Briefing | None = None, whole: Section | None = None) -> Section:
    """The cover, on the `year` and its summary if those lead. It gives a verdict, and so any grave doubt."""
    sample = briefing.sample
    model = (year or briefing).model
    title = f"{'Upside' if sample.settings.is_upper else 'Downside'} risk to {named_target(sample)}"
    ending = "over the year ahead" if year else f"in {outcome_dates(sample, model.origin)}"
    reason = ""
    if model.rank and not briefing.house_view:  # the rank is of the model's own figure
        place, reason = rank_words(model.rank)
        ending = f"over the year ahead is {place}" if year else f"is {place}"
        reason = f"{opening(reason)} risk."
    whole = whole or summary(briefing)
    verdict = verdict_of(model)
    about = f"{risk_name(sample)} briefing. {opening(seen(sample))}."
    return Section(
        around(briefing, f"{title} {ending}"),
        (reason, house_view.follows(briefing), about, "" if year else timing(model)),
        checks=[check for check in whole.checks if check.severity == Severity.GRAVE][:1],
        notes=(whole.title, "" if year else change_sentence(briefing), verdict.sentence if verdict else ""),
        is_finding=True,
    )


def summary(briefing: Briefing) -> Section:
    """The headline, its context and its figures. It needs only the latest forecast, and fills in."""
    outlook = briefing.outlook
    model = briefing.model
    sample = briefing.sample
    assert model.latest
    verdict = verdict_of(model)
    rank = model.rank
    trust = "Checking its record on past quarters…"
    if verdict:  # a poor one is among the warnings
        trust = spaced("" if verdict.check else verdict.sentence, verdict.count, whose_record(briefing))
    standing = opening(f"{_whose(briefing)}risk is {rank_phrase(rank)}.") if rank else ""
    provisional = PROVISIONAL if model.is_provisional else ""
    return Section(
        around(briefing, headline(sample, outlook.origin, _latest(outlook))),
        (
            spaced(
                timing(model),
                provisional,
                own_figure(briefing),
                house_view.taken(briefing),
                house_view.position(briefing),
                _other_choices(briefing),
                change_sentence(briefing),
                standing,
            ),
            trust,
        ),
        headline_tiles(briefing),
        checks=warnings_among([*checks_of(model), *house_view.checks(briefing)]),
        notes=[members_sentence(model.latest, sample) or ""],
    )


def first_number(briefing: Briefing) -> Section:
    """The headline and its doubts alone, which ask for no record."""
    model = briefing.model
    assert model.latest
    return Section(
        around(briefing, headline(briefing.sample, model.origin, _latest(briefing.outlook))),
        [own_figure(briefing), timing(model), PROVISIONAL if model.is_provisional else ""],
        checks=[*forecast_checks(model.latest, briefing.sample), *house_view.checks(briefing)],
    )


def second_answer(briefing: Briefing) -> Section:
    """The next quarter in brief, to follow the year ahead."""
    model = briefing.model
    sample = briefing.sample
    verdict = verdict_of(model)
    trust = "Checking its record…"
    if verdict:
        trust = "" if verdict.check else verdict.headline
    median = amount(_latest(briefing.outlook).median, sample)
    if briefing.house_view and house_view.is_implied(briefing):
        median += f", which {view_name(briefing.house_view)} implies but does not give"
    text = spaced(
        f"Its median is {median}.",
        timing(model),
        PROVISIONAL if model.is_provisional else "",
        _other_choices(briefing),
        since.change_sentence(briefing) if briefing.kept else "",
        trust,
        house_view.taken(briefing),
    )
    return Section(around(briefing, headline(sample, model.origin, _latest(briefing.outlook))), [text])


def has_record(briefing: Briefing) -> bool:
    """Whether the model's record and its benchmarks are in. Further fits wait for it, to hold nothing up."""
    return briefing.model.backtest is not None and briefing.model.benchmarks is not None


def _other_choices(briefing: Briefing) -> str:
    """The range of other choices, unless the year's headline has it."""
    is_due = briefing.lead is briefing and has_record(briefing)
    return (sensitivity.sentence(briefing) or "") if is_due else ""


def quantiles(briefing: Briefing) -> Section:
    """One forecast as the command prints it. It needs no other result."""
    sample = briefing.sample
    origin = briefing.outlook.origin
    now = _latest(briefing.outlook)
    figures = tiles(sample, now, None)
    levels = sample.settings.quantiles
    if pd.notna(actual := sample.outcome[sample.row(origin)]):
        figures.append(Tile("Outcome", amount(actual, sample)))
    values = [number(value, decimals(sample) + 1) for value in now.quantile(levels)]
    title = f"{MODEL_NAMES[sample.settings.prior]} forecast from {origin}. {sample.target.title}"
    table = Table(title, pd.DataFrame({"Quantile": map(percent, levels), sample.target.unit: values}))
    return Section(
        around(briefing, headline(sample, origin, now)),
        [own_figure(briefing), house_view.taken(briefing)],
        marked_if_implied(figures, briefing),
        tables=[table],
    )


def first_fan(briefing: Briefing) -> str:
    """The kind of fan that holds the first answer or, beside a kept outlook, the figures that were kept."""
    year = None if briefing.kept else briefing.year
    kinds = fan_kinds(briefing.sample)
    if year is None or YEARLY not in kinds:
        return usual_fan(briefing.sample)
    return LEVEL if year.sample.settings.outcome == "level" else YEARLY


def fan(briefing: Briefing, kind: str | None = None, plain: bool = False, **size: int) -> Chart | None:
    """None until its paths are ready. Under a house view it shows the model's own lines too."""
    first = first_fan(briefing)
    kind = kind or first
    holds_the_year = (
        briefing.year and not briefing.kept and kind == first and YEARLY in fan_kinds(briefing.sample)
    )
    labelled = YEAR if holds_the_year else briefing.sample.settings.horizon
    return outlook_fan(briefing.outlook, kind, plain=plain, own=briefing.model, labelled=labelled, **size)


def fan_sentences(sample: Sample, kind: str, numbers: pd.DataFrame) -> tuple[str, str]:
    """Where the fan's middle runs, and how wide it ends. `numbers` are its chart's."""
    ahead = numbers.dropna(subset="q0.50").set_index("quarter")
    middle = ahead["q0.50"].round(decimals(sample))
    last = ahead.iloc[-1]
    name = opening(of_economy(in_sentence(fan_name(sample, kind), sample), sample))
    is_own = kind == fan_kinds(sample)[0]
    start = middle.iloc[0]
    end = middle.iloc[-1]
    course = "be near" if start == end else f"go from {amount(start, sample)} in {middle.index[0]} to"
    ending = f"{(in_full if is_own else amount)(last['q0.50'], sample)} in {middle.index[-1]}"
    # The ends alone would hide a dip or a peak between them.
    beyond = (middle - middle.clip(*sorted([start, end]))).abs()
    if beyond.max() > 0.1 * (last["q0.95"] - last["q0.05"]):
        ending += f", by way of {amount(middle[beyond.idxmax()], sample)} in {beyond.idxmax()}"
    low, high = (amount(last[column], sample) for column in ("q0.05", "q0.95"))
    unit = " annualised" if is_own and sample.target.is_annualised else ""
    return (
        f"{name} is expected to {course} {ending}.",
        f"In {middle.index[-1]}, nine outcomes in ten lie between {low} and {high}{unit}.",
    )


def checks_of(outlook: Outlook) -> list[Check]:
    """The gravest first. A fault in the data comes before the poor record that it may have caused."""
    assert outlook.latest
    findings = forecast_checks(outlook.latest, outlook.sample)
    verdict = verdict_of(outlook)
    return gravest_first([*findings[:1], verdict.check if verdict else None, *findings[1:]])


def headline_tiles(briefing: Briefing) -> list[Tile]:
    """The headline figures, with their changes from the kept outlook or from a quarter ago."""
    versus = "vs the kept outlook" if briefing.kept else f"vs {A_QUARTER_AGO}"
    sample, now, before = briefing.sample, _latest(briefing.outlook), _earlier(briefing)
    cards = [*tiles(sample, now, before), distance_tile(sample, now, before)]
    return [replace(tile, versus=versus) for tile in marked_if_implied(cards, briefing)]


def marked_if_implied(cards: Sequence[Tile], briefing: Briefing) -> list[Tile]:
    """The tiles, of which the median's says so if the house view implies it and does not give it."""
    if not house_view.is_implied(briefing):
        return list(cards)
    return [
        replace(card, label=f"{card.label} (implied)") if card.label in ("Median", CENTRAL) else card
        for card in cards
    ]


def change_sentence(briefing: Briefing) -> str:
    """The one answer to "did the risk rise or fall?". Empty without an earlier forecast."""
    if briefing.kept:
        return since.change_sentence(briefing)
    latest = briefing.outlook.latest
    previous = briefing.outlook.previous
    return comparison(briefing.sample, latest, previous) if latest and previous else ""


def own_figure(briefing: Briefing) -> str:
    """What the headline is centred on, and the model's own figure. Empty where the headline is that."""
    return spaced(house_view.centred_on(briefing), _by_the_model(briefing))


def _by_the_model(briefing: Briefing) -> str:
    if briefing.outlook is briefing.model:
        return ""
    sample = briefing.sample
    values = measures(sample, _latest(briefing.model))
    gar, median = (amount(values[measure], sample) for measure in ("gar", "median"))
    return f"The model's own figure is {gar}, around a central forecast of {median}."


def around(briefing: Briefing, title: str) -> str:
    """`title`, which says so if its figures are a scenario's."""
    return f"Under the scenario: {title}" if briefing.leads_with_scenario else title


def timing(outlook: Outlook) -> str:
    """When it was made, if not today, and whether its quarter is over."""
    month = outlook.sample.vintage(outlook.origin)
    then = month and f"As it would have been in {month_name(month)}."
    return spaced(then, already_ended(outlook.sample, outlook.origin))


def _direction(briefing: Briefing) -> str:
    if briefing.pair:
        return f"Risk is {since.direction(briefing.pair)}."
    latest = briefing.outlook.latest
    previous = briefing.outlook.previous
    return f"{direction(briefing.sample, latest, previous)}." if latest and previous else ""


def _figures(briefing: Briefing) -> Table:
    sample = briefing.sample
    origin = briefing.outlook.origin
    shown = headline_tiles(briefing)
    cases = {f"From {origin}": _latest(briefing.outlook)}
    if before := _earlier(briefing):
        cases["Kept" if briefing.kept else f"From {origin - 1}"] = before
    if briefing.house_view:
        cases["The model's own"] = _latest(briefing.model)
    frame, text = pd.DataFrame(), pd.DataFrame()
    for name, case in cases.items():
        frame[name] = [*measures(sample, case).values(), distance(sample, case)]
        text[name] = [tile.value for tile in (*tiles(sample, case, None), distance_tile(sample, case, None))]
    if before:
        as_shown = frame.iloc[:, :2].round(decimals(sample))  # one change has one figure
        as_shown.iloc[2] = frame.iloc[2, :2].round(2)
        frame.insert(2, "Change", as_shown.iloc[:, 0] - as_shown.iloc[:, 1])
        text.insert(2, "Change", [tile.change for tile in shown])
    for table in (frame, text):
        table.insert(0, "Measure", [tile.label for tile in shown])
        table["Meaning"] = [tile.explanation for tile in shown]
    title = f"{sample.target.label} ({sample.target.unit})"
    return Table(title, frame, text, digits=decimals(sample), shares=frozenset([2]))


def _latest(outlook: Outlook) -> Distribution:
    assert outlook.latest
    return outlook.latest.distribution


def _earlier(briefing: Briefing) -> Distribution | None:
    before = briefing.pair.then if briefing.pair else briefing.outlook.previous
    return before.distribution if before else None


def _whose(briefing: Briefing) -> str:
    return "the model's own " if briefing.house_view else ""


def spaced(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))
