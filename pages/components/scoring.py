"""Controls and tables for the pages that score backtests."""

from collections.abc import Iterable, Sequence

import streamlit as st

from hsbqr_core.evaluation.records import Period, Record
from hsbqr_core.evaluation.summary import summarise
from hsbqr_core.forecasting.models.registry import BENCHMARKS, MODEL_NAMES, runnable
from hsbqr_core.forecasting.results import Backtest
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.wording.score_tables import score_tables
from pages.components import choices
from pages.components.display import show_table
from pages.components.frame import View

WAITING = "Running the backtests…"


def period_controls() -> Period:
    """Draws the fields that bound the scored outcomes, and returns their period."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = choices.text("score_from", "Score from", placeholder="e.g. 2000Q1", width=120)
        last = choices.text("score_to", "Score to", placeholder="e.g. 2019Q4", width=120)
        include = choices.switch(
            "score_2020", "Score 2020", help="Its four quarters outweigh all the others."
        )
    return Period(parse_quarter(first) if first else None, parse_quarter(last) if last else None, include)


def rival_picker(view: View, name: str, default: Sequence[str]) -> list[str]:
    """Choose among the other models that can run on this data."""
    usable = runnable(MODEL_NAMES, view.sample, view.data)
    others = {model: MODEL_NAMES[model] for model in usable if model != view.sample.settings.prior}
    return choices.select_many(name, "Compare with", others, default, placeholder="No other model")


def ready_backtests(view: View, models: Iterable[str], sample: Sample | None = None) -> list[Backtest]:
    """Those that are finished; the rest are queued."""
    asked = [view.work.get(backtest_run(model, sample or view.sample, view.data)) for model in models]
    return [backtest for backtest in asked if backtest and backtest.forecasts]


def show_scores(records: Sequence[Record], count: int | None = None) -> None:
    """The first `count` tables, or all."""
    for table in score_tables(summarise(records, with_shape=count != 2))[:count]:
        marks = ["The best in each column is marked, with any that tie with it."] if table.best else []
        show_table(table.title, table.frame, table.text, [*marks, *table.notes], table.best)


def offer_scores(view: View, models: Sequence[str], period: Period, sample: Sample | None = None) -> None:
    """Names the `evaluate` command that scores these models."""
    view.offer(
        "evaluate",
        sample or view.sample,
        prior=",".join(each for each in models if each not in BENCHMARKS),
        benchmarks=",".join(each for each in models if each in BENCHMARKS) or "none",
        score_from=period.first,
        score_to=period.last,
        score_2020=period.include_2020,
    )
