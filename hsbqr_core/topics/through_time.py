"""The three charts of a financial stability box: the tail through time, its drivers, and its term structure.

Each sentence is written from the table that its chart draws.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import (
    REMAINDER,
    VOLATILITY,
    at_risk,
    in_hindsight,
    past_splits,
    split_level,
    through_time,
)
from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.charts.blocks import known_recessions
from hsbqr_core.charts.through_time import (
    BETTER,
    HINDSIGHT,
    NO_BETTER,
    NOT_TESTED,
    RECORD,
    SHORT,
    History,
    parts_chart,
    tail_chart,
    term_chart,
)
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.forecasting import spans
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import FIRST_WINDOW, RECORD_STARTS_BY, Sample
from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.drivers import ASSOCIATIONS, whose_drivers
from hsbqr_core.wording.headline import (
    amount,
    bad_case,
    decimals,
    difference,
    listing,
    named_risk,
    opening,
    outcome_dates,
)
from hsbqr_core.wording.moves import higher_or_lower, level_remainder, longest_each_way, named_bar
from hsbqr_core.wording.verdict import has_better_tail

_CRISIS = pd.Period("2008Q4")  # for data whose recessions are not dated
_PANDEMIC_YEARS = (2020, 2021)
_FEWEST_TO_JUDGE = 30
_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")
# Rough microseconds for one fit of a blend, and for a backtest. A euro-area workbook needs 2.4 million.
_COST_OF_A_FIT = 20_000
_QUICK_TO_TEST = 3_000_000


class _Judged(NamedTuple):
    record: str = NOT_TESTED
    tail_score_over_history: float = np.nan
    outcomes_scored: int = 0
    forecasts_scored: str = ""


def needs(briefing: Briefing) -> list[Run | None]:
    runs = briefing.model.runs
    return [runs.latest, runs.previous, runs.backtest, _term_run(briefing), _records_run(briefing, False)]


def sections(briefing: Briefing) -> list[Section]:
    past = history(briefing, needs_hindsight(briefing.sample))
    ready = [*((tail(past), drivers(past)) if past else ()), term_structure(briefing)]
    return [replace(section, text=(whose_drivers(briefing), *section.text)) for section in ready if section]


def crises_left_out(sample: Sample) -> list[pd.Period]:
    """The quarters of recession that the data hold, but that come before the record's first outcome."""
    dates = sample.quarters[sample.quarters < sample.origins[0]] + sample.settings.horizon
    recessions = known_recessions(sample)
    return [date for date in dates if date == _CRISIS or any(peak < date <= end for peak, end in recessions)]


def needs_hindsight(sample: Sample) -> bool:
    """Whether the record leaves out the financial crisis, or a later recession, that the data hold."""
    return any(quarter > RECORD_STARTS_BY for quarter in crises_left_out(sample))


def history(briefing: Briefing, with_hindsight: bool = False) -> History | None:
    """The record up to the briefing's origin. None until it is ready, or with less than a year of it."""
    model = briefing.model
    sample = briefing.sample
    if model.backtest is None or model.latest is None:
        return None
    splits = {
        origin: split for origin, split in past_splits(model.backtest).items() if origin <= model.origin
    }
    # The headline's own fits have more draws than the backtest's, and the charts must end on its figures.
    splits |= {
        forecast.origin: split_level(forecast, sample)
        for forecast in (model.previous, model.latest)
        if forecast
    }
    basis = {origin: SHORT if sample.is_short(origin) else RECORD for origin in splits}
    if with_hindsight:
        earlier = sample.quarters[sample.quarters < sample.origins[0]]
        splits = in_hindsight(model.latest, sample, earlier) | splits
    if len(splits) <= YEAR:
        return None
    parts = through_time(splits)
    outcomes = pd.Series(sample.outcome, sample.quarters).reindex(parts.index)
    is_known = parts.index + sample.settings.horizon <= model.origin
    return History(
        sample, parts, outcomes.where(is_known), pd.Series(basis).reindex(parts.index, fill_value=HINDSIGHT)
    )


def tail(past: History) -> Section:
    """The figure at risk in each quarter, beside what happened."""
    sample = past.sample
    horizon = past.sample.settings.horizon
    lead = "a quarter" if horizon == 1 else f"{_COUNTS[horizon]} quarters"
    reading = f"The red line is each {bad_case(sample)}, forecast {lead} before on the data up to then."
    chart = tail_chart(past)
    return Section(
        tail_sentence(past.gar[past.basis != HINDSIGHT], sample),
        (reading, *_bases(past)),
        charts=[chart],
        notes=["Each date's forecast rests on earlier quarters alone. The data are as since revised."],
        is_finding=True,
        data=[Table("Tail through time", chart.numbers, digits=decimals(sample) + 1)],
    )


def tail_sentence(gar: pd.Series, sample: Sample) -> str:
    """The last figure, against a year ago and against the worst. `gar` is by origin."""
    now = gar.index[-1]
    worst, aside = _worst(gar, sample)
    others = [f"{amount(gar[now - YEAR], sample)} a year ago"] if now - YEAR in gar.index else []
    said = f"{opening(named_risk(sample))} is {amount(gar[now], sample)}"
    if worst == now:
        said += f", its worst in this record{aside}"
    else:
        others.append(f"{amount(gar[worst], sample)} at its worst{aside}, for {outcome_dates(sample, worst)}")
    return f"{said}, against {listing(others)}." if others else f"{said}."


def _worst(gar: pd.Series, sample: Sample) -> tuple[pd.Period, str]:
    """The worst figure's origin, the latest among equals, and words to add if the pandemic was worse."""
    risk = (gar if sample.settings.is_upper else -gar)[::-1]
    ends = risk.index + sample.settings.horizon
    is_pandemic = risk.index.year.isin(_PANDEMIC_YEARS) | ends.year.isin(_PANDEMIC_YEARS)
    worst = (risk if is_pandemic[0] else risk[~is_pandemic]).idxmax()
    return worst, " outside the pandemic" if risk.max() > risk[worst] else ""


def _bases(past: History) -> list[str]:
    """What the broken parts of the line rest on."""
    dates = past.basis.set_axis(past.basis.index + past.sample.settings.horizon)
    short, fitted = (dates.index[dates == basis] for basis in (SHORT, HINDSIGHT))
    said = []
    if len(fitted):
        said.append(
            f"Up to {fitted[-1]} (dotted) is hindsight: today's model read backwards, and never scored."
        )
    if len(short):
        when = "All forecasts" if short[-1] == dates.index[-1] else f"Forecasts up to {short[-1]}"
        said.append(f"{when} (dashed) rest on fewer than {FIRST_WINDOW} quarters of data.")
    return said


def drivers(past: History) -> Section:
    """The figure's groups as stacked bars, which add up to the figure at every date."""
    sample = past.sample
    chart = parts_chart(past)
    title, year = drivers_sentences(past.parts[past.basis != HINDSIGHT], sample)
    hindsight = _bases(past)[:1] if HINDSIGHT in past.basis.array else []
    return Section(
        title,
        (*hindsight, year, f"The bars add up to the line. {ASSOCIATIONS}"),
        charts=[chart],
        notes=["A group's bar is what its series add by standing away from their averages."],
        is_finding=True,
        data=[Table("Drivers through time", chart.numbers, digits=decimals(sample) + 2)],
    )


def drivers_sentences(parts: pd.DataFrame, sample: Sample) -> tuple[str, str]:
    """The group that adds most risk now and at the worst date, and the largest pushes over the last year."""
    digits = decimals(sample) + 1
    now = parts.index[-1]
    groups = parts.drop(columns=[VOLATILITY, REMAINDER], errors="ignore").round(digits)
    risks = groups if sample.settings.is_upper else -groups

    def leader(origin: pd.Period) -> tuple[str, str]:
        if not risks.loc[origin].max() > 0:
            return "", ""
        name = risks.loc[origin].idxmax()
        return named_bar(name), f"({difference(groups.at[origin, name], sample, finer=1)})"

    worst, _ = _worst(parts.sum(axis=1), sample)
    name, size = leader(now)
    then, its_size = leader(worst)
    title = f"Of the economic drivers, most risk now comes from {name} {size}"
    title = title if name else "No economic driver adds to the risk now"
    if then and worst != now:
        date = outcome_dates(sample, worst)
        title += f", as it did for {date}" if then == name else f"; for {date}, most came from {then}"
        title += f" {its_size}"
    if now - YEAR not in parts.index:
        return f"{title}.", ""
    moves = (parts.loc[now] - parts.loc[now - YEAR]).round(digits)
    year = longest_each_way(moves.rename({REMAINDER: f"the {level_remainder(sample).lower()}"}), sample)
    return f"{title}.", year and f"Since a year ago, {year}"


def term_structure(briefing: Briefing, tests_all: bool = False) -> Section | None:
    """The figure at each horizon, now and a year ago. None until those forecasts are ready.

    On large data only the chosen horizon and the first four are tested, unless `tests_all`.
    """
    sample = briefing.sample
    table = briefing.model.result(_term_run(briefing))
    if table is None or len(table) < 2:
        return None
    records = briefing.model.result(_records_run(briefing, tests_all))
    numbers = table.join(
        pd.DataFrame([(records or {}).get(horizon, _Judged()) for horizon in table.index], table.index)
    )
    chart = term_chart(numbers, sample)
    tested = record_sentence(numbers["record"]) if records is not None else "Testing the record…"
    return Section(
        year_ago_sentence(numbers, sample),
        (slope_sentence(numbers["gar"], sample), tested),
        charts=[chart],
        notes=[
            "A horizon is tested by its past forecasts, without 2020: did their line miss by less than one "
            f"drawn from past outcomes alone? That takes {_FEWEST_TO_JUDGE} outcomes.",
        ],
        is_finding=True,
        data=[Table("Term structure", chart.numbers, digits=decimals(sample) + 1)],
    )


def year_ago_sentence(numbers: pd.DataFrame, sample: Sample) -> str:
    """At which horizons risk is higher than a year ago, and at which lower. `numbers` are by horizon."""
    both = numbers.dropna(subset="year_ago")
    if both.empty:
        return f"{opening(named_risk(sample))} {_ahead(numbers.index)}"
    ways = both.apply(lambda row: higher_or_lower(row["gar"], row["year_ago"], row["noise"], sample), axis=1)
    if ways.nunique() == 1:
        way = f"{ways.iloc[0]} than" if ways.iloc[0] else "about the same as"
        where = "at every horizon" if len(both) == len(numbers) else _ahead(both.index)
        return f"Risk is {way} a year ago {where}."
    at = {way: ways.index[ways == way] for way in ways if way}
    if all(np.ptp(horizons) < len(horizons) for horizons in at.values()):
        places = [f"{way} {_ahead(horizons)}" for way, horizons in at.items()]
    else:  # a list of scattered horizons is no title
        by_count = sorted(at, key=lambda way: -len(at[way]))
        places = [f"{way} at {_COUNTS[len(at[way])]}" for way in by_count]
        places[0] += f" of {_COUNTS[len(ways)]} horizons"
    return f"Against a year ago, risk is {', and '.join(places)}."


def slope_sentence(gar: pd.Series, sample: Sample) -> str:
    """Where the line starts and ends, and its worst point if that lies between. `gar` is by horizon."""
    shown = gar.map(lambda value: round(value, decimals(sample)))
    if shown.nunique() == 1:
        return f"The {bad_case(sample)} is {amount(gar.iloc[0], sample)} at every horizon."
    worst = shown.idxmax() if sample.settings.is_upper else shown.idxmin()
    first, last, lowest = (f"{amount(gar[at], sample)} {_ahead([at])}" for at in (*gar.index[[0, -1]], worst))
    between = "" if shown[worst] in (shown.iloc[0], shown.iloc[-1]) else f"; at its worst it is {lowest}"
    return f"The {bad_case(sample)} is {first}, and {last}{between}."


def record_sentence(records: pd.Series) -> str:
    """Where the model has done no better than history alone, and where nobody knows. By horizon."""
    weak, good, unknown = (records.index[records == kind] for kind in (NO_BETTER, BETTER, NOT_TESTED))
    if len(unknown) == len(records):
        return "No horizon has a record long enough to test."
    said = f"The model has done no better than history alone {_ahead(weak)}." if len(weak) else ""
    said = said or f"The model has done better than history alone {_ahead(good)}."
    return f"{said} Not tested here: {_ahead(unknown)}." if len(unknown) else said


def _ahead(horizons: Sequence[int]) -> str:
    """The horizons in words, as in "one to three, five and six quarters ahead"."""
    words = []
    for _, pairs in groupby(enumerate(horizons), lambda pair: pair[1] - pair[0]):
        run = [_COUNTS[horizon] for _, horizon in pairs]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return "one quarter ahead" if words == ["one"] else f"{listing(words)} quarters ahead"


def is_quick_to_test(sample: Sample) -> bool:
    """Whether a backtest at every horizon takes seconds and not minutes, by the data's size alone."""
    cost = _COST_OF_A_FIT + len(sample.quarters) * len(sample.series)
    return len(sample.origins) * cost <= _QUICK_TO_TEST


def _at_horizons(briefing: Briefing) -> dict[int, Sample]:
    samples = briefing.sample.at_horizons(HORIZONS)
    return {horizon: sample for horizon, sample in samples.items() if briefing.model.origin in sample.origins}


def _term_run(briefing: Briefing) -> Run[pd.DataFrame]:
    """The figure by horizon. A year ago is the backtest's, to agree with the chart through time."""
    origin = briefing.model.origin
    data = briefing.data
    samples = _at_horizons(briefing)

    def row(sample: Sample) -> Run[dict[str, object]]:
        runs = [selected_forecast(sample, data, origin)]
        if origin - YEAR in sample.origins:
            model = model_of(sample.settings)
            year_ago = spans.answer(model, model.record_request(sample, data, [origin - YEAR]))
            runs.append(year_ago.then(lambda forecasts: forecasts[0]))
        return joined(runs).then(lambda forecasts: _term_row(forecasts, sample))

    rows = joined([row(sample) for sample in samples.values()], "Forecasts at every horizon")
    table = rows.then(lambda by_horizon: pd.DataFrame(by_horizon, list(samples)))
    return table.remembered(("term", briefing.sample))


def _term_row(forecasts: Sequence[Forecast], sample: Sample) -> dict[str, object]:
    now, *before = forecasts
    return {
        "target_date": outcome_dates(sample, now.origin),
        "gar": at_risk(now, sample),
        "year_ago": at_risk(before[0], sample) if before else np.nan,
        "noise": math.hypot(*(forecast.fit.gar_error for forecast in forecasts if forecast.fit)),
    }


def _records_run(briefing: Briefing, tests_all: bool) -> Run[dict[int, _Judged]]:
    sample = briefing.sample
    runs = []
    tests_all |= briefing.is_report and bool(briefing.stress)  # the record of falls has made these fits
    for horizon, at_horizon in _at_horizons(briefing).items():
        is_chosen = horizon == sample.settings.horizon
        # Up to a year, the record of the year ahead has made these fits.
        if not (horizon <= YEAR or is_chosen or tests_all or is_quick_to_test(sample)):
            continue
        if _outcomes_to_score(at_horizon) >= (1 if is_chosen else _FEWEST_TO_JUDGE):
            models = (sample.settings.prior, "historical")
            pair = joined([backtest_run(model, at_horizon, briefing.data) for model in models])
            runs.append(pair.then(_judged))
    return joined(runs, "Past forecasts at each horizon").then(dict).remembered(("horizons", sample))


def _outcomes_to_score(sample: Sample) -> int:
    origins = sample.origins
    is_known = np.isfinite(sample.outcome[sample.quarters.get_indexer(origins)])
    return int((is_known & ~sample.outcome_in_pandemic(origins)).sum())


def _judged(pair: Sequence[Backtest]) -> tuple[int, _Judged]:
    """A horizon and its mark. As in the verdict, a short record can speak against the model, not for it."""
    model, simple = align(pair, Period(include_2020=False))
    count = len(model.actual)
    ratio = model.quantile_score.mean() / simple.quantile_score.mean()
    better = BETTER if count >= _FEWEST_TO_JUDGE else NOT_TESTED
    record = better if has_better_tail(model, simple) else NO_BETTER
    return model.horizon, _Judged(record, ratio, count, "Every quarter")
