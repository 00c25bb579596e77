"""The fixed list of other defensible choices. It depends on the settings and the sample's length alone."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import BLEND, PRIORS
from hsbqr_core.information.sample import PANDEMIC, Sample

FEWEST_ROWS = 30  # that an alternative must leave to train on


@dataclass(frozen=True, eq=False)
class Variant:
    name: str
    sample: Sample
    setting: str = ""  # the one that differs from the user's; empty for the user's own settings

    @property
    def flags(self) -> str:
        """What to add to the user's command, as in "--start 1989Q1"."""
        if not self.setting:
            return ""
        return f"--{self.setting} {self.sample.settings.to_text()[self.setting]}"


@lru_cache(maxsize=16)
def variants(sample: Sample, origin: pd.Period) -> tuple[Variant, ...]:
    """The user's own settings, then each alternative for which the data up to `origin` are long enough."""
    usable = [Variant("Your settings", sample)]
    for name, setting, value in (*_other_samples(sample, origin), *_other_models(sample)):
        with suppress(InputError):
            changed = sample.replace(**{setting: value})
            changed.check_origin(origin)
            usable.append(Variant(name, changed, setting))
    return tuple(usable)


def _other_samples(sample: Sample, origin: pd.Period) -> Iterator[tuple[str, str, object]]:
    """Each alternative's name, setting and value."""
    settings = sample.settings
    trained = sample.quarters[sample.training_rows(origin)]
    if settings.window:  # a later start would not reach into the window
        yield "Expanding window", "window", None
    else:
        start = pd.Period(year=trained[len(trained) // 3].year, quarter=1, freq="Q")
        if (trained >= start).sum() >= FEWEST_ROWS:
            yield f"Start in {start.year}", "start", start
        years = len(trained) // 2 // 4
        if 4 * years >= FEWEST_ROWS:
            yield f"Rolling window of {years} years", "window", 4 * years
    if trained[0] <= PANDEMIC[1] and origin >= PANDEMIC[0]:
        if settings.pandemic == "exclude":
            yield "2020 in training", "pandemic", "include"
        else:
            yield "2020 out of training", "pandemic", "exclude"
    if settings.outliers == "clip":
        yield "Outliers kept", "outliers", "keep"
    else:
        yield "Outliers clipped", "outliers", "clip"


def _other_models(sample: Sample) -> Iterator[tuple[str, str, object]]:
    """The other priors for a prior. For any other model, the blend and each of its members."""
    chosen = sample.settings.prior
    names = {key: f"{name} prior" for key, name in PRIORS.items()}
    if chosen not in PRIORS:
        names = {BLEND.key: BLEND.name} | {
            member.key: f"{member.name} model alone" for member in BLEND.members
        }
    for key, name in names.items():
        if key != chosen:
            yield name, "prior", key
