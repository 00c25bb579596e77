"""Series on one column of dates, in which years, quarters and months may be mixed."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.date_spellings import Spelled
from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.dates import parse_dates, spell_column
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.frequency import Quarterly, side_by_side, to_quarters, trimmed


def on_quarters(
    like: DatedSeries, numbers: Mapping[str, np.ndarray], order: str | None, found: Findings
) -> Quarterly:
    """`numbers` all have the dates of `like`."""
    found.date_column = found.date_column or like.date_column
    parts = []
    for positions in _by_frequency(spell_column(like.dates, like.rows), like, found):
        rows = [like.rows[position] for position in positions]
        dates = parse_dates([like.dates[position] for position in positions], rows, order, found)
        own = {name: each[positions] for name, each in numbers.items()}
        # A publisher's long table simply has no row for a missing value.
        parts.append(to_quarters(dates, own, rows, may_skip=not like.is_named))
    return parts[0] if len(parts) == 1 else _merged(parts[0], parts[1], found)


def _by_frequency(spelled: Sequence[Spelled], like: DatedSeries, found: Findings) -> list[list[int]]:
    """The positions of the quarters and of the finer dates, or all together where they do not overlap."""
    years = [at for at, each in enumerate(spelled) if each.kind == "year"]
    if len(years) < 2 or len(years) == len(spelled):  # a single one is a slip
        years = []
    else:
        found.notes.append(f"Annual values were left out: {listing((spelled[at].year for at in years), 3)}.")
    rest = sorted(set(range(len(like.dates))) - set(years))
    quarters = [at for at in rest if spelled[at].kind == "quarter"]
    finer = [at for at in rest if spelled[at].kind != "quarter"]
    covered = {(spelled[at].year, spelled[at].first) for at in quarters}
    overlap = {
        (spelled[at].year, (spelled[at].first + 2) // 3)
        for at in finer
        if spelled[at].kind in ("month", "period")
    }
    return [quarters, finer] if len(covered & overlap) > 2 else [rest]


def _merged(quarters: Quarterly, months: Quarterly, found: Findings) -> Quarterly:
    """Published quarters win. Months are kept only where those are their averages, and not their sums."""
    values, monthly = {}, {}
    for name in quarters.values:
        stated, averaged = quarters.values[name], months.values[name]
        both = pd.concat([stated, averaged], axis="columns").dropna().to_numpy()
        agree = not len(both) or np.abs(both[:, 0] - both[:, 1]).mean() <= 0.01 * np.abs(both).mean()
        values[name] = stated.combine_first(averaged) if agree else stated
        if agree and name in months.monthly:
            monthly[name] = months.monthly[name]
    found.notes.append("Where a series has both quarters and months, its published quarters were used.")
    return Quarterly(trimmed(side_by_side(values)), "quarterly", {}, monthly)
