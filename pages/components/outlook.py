"""The top of the Outlook page, which the presentation view shows too."""

from dataclasses import dataclass
from itertools import takewhile

import streamlit as st

from hsbqr_core.charts.fans import outlook_fan
from hsbqr_core.charts.outlook import latest_density
from hsbqr_core.charts.theme import for_projector
from hsbqr_core.forecasting.models import COMBINED
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.runs.outlook import OutlookRuns, outlook_runs
from hsbqr_core.wording.headline import headline, tiles
from hsbqr_core.wording.notes import forecast_warnings
from hsbqr_core.wording.track_record import TrackRecord, track_record
from pages.components.display import answer, show_chart, show_tiles, warnings
from pages.components.frame import View

WAITING = "Fitting the latest forecast…"
_FIRST_START = "The first start also compiles the sampler, which takes a few seconds more."
_COMBINED_WAIT = "The combined forecast learns from its past errors, so its backtests run first."


@dataclass(frozen=True)
class Shown:
    runs: OutlookRuns
    latest: Forecast | None
    backtest: Backtest | None
    record: TrackRecord | None


def show_outlook(view: View, presenting: bool = False) -> Shown:
    sample, work = view.sample, view.work
    runs = outlook_runs(sample, view.data)
    latest, previous = work.get(runs.latest), work.get(runs.previous) if runs.previous else None
    path = [work.get(run) for run in runs.path]
    backtest, historical = work.get(runs.backtest), work.get(runs.historical)
    record = track_record(backtest, historical) if backtest and historical else None
    shown = Shown(runs, latest, backtest, record)
    if latest is None:
        answer(WAITING, _COMBINED_WAIT if sample.settings.prior == COMBINED else _FIRST_START)
        return shown

    answer(headline(sample, latest.origin, latest.distribution))
    show_tiles(
        tiles(sample, latest.distribution, previous.distribution if previous else None),
        f"vs {latest.origin - 1}",
        not presenting,
    )
    with st.container():
        warnings([record.warning if record else None, *forecast_warnings(latest, sample)])
    ready = list(filter(None, takewhile(bool, path)))
    charts = [outlook_fan(sample, ready) if ready else None, latest_density(sample, latest)]
    for column, chart in zip(st.columns([3, 2], gap="medium"), charts, strict=True):
        if chart:
            with column:
                show_chart(for_projector(chart) if presenting else chart, download=not presenting)
    return shown
