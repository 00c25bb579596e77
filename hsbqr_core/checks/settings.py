"""Settings that ask for more than the data can give, and the reader's doubts that they leave open."""

from collections.abc import Iterator

from hsbqr_core.check import Check, Severity
from hsbqr_core.checks.words import doubtful, finding, note_unless
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.news import last_month
from hsbqr_core.information.record import RealTimeRecord
from hsbqr_core.information.sample import FIRST_WINDOW, Sample
from hsbqr_core.wording.headline import percent
from hsbqr_core.wording.news import month_name
from hsbqr_core.wording.real_time import origins_with


def from_reading(sample: Sample) -> list[Check]:
    """Those that the settings leave open, on the data as a whole or on a series that is in use."""
    named = sample.target.column if sample.settings.target else None
    found = sample.panel.unsettled(named, bool(sample.settings.target_form))
    return [check for check in found if check.subject in ("", sample.target.column, *sample.series)]


def months_lacking(sample: Sample) -> Check | None:
    if not sample.edge.origins_lost:
        return None
    last = sample.quarters[-1]
    detail = (
        f"The monthly data end in {month_name(last_month(last, sample.edge.held))}, too early for that much "
        f"news from {last}."
    )
    remedy = (
        f"The last forecast is from {sample.origins[-1]}; the latest news (--months latest) gives one from "
        f"{last}."
    )
    stake, cause = "This is not the latest forecast", "the monthly data end too early"
    return finding(Severity.WARNING, stake, "months-lacking", "months", cause, detail, remedy)


def series_lacking(sample: Sample) -> Iterator[Check]:
    """Series that were chosen by name and that some vintages cannot supply."""
    if not isinstance(sample, RealTimeRecord):
        return
    for name, ids in sample.chosen_ids.items():
        if None in ids:
            detail = (
                f"'{name}' is not used at {ids.count(None)} of {len(ids)} origins, whose vintages lack it or "
                f"its early years: {origins_with(sample, ids, None)}."
            )
            yield doubtful("series-lacking", name, "a chosen series was not always available", detail)


def short_sample(sample: Sample) -> Check | None:
    """A short first window matters to the record. To the latest figure, only if its own is short too."""
    if sample.settings.window is not None or sample.usual_window >= FIRST_WINDOW:
        return None
    detail = (
        f"The sample is short, so the first forecast trains on {sample.first_window} quarters instead of "
        f"{FIRST_WINDOW}. Tail estimates and scores rest on few observations."
    )
    check = doubtful("short-sample", "start", "it rests on few years of data", detail)
    return note_unless(sample.is_short(sample.origins[-1]), check)


def early_record(sample: Sample) -> Check | None:
    if not sample.first_window < FIRST_WINDOW <= sample.usual_window or sample.usual_origins.empty:
        return None
    detail = (
        f"The record's forecasts before {sample.usual_origins[0]} are fitted on {sample.first_window} to "
        f"{FIRST_WINDOW - 1} quarters, so that it reaches back as far as it can."
    )
    return Check("early-record", Severity.NOTE, "start", detail, "The earliest forecasts rest on few years.")


def coarse_grid(sample: Sample) -> Check | None:
    settings, levels = sample.settings, sample.settings.quantiles
    if not model_of(settings).has_coarse_grid(settings):
        return None
    first, last, level = map(percent, (levels[0], levels[-1], settings.level))
    detail = (
        f"The quantile grid ({len(levels)} from {first} to {last}) is too coarse for a tail at {level}, and "
        "distorts the tails."
    )
    remedy = "Use 19 evenly spaced quantiles for 5%, or 99 for 1%."
    return doubtful("coarse-grid", "quantiles", "the model's settings are too coarse", detail, remedy)
