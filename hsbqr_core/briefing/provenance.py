"""What someone needs to make the same briefing again: data, settings, version and a command."""

import hashlib
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.models.registry import MODEL_NAMES, model_of
from hsbqr_core.information.news import last_month
from hsbqr_core.information.record import RealTimeRecord
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.locations import home
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel, usual_form
from hsbqr_core.sources.stored import load_stored_panel, stored_label
from hsbqr_core.version import __version__
from hsbqr_core.wording.kept import kept_provenance
from hsbqr_core.wording.news import seen

_OF_THE_TARGET = {"--target-unit", "--title"}
_SAME_DATA = "The command needs the same data to be stored. An equal fingerprint shows that they are."
_OWN_FILE = (
    "The data come from your own files, which this briefing does not contain. Run the command in their "
    "folder, or give their paths. An equal fingerprint shows that they were read the same way."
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


def provenance(
    sample: Sample, data: BenchmarkData, with_monitor: bool = False, kept: Kept | None = None
) -> Provenance:
    panel, stored = sample.panel, _stored_id(sample.source)
    facts = {
        "Data": f"{panel.label}, {seen(sample)}",
        "Target": sample.target.title,
        "Fingerprint": _data_fingerprint(sample),
        "Model": MODEL_NAMES[sample.settings.prior],
    }
    if model_of(sample.settings).benchmarks:
        facts["Benchmarks"] = _benchmarks(sample, data)
    facts |= {"Seed": str(sample.settings.seed), "Version": f"hsbqr {__version__}"}
    flags = (*_flags(sample, stored), *["--monitor"] * with_monitor)
    if kept:
        facts["Compared with"] = f"{kept.name}. {kept_provenance(kept)}"
        flags += ("--since", kept.name)
    # A note about a damaged stored file names its path.
    notes = [note.replace(str(home()), "HSBQR_HOME") for note in panel.notes]
    return Provenance(
        facts,
        _settings(sample),
        flags,
        (_SAME_DATA if stored or _is_from_archive(sample) else _OWN_FILE, *notes),
    )


def _settings(sample: Sample) -> dict[str, str]:
    """With what each blank stands for. Those that play no part in this run are left out."""
    settings = sample.settings
    implied = {
        "target": sample.target.column,
        "target_form": sample.target.form,
        "start": str(sample.quarters[0]),
        "end": "latest",
        "predictors": "all",
        "months": settings.news,
    }
    if settings.outcome != "quarter" and settings.horizon > 1:
        implied["averaging"] = "paths" if settings.uses_paths else "direct"
    given = {name: text or implied.get(name) for name, text in settings.to_text().items()}
    given["release"] = settings.release if settings.real_time else None
    return {name.replace("_", "-"): text for name, text in given.items() if text}


def _is_from_archive(sample: Sample) -> bool:
    """Then the data that were chosen play no part."""
    return sample.settings.as_of is not None or sample.settings.real_time


def _stored_id(panel: Panel) -> str | None:
    """A user's file may be named like a vintage, so the values must match too."""
    name = panel.flags[1] if panel.flags else ""
    return name if stored_label(name) and load_stored_panel(name).values.equals(panel.values) else None


def _flags(sample: Sample, stored: str | None) -> list[str]:
    """The flags that read the data, then the settings that differ from their defaults."""
    panel, settings, target = sample.source, sample.settings, sample.target
    given, defaults = settings.to_text(), Settings().to_text()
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
    words = [word for pair in dict.fromkeys([*kept, *pairs]) for word in pair]
    return words + ["--real-time"] * settings.real_time


def _benchmarks(sample: Sample, data: BenchmarkData) -> str:
    """The combination takes whichever benchmarks have data, so those data are part of the result."""
    benchmarks = model_of(sample.settings).benchmarks
    names = ", ".join(model.name for model in benchmarks if not model.unavailable(sample, data))
    parts = [part for part in (data.spf_levels, data.spf_median, data.nfci) if part is not None]
    if not parts or not sample.panel.is_us:
        return names
    return f"{names}. Fingerprint of the stored SPF and NFCI: {_fingerprint(map(pd.DataFrame, parts))}"


def _data_fingerprint(sample: Sample) -> str:
    """With the months that bring news and, in real time, every vintage used."""
    panel, monthly = sample.panel, sample.uncut.monthly
    tables, extra = [panel.values], bytes(panel.codes[column] for column in panel.values)
    if monthly and sample.edge.reach:
        end = sample.settings.end
        tables.append(monthly.values.loc[: end and last_month(end, 0), list(sample.edge.reach)])
    if isinstance(sample, RealTimeRecord):
        extra += b"".join(sample.archive.digest(sample.vintage(origin)) for origin in sample.origins)
    return _fingerprint(tables, extra)


def _fingerprint(tables: Iterable[pd.DataFrame], extra: bytes = b"") -> str:
    """Of values as read, not as transformed: a logarithm's last digit differs between machines."""
    digest = hashlib.sha256(extra)
    for table in tables:
        values = table.to_numpy(dtype="<f8")
        digest.update(repr([*map(str, table.columns), str(table.index[0])]).encode())
        digest.update(np.where(np.isnan(values), np.inf, values).tobytes())
    return digest.hexdigest()[:16]
