"""One slide for the audience, or one opening section of the web page."""

from dataclasses import dataclass, replace

import pandas as pd

from hsbqr_core.charts.theme import Chart
from hsbqr_core.wording.headline import Tile


@dataclass(frozen=True, eq=False)
class Finding:
    """All in plain words. It shows at most one of `tiles`, `chart` and `table`."""

    title: str
    words: tuple[str, ...] = ()  # sentences, the most needed first
    notes: tuple[str, ...] = ()  # for the speaker
    chart: Chart | None = None  # a fan, or bars from `signed_bars`; its title and caption are not shown
    tiles: tuple[Tile, ...] = ()
    table: pd.DataFrame | None = None  # of text
    warning: str = ""

    def within(self, most: int) -> "Finding":
        """With `most` words under its title. Sentences that do not fit go to the notes; a warning stays."""
        cells = [] if self.table is None else [*self.table.columns, *self.table.to_numpy().ravel()]
        figures = [f"{tile.value} {tile.label} {tile.explanation}" for tile in self.tiles]
        room = most - word_count(self.warning, *cells, *figures)
        shown: list[str] = []
        spoken: list[str] = []
        for sentence in filter(None, self.words):
            (shown if word_count(*shown, sentence) <= room else spoken).append(sentence)
        return replace(
            self, words=tuple(shown), notes=tuple(dict.fromkeys(filter(None, [*spoken, *self.notes])))
        )


def word_count(*texts: str) -> int:
    return sum(len(text.split()) for text in texts)
