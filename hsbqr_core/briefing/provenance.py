"""What someone needs to make the same briefing again: data, settings, version and a command."""

import hashlib
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models import BENCHMARKS, COMBINED, MODEL_NAMES
from hsbqr_core.forecasting.models.base import runnable
from hsbqr_core.forecasting.sample import Sample
from hsbqr_core.forecasting.settings import Settings
from hsbqr_core.locations import home
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_stored_panel, stored_panels
from hsbqr_core.sources.panel import Panel
from hsbqr_core.version import __version__

_SAME_DATA = "The command needs the same data to be stored. An equal fingerprint shows that they are."
_OWN_FILE = (
    "The data come from a file, which this briefing does not contain. Put its path in place of FILE, and "
    "repeat any choices made in reading it, such as the sheet, country or transformations. "
    "An equal fingerprint shows that it was read the same way."
)


@dataclass(frozen=True, eq=False)
class Provenance:
    facts: dict[str, str]
    settings: dict[str, str]  # every one, spelt as its flag takes it
    flags: tuple[str, ...]
    notes: tuple[str, ...]

    def rows(self, extension: str) -> dict[str, str]:
        """The facts, the settings in a line, and the command that writes this kind of file."""
        settings = ", ".join(f"{name} {value}" for name, value in self.settings.items())
        command = shlex.join(["hsbqr", "report", "--out", f"briefing{extension}", *self.flags])
        return self.facts | {"Settings": settings, "Command": command}


def provenance(sample: Sample, data: BenchmarkData) -> Provenance:
    panel, stored = sample.panel, _stored_id(sample.source)
    facts = {
        "Data": f"{panel.label}, to {sample.quarters[-1]}",
        "Fingerprint": _fingerprint([panel.values], [panel.codes[column] for column in panel.values]),
        "Model": MODEL_NAMES[sample.settings.prior],
    }
    if sample.settings.prior == COMBINED:
        facts["Benchmarks"] = _benchmarks(sample, data)
    facts |= {"Seed": str(sample.settings.seed), "Version": f"hsbqr {__version__}"}
    given = sample.settings.to_text()
    implied = {"target": sample.target.column, "start": str(sample.quarters[0]), "predictors": "all"}
    settings = {name: text or implied.get(name, "latest") for name, text in given.items()}
    # A note about a damaged stored file names its path.
    notes = [note.replace(str(home()), "HSBQR_HOME") for note in panel.notes]
    return Provenance(facts, settings, _flags(sample, stored), (_SAME_DATA if stored else _OWN_FILE, *notes))


def _stored_id(panel: Panel) -> str | None:
    """A user's file may be named like a vintage, so the values must match too."""
    named = (name for name, label in stored_panels().items() if label == panel.label)
    return next((name for name in named if load_stored_panel(name).values.equals(panel.values)), None)


def _flags(sample: Sample, stored: str | None) -> tuple[str, ...]:
    panel, given, defaults = sample.source, sample.settings.to_text(), Settings().to_text()
    flags = {"data": stored or "FILE", "target": sample.target.column}
    if panel.target_form and sample.target.column == panel.default_target:
        flags["target-form"] = panel.target_form
    if not stored:  # where a file's sample starts depends on the target that it was read with
        flags["start"] = str(sample.quarters[0])
    flags |= {name: text for name, text in given.items() if text != defaults[name] or name == "seed"}
    pairs = list(flags.items())
    if stored:
        usual = load_stored_panel(stored).codes
        pairs += [
            ("transform", f"{name}={code}") for name, code in panel.codes.items() if code != usual[name]
        ]
    return tuple(word for name, text in pairs for word in (f"--{name}", text))


def _benchmarks(sample: Sample, data: BenchmarkData) -> str:
    """The combination takes whichever benchmarks have data, so those data are part of the result."""
    names = ", ".join(MODEL_NAMES[model] for model in runnable(BENCHMARKS, sample, data))
    parts = [part for part in (data.spf_levels, data.spf_median, data.nfci) if part is not None]
    if not parts or not sample.panel.is_us:
        return names
    return f"{names}. Fingerprint of the stored SPF and NFCI: {_fingerprint(map(pd.DataFrame, parts))}"


def _fingerprint(tables: Iterable[pd.DataFrame], codes: Iterable[int] = ()) -> str:
    """Of values as read, not as transformed: a logarithm's last digit differs between machines."""
    digest = hashlib.sha256(bytes(codes))
    for table in tables:
        values = table.to_numpy(dtype="<f8")
        digest.update(repr([*map(str, table.columns), str(table.index[0])]).encode())
        digest.update(np.where(np.isnan(values), np.inf, values).tobytes())
    return digest.hexdigest()[:16]
