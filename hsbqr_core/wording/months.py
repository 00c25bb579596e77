"""What the months of a quarter add to a record, and what hindsight does."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hsbqr_core.evaluation.comparison import SIGNIFICANCE
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.months import Case
from hsbqr_core.evaluation.records import Record
from hsbqr_core.information.sample import Sample
from hsbqr_core.wording.headline import named_target
from hsbqr_core.wording.score_tables import Table
from hsbqr_core.wording.statistics import leaders, score, share

NEWS_NAMES = {"none": "No news", "0": "0 months", "1": "1 month", "2": "2 months"}
BASIS_NAMES = {True: "Real time", False: "Revised data"}
MONTH_SCORES = {"quantile_score": "Tail score", "crps": "CRPS", "median_rmsfe": "RMSFE"}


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


def head_start(sample: Sample, origin: pd.Period) -> str:
    """Who knows more, the model or the survey's respondents. Markdown."""
    months = sample.months_seen(origin) or 0
    if months == 1:
        said = "**The news is even.** Model and respondents have both seen about one month past the origin."
    elif months > 1:
        said = (
            f"**The model has a head start.** It has seen {months} months past the origin, against their one."
        )
    else:
        said = "**The survey has a head start.** Its respondents have seen about six more weeks of news."
    if sample.settings.real_time:
        return said.replace("The news is even", "This is a fair contest")
    return f"{said} For past quarters the model also sees later revisions, unless it runs in real time."


def _gap(record: Record, other: Record, where: str) -> str:
    scores = record.quantile_score
    theirs = other.quantile_score
    if len(leaders(np.array([scores.mean(), theirs.mean()]))) > 1:
        return f"the same as {where}"
    change = scores.mean() / theirs.mean() - 1
    doubt = (
        ""
        if diebold_mariano(scores, theirs, record.overlap) < SIGNIFICANCE
        else ", though that could be luck"
    )
    return f"{abs(change):.0%} {'better' if change < 0 else 'worse'} than {where}{doubt}"
