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
        sheets = [each._replace(series=by_place(each.series, each.sheet.name)) for each in sheets]
    ranked = sorted(sheets, key=partial(_merit, sheets[0]), reverse=True) if sheets[1:] else sheets
    kept: dict[str, Sequence[DatedSeries]] = {}
    notes, taken = list[Note](), set[tuple[str, ...]]()
    for each in sheets if are_chosen else ranked:
        name, is_optional = each.sheet.name, bool(kept) and not are_chosen
        if each.problem and not is_optional:
            others = f" Or choose the sheets (--sheet) from {listing(one.sheet.name for one in sheets)}."
            raise InputError(f"Sheet '{name}': {each.problem}{others}" if sheets[1:] else str(each.problem))
        fresh = [one for one in each.series if not is_optional or _identity(one) not in taken]
        if is_optional and (reason := _why_left_out(each, fresh, ranked[0], options)):
            numbers = sum(is_number(cell) for row in each.sheet.corner for cell in row)
            may_hold_gdp = each.sheet.problem or (numbers > 8 and _names_gdp(each))
            code = "gdp-sheet-left-out" if may_hold_gdp and not _names_gdp(ranked[0]) else ""
            if each.sheet.rows or each.sheet.problem:
                notes.append(Note(f"Sheets left out (--sheet): {{}}. {reason}", name, code=code))
            continue
        repeats = (one.name for one in each.series if is_optional and _identity(one) in taken)
        own = each.notes + noted("Left out for repeating another sheet's series: {}.", repeats)
        notes += placed(name, own) if sheets[1:] else own
        kept[name] = [replace(one, is_optional=True) for one in fresh] if is_optional else fresh
        taken |= set(map(_identity, fresh))
    notes += differing_copies(sheets, kept, _identity)
    return [one for each in sheets for one in kept.get(each.sheet.name, ())], tuple(notes)


def _merit(first: Found, found: Found) -> tuple[bool, ...]:
    """The first sheet leads, unless a later one is more plainly the home of quarterly real GDP."""
    title = " ".join([found.sheet.name, *(row[0] for row in found.sheet.corner[:3] if not any(row[1:]))])
    is_annual = (
        all(is_coarse(each.dates) for each in found.series) if found.series else "annual" in words(title)
    )
    return (
        _has_table(found),
        not found.sheet.problem,
        not is_annual,
        not _holds_results(found) or (found is first and _names_gdp(found)),
        _names_gdp(found) or vocabulary.is_gdp_itself(title),
        vocabulary.realness(title) >= 0,
        vocabulary.adjustment(title) >= 0,
    )


def _names_gdp(found: Found) -> bool:
    texts = {
        text for each in found.series for text in (each.text, *(one.text for one in each.labels.values()))
    }
    return any(map(vocabulary.is_gdp_itself, texts or {cell for row in found.sheet.corner for cell in row}))


def _why_left_out(found: Found, fresh: list[DatedSeries], lead: Found, options: ReadOptions) -> str | None:
    if not _has_table(found):
        return "They hold no dated series."
    if _holds_results(found) and not options.named & {each.name.casefold() for each in fresh}:
        return "They look like results, not data."
    if problem := found.problem or next((note.text for note in found.notes if note.asks), None):
        return str(problem)
    if countries_of(fresh)[1:] and not (countries_of(lead.series)[1:] or options.country or options.filters):
        return "They have several rows for each date."
    return "They add little beyond repeating another sheet." if 2 * len(fresh) <= len(found.series) else None


def _has_table(found: Found) -> bool:
    """An index sheet has dates too, where it says when each series starts and ends."""
    if isinstance(found.problem, NoTableError) or any(
        _INDEX.search(f"|{'|'.join(map(str, row.cells))}|") for row in found.sheet.rows[:30]
    ):
        return False
    usable = (each for each in found.series if not why_not_a_series(each.name, each.cells))
    return bool(found.problem) or any(len(set(each.dates)) >= _FEWEST_DATES for each in usable)


def _holds_results(found: Found) -> bool:
    """By its name, or by most of its columns'. Other people's forecasts are data."""
    name = " ".join(words(found.sheet.name))
    fitted = sum(bool(re.search(rf"\b({_FITTED})\b", " ".join(words(each.name)))) for each in found.series)
    is_named = re.search(rf"\b({_RESULTS})\b", name) and not re.search(
        "survey|consensus|spf|data|input", name
    )
    return bool(is_named) or fitted > len(found.series) / 2


def _identity(series: DatedSeries) -> tuple[str, ...]:
    codes = [label.code for label in series.labels.values()]
    return (series.name.casefold(),) if series.is_named or not codes else tuple(codes)
