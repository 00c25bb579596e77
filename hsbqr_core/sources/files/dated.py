"""What every shape of table is turned into: series with their own dates, still as cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hsbqr_core.sources.files.cells import Cell
from hsbqr_core.sources.files.vocabulary import AMOUNT

_UNIT = re.compile(rf"[(,\[] ?([^(),\[\]]*({AMOUNT})[^(),\[\]]*)", re.IGNORECASE)


class Label(NamedTuple):
    """A series' value in one dimension or attribute."""

    code: str
    text: str  # what the code means; the code itself where the file does not say
    role: str = ""  # one of dimensions.ROLES
    heading: str = ""  # of the column that holds `text`
    is_dimension: bool = False  # whether it helps to tell series apart


@dataclass(frozen=True, eq=False)
class DatedSeries:
    name: str
    dates: Sequence[Cell]
    cells: Sequence[Cell]
    rows: Sequence[int | str]  # where each cell stands, for messages
    labels: Mapping[str, Label] = field(default_factory=dict)  # by the name of the dimension or attribute
    is_named: bool = True  # if not, `name` is a last resort and the labels will give a better one
    title: str = ""
    code: Cell = ""  # as a `transform` row states it
    date_column: str = ""
    flags: Mapping[int | str, str] = field(default_factory=dict)  # that stand apart from the cells, by row
    separator: str | None = None
    is_fiscal: bool = False  # whether its quarters are those of a fiscal year
    sheet: str = ""
    is_optional: bool = False  # whether its sheet is read beside another without being asked for

    def having(self, *roles: str) -> list[Label]:
        return [label for label in self.labels.values() if label.role in roles and label.code]

    @property
    def group(self) -> str:
        group = next((label.code for label in self.having("group")), "")
        return f"Group {group}" if group.isdigit() else group

    @property
    def text(self) -> str:
        """The words that say what it is."""
        return self.name if self.title in ("", self.name) else f"{self.name} {self.title}"

    @property
    def full_text(self) -> str:
        return f"{self.text} {self.detail}".strip()

    @property
    def unit(self) -> str:
        """The unit that a label states, or the end of a name such as "GDP (EUR bn)"."""
        in_name = _UNIT.search(self.text)
        return next((label.text for label in self.having("unit")), in_name[1].strip() if in_name else "")

    @property
    def detail(self) -> str:
        """The words that say how it is measured."""
        return ", ".join(label.text for label in self.having("unit", "prices", "adjustment"))
