"""How far the figure at risk moves under other defensible choices, and how those choices did in the past."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.analysis.risk import Risk
from hsbqr_core.charts.blocks import UNLISTED, dots, padded, rows_chart
from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.comparison import Standing, compare_tails
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import WITHOUT_2020, Record, align
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.forecasting.work import Run
from hsbqr_core.report.chart import GREY, RISK, Axis, Chart, Side
from hsbqr_core.report.section import Section, Table
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.runs.sensitivity import Variant, variants
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.wording.headline import (
    amount,
    chance,
    decimals,
    in_sentence,
    listing,
    named_risk,
    number,
    opening,
    outcome_dates,
    plain_unit,
    risk_name,
)
from hsbqr_core.wording.score_tables import BLANK
from hsbqr_core.wording.statistics import p_value, score, share
from hsbqr_core.wording.verdict import scope

_THE_LIST = (
    "The list is fixed before any result is seen, and each row changes one choice. The later start drops a "
    "third of the sample and the window holds half of it. Those that the data are too short for are left out."
)
_THE_TEST = (
    "Tail score: lower is better. p: the Diebold-Mariano test against your settings; below 0.05, the gap is "
    "unlikely to be chance. The dates are those that all rows share, so they can leave out early downturns."
)


def needs(briefing: Briefing) -> list[Run | None]:
    """One forecast for each alternative."""
    return [varied.outlook.runs.latest for varied in _varied(briefing).values()]


def record_needs(briefing: Briefing) -> list[Run | None]:
    """One backtest for each alternative."""
    return [varied.model.runs.backtest for varied in _varied(briefing).values()]


def sentence(briefing: Briefing) -> str | None:
    """As in "Other reasonable choices give -1.9% to +0.4%." None until `needs` are ready.

    It asks for no backtest, but says which choices did clearly worse once all their records are cached.
    """
    if (figures := numbers(briefing)) is None:
        return None
    records = _scored(briefing) if _has_cached_records(briefing) else None
    return f"{_span(figures, briefing)} {_clearly(records, Standing.WORSE) if records else ''}".strip()


def numbers(briefing: Briefing, with_record: bool = False) -> pd.DataFrame | None:
    """The command's columns, with those of the records if asked. None until they are ready."""
    forecasts = {
        variant: varied.outlook.result(varied.outlook.runs.latest)
        for variant, varied in _varied(briefing).items()
    }
    rows = []
    for variant, latest in forecasts.items():
        if latest is None:
            return None
        risk = Risk.of(latest.distribution, briefing.sample.settings.level)
        rows.append((variant.name, variant.flags, risk.gar, risk.median, risk.chance_of_fall))
    figures = pd.DataFrame(rows, columns=["variant", "flags", "gar", "median", "chance_of_fall"])
    if not with_record:
        return figures
    records = _records(briefing)
    return None if records is None else figures.join(_scores(list(records.values())))


def sections(briefing: Briefing, with_record: bool = False) -> list[Section]:
    """The figures once they are ready and, if asked, the records once those are."""
    if (figures := numbers(briefing)) is None:
        return []
    sample = briefing.sample
    title = (
        f"{opening(named_risk(sample))} for {outcome_dates(sample, briefing.model.origin)} is "
        f"{amount(figures['gar'][0], sample)}. {_span(figures, briefing)}"
    )
    records = _scored(briefing) if with_record else None
    text = []
    if records:
        figures = figures.join(_scores(list(records.values())))
        worse = _clearly(records, Standing.WORSE) or "None did clearly worse in the past."
        text = [worse, _clearly(records, Standing.BETTER), scope(next(iter(records.values())), WITHOUT_2020)]
    elif with_record and None not in [briefing.model.result(run) for run in record_needs(briefing)]:
        text = ["Their records have no outcome in common to score."]
    table = _table(figures, records, briefing)
    return [Section(title, text, charts=[_chart(figures, briefing)], tables=[table], sheet="Sensitivity")]


def _variants(briefing: Briefing) -> tuple[Variant, ...]:
    return variants(briefing.sample, briefing.model.origin)


def _varied(briefing: Briefing) -> dict[Variant, Briefing]:
    """The briefing under each alternative, so that a house view or a scenario applies to them all."""
    origin = briefing.model.origin
    return {
        variant: replace(briefing, sample=variant.sample, origin=origin) for variant in _variants(briefing)
    }


def _has_cached_records(briefing: Briefing) -> bool:
    cache = user_cache()
    for variant in _variants(briefing)[1:]:
        run = outlook_runs(variant.sample, briefing.data, origin=briefing.model.origin).backtest
        if not all(cache.has(task.key) for task in run.tasks):
            return False
    return True


def _records(briefing: Briefing) -> dict[Variant, Record] | None:
    """On common dates, without 2020. None until all are ready. It raises if there is nothing to score."""
    backtests = [briefing.model.result(run) for run in record_needs(briefing)]
    if None in backtests:
        return None
    return dict(zip(_variants(briefing), _aligned(tuple(filter(None, backtests))), strict=True))


@lru_cache(maxsize=8)
def _aligned(backtests: tuple[Backtest, ...]) -> list[Record]:
    return align(backtests, WITHOUT_2020)


def _scored(briefing: Briefing) -> dict[Variant, Record] | None:
    """As `_records`, but None where there is nothing to score."""
    try:
        return _records(briefing)
    except InputError:
        return None


def _scores(records: list[Record]) -> pd.DataFrame:
    chosen = records[0]
    return pd.DataFrame(
        {
            "n": len(record.actual),
            "breach_rate": record.breach.mean(),
            "quantile_score": record.quantile_score.mean(),
            "dm_quantile_score_p": diebold_mariano(
                record.quantile_score, chosen.quantile_score, chosen.overlap
            ),
        }
        for record in records
    )


def _span(figures: pd.DataFrame, briefing: Briefing) -> str:
    sample = briefing.sample
    lowest = figures["gar"][1:].min()
    highest = figures["gar"][1:].max()
    low = amount(lowest, sample)
    if low == amount(highest, sample):
        return f"Other reasonable choices all give {low}."
    high = number(highest, decimals(sample), signed=low.startswith("-")) + sample.target.suffix
    return f"Other reasonable choices give {low} to {high}."


def _clearly(records: dict[Variant, Record], standing: Standing) -> str:
    """A sentence that names the alternatives with that standing. Empty if none has it."""
    chosen = next(iter(records.values()))
    names = [
        in_sentence(variant.name)
        for variant, record in records.items()
        if compare_tails(record, chosen) == standing
    ]
    return f"Clearly {standing.lower()} in the past: {listing(names)}." if names else ""


def _chart(figures: pd.DataFrame, briefing: Briefing) -> Chart:
    sample = briefing.sample
    values = figures.set_index("variant")["gar"]
    labels: dict[int, tuple[str, Side]] = {
        row: (amount(value, sample), "right") for row, value in enumerate(values)
    }
    series = [
        dots("Figure at risk", values, GREY, size=11, labels=labels, in_legend=False),
        dots(values.index[0], values[:1], RISK, size=13, **UNLISTED),
    ]
    y = Axis(plain_unit(sample.target.unit), padded([*values, 0], 0.2))
    return rows_chart(f"{risk_name(sample)} under other choices", series, y, figures, bold=[0])


def _table(figures: pd.DataFrame, records: dict[Variant, Record] | None, briefing: Briefing) -> Table:
    sample = briefing.sample
    text = pd.DataFrame(
        {
            "Choice": figures["variant"],
            "Flags": figures["flags"],
            "At risk": [amount(value, sample) for value in figures["gar"]],
            "Median": [amount(value, sample) for value in figures["median"]],
            "Chance below zero": figures["chance_of_fall"].map(chance),
        }
    )
    notes = [_THE_LIST]
    if records:
        chosen, *others = records.values()
        text["Breach rate"] = figures["breach_rate"].map(share)
        text["Tail score"] = figures["quantile_score"].map(score)
        text["p"] = [BLANK if np.isnan(value) else p_value(value) for value in figures["dm_quantile_score_p"]]
        text["Record"] = [BLANK, *(compare_tails(record, chosen).value for record in others)]
        notes.append(_THE_TEST)
    shares = frozenset(["chance_of_fall", "breach_rate"])
    return Table("Each choice", figures, text, notes, digits=decimals(sample) + 2, shares=shares)
