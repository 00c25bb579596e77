"""Why Growth-at-Risk is where it is, and why it moved."""

from functools import partial

import streamlit as st

from hsbqr_core.analysis import drivers
from hsbqr_core.analysis.news import news_samples
from hsbqr_core.charts.drivers import history_chart, profile_chart, series_chart, split_chart, strongest_chart
from hsbqr_core.charts.states import trend_chart, volatility_chart
from hsbqr_core.forecasting.models.base import FittedModel
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.forecasting.work import Run, joined
from hsbqr_core.information.sample import Sample
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import backtest_run, forecast_run, news_run, posteriors_run
from hsbqr_core.wording.drivers import ASSOCIATIONS, Explained, explain_news, explain_quarter, glossary
from hsbqr_core.wording.headline import percent, risk_name
from hsbqr_core.wording.news import NEWS_NARROWS
from pages.components import choices
from pages.components.display import answer, fold, kept, notes, show_chart
from pages.components.frame import View, run_page
from pages.components.outlook import WAITING
from pages.components.provisional import PROVISIONAL, first_ready

_CHANGES = {"quarter": "Since a quarter ago", "news": "With the latest news"}


def draw(view: View) -> None:
    sample, top = view.sample, st.container()
    is_news = (
        bool(news_samples(sample))
        and choices.select("change", "Change", _CHANGES, as_segments=True, label_visibility="collapsed")
        == "news"
    )
    found, is_provisional = first_ready(view.work, partial(_news if is_news else _quarter, view))
    origin = sample.origins[-1]
    with top:
        if found is None:
            answer(WAITING)
            return
        latest = view.work.get(selected_forecast(sample, view.data, origin, not is_provisional))
        more = f"{found.pushes} {PROVISIONAL if is_provisional else ASSOCIATIONS}"
        view.answer(found.sentence, more, NEWS_NARROWS if is_news else "", forecast=latest)

    for column, (name, split) in zip(st.columns(2, gap="medium"), found.splits.items(), strict=False):
        with column:
            show_chart(split_chart(f"{name}, by group", split, name))
    notes(["Red bars add to the risk, and blue ones ease it.", *glossary(sample, is_news)])
    with st.container():
        _states(view)
    if found.splits[risk_name(sample)].series.empty:
        return
    _series(sample, found.splits)
    fold("Through time", partial(_history, view))
    fold(
        "The strongest predictors",
        partial(_coefficients, view),
        bool(choices.stored().keys() & {"at", "series"}),
    )


def _posteriors(view: View) -> list[FittedModel] | None:
    return view.work.get(posteriors_run(view.sample, view.sample.origins[-1]))


def _states(view: View) -> None:
    posteriors = _posteriors(view) if model_of(view.sample.settings).has_trend else None
    if posteriors and (states := posteriors[0].states()) is not None:
        for column, chart in zip(st.columns(2, gap="medium"), (trend_chart, volatility_chart), strict=True):
            with column:
                show_chart(chart(states, posteriors[0].design.sample))


def _history(view: View) -> None:
    sample = view.sample
    if backtest := view.work.get(backtest_run(sample.settings.prior, sample, view.data)):
        identity = (sample, view.data)
        show_chart(
            kept("history", identity, lambda: history_chart(drivers.split_through_time(backtest), sample))
        )
    else:
        notes(["Fitting the past forecasts…"])


def _quarter(view: View, uses_backtest: bool) -> Run[Explained]:
    sample = view.sample
    origins = sample.origins[-2:][::-1]
    runs = [
        forecast_run(sample.settings.prior, sample, view.data, origin, uses_backtest) for origin in origins
    ]
    return joined(runs, runs[0].label).then(lambda found: explain_quarter(sample, *filter(None, found)))


def _news(view: View, uses_backtest: bool) -> Run[Explained]:
    return news_run(view.sample, view.data, uses_backtest).then(explain_news)


def _series(sample: Sample, splits: dict[str, drivers.Split]) -> None:
    groups = sorted({sample.panel.groups[code] for code in splits[risk_name(sample)].series.index})
    group = choices.select("group", "Series in", {"": "All groups"} | choices.same(groups), width=360)
    for column, (name, split) in zip(st.columns(2, gap="medium"), splits.items(), strict=False):
        with column:
            show_chart(series_chart(f"{name}, by series", split, group or None))


def _coefficients(view: View) -> None:
    if (posteriors := _posteriors(view)) is None:
        notes([WAITING])
        return
    sample, settings = view.sample, view.sample.settings
    intervals = drivers.effect_intervals(posteriors, sample)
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
