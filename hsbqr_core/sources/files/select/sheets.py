"""Which sheets of a file hold its data. One leads, and the others join it only if they add something."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import folded, listing, words
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import is_coarse
from hsbqr_core.sources.files.notes import Note, Notes, noted, placed
from hsbqr_core.sources.files.numbers import is_number
from hsbqr_core.sources.files.select.copies import differing_copies
from hsbqr_core.sources.files.select.filters import countries_of
from hsbqr_core.sources.files.select.variants import by_place
from hsbqr_core.sources.files.table.date_column import NoTableError, why_not_a_series
from hsbqr_core.sources.files.table.find import Found
from hsbqr_core.sources.options import ReadOptions

_FEWEST_DATES = 8
_INDEX = re.compile(
    r"\|(series )?(start|first|from)( \w+)?\|([^|]*\|)?(series )?(end|last|to)( \w+)?\|", re.I
)
_FITTED = r"fitted|predicted|reali[sz]ed(?! vol)|residuals?|quantiles?|tau|coef\w*|loadings?|partitions?"
_RESULTS = (
    rf"{_FITTED}|results?|evaluation|fit|backtest\w*|forecasts?|predictions?|projections?|scenarios?|"
    r"simulations?|historical distribution"
)


def chosen_sheets(sheets: Sequence[Found], options: ReadOptions) -> tuple[list[DatedSeries], Notes]:
    """Their series, in the file's order. A fault stops the reading in the leading sheet or a chosen one."""
    are_chosen = folded(sheets[0].sheet.name) in map(folded, options.sheets)
    if sheets[1:] or are_chosen:
        sheets = [table._replace(series=by_place(table.series, table.sheet.name)) for table in sheets]
    ranked = sorted(sheets, key=partial(_merit, sheets[0]), reverse=True) if sheets[1:] else sheets
    kept: dict[str, Sequence[DatedSeries]] = {}
    notes = list[Note]()
    taken = set[tuple[str, ...]]()
    for candidate in sheets if are_chosen else ranked:
        name = candidate.sheet.name
        is_optional = bool(kept) and not are_chosen
        if candidate.problem and not is_optional:
            others = f" Or choose the sheets (--sheet) from {listing(one.sheet.name for one in sheets)}."
            raise InputError(
                f"Sheet '{name}': {candidate.problem}{others}" if sheets[1:] else str(candidate.problem)
            )
        fresh = [one for one in candidate.series if not is_optional or _identity(one) not in taken]
        if is_optional and (reason := _why_left_out(candidate, fresh, ranked[0], options)):
            numbers = sum(is_number(cell) for row in candidate.sheet.corner for cell in row)
            may_hold_gdp = candidate.sheet.problem or (numbers > 8 and _names_gdp(candidate))
            code = "gdp-sheet-left-out" if may_hold_gdp and not _names_gdp(ranked[0]) else ""
            if candidate.sheet.rows or candidate.sheet.problem:
                notes.append(Note(f"Sheets left out (--sheet): {{}}. {reason}", name, code=code))
            continue
        repeats = (one.name for one in candidate.series if is_optional and _identity(one) in taken)
        of_sheet = candidate.notes + noted("Left out for repeating another sheet's series: {}.", repeats)
        notes += placed(name, of_sheet) if sheets[1:] else of_sheet
        kept[name] = [replace(one, is_optional=True) for one in fresh] if is_optional else fresh
        taken |= set(map(_identity, fresh))
    notes += differing_copies(sheets, kept, _identity)
    return [one for table in sheets for one in kept.get(table.sheet.name, ())], tuple(notes)


def _merit(first: Found, table: Found) -> tuple[bool, ...]:
    """The first sheet leads, unless a later one is more plainly the home of quarterly real GDP."""
    title = " ".join([table.sheet.name, *(row[0] for row in table.sheet.corner[:3] if not any(row[1:]))])
    is_annual = (
        all(is_coarse(column.dates) for column in table.series) if table.series else "annual" in words(title)
    )
    return (
        _has_table(table),
        not table.sheet.problem,
        not is_annual,
        not _holds_results(table) or (table is first and _names_gdp(table)),
        _names_gdp(table) or vocabulary.is_gdp_itself(title),
        vocabulary.realness(title) >= 0,
        vocabulary.adjustment(title) >= 0,
    )


def _names_gdp(table: Found) -> bool:
    texts = {
        text
        for column in table.series
        for text in (column.text, *(one.text for one in column.labels.values()))
    }
    return any(map(vocabulary.is_gdp_itself, texts or {cell for row in table.sheet.corner for cell in row}))


def _why_left_out(table: Found, fresh: list[DatedSeries], lead: Found, options: ReadOptions) -> str | None:
    if not _has_table(table):
        return "They hold no dated series."
    if _holds_results(table) and not options.named & {column.name.casefold() for column in fresh}:
        return "They look like results, not data."
    if problem := table.problem or next((note.text for note in table.notes if note.asks), None):
        return str(problem)
    if countries_of(fresh)[1:] and not (countries_of(lead.series)[1:] or options.country or options.filters):
        return "They have several rows for each date."
    return "They add little beyond repeating another sheet." if 2 * len(fresh) <= len(table.series) else None


def _has_table(table: Found) -> bool:
    """An index sheet has dates too, where it says when each series starts and ends."""
    if isinstance(table.problem, NoTableError) or any(
        _INDEX.search(f"|{'|'.join(map(str, row.cells))}|") for row in table.sheet.rows[:30]
    ):
        return False
    usable = (column for column in table.series if not why_not_a_series(column.name, column.cells))
    return bool(table.problem) or any(len(set(column.dates)) >= _FEWEST_DATES for column in usable)


def _holds_results(table: Found) -> bool:
    """Whether its name, or most of its columns', says so. Other people's forecasts are data."""
    name = " ".join(words(table.sheet.name))
    fitted = sum(
        bool(re.search(rf"\b({_FITTED})\b", " ".join(words(column.name)))) for column in table.series
    )
    is_named = re.search(rf"\b({_RESULTS})\b", name) and not re.search(
        "survey|consensus|spf|data|input", name
    )
    return bool(is_named) or fitted > len(table.series) / 2


def _identity(series: DatedSeries) -> tuple[str, ...]:
    codes = [label.code for label in series.labels.values()]
    return (series.name.casefold(),) if series.is_named or not codes else tuple(codes)
