"""The Monitor's ranking of the world's stored economies."""

from collections.abc import Mapping

import streamlit as st

from hsbqr_core.runs.monitor import are_of_the_world
from hsbqr_core.sources.economies import find_economy
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.world import stored_economies
from hsbqr_core.sources.publishers.world.tables import WORLD
from hsbqr_core.topics import world
from pages.components import choices
from pages.components.display import literal, show_chart, show_table, warnings
from pages.components.frame import View
from pages.components.sections import show_cautions

# Enough to keep the cores busy between two passes of the page, and few enough to plan in a moment.
_FORECASTS_AT_ONCE, _RECORDS_AT_ONCE = 12, 3
# The other settings name the series, quarters or vintages of the data in use.
_SHARED = (
    "prior",
    "recipe",
    "quantiles",
    "window",
    "end",
    "effort",
    "seed",
    "pandemic",
    "outliers",
    "months",
)


def show_world(view: View, compared: Mapping[str, Panel]) -> None:
    """The ranking of growth over the year ahead: of the economies that are `compared`, or else of all.

    Beside other data than the world's, it waits for a click.
    """
    panel = view.sample.panel
    settings = view.sample.settings
    get = view.work.get
    count = len(stored_economies.menu())
    if count < 2:
        return
    if not panel.is_world and not choices.switch("world", f"Rank the {count} stored economies of the world"):
        return
    is_chosen = are_of_the_world(compared)
    shared = settings.only(_SHARED).replace(level=settings.tail_chance)
    entrants = world.entrants(compared if is_chosen else stored_economies.economies(WORLD), shared)
    ready, faults = world.standings(entrants, get, _FORECASTS_AT_ONCE)
    progress = f"Forecasts are ready for {len(ready)} of {len(entrants)} economies."
    if not ready:
        st.markdown(f"**{progress}**")
        warnings(faults)
        return
    names = "|".join(str(entrant.panel.economy) for entrant in entrants) if is_chosen else ""
    view.offer("forecast", ready[0].sample, data=WORLD, compare=True, country=names)
    is_whole = len(ready) + len(faults) == len(entrants)
    heading, body = st.container(), st.container()
    verdicts = None
    explanation = "It sets each economy's past forecasts against history alone, in some ten seconds each."
    if choices.switch("verdicts", "Judge each economy's record", help=explanation):
        forecast = {standing.name for standing in ready}
        judged = [entrant for entrant in entrants if entrant.name in forecast]
        verdicts = world.verdicts(judged, get, _RECORDS_AT_ONCE) if is_whole else {}
    in_use = find_economy(panel.economy or "")
    section = world.ranking(ready, faults, verdicts, in_use.name if in_use else "")
    heading.markdown(f"**{literal(section.title if is_whole else progress)}** {literal(section.text[0])}")
    with body:
        warnings(faults)
        show_chart(section.charts[0])
        show_cautions([check.plain for check in section.checks], "cautions_of_the_world")
    (table,) = section.tables
    show_table(table.title, table.frame, table.text, [*table.notes, *section.notes, section.credit])
