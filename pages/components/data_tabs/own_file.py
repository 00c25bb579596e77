"""A user's own files: upload them, see what was understood, correct that, and keep it all."""

from functools import partial

import pandas as pd
import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.publishers.world import stored_economies
from hsbqr_core.wording.card import series_overview
from pages.components import choices, datasets
from pages.components.data_tabs import card, corrections, draft, uploads
from pages.components.display import literal, notes, show_grid, warnings
from pages.components.frame import View

_WHO_SEES = (
    "Saving writes the files and your corrections to the computer that runs hsbqr. Everyone who can open "
    "this dashboard can then see, replace and remove them."
)
_JOINED = (
    "Your series join its predictors, and your GDP takes the place of the World Bank's if it is the same "
    "series. The join lasts for this browser session."
)


def draw(view: View) -> None:
    uploads.ways_in()
    data = draft.current()
    if data is None:
        return
    reading = data.reading
    _outcome(data)
    if lost := draft.dropped():
        warnings(
            [f"Your choices for {listing(lost)} were dropped, since the data no longer have such a series."]
        )
    if reading.panel is not None:
        card.show_card(reading.panel)
    corrections.what_to_forecast(reading, data.options)
    card.target_fields(data.options)
    if reading.panel is not None:
        show_grid("What was understood", series_overview(reading.panel, reading.reasons))
    if reading.asked != ("country",):
        corrections.series_choices(reading, data.options)
        corrections.filters(reading, data.options)
        corrections.how_to_read(reading, data.options)
    notes(reading.panel.notes if reading.panel else ())
    if reading.first_rows:
        with st.expander("The first rows, as they stand in the file", expanded=reading.panel is None):
            st.dataframe(
                pd.DataFrame(reading.first_rows).rename(columns=lambda at: str(at + 1)), hide_index=True
            )


def _outcome(data: OwnData) -> None:
    panel = data.reading.panel
    with st.container(horizontal=True, vertical_alignment="center"):
        if panel is None:
            st.error(literal(data.reading.problem or ""))
        else:
            quarters = panel.values.index
            read = (
                f"Read {panel.values.shape[1]} series, {quarters[0]} to {quarters[-1]}, from {panel.label}."
            )
            st.success(literal(f"{read} {_whether_saved()}"))
            if st.button(f"Forecast with {'these files' if data.files[1:] else 'this file'}", type="primary"):
                draft.forecast_with_it()
                st.switch_page("app.py", query_params=choices.stored())
            _save_form()
            _join_menu()
        uploads.update_menu(data)
    if draft.is_ahead_of_forecast():
        way = 'Press "Forecast with…", or save.' if panel else "It keeps the data as they last could be read."
        warnings([f"The forecast does not use what is shown here yet. {way}"])
    if newer := draft.saved_by_another():
        with st.container(horizontal=True, vertical_alignment="center"):
            warnings([f"Someone else has saved '{newer.label}' since you opened it."])
            uploads.ROUNDS.button(
                "open_theirs", "Open theirs, and drop my changes", partial(uploads.open_saved, newer)
            )


def _join_menu() -> None:
    """Sets the files beside one of the world's stored economies."""
    economies = stored_economies.menu()
    if not economies:
        return
    with st.popover("Join to an economy…"):
        ids = list(economies)
        in_use = choices.stored().get("data", "")
        chosen = st.selectbox(
            "Economy", ids, ids.index(in_use) if in_use in ids else None, economies.__getitem__
        )
        notes([_JOINED])
        if st.button("Forecast with both", type="primary", disabled=chosen is None) and chosen:
            try:
                draft.forecast_beside(datasets.load(chosen))
            except InputError as error:
                st.error(literal(str(error)))
            else:
                st.switch_page("app.py", query_params=choices.stored())


def _whether_saved() -> str:
    source = draft.saved_as()
    if source is None:
        return ""
    return f"Saved as `{source.id}`." if draft.is_saved() else "The changes are not saved."


def _save_form() -> None:
    source = draft.saved_as()
    with st.popover("Save…", key=uploads.ROUNDS.key("save_popover")), st.form("save", border=False):
        # Other data must not inherit a typed name.
        key = uploads.ROUNDS.key(f"name_to_save_{source and source.id}")
        st.text_input("Name", source.label if source else "", max_chars=40, key=key)
        st.caption(_WHO_SEES)
        st.form_submit_button(
            "Save for everyone here", on_click=uploads.ROUNDS.in_this_round(partial(_save, key))
        )
        if problem := st.session_state.pop("saving_problem", None):
            st.error(literal(problem))


def _save(key: str) -> None:
    try:
        draft.save(st.session_state[key])
    except InputError as error:
        st.session_state["saving_problem"] = str(error)
    else:
        uploads.ROUNDS.advance()
