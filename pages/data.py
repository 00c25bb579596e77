"""Get data in, and look at it."""

from contextlib import suppress

from hsbqr_core.errors import InputError
from pages.components import choices
from pages.components.data_tabs import browse, draft, fred, own_file, stored
from pages.components.display import answer
from pages.components.frame import View, run_page

_TABS = {
    "stored": ("Published data", stored.draw),
    "own": ("Your own file", own_file.draw),
    "fred": ("FRED series", fred.draw),
    "browse": ("Browse", browse.draw),
}


def draw(view: View) -> None:
    sentence, target = "Choose data to forecast with.", ""
    with suppress(InputError):  # this page is where bad data get replaced, so it must open without any
        sample = view.sample
        sentence = (
            f"The forecast uses {sample.panel.label}: {len(sample.series)} series, to {sample.quarters[-1]}."
        )
        target = f"Its target is '{sample.target.title}'."
    answer(sentence, target)
    tab = choices.select(
        "tab",
        "Section",
        {name: label for name, (label, _) in _TABS.items()},
        as_segments=True,
        label_visibility="collapsed",
    )
    _TABS[tab][1](view)
    with suppress(InputError):
        own = draft.current() if tab == "own" else None
        words = (own.panel if own else view.sample.panel).flags
        flags: dict[str, list[str]] = {}
        for flag, value in zip(words[::2], words[1::2], strict=True):
            flags.setdefault(flag.removeprefix("--"), []).append(value)
        view.offer("data show", None, **flags)


run_page("Data", draw)
