"""The command, and the Python call, that give a result again."""

import shlex
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel, usual_form
from hsbqr_core.sources.stored import load_stored_panel, stored_label

_FUNCTIONS = ("forecast", "backtest", "evaluate", "year_ahead", "sensitivity", "stress")
_OF_THE_TARGET = {"--target-unit", "--title"}


@dataclass(frozen=True, eq=False)
class Call:
    command: str  # with its arguments, as in "data show"
    sample: Sample | None = None  # whose data and settings it is given
    flags: Mapping[str, object] = field(default_factory=dict)  # by keyword: text, True, or a list to repeat

    def in_shell(self) -> str:
        words = [
            word
            for name, values in self._keywords().items()
            for value in values
            for word in (f"--{name.replace('_', '-')}", str(value))[: 1 if value is True else 2]
        ]
        return f"hsbqr {self.command} {shlex.join(words)}".strip()

    def in_python(self) -> str:
        """Empty for a command that has no function."""
        name = self.command.replace("-", "_")
        keywords = ", ".join(
            f"{key}={values if values[1:] else values[0]!r}" for key, values in self._keywords().items()
        )
        return f"hsbqr_core.{name}({keywords})" if name in _FUNCTIONS else ""

    def _keywords(self) -> dict[str, list[object]]:
        keywords: dict[str, list[object]] = defaultdict(list)
        for flag, value in _flags(self.sample) if self.sample else ():
            keywords[flag.removeprefix("--").replace("-", "_")].append(value)
        return keywords | {
            name: list(value) if isinstance(value, list) else [value if value is True else str(value)]
            for name, value in self.flags.items()
            if value
        }


def what_it_needs(sample: Sample) -> str:
    """Besides the same version of the program."""
    if _stored_id(sample.source) or _is_from_archive(sample):
        return "The command needs the same data to be stored."
    return "The data come from your own files. Run the command in their folder, or give their paths."


def _is_from_archive(sample: Sample) -> bool:
    """Then the data that were chosen play no part."""
    return sample.settings.as_of is not None or sample.settings.real_time


def _stored_id(panel: Panel) -> str | None:
    """A user's file may be named like a vintage, so the values must match too."""
    name = panel.flags[1] if panel.flags else ""
    return name if stored_label(name) and load_stored_panel(name).values.equals(panel.values) else None


def _flags(sample: Sample) -> list[tuple[str, object]]:
    """The flags that read the data, then the settings that differ from their defaults."""
    panel, settings, target = sample.source, sample.settings, sample.target
    given, defaults, stored = settings.to_text(), Settings().to_text(), _stored_id(panel)
    # A file's guessed target is left to be guessed again, so that the note on it is repeated too.
    flags = {"target": target.column} if stored else {}
    flags |= {name: text for name, text in given.items() if text != defaults[name] or name == "seed"}
    reading: list[str] = []
    recoded: list[str] = []
    if _is_from_archive(sample):
        flags["target"] = target.column
        reading = ["--title", target.given_title] if target.given_title else []
    elif stored:
        stated = [
            pair
            for pair in zip(panel.flags[::2], panel.flags[1::2], strict=True)
            if pair[0] in _OF_THE_TARGET
        ]
        reading, usual = (
            ["--data", stored, *(word for pair in stated for word in pair)],
            load_stored_panel(stored),
        )
        recoded = [name for name, code in panel.codes.items() if code != usual.codes[name]]
        if target.form != usual_form(usual, target.column):
            flags["target_form"] = target.form
    else:
        reading = list(panel.flags or ("--data", "FILE"))
        if target.column != panel.default_target or target.form != usual_form(panel, target.column):
            # A file's codes and start follow from the target that it is read with, which is now another.
            recoded = list(dict.fromkeys([panel.default_target, target.column]))
            flags |= {"target_form": target.form, "start": str(sample.quarters[0])}
    pairs = [(f"--{name.replace('_', '-')}", text) for name, text in flags.items() if name != "real_time"]
    pairs += [("--transform", f"{name}={panel.codes[name]}") for name in recoded]
    replaced = {flag for flag, _ in pairs} - {"--transform"}
    if target.column != panel.default_target and not _is_from_archive(sample):
        replaced |= _OF_THE_TARGET
    kept = [pair for pair in zip(reading[::2], reading[1::2], strict=True) if pair[0] not in replaced]
    switches = [("--real-time", True)] if settings.real_time else []
    return [*dict.fromkeys([*kept, *pairs]), *switches]
