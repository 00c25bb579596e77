"""Whatever files a user gives: tables of their own, or a publisher's workbook that needs no guesses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.sources.catalogue import describe, has_fred_names, recessions
from hsbqr_core.sources.combining import adjusted, as_stated, join_panels
from hsbqr_core.sources.credits import FRED_QD
from hsbqr_core.sources.economies import find_economy
from hsbqr_core.sources.files.countries import country_name
from hsbqr_core.sources.files.decode.archives import open_archive
from hsbqr_core.sources.files.decode.sheets import File, unpacked
from hsbqr_core.sources.files.reading import Reading, about, find_tables, read
from hsbqr_core.sources.files.vocabulary import is_us_gdp_name
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.own_gdp import with_own_gdp
from hsbqr_core.sources.panel import US_GDP, Panel, usual_form
from hsbqr_core.sources.publishers.bundled import bundled_panel
from hsbqr_core.sources.publishers.euro_area import workbook_panel
from hsbqr_core.sources.publishers.st_louis import US_START, us_panel
from hsbqr_core.sources.stored import is_stored_id


class OwnData:
    """Files, any stored panels that join them, and the options that read them. They are read only once."""

    def __init__(
        self, sources: Sequence[File | Panel], options: ReadOptions = DETECT, warnings: tuple[Check, ...] = ()
    ) -> None:
        self._sources, self.options, self._warnings = tuple(sources), options, warnings
        self.files = tuple(source for source in sources if isinstance(source, File))

    @property
    def panel(self) -> Panel:
        if self.reading.panel is None:
            raise InputError(self.reading.problem)
        return self.reading.panel

    @cached_property
    def reading(self) -> Reading:
        """Bad input ends up in `problem`, and is never raised."""
        return self._read(self.options)

    @cached_property
    def economies(self) -> dict[str, Panel]:
        """By name, those that these options can read and that have values of their own for the target."""
        chosen = self.reading
        if chosen.panel is None or not chosen.country or any(self._panels):
            return {}
        panels, values = {country_name(chosen.country): chosen.panel}, _target(chosen.panel)
        for code in set(chosen.countries) - {chosen.country}:
            other = self._read(replace(self.options, country=code, title=None))
            if other.panel and other.target == chosen.target and not _target(other.panel).equals(values):
                panels[country_name(code)] = other.panel
        return dict(sorted(panels.items())) if len(panels) > 1 else {}

    def without_stale_choices(self) -> tuple["OwnData", list[str]]:
        """Without the choices for series that the files lack, and the names of those series."""
        if self.reading.panel or not (self.reading.codes or self.reading.series):
            return self, []
        left_out = {value for dimension, value in self.options.filters if dimension.endswith("!")}
        present = {name.casefold() for name in (*(self.reading.codes or self.reading.series), *left_out)}
        lost = [name for name in self.options.series if name.casefold() not in present]
        return OwnData(self.files, self.options.renamed(dict.fromkeys(lost))) if lost else self, lost

    def _read(self, options: ReadOptions) -> Reading:
        reading = Reading()
        try:
            panels, has_tables = self._panels, None in self._panels
            if has_tables:
                own = options.for_reading if any(panels) else options
                reading = read(self._tables, replace(own, country=own.country or self._home))
                if reading.panel:
                    panel = with_us_facts(reading.panel, reading.states_codes)
                    reading = replace(reading, panel=as_stated(panel, own))
            if any(panels) and not reading.problem:
                parts = list(dict.fromkeys(filter(None, (part or reading.panel for part in panels))))
                whole = join_panels(with_own_gdp(parts, options.target)) if len(panels) > 1 else parts[0]
                reading = replace(reading, codes=whole.codes)
                panel = adjusted(whole, options.for_panels if has_tables else options)
                form = usual_form(panel, panel.default_target)
                reading = replace(
                    reading, panel=panel, codes=panel.codes, target=panel.default_target, target_form=form
                )
        except InputError as error:
            return replace(reading, panel=None, problem=str(error))
        if reading.panel is None:
            return reading
        data = (word for source in self._sources for word in ("--data", _argument(source)))
        flags = (*data, *options.to_flags())
        warnings = (*self._warnings, *reading.panel.warnings)
        return replace(reading, panel=replace(reading.panel, flags=flags, warnings=warnings))

    @cached_property
    def _panels(self) -> list[Panel | None]:
        """Of each source that needs no guesses: a stored one, or a publisher's workbook."""
        return [source if isinstance(source, Panel) else _published(source) for source in self._sources]

    @property
    def _home(self) -> str | None:
        """Of the tables' several countries, the one that a finished panel beside them is about."""
        with_gdp = (panel for panel in self._panels if panel and "growth" in panel.risks)
        economy = find_economy(next((panel.economy or "" for panel in with_gdp), ""))
        countries = self._tables.countries
        if economy is None or len(countries) < 2:
            return None
        return next((code for code in countries if find_economy(code) == economy), None)

    @cached_property
    def table_files(self) -> list[File]:
        """The files that are not a publisher's workbook, in the order of the reading's parts."""
        pairs = zip(self._sources, self._panels, strict=True)
        return [source for source, panel in pairs if isinstance(source, File) and not panel]

    @cached_property
    def _tables(self) -> Reading:
        return find_tables(self.table_files, self.options)


def _published(file: File) -> Panel | None:
    with about(file.bare_name):
        content = unpacked(file.content)
        return None if open_archive(content) else workbook_panel(content, file.bare_name)


def _argument(source: File | Panel) -> str:
    """As --data takes it. A file's name must not pass for that of stored data."""
    if isinstance(source, Panel):
        return source.flags[1]
    return f"./{source.bare_name}" if is_stored_id(source.bare_name) else source.bare_name


def _target(panel: Panel) -> pd.Series:
    return panel.values[panel.default_target].dropna()


def with_us_facts(panel: Panel, states_codes: bool) -> Panel:
    """FRED's spellings, names, groups and risks, and US recessions, if the panel's GDP is that of the US."""
    columns, target = list(panel.values), panel.default_target
    is_fred_qd = states_codes and has_fred_names(columns)
    gdp = next((name for name in columns if name.upper() == US_GDP), None) if is_fred_qd else target
    if gdp is None or not is_us_gdp_name(gdp):
        return panel
    if not _moves_like_us_gdp(panel.values[gdp]):
        return panel.noting(f"'{gdp}' does not move like US GDP, so US recessions and the SPF are not shown.")
    listed = columns if has_fred_names(columns) else [name for name in columns if name.upper() == US_GDP]
    entries = {name: describe(name) for name in listed}
    spelling = {name: entries[name].series if name in entries else name for name in columns}
    names = {**panel.names, **{name: entry.name for name, entry in entries.items() if entry.name != name}}
    if is_us_gdp_name(target) and target.upper() != US_GDP and panel.meaning(target).period:
        names[target] = "Real GDP growth"

    def respelled(by_name: Mapping[str, Any]) -> dict[str, Any]:
        return {spelling[name]: entry for name, entry in by_name.items()}

    values, monthly = panel.values.rename(columns=spelling), panel.monthly
    known = panel.values[target].dropna().index
    credits = panel.credits
    if is_fred_qd:
        credits = (FRED_QD, *credits) if panel.added else (FRED_QD,)
    return replace(
        panel,
        values=values,
        codes=respelled(panel.codes),
        names=respelled(names),
        groups=respelled({**panel.groups, **{name: entry.group for name, entry in entries.items()}}),
        chosen_groups={},
        default_target=spelling[target],
        default_start=US_START if is_fred_qd and known[0] < US_START < known[-1] - 40 else None,
        is_us=True,
        credits=credits,
        recessions=tuple(recessions()),
        added=frozenset(spelling[name] for name in panel.added),
        meanings=respelled(panel.meanings),
        monthly=monthly
        and replace(monthly, values=monthly.values.rename(columns=spelling), codes=respelled(monthly.codes)),
        risks={risk: spelling[name] for risk, name in panel.risks.items()}
        | dict(us_panel(values, {}, "").risks if US_GDP in values else {}),
    )


def _moves_like_us_gdp(series: pd.Series) -> bool:
    """A file for another country may borrow the name GDPC1, but not its ups and downs.

    The series may be a level or a growth rate over a quarter or a year, from any vintage.
    """
    logs = np.log(bundled_panel().values[US_GDP])
    from_level = [(growth, logs.diff()) for growth in (series / series.shift(), series.diff())]
    pairs = [*from_level, (series, logs.diff()), (series, logs.diff(4))]
    for own, us in pairs:
        both = pd.concat([own, us], axis="columns").replace([np.inf, -np.inf], np.nan).dropna().iloc[:40]
        if len(both) >= 8 and both.corr().iloc[0, 1] > 0.8:
            return True
    return False
