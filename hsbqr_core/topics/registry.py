"""The one list of topics."""

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:  # the command line reads this list as it starts
    import pandas as pd

    from hsbqr_core.forecasting.work import Run
    from hsbqr_core.report.section import Section
    from hsbqr_core.topics.briefing import Briefing

# The modules of this package, in the order of a report.
TOPICS = (
    "monitor",
    "year_first",
    "outlook",
    "year_ahead",
    "house_view",
    "since",
    "drivers",
    "through_time",
    "term_structure",
    "economies",
    "world",
    "news",
    "record",
    "sensitivity",
    "scenario",
    "stress",
    "reproduce",
)
# Those that are a command too, with a hyphen for the underscore.
COMMANDS = ("year_ahead",)


class Topic(Protocol):
    def needs(self, briefing: "Briefing") -> "list[Run | None]":
        """The runs that its sections read."""

    def sections(self, briefing: "Briefing") -> "list[Section]":
        """Its findings and its part of the appendix, once those runs are ready."""


class CommandTopic(Topic, Protocol):
    def numbers(self, briefing: "Briefing") -> "pd.DataFrame":
        """What its command gives as CSV and JSON."""


def topic_named(name: str) -> Topic:
    """The topic's module, which is imported on first use."""
    return cast(Topic, import_module(f"{__package__}.{name}"))


def command_topic(name: str) -> CommandTopic:
    return cast(CommandTopic, topic_named(name))
