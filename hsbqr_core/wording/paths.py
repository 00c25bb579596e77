"""A house view or a stress path, read back to its author."""

import numpy as np
import pandas as pd

from hsbqr_core.analysis.house_view import HouseView, written_as
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.section import Table
from hsbqr_core.sources.files.cells import quoted
from hsbqr_core.sources.paths.conventions import (
    COMPOUNDED,
    FROM_A_BASE,
    MEANINGS,
    ON_YEAR,
    QUARTER,
    YEAR,
    Figures,
    change_in,
    is_year,
    last_quarter,
)
from hsbqr_core.sources.paths.result import PathReading
from hsbqr_core.wording.headline import decimals, number

_GROUNDS = {
    "choice": "That unit was chosen.",
    "history": "In that unit, its history matches the data.",
    "heading": "The table states that unit.",
    "size": "They are too large for growth.",
    "default": "No unit is stated, so that is the default.",
}
_SHOWN = 3  # figures


def view_name(view: HouseView) -> str:
    """A house view's name inside a sentence."""
    return "the survey's forecast" if view.is_survey else "the house forecast"


def view_figure(view: HouseView, sample: Sample, value: float) -> str:
    """A value in the units of the view, with as many decimals as those need."""
    target = sample.stated_target
    if view.conventions.quarters == QUARTER:
        return f"{number(value, 2)}%"
    if written_as(target, view.conventions) or target.raw_meaning.suffix:
        return f"{number(value, 1)}%"
    return number(value, decimals(sample))


def what_was_taken(reading: PathReading, taken_as: str, nameless: str) -> str:
    """The series, its economy and its convention. It names no file, so an audience may read it."""
    series = quoted(reading.series) if reading.series else nameless
    is_named = reading.economy is None or reading.economy in reading.series
    whose = "" if is_named else f" ({reading.economy})"
    start = ""
    if reading.convention in FROM_A_BASE:
        start = f", starting from {next(iter(reading.leading))}"
    return f"{series}{whose} is read as {taken_as}{start}."


def where_from(reading: PathReading) -> str:
    """The file and the sheet, and the evidence for the convention."""
    sheet = f"the sheet {quoted(reading.sheet)} of " if reading.sheet else ""
    place = f"The figures are from {sheet}{reading.file}. " if reading.file else ""
    return place + _GROUNDS[reading.grounds]


def first_figures(figures: Figures, origin: pd.Period, past: pd.Series, ahead: np.ndarray) -> Table:
    """The first figures in every convention. `past` and `ahead` are log changes, to and after `origin`."""
    known = past.reindex(pd.period_range(end=origin, periods=2 * YEAR)).to_numpy()
    log_level = pd.Series(
        np.concatenate([-known[::-1].cumsum()[::-1], [0], ahead.cumsum()]),
        pd.period_range(origin - 2 * YEAR, origin + len(ahead)),
    )
    dates = [date for date in figures if origin < last_quarter(date) <= origin + len(ahead)][:_SHOWN]
    rows = []
    for date in dates:
        end, span = last_quarter(date), YEAR if is_year(date) else 1
        pace = change_in(log_level, end, end - span) / span
        on_year = change_in(log_level, date, date - (1 if is_year(date) else YEAR))
        converted = [MEANINGS[key].from_logs(pace) for key in (QUARTER, COMPOUNDED)]
        rows.append((str(date), figures[date], *converted, MEANINGS[ON_YEAR].from_logs(on_year)))
    frame = pd.DataFrame(rows, columns=["period", "given", "on_the_quarter", "annualised", "on_the_year"])
    text = pd.DataFrame({"Period": frame["period"], "As given": frame["given"].map("{:.6g}".format)})
    for heading, column in zip(
        ("On the quarter", "Annualised", "On the year"), frame.columns[2:], strict=True
    ):
        text[heading] = [f"{number(value, 1)}%" if np.isfinite(value) else "" for value in frame[column]]
    note = "For a year: its average quarter, its growth from Q4 to Q4, and the growth of its average."
    return Table("How it was read", frame, text, [note] if any(map(is_year, dates)) else [])
