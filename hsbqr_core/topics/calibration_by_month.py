"""What the months of a quarter add to a record, and what hindsight does."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hsbqr_core.charts.blocks import bars
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.checks import data_checks
from hsbqr_core.evaluation.comparison import Standing, compare_tails
from hsbqr_core.evaluation.months import NEWS, Case, month_records, month_samples, month_scores
from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.report.chart import Axis, Chart
from hsbqr_core.report.section import Section, Table
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.scoring import evaluate_call, ready_backtests
from hsbqr_core.wording.calls import Call
from hsbqr_core.wording.headline import named_target
from hsbqr_core.wording.real_time import record_basis
from hsbqr_core.wording.statistics import leaders, score, share
from hsbqr_core.wording.verdict import scope

NEWS_NAMES = {"none": "No news", "0": "0 months", "1": "1 month", "2": "2 months"}
BASIS_NAMES = {True: "Real time", False: "Revised data"}
MONTH_SCORES = {"quantile_score": "Tail score", "crps": "CRPS", "median_rmsfe": "RMSFE"}


def ready_records(briefing: Briefing, period: Period) -> dict[Case, Record]:
    """Those whose backtests are finished, on their common dates. The rest are asked for."""
    prior = briefing.sample.settings.prior
    backtests = {
        case: backtest
        for case, sample in month_samples(briefing.sample).items()
        for backtest in ready_backtests(briefing, [prior], sample)
    }
    return month_records(backtests, briefing.sample, period) if backtests else {}


def answer(briefing: Briefing, records: Mapping[Case, Record], otherwise: str) -> Section:
    """Its title is `otherwise` without a pair of records to compare."""
    return Section(
        news_verdict(records) or otherwise, [hindsight_verdict(records)], checks=data_checks(briefing.sample)
    )


def scores_section(briefing: Briefing, records: Mapping[Case, Record], period: Period) -> Section:
    """The scores by month, for one record or more."""
    sample = briefing.sample
    scores = month_scores(records)
    notes = []
    if sample.settings.real_time:
        notes = record_basis(sample)
    elif sample.source.is_us:
        notes = ["Real time sets the record without hindsight beside this one."]
    return Section(
        scope(next(iter(records.values())), period),
        charts=[accuracy_by_month(scores, key, sample.settings.prior) for key in ("quantile_score", "crps")],
        tables=[month_table(scores)],
        notes=notes,
    )


def calls(briefing: Briefing, records: Mapping[Case, Record], period: Period) -> list[Call]:
    """The commands that give these scores. None sets revised data against early outcomes."""
    settings = briefing.sample.settings
    dates = next(iter(records.values())).target_dates
    shared = Period(dates[0], dates[-1], period.include_2020)
    samples = month_samples(briefing.sample)
    return [
        evaluate_call(samples[case], [settings.prior], shared)
        for case in records
        if case.is_real_time == settings.real_time
    ]


def news_verdict(records: Mapping[Case, Record]) -> str | None:
    """The most news against none, in real time if that is there. None until both are."""
    for is_real_time in (True, False):
        most = next((news for news in "21" if Case(is_real_time, news) in records), None)
        if most and Case(is_real_time, "none") in records:
            gap = _gap(records[Case(is_real_time, most)], records[Case(is_real_time, "none")], "with none")
            subject = named_target(records[Case(is_real_time, most)].sample)
            score_name = "real-time tail score" if is_real_time else "tail score"
            return f"With {NEWS_NAMES[most]} of news, the {score_name} for {subject} is {gap}."
    return None


def hindsight_verdict(records: Mapping[Case, Record]) -> str:
    """Empty without a pair to compare."""
    if not {Case(True, "1"), Case(False, "1")} <= records.keys():
        return ""
    gap = _gap(records[Case(False, "1")], records[Case(True, "1")], "in real time")
    return f"On revised data, with 1 month of news, it looks {gap}."


def month_table(scores: pd.DataFrame) -> Table:
    """For a frame from `month_scores`. The best is marked within each kind of data."""
    labels = {"Data": scores["real_time"].map(BASIS_NAMES), "News": scores["months"].map(NEWS_NAMES)}
    cells = {heading: scores[key].map(score) for key, heading in MONTH_SCORES.items()}
    text = pd.DataFrame(
        labels | {"n": scores["n"]} | cells | {"Breach rate": scores["breach_rate"].map(share)}
    )
    best = frozenset(
        (row, heading)
        for key, heading in MONTH_SCORES.items()
        for _, values in scores[key].groupby(scores["real_time"])
        for row in values.index[leaders(values.to_numpy())]
        if len(values) > 1
    )
    notes = [
        "Lower scores are better. News counts the months past the origin that the model sees.",
        "At 0 months it sees none of them, but knows how the origin's own quarter ended.",
    ]
    if scores["real_time"].any():
        notes.append("Revised data are the same series in the newest vintage, scored on the same outcomes.")
    return Table("Accuracy month by month", scores, text.astype(str), tuple(notes), best)


def _gap(record: Record, other: Record, where: str) -> str:
    mean = record.quantile_score.mean()
    other_mean = other.quantile_score.mean()
    if len(leaders(np.array([mean, other_mean]))) > 1:
        return f"the same as {where}"
    size = f"{abs(mean / other_mean - 1):.0%}"
    standing = compare_tails(record, other)
    if standing == Standing.UNCLEAR:
        return (
            f"{size} {'lower' if mean < other_mean else 'higher'} than {where}, which is no clear difference"
        )
    return f"{size} {standing.lower()} than {where}"


def accuracy_by_month(scores: pd.DataFrame, key: str, model: str) -> Chart:
    """One score as bars by month. `scores` is from `month_scores`."""
    is_pair = scores["real_time"].nunique() > 1
    series = []
    for is_real_time, rows in scores.groupby("real_time", sort=False):
        name = BASIS_NAMES[bool(is_real_time)]
        values = rows[key].set_axis(rows["months"].map(NEWS_NAMES))
        texts = {at: (score(value), "above") for at, value in enumerate(values)}
        opacity = 0.35 if is_pair and not is_real_time else 1
        series.append(bars(name, values, model_colour(model), opacity=opacity, labels=texts))
    x = Axis(categories=[NEWS_NAMES[news] for news in NEWS])
    y = Axis(f"{MONTH_SCORES[key]} (lower is better)", (0, 1.12 * scores[key].max()))
    title = "In the tail" if key == "quantile_score" else "Overall"
    return Chart(title, series, x, y, scores[["real_time", "months", "n", key]], height=300)
