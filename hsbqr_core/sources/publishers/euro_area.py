"""EA-MD-QD: one workbook each for the euro area and its ten largest members.

Sheet `data` has monthly rows, with a quarterly value in its third month. Sheet `info` describes each series.
The publisher's ZIP holds each workbook twice, and the copy under raw/ is not seasonally adjusted.
"""

import json
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit

import pandas as pd

from hsbqr_core.errors import InputError
from hsbqr_core.sources import credits, store
from hsbqr_core.sources.catalogue import recessions, table_rows
from hsbqr_core.sources.fetch import Deadline, fetch_file, fetch_large
from hsbqr_core.sources.files.cells import Cell, Row, as_text, quoted
from hsbqr_core.sources.files.countries import country_name
from hsbqr_core.sources.files.decode.archives import MAX_ARCHIVE_BYTES
from hsbqr_core.sources.files.decode.workbook import Workbook, is_workbook
from hsbqr_core.sources.files.numbers import parse_number
from hsbqr_core.sources.meaning import PERCENT, Meaning
from hsbqr_core.sources.panel import Monthly, Panel
from hsbqr_core.sources.publishers import base, raw_copies
from hsbqr_core.sources.publishers.base import EURO_AREA, Address, Candidate, Download, Panels, Publisher
from hsbqr_core.sources.publishers.months import bearable_codes, gap_notes, quarterly_means
from hsbqr_core.sources.store import Shelf, StoredData, StoredFile

RECORD = Address("HSBQR_EURO_AREA_URL", "https://zenodo.org/api/records/10514667/versions/latest")
SHELF = Shelf(EURO_AREA, rf"{EURO_AREA}(-[a-z]{{2}})?", is_packed=True)
TERMS = (
    "EA-MD-QD, by Barigozzi, Lissona and Tonni, covers the euro area and ten members. Its licence is "
    "CC BY-NC 4.0: credit the authors, and make no commercial use of it."
)
# From the publisher's codes (log, its change, its second change, level, change) to McCracken and Ng's.
_CODES = {1: 4, 2: 5, 3: 6, 4: 1, 5: 2}
_IS_SUMMED = {1: False, 2: True}
_INFO = ("name", "frequency", "aggregation", "tr2")  # of its three sets of codes, TR2 keeps rates in levels
_RISKS = {"growth": "GDP", "inflation": "HICPOV", "unemployment": "UNETOT"}


class _Series(NamedTuple):
    code: int
    is_quarterly: bool
    is_summed: bool


def workbook_panel(content: bytes, filename: str) -> Panel | None:
    """A panel straight from one workbook, which is not stored. None for any other file."""
    if not is_workbook(content) or "info" not in map(str.casefold, Workbook(content).sheets):
        return None
    dataset = _read(Candidate(content, filename))
    return _panel(dataset, raw_copies.has_seasonal_prices(dataset)) if dataset else None


def _read(file: Candidate) -> StoredData | None:
    info = file.sheet(lambda names: set(_INFO) <= set(names))
    rows = info and file.sheet(
        lambda names: "time" in names and any(name.startswith("gdp_") for name in names)
    )
    if not info or not rows:
        return None
    table = file.table(rows)
    described = _described(info)
    values = file.series(table, "M").rename(columns=str.upper)
    if absent := [name for name in values.columns if name not in described]:
        raise InputError(
            f"Sheet 'info' does not describe the column '{absent[0]}'. Add its row, or remove it."
        )
    about = {name: _series(name, *described[name]) for name in values.columns}
    gdp = next((name for name in about if _stem(name) == _RISKS["growth"]), None)
    if gdp is None or not SHELF.accepts(id := _id(gdp)):
        raise InputError("An EA-MD-QD workbook has values of GDP, in a column such as GDP_EA; this has not.")
    quarterly = [name for name, series in about.items() if series.is_quarterly]
    crowded = (values[quarterly].groupby(values.index.asfreq("Q")).count() > 1).any()
    for name in crowded.index[crowded][:1]:
        raise InputError(f"Sheet 'info' calls '{name}' quarterly, but it has several values in a quarter.")
    economy = gdp.rpartition("_")[2].upper()
    # The rows run on to the month of publication, which is still blank.
    last_row = file.numbers(table, "M").index.max()
    label = f"{country_name(economy)} (EA-MD-QD {last_row})"
    details = {"quarterly": quarterly, "summed": [name for name in about if about[name].is_summed]}
    codes = {name: about[name].code for name in about}
    dataset = StoredData(SHELF, id, label, values, codes, details=details)
    if raw_copies.has_seasonal_prices(dataset):
        file.remarks.append(raw_copies.unadjusted([label]).sentence)
    return dataset


def _id(gdp: str) -> str:
    return f"{EURO_AREA}-{gdp.rpartition('_')[2].lower()}".removesuffix("-ea")


def _described(info: list[Row]) -> dict[str, list[Cell]]:
    texts = [[as_text(cell).casefold() for cell in row.cells] for row in info]
    top = next(at for at, names in enumerate(texts) if set(_INFO) <= set(names))
    name, *others = map(texts[top].index, _INFO)
    return {as_text(row.cells[name]).upper(): [row.cells[at] for at in others] for row in info[top + 1 :]}


def _series(name: str, frequency: Cell, aggregation: Cell, code: Cell) -> _Series:
    letter = as_text(frequency).upper()
    how = parse_number(aggregation, "point")
    number = parse_number(code, "point")
    for what, cell, is_valid in (
        ("frequency", frequency, letter in ("M", "Q")),
        ("aggregation", aggregation, how in _IS_SUMMED),
        ("TR2 code", code, number in _CODES),
    ):
        if not is_valid:
            raise InputError(
                f"Sheet 'info' gives '{name}' the unknown {what} {quoted(cell)}. Get a fresh copy."
            )
    return _Series(_CODES[int(number or 0)], letter == "Q", _IS_SUMMED[int(how or 0)])


def _panel(dataset: StoredData, is_raw_copy: bool, flags: tuple[str, ...] = ()) -> Panel:
    raw = dataset.values
    quarterly = dataset.details["quarterly"]
    codes, notes = bearable_codes(raw, dataset.codes)
    months = raw.drop(columns=quarterly)
    # At a quarterly rate, so that the average of a flow's three months is their sum.
    months = months * [3 if name in dataset.details["summed"] else 1 for name in months.columns]
    parts = [raw[quarterly].groupby(raw.index.asfreq("Q")).last(), quarterly_means(months)]
    values = pd.concat(parts, axis="columns")[raw.columns].dropna(axis="columns", how="all")
    values = values.loc[: values.last_valid_index()]
    listed = {series: entry for series, *entry in table_rows("euro_area_catalogue.csv")}
    entries = {name: listed.get(_stem(name), [name, "Other", ""]) for name in raw.columns}
    columns = {_stem(name): name for name in values.columns}
    gdp = columns[_RISKS["growth"]]
    economy, _, source = dataset.label.partition(" (")
    whose: dict[str, Any] = {"economy": economy, "vintage": source.strip(")").rpartition(" ")[2]}
    return Panel(
        values=values,
        codes={name: codes[name] for name in values.columns},
        names={name: entry[0] for name, entry in entries.items()},
        groups={name: entry[1] for name, entry in entries.items()},
        label=dataset.label,
        default_target=gdp,
        default_start=None,
        is_us=False,
        notes=(*_notes(dataset, values[gdp].count()), *gap_notes(months), *notes),
        warnings=(raw_copies.unadjusted([dataset.label]),) if is_raw_copy else (),
        meanings={
            name: Meaning("rate" if codes[name] < 4 else "level", PERCENT if entry[2] else None, **whose)
            for name, entry in entries.items()
        },
        monthly=None if months.empty else Monthly(months, {name: codes[name] for name in months.columns}),
        recessions=tuple(recessions("euro_area_recessions.csv")),
        risks={risk: columns[stem] for risk, stem in _RISKS.items() if stem in columns},
        flags=flags,
        credits=(credits.EA_MD_QD,),
    )


def _notes(dataset: StoredData, quarters: int) -> list[str]:
    whose = "" if dataset.id == EURO_AREA else ", not this country's own"
    return [
        f"With only {quarters} quarters, the track record proves little: it has a few dozen forecasts, of "
        "which two or three should fall in a 1-in-20 tail.",
        "Source: EA-MD-QD (Barigozzi, Lissona and Tonni), CC BY-NC 4.0, with its TR2 transformations. "
        f"Recessions are the euro area's, as dated by CEPR-EABCN{whose}.",
    ]


def _stem(column: str) -> str:
    """A column's name without the economy: IRT3M for IRT3M_EACC."""
    return column.rpartition("_")[0].upper()


def _fetched(request: base.DownloadRequest) -> base.Fetched:
    """The record's address stays the same, and names the newest ZIP."""
    record = fetch_file(RECORD.url, replace(Deadline.starting_now(), names_client=True))
    try:
        links = [urljoin(RECORD.url, file["links"]["self"]) for file in json.loads(record)["files"]]
        link = next((link for link in links if ".zip" in link.lower()), links[0])
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError("The publisher's record names no file.") from None
    if RECORD.is_replaced and urlsplit(link).netloc == urlsplit(RECORD.default).netloc:
        link = urljoin(RECORD.url, urlsplit(link).path)  # a mirror's copy of the record still names Zenodo
    return fetch_large(link, "EA-MD-QD", MAX_ARCHIVE_BYTES, request.progress, names_client=True), "EA-MD-QD"


def _by_hand() -> str:
    return RECORD.url.replace("/api/", "/").replace("/versions/latest", "/latest")


def _menu() -> dict[str, str]:
    labels = store.labels(store.stored_files(SHELF))
    return dict(sorted(labels.items(), key=lambda item: (item[0] != EURO_AREA, item[1])))


def _load(id: str) -> Panel | None:
    file = store.stored_file(SHELF, id)
    return _stored_panel(file, raw_copies.is_raw_copy(file)) if file else None


@lru_cache(maxsize=16)
def _stored_panel(file: StoredFile, is_raw_copy: bool) -> Panel:
    return _panel(store.read(file), is_raw_copy, ("--data", file.id))


def _economies() -> dict[str, Panel]:
    panels = {}
    for id, label in _menu().items():
        with suppress(InputError):  # one damaged file does not hide the other economies
            if panel := _load(id):
                panels[label.partition(" (")[0]] = panel
    return panels


def _problems() -> list[str]:
    files = filter(store.is_whole, store.stored_files(SHELF))
    labels = [store.summary(file).label for file in files if raw_copies.is_raw_copy(file)]
    return [raw_copies.unadjusted(labels).sentence] if labels else []


_DOWNLOAD = Download(
    EURO_AREA, "EA-MD-QD", (EURO_AREA,), _by_hand, lambda request: [partial(_fetched, request)], terms=TERMS
)
_PANELS = Panels(SHELF.ids, _menu, _load, _economies)
PUBLISHER = Publisher((SHELF,), (RECORD,), _read, (_DOWNLOAD,), _PANELS, _problems)
