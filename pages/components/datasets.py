"""Which panels this browser session can choose from. An upload lives in its session's memory alone.

Names come from links, so none is ever taken for a path.
"""

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.information.settings import split_names
from hsbqr_core.sources import stored
from hsbqr_core.sources.options import DETECT
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.publishers.world.stored_economies import is_world_id
from hsbqr_core.sources.saved import UPLOAD, opened, saved_panel, saved_sets
from pages.components import choices

# These choices name series or quarters, and may mean nothing in other data.
TIED_TO_DATA = ("target", "predictors", "start", "end", "shocks", "replay", "house")


def on_offer() -> dict[str, str]:
    """The labels of the data that this session can choose, by name."""
    offered = dict(stored.stored_panels())
    linked = choices.stored().get("data", "")
    if linked not in offered and (label := stored.stored_label(linked)):  # a vintage from an archive
        offered[linked] = label
    offered |= {id: saved.label for id, saved in saved_sets().items() if not saved.problem}
    upload = st.session_state.get("uploaded_panel")
    if upload:
        offered[UPLOAD] = upload.label
    # The world's many economies go last, so that they hide nothing.
    return dict(sorted(offered.items(), key=lambda item: is_world_id(item[0])))


def load(name: str) -> Panel:
    """The panel of a name from `on_offer`."""
    if saved := saved_sets().get(name):
        return saved_panel(saved, DETECT)
    if name != UPLOAD:
        return stored.load_stored_panel(name)
    if "uploaded_panel" not in st.session_state:
        raise InputError(
            "This link is to an uploaded file, which only the browser session that uploaded it can see. "
            "Upload it again on the Data page and save it there, or choose other data in the sidebar."
        )
    return st.session_state["uploaded_panel"]


def compared(with_own: bool = True) -> dict[str, Panel]:
    """By name: the data in use and those chosen to stand beside it, or else its source's own economies."""
    name, offered = choices.stored()["data"], on_offer()
    chosen = split_names(choices.stored().get("compare", ""))
    others = [other for other in chosen if other in offered and other != name]
    if not others:
        return economies(name) if with_own else {}
    panels = [load(id) for id in (name, *others)]
    names = [panel.economy for panel in panels]
    return {
        economy if economy and names.count(economy) == 1 else panel.label: panel
        for economy, panel in zip(names, panels, strict=True)
    }


def economies(name: str) -> dict[str, Panel]:
    """By name, the economies of a source that has several. The same panels come back each time."""
    if saved := saved_sets().get(name):
        return opened(saved, DETECT).economies
    if name == UPLOAD:
        return st.session_state["upload"].economies if "upload" in st.session_state else {}
    return stored.economies(name)


def switch_to(name: str) -> None:
    """Chooses other data, and drops the choices that named series or quarters."""
    choices.choose(data=name, **dict.fromkeys(TIED_TO_DATA, ""))


def forecast_with(name: str) -> None:
    """Chooses these data and their own target, whichever risk was being watched."""
    switch_to(name)
    st.session_state[choices.DATA_SHOWN] = (None, None, None)


def hold_upload(data: OwnData) -> None:
    """Puts these data on offer as the session's upload."""
    st.session_state.update(upload=data, uploaded_panel=data.panel)


def held_upload() -> OwnData | None:
    return st.session_state.get("upload")
