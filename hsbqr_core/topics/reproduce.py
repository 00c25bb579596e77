"""What someone needs to make the same briefing again: data, settings, version and a command."""

import hashlib
from collections.abc import Iterable

import numpy as np
import pandas as pd

from hsbqr_core.analysis.scenario_file import SAVED_SCENARIO
from hsbqr_core.analysis.stress_export import ALL_PATHS
from hsbqr_core.check import Severity
from hsbqr_core.checks import forecast_checks
from hsbqr_core.forecasting.models.registry import MODEL_NAMES, model_of
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.news import last_month
from hsbqr_core.information.record import RealTimeRecord
from hsbqr_core.information.sample import Sample
from hsbqr_core.locations import home
from hsbqr_core.report.section import Section, Table
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.kept import kept_provenance
from hsbqr_core.version import __version__
from hsbqr_core.wording.calls import Call, what_it_needs
from hsbqr_core.wording.news import seen, unused_news
from hsbqr_core.wording.notes import data_use, forecast_notes

_TITLE = "How to reproduce this"


def needs(briefing: Briefing) -> list[Run | None]:
    return [briefing.model.runs.latest]


def sections(briefing: Briefing) -> list[Section]:
    sample, used = briefing.sample, data_use(briefing.sample, briefing.model.origin)
    # A note about a damaged stored file names its path.
    on_reading = [note.replace(str(home()), "HSBQR_HOME") for note in sample.panel.notes]
    return [
        Section(
            _TITLE,
            facts=facts(briefing),
            notes=[_same_data(sample), *on_reading, unused_news(sample) or "", *small_print(briefing)],
            sheet="Reproduce",
            data=[
                Table("Series", used.assign(Transformation=used.index.map(sample.panel.codes)).reset_index())
            ],
        )
    ]


def in_brief(briefing: Briefing) -> Section:
    """For a briefing without its appendix. The command holds the settings."""
    named = {name: text for name, text in facts(briefing).items() if name != "Settings"}
    panel = briefing.sample.panel
    limits = panel.notes[:2] if panel.is_world else ()  # its notes open with what any reader must know
    more = "A fuller briefing has the whole appendix (--full), and the workbook has every number."
    return Section(_TITLE, facts=named, notes=[*limits, _same_data(briefing.sample), more])


def _same_data(sample: Sample) -> str:
    return f"{what_it_needs(sample)} An equal fingerprint shows that they are the same."


def small_print(briefing: Briefing) -> list[str]:
    """How the forecast was made, and the findings that do not change its reading."""
    sample, latest = briefing.sample, briefing.model.latest
    assert latest
    minor = [check.sentence for check in forecast_checks(latest, sample) if check.severity == Severity.NOTE]
    return [*forecast_notes(latest, sample), *minor]


def facts(briefing: Briefing) -> dict[str, str]:
    """By name, ending with the command."""
    sample, kept = briefing.sample, briefing.kept
    named = {
        "Data": f"{sample.panel.label}, {seen(sample)}",
        "Target": sample.target.title,
        "Fingerprint": _data_fingerprint(sample),
        "Model": MODEL_NAMES[sample.settings.prior],
    }
    if model_of(sample.settings).benchmarks:
        named["Benchmarks"] = _benchmarks(sample, briefing.data)
    named |= {"Seed": str(sample.settings.seed), "Version": f"hsbqr {__version__}"}
    if kept:
        named["Compared with"] = f"{kept.name}. {kept_provenance(kept)}"
    settings = ", ".join(f"{name} {value}" for name, value in _settings(sample).items())
    flags = {"monitor": briefing.with_monitor, "since": kept and kept.name, **briefing.flags}
    if needed := _files_needed(briefing):
        named["Files needed"] = needed
    return named | {"Settings": settings, "Command": Call("report", sample, flags).in_shell()}


def _files_needed(briefing: Briefing) -> str:
    """Those that the command names, besides the data. It is run in their folder."""
    stress = briefing.flags.get("stress")
    names = [briefing.flags.get("scenario"), *(stress if isinstance(stress, list) else [stress])]
    where = {
        SAVED_SCENARIO: f"{SAVED_SCENARIO}, from 'Save this scenario' on the Scenarios page",
        ALL_PATHS: f"{ALL_PATHS}, from 'Download the paths' on the Scenarios page",
    }
    return "; ".join(where.get(name, name) for name in map(str, filter(None, names)))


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
    if (settings.outcome != "quarter" and settings.horizon > 1) or sample.target.form == "year-on-year":
        implied["averaging"] = "paths" if sample.uses_paths else "direct"
    given = {name: text or implied.get(name) for name, text in settings.to_text().items()}
    given["release"] = settings.release if settings.real_time else None
    return {name.replace("_", "-"): text for name, text in given.items() if text}


def _benchmarks(sample: Sample, data: BenchmarkData) -> str:
    """The combination takes whichever benchmarks have data, so those data are part of the result."""
    benchmarks = model_of(sample.settings).benchmarks
    fitted = sample.single(1) if sample.adds_known_quarters else sample
    names = ", ".join(model.name for model in benchmarks if not model.unavailable(fitted, data))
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
