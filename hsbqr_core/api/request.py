"""Flags or keywords, turned into the samples and briefings that they ask for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Self

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import model_of
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings, join_names, parse_horizons
from hsbqr_core.runs.monitor import economy_samples
from hsbqr_core.sources.load import load_economies, load_panel
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.sources.stored import is_stored_id


@dataclass(frozen=True, eq=False)
class Request:
    """Nothing is read until it is asked for."""

    flags: Mapping[str, Any]  # text as on the command line. A list of priors or horizons asks for each

    @classmethod
    def from_keywords(
        cls, data: Any, settings: Mapping[str, Any], lists: Iterable[str] = (), **inputs: Any
    ) -> Self:
        """Python values in place of the flags' text. Only the settings named in `lists` may have several."""
        known = [*(field.name for field in fields(Settings)), *ReadOptions.flag_names()]
        for name in settings.keys() - known:
            nearest = get_close_matches(name, known, n=1) or sorted(set(known))
            raise InputError(f"There is no setting '{name}'. Choose {', '.join(nearest)}.")
        flags = {name: as_flag(name, value) for name, value in settings.items() if value is not None}
        return cls(flags | {name: [flags[name]] for name in lists if name in flags} | inputs | {"data": data})

    @property
    def sample(self) -> Sample:
        return self.samples[0]

    @cached_property
    def samples(self) -> list[Sample]:
        """One for each horizon and prior. With --compare, of the first economy."""
        every, data, options = self._settings, self._data, ReadOptions.from_flags(self.flags)
        if every[0].as_of is not None or every[0].real_time:
            _check_vintages_apply(data, options, bool(self.flags.get("compare")))
            options = ReadOptions(target=options.target, title=options.title) if options.title else DETECT
        panel = next(iter(self.economies.values()), None) or load_panel(
            data if data[1:] else next(iter(data), None), options
        )
        return [build_sample(panel, settings) for settings in every]

    @cached_property
    def economies(self) -> dict[str, Panel]:
        """By name. Empty without --compare."""
        if not self.flags.get("compare"):
            return {}
        found = load_economies(self._data, ReadOptions.from_flags(self.flags)) if self._data else {}
        if len(found) < 2:
            raise InputError(
                "--compare needs at least two economies. Give each one's data with its own --data."
            )
        return found

    @property
    def cases(self) -> list[tuple[dict[str, object], Sample]]:
        """Each sample that is asked for, after the columns that tell its rows from the others'."""
        found = []
        for sample in self.samples:
            horizon: dict[str, object] = {"horizon": sample.settings.horizon} if self.samples[1:] else {}
            for name, each in (economy_samples(sample, self.economies) or {"": sample}).items():
                if isinstance(each, InputError):
                    raise InputError(f"{name} cannot be compared. {each}")
                found.append((horizon | ({"economy": name} if name else {}), each))
        return found

    def origin_of(self, sample: Sample) -> pd.Period:
        """By default the last quarter, so that too little news is an error and not an older forecast."""
        latest = sample.origins[-1] if sample.settings.real_time else sample.quarters[-1]
        origin = latest if self.flags.get("origin") is None else parse_quarter(str(self.flags["origin"]))
        sample.check_origin(origin)
        return origin

    @property
    def _data(self) -> list[Any]:
        data = self.flags.get("data")
        return list(data) if isinstance(data, list | tuple) else [] if data is None else [data]

    @property
    def _settings(self) -> list[Settings]:
        prior, horizon = self.flags.get("prior"), self.flags.get("horizon")
        every = [
            Settings.from_text({**self.flags, "prior": name, "horizon": ahead})
            for ahead in (
                map(str, parse_horizons(",".join(horizon))) if isinstance(horizon, list) else [horizon]
            )
            for name in (listed(prior) if isinstance(prior, list) else [prior])
        ]
        for settings in every:
            model_of(settings)  # an unknown one is refused before any data are read
        return every


def _check_vintages_apply(data: list[Any], options: ReadOptions, compares: bool) -> None:
    """The stored vintages stand in for the data, which must not happen to a user's file in silence."""
    are_stored = all(isinstance(each, str) and is_stored_id(each) for each in data)
    if compares or not are_stored or replace(options, target=None, target_form=None, title=None) != DETECT:
        raise InputError(
            "--as-of and --real-time use the stored vintages of FRED-MD as they were published. "
            "Leave out --data, --transform and the flags that read a file."
        )


def as_flag(name: str, value: Any) -> Any:
    """A Python value as its flag spells it: text, or a list of text for a flag that is repeated."""
    if isinstance(value, Mapping):
        lists = {key: each if isinstance(each, list | tuple) else [each] for key, each in value.items()}
        return [f"{key}={each}" for key, several in lists.items() for each in several]
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    parts = [str(part) for part in value]
    if name in ReadOptions.flag_names():
        return parts
    return join_names(parts) if name == "predictors" else ",".join(parts)


def listed(values: Sequence[str]) -> list[str]:
    """Repeated flags and comma-separated lists, flattened, without repeats."""
    return list(dict.fromkeys(part.strip() for value in values for part in value.split(",")))
