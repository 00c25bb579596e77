"""The outlook in large type, without controls."""

from hsbqr_core.runs.outlook import Outlook
from pages.components.frame import View, run_page
from pages.components.outlook import show_outlook


def draw(view: View) -> None:
    show_outlook(Outlook(view.sample, view.data, view.work.get), presenting=True)


run_page("Presentation", draw, presenting=True)
