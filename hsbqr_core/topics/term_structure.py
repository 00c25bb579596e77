"""The figure at risk at each horizon, now and a year ago, and where the model has had skill.

As in the IMF's charts, growth is averaged up to each horizon. A far quarter on its own is mostly noise.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hsbqr_core.analysis.drivers import at_risk
from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import dots, line
from hsbqr_core.evaluation.comparison import Standing, compare_tails
from hsbqr_core.evaluation.records import WITHOUT_2020, align
from hsbqr_core.forecasting import spans
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import HORIZONS
from hsbqr_core.report.chart import GREY, INK, RISK, Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.drivers import whose_drivers
from hsbqr_core.wording.headline import (
    amount,
    bad_case,
    decimals,
    named_risk,
    opening,
    outcome_dates,
    plain_unit,
)
from hsbqr_core.wording.horizons import COUNTS, quarters_ahead
from hsbqr_core.wording.moves import higher_or_lower

# How a horizon's past forecasts have done.
BETTER = "Better than history alone"
UNCLEAR = "No clear difference"
WORSE = "Worse than history alone"
NOT_TESTED = "Not tested"
_RECORDS = {Standing.BETTER: BETTER, Standing.UNCLEAR: UNCLEAR, Standing.WORSE: WORSE}
_MARKS = {
    BETTER: (RISK, "circle", 10),
    UNCLEAR: (INK, "diamond", 12),
    WORSE: (INK, "square", 12),
    NOT_TESTED: (GREY, "circle", 10),
}
_FEWEST_TO_JUDGE = 30
# Rough microseconds for one fit of a blend, and for a backtest. A euro-area workbook needs 2.4 million.
_COST_OF_A_FIT = 20_000
_QUICK_TO_TEST = 3_000_000


class _Judged(NamedTuple):
    record: str = NOT_TESTED
    tail_score_over_history: float = np.nan
    outcomes_scored: int = 0
    forecasts_scored: str = ""


def needs(briefing: Briefing) -> list[Run | None]:
    forms = [averaged(briefing), briefing]
    return [run for form in forms for run in (_term_run(form), _records_run(form, False))]


def sections(briefing: Briefing) -> list[Section]:
    """The finding and, for the appendix, the single quarters."""
    shown = averaged(briefing)
    finding = term_structure(shown)
    if finding is None or shown is briefing:
        return [finding] if finding else []
    singles = term_structure(briefing)
    assert singles, "it has the same horizons"
    data = [replace(table, title="Term structure of averages") for table in finding.data]
    return [replace(finding, data=data), replace(singles, title="Each quarter on its own", is_finding=False)]


def averaged(briefing: Briefing) -> Briefing:
    """The briefing on average growth, where it is on one quarter's. Any other is returned as it is."""
    sample = briefing.sample
    is_growth = sample.target.span == 1 and sample.target.form != "change"
    if not is_growth or sample.settings.outcome != "quarter":
        return briefing
    return replace(briefing, sample=sample.replace(outcome="average", averaging="paths"))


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
    chart = _chart(numbers, sample)
    tested = record_sentence(numbers["record"]) if records is not None else "Testing the record…"
    return Section(
        year_ago_sentence(numbers, sample),
        (whose_drivers(briefing), slope_sentence(numbers["gar"], sample), tested),
        charts=[chart],
        notes=[
            "A horizon is tested by its past forecasts, without 2020: did their line miss by less than one "
            f"drawn from past outcomes alone, and by more than chance would explain? That takes "
            f"{_FEWEST_TO_JUDGE} outcomes.",
        ],
        is_finding=True,
        data=[Table("Term structure", chart.numbers, digits=decimals(sample) + 1)],
    )


def year_ago_sentence(numbers: pd.DataFrame, sample: Sample) -> str:
    """At which horizons risk is higher than a year ago, and at which lower. `numbers` are by horizon."""
    both = numbers.dropna(subset="year_ago")
    if both.empty:
        return f"{opening(named_risk(sample))} {quarters_ahead(numbers.index)}"
    ways = both.apply(lambda row: higher_or_lower(row["gar"], row["year_ago"], row["noise"], sample), axis=1)
    if ways.nunique() == 1:
        way = f"{ways.iloc[0]} than" if ways.iloc[0] else "about the same as"
        where = "at every horizon" if len(both) == len(numbers) else quarters_ahead(both.index)
        return f"Risk is {way} a year ago {where}."
    at = {way: ways.index[ways == way] for way in ways if way}
    if all(np.ptp(horizons) < len(horizons) for horizons in at.values()):
        places = [f"{way} {quarters_ahead(horizons)}" for way, horizons in at.items()]
    else:  # a list of scattered horizons is no title
        by_count = sorted(at, key=lambda way: -len(at[way]))
        places = [f"{way} at {COUNTS[len(at[way])]}" for way in by_count]
        places[0] += f" of {COUNTS[len(ways)]} horizons"
    return f"Against a year ago, risk is {', and '.join(places)}."


def slope_sentence(gar: pd.Series, sample: Sample) -> str:
    """Where the line starts and ends. Its wiggles in between are mostly noise. `gar` is by horizon."""
    shown = [amount(value, sample) for value in gar]
    if len(set(shown)) == 1:
        return f"The {bad_case(sample)} is {shown[0]} at every horizon."
    far = quarters_ahead(gar.index[-1:])
    if sample.settings.outcome == "average":
        far = f"on average over {COUNTS[gar.index[-1]]} quarters"
    return f"The {bad_case(sample)} is {shown[0]} {quarters_ahead(gar.index[:1])}, and {shown[-1]} {far}."


def record_sentence(records: pd.Series) -> str:
    """How the model has stood against history alone at each horizon, and where nobody knows."""
    if (records == NOT_TESTED).all():
        return "No horizon has a record long enough to test."
    phrases = {WORSE: "done worse", BETTER: "done better", UNCLEAR: "shown no clear difference"}
    at = {record: records.index[records == record] for record in _MARKS}
    said = [f"{words} {quarters_ahead(at[record])}" for record, words in phrases.items() if len(at[record])]
    untested = f" Not tested here: {quarters_ahead(at[NOT_TESTED])}." if len(at[NOT_TESTED]) else ""
    return f"Against history alone, the model has {', and '.join(said)}.{untested}"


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
    model, simple = align(pair, WITHOUT_2020)
    count = len(model.actual)
    ratio = model.quantile_score.mean() / simple.quantile_score.mean()
    record = _RECORDS[compare_tails(model, simple)]
    if count < _FEWEST_TO_JUDGE and record != WORSE:
        record = NOT_TESTED
    return model.horizon, _Judged(record, ratio, count, "Every quarter")


def _chart(numbers: pd.DataFrame, sample: Sample) -> Chart:
    """`numbers` are by horizon, with `gar`, `year_ago` and `record`. A point's mark tells its record."""
    table = numbers.set_axis(blocks.labels(numbers.index))
    series = [line("Now", table["gar"], RISK, size=2.6)]
    if table["year_ago"].notna().any():
        series.append(line("A year ago", table["year_ago"], GREY, dash="dash"))
    for record, (colour, symbol, size) in _MARKS.items():
        if len(rows := table[table["record"] == record]):
            sides = (rows["gar"] > rows["year_ago"]).map({True: "above", False: "below"})
            texts = dict(enumerate(zip((amount(value, sample) for value in rows["gar"]), sides, strict=True)))
            series.append(dots(record, rows["gar"], colour, size=size, symbol=symbol, labels=texts))
    spans = {"average": "Quarters averaged"}.get(sample.settings.outcome, "Quarters ahead")
    values = table[["gar", "year_ago"]].to_numpy().ravel()
    limits = blocks.padded([*values] if sample.settings.outcome == "level" else [*values, 0], 0.15)
    x = Axis(spans, categories=list(table.index))
    y = Axis(plain_unit(sample.target.unit), limits)
    title = f"The {bad_case(sample)} at each horizon"
    if sample.settings.outcome == "average":
        title = f"The {bad_case(sample)} of the average up to each horizon"
    return Chart(title, series, x, y, numbers.drop(columns="noise").rename_axis("horizon").reset_index())
