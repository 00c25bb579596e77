"""The Outlook page's year ahead."""

from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.outlook import year_ahead_tables
from pages.components.display import notes, show_table


def show_year_ahead(outlook: Outlook) -> None:
    if outlook.runs.year_ahead is None:
        notes(["These data are too short to forecast a year ahead."])
        return
    tables, explanations = year_ahead_tables(outlook)
    for table in tables:
        show_table(table.title, table.frame, table.text)
    notes(explanations or ["Fitting the quarters ahead…"])
