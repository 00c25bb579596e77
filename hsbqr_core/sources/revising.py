"""Changing a user's files or corrections, so that each choice stays with the series that it was made for.

A series' name may depend on its file's name and on the files beside it. So a series is followed by where
it stands: its file, or that file's replacement, and its column there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.options import OF_THE_TARGET, ReadOptions
from hsbqr_core.sources.own_data import OwnData

# Each correction, and those that it makes meaningless.
_RESETS = {
    "sheet": ("date_column", "country"),
    "country": ("title",),
    "target": OF_THE_TARGET,
    "target_form": ("target_unit",),
    "target_unit": ("target_form",),
}


class Place(NamedTuple):
    file: File
    column: str  # in lower case


@dataclass(frozen=True)
class Revision:
    data: OwnData
    dropped: Sequence[str] = ()  # the series whose choices the last change left without a use
    # By the names that the options use, while the files cannot be read far enough to say.
    earlier_places: Mapping[str, Place] = field(default_factory=dict)

    def with_files(self, replaced: Mapping[File, File | None], added: Sequence[File] = ()) -> "Revision":
        """With each file in `replaced` exchanged for another, or removed for None."""
        options = self.data.options
        if not options.target and _describes_target(options):
            options = replace(options, target=self.data.reading.target)
        files = [replaced.get(file, file) for file in self.data.files]
        places = {
            name: Place(replaced.get(place.file) or place.file, place.column)
            for name, place in self._places.items()
        }
        return _followed(OwnData(list(dict.fromkeys(filter(None, [*files, *added]))), options), places)

    def corrected(self, **changes: Any) -> "Revision":
        """With these fields of the options changed."""
        resets: dict[str, Any] = {other: None for name in changes for other in _RESETS.get(name, ())}
        options = replace(self.data.options, **resets | changes)
        revised = _followed(OwnData(self.data.files, options), self._places)
        before, after = self.data.reading.target, revised.data.reading.target
        if not options.target and _describes_target(options) and before and after and before != after:
            return revised.corrected(target=None)  # its title and unit must not pass to the next guess
        return revised

    def likeliest_replaced(self, files: Sequence[File]) -> dict[File, File]:
        """For each new file, a held one with series or its name in common. The closest pairs come first."""
        likeness = {}
        for file in files:
            columns = {place.column for place in _places_in(OwnData([file])).values()}
            for held in self.data.files:
                shared = columns & {place.column for place in self._places.values() if place.file == held}
                if shared or held.bare_name == file.bare_name:
                    likeness[file, held] = (len(shared), SequenceMatcher(None, file.stem, held.stem).ratio())
        replaced: dict[File, File] = {}
        for file, held in sorted(likeness, key=likeness.__getitem__, reverse=True):
            if file not in replaced and held not in replaced.values():
                replaced[file] = held
        return replaced

    def only_adds_predictors(self, file: File) -> bool:
        """Whether it plainly is neither a newer download nor another economy's data."""
        panel = OwnData([file]).reading.panel
        if panel is None or self.data.reading.panel is None:
            return False
        return "growth" not in panel.risks and not self.likeliest_replaced([file])

    @property
    def _places(self) -> Mapping[str, Place]:
        return self.earlier_places or _places_in(self.data)


def _describes_target(options: ReadOptions) -> bool:
    return any(getattr(options, name) for name in OF_THE_TARGET)


def _places_in(data: OwnData) -> dict[str, Place]:
    """By each series' name in lower case."""
    return {
        name.casefold(): Place(data.table_files[position], column.casefold())
        for name, (position, column) in data.reading.places.items()
    }


def _followed(data: OwnData, earlier: Mapping[str, Place]) -> Revision:
    """`data` with its choices passed on from the series that stood in the `earlier` places."""
    places = _places_in(data)
    if not places and data.reading.panel is None:
        return Revision(data, earlier_places=earlier)
    name_at = {places[name.casefold()]: name for name in data.reading.places}
    renamed: dict[str, str | None] = {}
    for name in data.options.series:
        place = earlier.get(name.casefold())
        if place in name_at and name_at[place].casefold() != name.casefold():
            renamed[name] = name_at[place]
        elif place not in name_at and place and places.get(name.casefold()) in earlier.values():
            renamed[name] = None  # its series is gone, and another file's has taken over the name
    if renamed:
        data = OwnData(data.files, data.options.renamed(renamed))
    data, stale = data.without_stale_choices()
    return Revision(data, [*(name for name, new_name in renamed.items() if new_name is None), *stale])
