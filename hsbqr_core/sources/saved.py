"""A user's files and corrections, kept under a name.

Each data set is one ZIP: the files as they came, and `about.json`. Keeping the files, and not the numbers
read from them, lets any of them be replaced and any correction be changed later.
"""

import io
import json
import re
import threading
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from pathlib import Path

from hsbqr_core.check import Check
from hsbqr_core.errors import InputError
from hsbqr_core.locations import home
from hsbqr_core.sources.files.cells import listing, tidy
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.files.limits import explaining
from hsbqr_core.sources.files.notes import warning
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.saved_formats import earlier
from hsbqr_core.sources.saved_formats.record import held_to_record, record_of
from hsbqr_core.sources.store import write
from hsbqr_core.sources.stored import is_stored_id

FORMAT = 3  # 2 added three options, and 3 the record of what was read
UPLOAD = "upload"  # what links call a file that was not saved
# Ids become file names and arrive in URLs, so only these spellings exist.
_ID = re.compile(r"[^\W_][\w-]{0,39}")
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)[\d¹²³]")  # which Windows does not allow as file names
_ABOUT = "about.json"
_NO_RECORD = (
    "An earlier version saved these data without its guesses of units and transformations, so they are made "
    "afresh. Saving the data again records them."
)
_SAVING = threading.Lock()  # browser sessions are threads


@dataclass(frozen=True)
class Saved:
    """Equal for as long as its file is unchanged, which makes it a key for memoising."""

    id: str
    path: Path
    stamp: tuple[int, int, int]
    label: str = "unreadable"
    span: str = ""
    stored_on: str = ""
    format: int = FORMAT
    problem: str | None = None


def id_of(name: str) -> str:
    """How links and --data spell a name: `czech-gar` for "Czech GaR"."""
    return "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).casefold()))


def saved_sets() -> dict[str, Saved]:
    """The saved sets by id. One that cannot be opened has a `problem`."""
    sets = {}
    for path in sorted(_folder().glob("*.zip")):
        try:
            status = path.stat()
        except FileNotFoundError:  # removed since the listing
            continue
        if _ID.fullmatch(id := unicodedata.normalize("NFC", path.stem)):
            sets[id] = _described(Saved(id, path, (status.st_ino, status.st_mtime_ns, status.st_size)))
    return sets


def save(name: str, data: OwnData, overwrite: bool = False) -> Saved:
    """Keep the files and corrections under this name, whole or not at all."""
    id = id_of(name)
    quarters = data.panel.values.index
    if not _ID.fullmatch(id):
        raise InputError("A name needs a letter or a digit, and at most 40 characters. Choose another.")
    if is_stored_id(id) or id == UPLOAD or _DEVICES.fullmatch(id):
        raise InputError(f"The name '{id}' is reserved. Choose another.")
    options = data.options
    if options.target_unit or options.title:  # they must not pass to another series that a later file favours
        options = replace(options, target=data.panel.default_target)
    about = {
        "format": FORMAT,
        "label": tidy(name),
        "stored_on": date.today().isoformat(),
        "span": f"{quarters[0]} to {quarters[-1]}",
        "files": [file.bare_name for file in data.files],
        "options": options.as_flags(),
        "keeps_copies": options.keeps_copies,
        "read": record_of(data.panel),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_ABOUT, json.dumps(about, indent=1))
        for number, file in enumerate(data.files):
            archive.writestr(f"files/{number}", file.content)
    if not write(_folder() / f"{id}.zip", content.getvalue(), overwrite):
        raise InputError(
            f"Other data are saved as '{id}'. Choose another name, or open those to replace them."
        )
    return saved_sets()[id]


def save_again(source: Saved, name: str, data: OwnData) -> Saved:
    """Save data that were opened from `source`. They replace it only if nobody else has done so since."""
    with _SAVING:
        newer = saved_since(source)
        if newer and id_of(name) == source.id:
            raise InputError(
                f"Not saved: someone else has saved '{newer.label}' since you opened it, and their work "
                "would be lost. Save yours under another name, or open theirs and make your changes again."
            )
        return save(name, data, overwrite=id_of(name) == source.id)


def saved_since(source: Saved) -> Saved | None:
    """The data that have replaced `source` under its name, if any have."""
    current = saved_sets().get(source.id)
    return None if current == source else current


@lru_cache(maxsize=8)
def opened(saved: Saved, options: ReadOptions) -> OwnData:
    """The saved files, under their corrections and then `options`."""
    with _archive(saved) as (archive, about):
        files = [File(name, archive.read(f"files/{number}")) for number, name in enumerate(about["files"])]
        kept = replace(
            ReadOptions.from_flags(about["options"]), keeps_copies=about.get("keeps_copies", False)
        )
        record = about["read"] if about["format"] >= 3 else None
    data = OwnData(files, kept)
    if saved.format == 1:
        data = earlier.with_format_1_copies(data)
    added = replace(options, predictors=())
    warnings: tuple[Check, ...] = ()
    if data.reading.panel is None:
        answered = OwnData(files, data.options.updated(added))
        if added != DETECT and answered.reading.panel:
            return answered
        data, warnings = _still_readable(data)
    if data.reading.panel:
        data, differences = _as_saved(data, saved, record)
        if differences:
            detail = f"'{saved.label}' was saved by an earlier version. {' '.join(differences)}"
            remedy = "Check the data on the Data page, and save them again."
            warnings += (warning("saved-data-changed", detail, remedy),)
    return OwnData(files, data.options.updated(added), warnings) if warnings or added != DETECT else data


def _as_saved(data: OwnData, saved: Saved, record: dict | None) -> tuple[OwnData, list[str]]:
    """The data as near as may be to what was saved, and a sentence for each difference or doubt."""
    if record is not None:
        with explaining(_damage(saved)):
            return held_to_record(data, record)
    if saved.format == 1:
        data, doubts = earlier.held_to_format_1(data)
    else:
        doubts = earlier.doubts_about_format_2(data)
    return data, doubts + earlier.doubts_about_span(data, saved.span)


def _still_readable(data: OwnData) -> tuple[OwnData, tuple[Check, ...]]:
    """The data under corrections that this reader can follow, and a warning of each change to them."""
    warnings = []
    if data.options.country and data.reading.parts and not data.reading.countries:
        warnings.append(f"The saved country '{data.options.country}' is passed over: the files name none.")
        data = OwnData(data.files, replace(data.options, country=None))
    if "fiscal_year_start" in data.reading.asked:
        warnings.append(f"These saved data take the dates for calendar quarters. {data.reading.problem}")
        data = OwnData(data.files, replace(data.options, fiscal_year_start="January"))
    data, lost = data.without_stale_choices()
    if lost:
        warnings.append(
            f"The saved choices for {listing(lost)} are passed over, since the files now give no series of "
            "that name. Check the target on the Data page, and save the data again."
        )
    return data, tuple(warning("saved-choices-lapsed", text) for text in warnings)


@lru_cache(maxsize=8)
def saved_panel(saved: Saved, options: ReadOptions) -> Panel:
    """The panel of a saved data set, with `options` on top of those that it was saved with."""
    data = opened(saved, options)
    label = f"{saved.label}, {data.reading.country}" if options.country else saved.label
    panel = replace(data.panel, label=label, flags=("--data", saved.id, *options.to_flags()))
    return panel.noting(_NO_RECORD) if saved.format < 3 else panel


@lru_cache(maxsize=256)
def _described(saved: Saved) -> Saved:
    try:
        with _archive(saved) as (_, about):
            return replace(
                saved,
                label=str(about["label"]),
                span=str(about["span"]),
                stored_on=str(about["stored_on"]),
                format=about["format"],
            )
    except InputError as error:
        return replace(saved, problem=str(error))


@contextmanager
def _archive(saved: Saved) -> Iterator[tuple[zipfile.ZipFile, dict]]:
    with explaining(_damage(saved)), zipfile.ZipFile(saved.path) as archive:
        about = json.loads(archive.read(_ABOUT))
        if about["format"] > FORMAT:
            raise InputError(
                f"The saved data '{saved.id}' have format {about['format']}, and this version of hsbqr "
                f"reads format {FORMAT}. Upgrade hsbqr."
            )
        yield archive, about


def _damage(saved: Saved) -> str:
    return f"The saved file {saved.path} is damaged. Remove it, and save the data again."


def _folder() -> Path:
    return home() / "data" / "saved"
