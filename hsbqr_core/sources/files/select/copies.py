"""Files in one ZIP that give the same series different values. Only one is read, and the user is warned."""

from collections.abc import Callable, Hashable, Mapping, Sequence

from hsbqr_core.sources.files.dated import DatedSeries
from hsbqr_core.sources.files.notes import Note, Notes
from hsbqr_core.sources.files.table.find import Found


def differing_copies(
    sheets: Sequence[Found],
    kept: Mapping[str, Sequence[DatedSeries]],
    identity: Callable[[DatedSeries], Hashable],
) -> Notes:
    """`kept` holds the series that are read, by sheet. A ZIP's sheets are its text files."""
    used = {identity(series): (file, series) for file in kept for series in kept[file]}
    notes = []
    for table in sheets:
        file = table.sheet.name
        if table.sheet.encoding is None:  # a workbook's sheets are told apart by their titles
            continue
        read = set(map(identity, kept.get(file, ())))
        for copy in table.series:
            if identity(copy) in read or identity(copy) not in used:
                continue
            used_file, series = used[identity(copy)]
            if _differ(series, copy):
                text = (
                    f"{used_file} was read, and {file} has other values for {{}}. "
                    "Choose the right file (--sheet)."
                )
                notes.append(Note(text, copy.name, code="two-copies"))
    return tuple(notes)


def _differ(series: DatedSeries, copy: DatedSeries) -> bool:
    """Whether the copy covers most of the series' dates, unlike its yearly figures, and is not the same."""
    cells = dict(zip(series.dates, series.cells, strict=True))
    shared = [(cells[day], cell) for day, cell in zip(copy.dates, copy.cells, strict=True) if day in cells]
    return 2 * len(shared) > len(cells) and any(cell != other for cell, other in shared)
