"""Why Growth-at-Risk is where it is, and why it moved."""

import streamlit as st

from hsbqr_core.analysis import drivers
from hsbqr_core.charts.drivers import history_chart, profile_chart, series_chart, split_chart, strongest_chart
from hsbqr_core.forecasting.design import build_design
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.runs.outlook import outlook_runs
from hsbqr_core.runs.plans import draws_run
from hsbqr_core.sampling.posterior import Draws
from hsbqr_core.wording.drivers import ASSOCIATIONS, explain_change, glossary
from hsbqr_core.wording.headline import percent
from pages.components import choices
from pages.components.display import answer, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.outlook import WAITING


def draw(view: View) -> None:
    sample, work = view.sample, view.work
    runs = outlook_runs(sample, view.data)
    latest, previous = work.get(runs.latest), work.get(runs.previous) if runs.previous else None
    draws, backtest = work.get(draws_run(sample, sample.origins[-1])), work.get(runs.backtest)
    if latest is None or (runs.previous and previous is None):
        answer(WAITING)
        return

    splits = drivers.named_splits(latest, previous, sample)
    view.answer(explain_change(splits, previous), ASSOCIATIONS)
    for column, (name, split) in zip(st.columns(2, gap="medium"), splits.items(), strict=False):
        with column:
            show_chart(split_chart(f"{name}, by group", split, name))
    notes(glossary(sample))
    if splits[drivers.LEVEL].series.empty:
        return

    _series(sample, splits)
    with st.container():
        if backtest:
            show_chart(history_chart(drivers.split_through_time(backtest), sample))
    if draws:
        _coefficients(sample, draws)


def _series(sample: Sample, splits: dict[str, drivers.Split]) -> None:
    groups = sorted({sample.panel.groups[code] for code in splits[drivers.LEVEL].series.index})
    group = choices.select("group", "Series in", {"": "All groups"} | choices.same(groups), width=360)
    for column, (name, split) in zip(st.columns(2, gap="medium"), splits.items(), strict=False):
        with column:
            show_chart(series_chart(f"{name}, by series", split, group or None))


def _coefficients(sample: Sample, draws: Draws) -> None:
    settings = sample.settings
    intervals = drivers.coefficient_intervals(build_design(sample, sample.origins[-1]), draws)
    left, right = st.columns(2, gap="medium")
    with left:
        nearest = min(settings.quantiles, key=lambda level: abs(level - settings.level))
        levels = {str(level): percent(level) for level in settings.quantiles}
        level = float(choices.select("at", "Quantile", levels, str(nearest)))
        strongest = strongest_chart(intervals, level, sample)
        show_chart(strongest)
    with right:
        code = choices.select(
            "series", "Series", {code: sample.panel.names[code] for code in strongest.numbers["code"]}
        )
        show_chart(profile_chart(intervals, code, sample))


run_page("Drivers", draw)
