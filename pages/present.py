"""The outlook in large type, without controls."""

from pages.components.frame import View, run_page
from pages.components.keeping import chosen_briefing
from pages.components.outlook import show_outlook


def draw(view: View) -> None:
    show_outlook(chosen_briefing(view), presenting=True)


run_page("Presentation", draw, presenting=True)
