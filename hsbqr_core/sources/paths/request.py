"""What the reader looks for, what the user has said of a file, and what it asks if that is not enough."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import pandas as pd

from hsbqr_core.errors import InputError

Asked = Literal["rates", "column", "origin"]


@dataclass(frozen=True, eq=False)
class Wanted:
    """The target, as far as the data know it."""

    column: str
    label: str
    economy: str | None
    risk: str  # which of the panel's risks it measures; empty for none
    # Growth on the "quarter" or on the "year", a "rate" such as unemployment, or growth of "unknown" unit.
    form: Literal["quarter", "year", "rate", "unknown"]
    last: pd.Period  # the last quarter that is known
    log_level: pd.Series | None = None  # by quarter, on any scale
    level: float | None = None  # in the last quarter, where the data hold the level itself


class Flags(NamedTuple):
    """The flags that answer each question. Where a command has none, the file must be edited."""

    rates: str = "--rates"
    column: str = "--column"
    origin: str = "--origin"


class Choices(NamedTuple):
    """The user's choices for one file. They come before all other evidence."""

    rates: str | None = None
    column: str | None = None
    origin: pd.Period | None = None  # the last quarter before a stress path
    sheets: tuple[str, ...] = ()
    flags: Flags = Flags()


class QuestionError(InputError):
    """A guess would change the number. A page shows `problem` above a control that offers the `answers`."""

    def __init__(self, problem: str, remedy: str, asks: Asked, answers: Mapping[str, str]) -> None:
        super().__init__(f"{problem} {remedy}")
        self.problem = problem
        self.remedy = remedy
        self.asks = asks
        self.answers = answers  # the flag's values, and what each means

    def about(self, name: str) -> "QuestionError":
        return QuestionError(f"{name}: {self.problem}", self.remedy, self.asks, self.answers)
