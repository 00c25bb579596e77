"""The Outlook page's year ahead."""

import streamlit as st

from hsbqr_core.runs.outlook import Outlook
from hsbqr_core.wording.outlook import year_ahead_tables
from pages.components.display import notes, show_table


def show_year_ahead(outlook: Outlook) -> None:
    tables, explanations = year_ahead_tables(outlook)
    if tables:
        with st.container(gap="xsmall"):
            for table in tables:
                show_table(table.title, table.frame, table.text)
            notes(explanations)
