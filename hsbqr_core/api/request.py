"""Flags or keywords, turned into the samples and briefings that they ask for."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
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
from hsbqr_core.runs.monitor import are_of_the_world, economy_samples
from hsbqr_core.sources.load import is_world, load_economies, load_panel
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.quarters import parse_quarter
from hsbqr_core.sources.stored import is_stored_id

Case = tuple[dict[str, object], Sample]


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
        if self.is_of_the_world:
            for panel in self.economies.values():
                with suppress(InputError):  # the first that can be forecast leads
                    return [build_sample(panel, settings) for settings in every]
        panel = next(iter(self.economies.values()), None) or load_panel(
            data if data[1:] else next(iter(data), None), options
        )
        return [build_sample(panel, settings) for settings in every]

    @property
    def is_of_the_world(self) -> bool:
        """Whether it compares the world's economies, of which one that fails does not stop the rest."""
        return are_of_the_world(self.economies)

    @cached_property
    def economies(self) -> dict[str, Panel]:
        """By name. Empty without --compare."""
        if not self.flags.get("compare"):
            return {}
        panels = load_economies(self._data, ReadOptions.from_flags(self.flags)) if self._data else {}
        if len(panels) < 2:
            advice = "Give each one's data with its own --data."
            if any(panel.is_world for panel in panels.values()):
                advice = 'Store another, or name several, as in --country "MEX|BRA".'
            raise InputError(f"--compare needs at least two economies. {advice}")
        return panels

    @property
    def cases(self) -> list[Case]:
        """Each sample that is asked for, after the columns that tell its rows from the others'."""
        return self._cases_and_faults[0]

    @property
    def left_out(self) -> list[str]:
        """A sentence on each of the world's economies that cannot be forecast."""
        return self._cases_and_faults[1]

    @cached_property
    def _cases_and_faults(self) -> tuple[list[Case], list[str]]:
        cases = []
        faults = []
        for sample in self.samples:
            horizon: dict[str, object] = {"horizon": sample.settings.horizon} if self.samples[1:] else {}
            for name, case in (economy_samples(sample, self.economies) or {"": sample}).items():
                if self.is_of_the_world and isinstance(case, Sample):
                    case = self._with_origin(case)
                if isinstance(case, Sample):
                    cases.append((horizon | ({"economy": name} if name else {}), case))
                elif self.is_of_the_world:
                    faults.append(f"{name} is left out. {case}")
                else:
                    raise InputError(f"{name} cannot be compared. {case}")
        if not cases:
            raise InputError(f"No economy can be forecast. {faults[0]}")
        return cases, list(dict.fromkeys(faults))

    def _with_origin(self, sample: Sample) -> Sample | InputError:
        """The sample, or why it has no forecast from the origin that is asked for."""
        try:
            self.origin_of(sample)
        except InputError as error:
            return error
        return sample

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
    are_stored = all(isinstance(source, str) and is_stored_id(source) for source in data)
    if any(map(is_world, data)):
        raise InputError(
            "Vintages exist for the US alone. Leave out --as-of and --real-time. An earlier edition of the "
            "World Bank's that is stored has an id of its own, as in --data world-2025-03."
        )
    if compares or not are_stored or replace(options, target=None, target_form=None, title=None) != DETECT:
        raise InputError(
            "--as-of and --real-time use the stored vintages of FRED-MD as they were published. "
            "Leave out --data, --transform and the flags that read a file."
        )


def as_flag(name: str, value: Any) -> Any:
    """A Python value as its flag spells it: text, or a list of text for a flag that is repeated."""
    if isinstance(value, Mapping):
        lists = {key: given if isinstance(given, list | tuple) else [given] for key, given in value.items()}
        return [f"{key}={entry}" for key, entries in lists.items() for entry in entries]
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    parts = [str(part) for part in value]
    if name == "country":
        return "|".join(parts)
    if name in ReadOptions.flag_names():
        return parts
    return join_names(parts) if name == "predictors" else ",".join(parts)


def listed(values: Sequence[str]) -> list[str]:
    """Repeated flags and comma-separated lists, flattened, without repeats."""
    return list(dict.fromkeys(part.strip() for value in values for part in value.split(",")))
