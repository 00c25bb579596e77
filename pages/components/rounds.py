"""Widgets that start afresh together: a new key empties an uploader and closes a popover."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass(frozen=True)
class Rounds:
    counter: str  # its name in the session

    def key(self, name: str) -> str:
        return f"{name}_{self._number()}"

    def advance(self) -> None:
        st.session_state[self.counter] = self._number() + 1

    def in_this_round(self, act: Callable[[], None]) -> Callable[[], None]:
        """A callback that does nothing once the round is over.

        The second half of a double click, or a slow browser, still reports on a widget that has gone.
        """
        number = self._number()

        def callback() -> None:
            if number == self._number():
                act()

        return callback

    def button(self, name: str, label: str, act: Callable[[], None], **options: Any) -> None:
        """A button whose `act` may end the round, and then cannot be repeated."""
        st.button(label, self.key(name), on_click=self.in_this_round(act), **options)

    def uploader(self, name: str, label: str, take: Callable[[Any], None], **options: Any) -> None:
        """`take` is given the uploader's value whenever that changes in this round."""
        key = self.key(name)
        report = self.in_this_round(lambda: take(st.session_state[key]))
        st.file_uploader(label, key=key, on_change=report, **options)

    def _number(self) -> int:
        return st.session_state.get(self.counter, 0)
