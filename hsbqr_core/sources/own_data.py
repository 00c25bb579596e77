"""Whatever files a user gives: tables of their own, or a publisher's workbook that needs no guesses."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources.combining import adjusted, join_panels
from hsbqr_core.sources.files.countries import country_name
from hsbqr_core.sources.files.findings import Findings
from hsbqr_core.sources.files.limits import check_size
from hsbqr_core.sources.files.own_file import File, Reading
from hsbqr_core.sources.files.workbook import text_members
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.panel import Panel, usual_form
from hsbqr_core.sources.publishers.euro_area import workbook_panel
from hsbqr_core.sources.stored import is_stored_id


def as_argument(file: File) -> str:
    """A file's name as --data takes it, which must not pass for that of stored data."""
    return f"./{file.bare_name}" if is_stored_id(file.bare_name) else file.bare_name


def _target(panel: Panel) -> pd.Series:
    return panel.values[panel.default_target].dropna()


class OwnData:
    """Files and the options that read them. Nothing is read until it is asked for, and then only once."""

    def __init__(self, files: Sequence[File], options: ReadOptions = DETECT) -> None:
        self.files, self.options = tuple(files), options

    @property
    def panel(self) -> Panel:
        if self.findings.panel is None:
            raise InputError(self.findings.problem)
        return self.findings.panel

    @cached_property
    def findings(self) -> Findings:
        """Bad input ends up in `problem`, and is never raised."""
        found = Findings()
        try:
            found = self._reading.findings() if self._tables else found
            if self._published and not found.problem:
                self._add_published(found)
        except InputError as error:
            return replace(found, panel=None, problem=str(error))
        return replace(found, panel=found.panel and self._flagged(found.panel, self.options))

    @cached_property
    def economies(self) -> dict[str, Panel]:
        """By name, those that these options can read and that have values of their own for the target."""
        chosen = self.findings
        if chosen.panel is None or len(chosen.countries) < 2 or not chosen.country or self._published:
            return {}
        panels = {country_name(chosen.country): chosen.panel}
        for code in set(chosen.countries) - {chosen.country}:
            found = self._reading.findings(code)
            if (
                found.panel
                and found.target == chosen.target
                and not _target(found.panel).equals(_target(chosen.panel))
            ):
                panels[country_name(code)] = self._flagged(found.panel, replace(self.options, country=code))
        return dict(sorted(panels.items())) if len(panels) > 1 else {}

    def without_stale_choices(self) -> tuple["OwnData", list[str]]:
        """Without the choices for series that the files lack, and the names of those series."""
        options = self.options
        names = [
            *filter(None, [options.target]),
            *(name for name, _ in (*options.transforms, *options.groups)),
        ]
        if self.findings.panel or not names or not self.findings.codes:
            return self, []
        present = {name.casefold() for name in self.findings.codes}
        lost = [name for name in dict.fromkeys(names) if name.casefold() not in present]
        if options.target in lost:
            options = replace(options, target=None, target_form=None, target_unit=None, title=None)
        options = replace(
            options,
            transforms=tuple(pair for pair in options.transforms if pair[0] not in lost),
            groups=tuple(pair for pair in options.groups if pair[0] not in lost),
        )
        return OwnData(self.files, options) if lost else self, lost

    def _add_published(self, found: Findings) -> None:
        parts = self._published | ({self._tables[0]: found.panel} if found.panel else {})
        panels = [parts[file] for file in self.files if file in parts]
        whole = join_panels(panels) if len(panels) > 1 else panels[0]
        found.codes = dict(whole.codes)
        found.panel = panel = adjusted(whole, self.options.for_panels if self._tables else self.options)
        found.codes, found.target = dict(panel.codes), panel.default_target
        found.target_form = usual_form(panel, panel.default_target)

    def _flagged(self, panel: Panel, options: ReadOptions) -> Panel:
        names = (word for file in self.files for word in ("--data", as_argument(file)))
        return replace(panel, flags=(*names, *options.to_flags()))

    @cached_property
    def _published(self) -> dict[File, Panel]:
        panels = {}
        for file in self.files:
            try:
                check_size(len(file.content))
                if not text_members(file.content):
                    panels[file] = workbook_panel(file.content, file.bare_name)
            except InputError as error:
                raise InputError(f"{file.bare_name}: {error}") from None
        return {file: panel for file, panel in panels.items() if panel}

    @property
    def _tables(self) -> list[File]:
        return [file for file in self.files if file not in self._published]

    @cached_property
    def _reading(self) -> Reading:
        return Reading(self._tables, self.options.for_reading if self._published else self.options)
