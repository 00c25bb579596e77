"""Formats 1 and 2 hold the user's corrections but not the guesses, so those are worked out again."""

import re
from dataclasses import replace

import pandas as pd

from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.interpret.targets import guess_target
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved_formats.format_1_target import format_1_target
from hsbqr_core.sources.saved_formats.record import with_target


def with_format_1_copies(data: OwnData) -> OwnData:
    """Format 1's reader kept every copy of a series, and could take a column of vintages for countries."""
    options = replace(data.options, keeps_copies=True)
    if options.country:
        for dimension, labels in OwnData(data.files, options).reading.dimensions.items():
            if options.country in labels and labels[options.country].role == "vintage":
                options = replace(
                    options, country=None, filters=(*options.filters, (dimension, options.country))
                )
                break
    return OwnData(data.files, options)


def held_to_format_1(data: OwnData) -> tuple[OwnData, list[str]]:
    """The data with the target that was guessed then, and a sentence for each doubt."""
    doubts = []
    if _is_target_guessed(data):
        today = data.reading.target
        data = with_target(data, format_1_target(*_candidates(data)))
        if data.reading.target != today:
            doubts.append(f"The target stays '{data.reading.target}', though '{today}' looks more like GDP.")
    if sheets := _sheets_left_out(data):
        doubts.append(f"The series of these sheets were read then, and are left out now: {listing(sheets)}.")
    return data, doubts


def doubts_about_format_2(data: OwnData) -> list[str]:
    """A sentence if the target may have been another one.

    Two readers wrote format 2. The first looked for GDP in names and titles alone, and took income for it.
    """
    if not _is_target_guessed(data):
        return []
    plain = data
    if any(series.labels for series in data.reading.series.values()):
        plain = OwnData(data.files, replace(data.options, keeps_copies=True))
    values, sources, monthly = _candidates(data)
    for name, series in sources.items():
        title = plain.reading.series.get(name, series).title or name
        sources[name] = replace(series, title=re.sub("(?i)(?<=gross domestic )income", "product", title))
    earlier, today = guess_target(values, sources, monthly)[0], data.reading.target
    return [] if earlier == today else [f"The target may have been '{earlier}', and is now '{today}'."]


def doubts_about_span(data: OwnData, span: str) -> list[str]:
    quarters = data.panel.values.index
    today = f"{quarters[0]} to {quarters[-1]}"
    return [f"They ran from {span}, and now run from {today}."] if span and span != today else []


def _is_target_guessed(data: OwnData) -> bool:
    """Whether it was guessed among several series, all from the user's own tables."""
    return (
        not data.options.target and len(data.reading.codes) > 1 and len(data.table_files) == len(data.files)
    )


def _candidates(data: OwnData) -> tuple[pd.DataFrame, dict[str, DatedSeries], set[str]]:
    """The values, the sources and the names of the monthly series, as the files spell them."""
    panel, names = data.panel, list(data.reading.codes)
    months = panel.monthly.values if panel.monthly else ()
    monthly = {name for name, column in zip(names, panel.values, strict=True) if column in months}
    sources = {name: data.reading.series[name] for name in names}
    return panel.values.set_axis(names, axis="columns"), sources, monthly


def _sheets_left_out(data: OwnData) -> list[str]:
    """Format 1's reader joined every sheet whose series were mostly new, even one that holds results."""
    if data.options.sheets or not data.reading.sheets[1:]:
        return []
    known = {*data.reading.codes, *(value for _, value in data.options.filters)}
    left_out = []
    for sheet in dict.fromkeys(data.reading.sheets):
        if sheet not in data.reading.sheets_read:
            alone = OwnData(data.files, ReadOptions(sheet=sheet, keeps_copies=True)).reading
            names = [name for name, series in alone.series.items() if series.sheet == sheet]
            if 2 * len(set(names) - known) > len(names) and (alone.panel or alone.asked):
                left_out.append(sheet)
    return left_out
