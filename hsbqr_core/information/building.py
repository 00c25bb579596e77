"""The way in: a panel and settings give a `Sample`, of one vintage or of many."""

from functools import lru_cache
from typing import TYPE_CHECKING

from hsbqr_core.errors import InputError
from hsbqr_core.information.assembling import assemble
from hsbqr_core.information.record import on_vintage, real_time_record
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel, usual_form

if TYPE_CHECKING:
    from hsbqr_core.sources.real_time import Archive


def build_sample(source: Panel, settings: Settings) -> Sample:
    """The same object for as long as the panel, the settings and any stored vintages stay the same."""
    if settings.as_of is None and not settings.real_time:
        return _kept_sample(source, _through_changes(source, settings), None)
    if not source.is_us:
        raise InputError(
            f"Vintages exist for the US alone, and not for {source.label}. Choose US data, or leave out "
            "the month (--as-of) or the real-time record (--real-time)."
        )
    from hsbqr_core.sources.real_time import load_archive  # slow to import, and most runs do without

    return _kept_sample(source, settings, load_archive())


def _through_changes(panel: Panel, settings: Settings) -> Settings:
    """The level of a rate is forecast through its changes, even if the rate is usually taken as it stands."""
    if settings.outcome != "level" or settings.target_form:
        return settings
    column = panel.column(settings.target or panel.default_target)
    is_kept_rate = usual_form(panel, column) == "growth" and panel.meaning(column).kind == "rate"
    return settings.replace(target_form="change") if is_kept_rate else settings


@lru_cache(maxsize=128)
def _kept_sample(source: Panel, settings: Settings, archive: "Archive | None") -> Sample:
    sample: Sample
    if archive and settings.real_time:
        sample = real_time_record(build_sample, source, archive, settings)
    elif archive:
        sample = on_vintage(build_sample, source, archive.panel(settings.as_of), settings)
    else:
        sample = assemble(build_sample, source, source, settings)
    sample.check_length()
    return sample
