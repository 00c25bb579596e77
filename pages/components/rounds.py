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

    def uploader(self, name: str, label: str, take: Callable[[Any], None], **options: Any) -> None:
        """`take` is given the uploader's value whenever that changes in this round."""
        key = self.key(name)

        def report() -> None:
            if key == self.key(name):  # a slow browser still reports on an uploader that was emptied
                take(st.session_state[key])

        st.file_uploader(label, key=key, on_change=report, **options)

    def _number(self) -> int:
        return st.session_state.get(self.counter, 0)
