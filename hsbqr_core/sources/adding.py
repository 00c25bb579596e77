"""Store a published file, or an archive of them, whoever its publisher."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.fetch import Progress, unreported
from hsbqr_core.sources.files.cells import listing
from hsbqr_core.sources.files.decode.archives import MAX_ARCHIVE_BYTES, ZipArchive, base_name, open_archive
from hsbqr_core.sources.load import read_file
from hsbqr_core.sources.options import DETECT, ReadOptions
from hsbqr_core.sources.publishers.base import Candidate, UnusedFileError
from hsbqr_core.sources.publishers.registry import READERS, SHELVES
from hsbqr_core.sources.publishers.st_louis import is_revised, vintage_in

_MOST_NAMED = 12


class Addition(NamedTuple):
    shelf: store.Shelf
    id: str
    label: str
    span: str
    replaced: store.Summary | None = None


@dataclass
class Receipt:
    """What became of one or more files."""

    entries: list[Addition] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # each names a member that was left out

    @property
    def id(self) -> str:
        first = self.entries[0]
        return first.shelf.panel_id or first.shelf.prefix + first.id

    @property
    def stored(self) -> str:
        """The object of a sentence that starts with "Stored"."""
        latest = {(entry.shelf, entry.id): entry for entry in self.entries}
        entries = sorted(latest.values(), key=lambda entry: entry.id)
        if len(entries) == 1:
            return f"{entries[0].label}, {entries[0].span}"
        # Labels such as "Germany (EA-MD-QD 2026-02)" need their source only once.
        by_source: dict[str, list[str]] = defaultdict(list)
        for entry in entries:
            if not entry.shelf.collection:
                name, _, source = entry.label.partition(" (")
                by_source[source].append(name)
        parts = by_source.pop("", [])
        parts += [f"{listing(names, _MOST_NAMED)} ({source}" for source, names in by_source.items()]
        for shelf in dict.fromkeys(entry.shelf for entry in entries if entry.shelf.collection):
            ids = [entry.id for entry in entries if entry.shelf == shelf]
            parts.append(f"{len(ids)} {shelf.collection}, {ids[0]} to {ids[-1]}")
        return "; ".join(parts)

    @property
    def notices(self) -> list[str]:
        replaced = [
            f"{old.label} ({old.span}, stored on {old.stored_on})"
            for old in (entry.replaced for entry in self.entries)
            if old
        ]
        return ([f"This replaced different data: {listing(replaced, 3)}."] if replaced else []) + self.remarks

    def extend(self, other: "Receipt") -> None:
        self.entries += other.entries
        self.remarks += other.remarks
        self.problems += other.problems


class _Holder(NamedTuple):
    """The member of an archive that was stored under an id."""

    name: str
    digest: str


class _UnknownFileError(InputError):
    pass


def add_path(path: Path, options: ReadOptions = DETECT, progress: Progress = unreported) -> Receipt:
    """Stores a published file that is on disk, and says what it held."""
    return add_file(read_file(path, MAX_ARCHIVE_BYTES), path.name, options, progress)


def add_file(
    content: bytes,
    filename: str,
    options: ReadOptions = DETECT,
    progress: Progress = unreported,
    expected: str | None = None,
) -> Receipt:
    """Stores a file, recognised by content. `expected` names the only shelf or id that may be stored."""
    archive = open_archive(content)
    if archive is None:
        file = Candidate(content, base_name(filename), options)
        dataset = _recognised(file, expected)
        return _receipt(dataset, store.save(dataset), file.remarks)
    receipt = _add_members(archive, base_name(filename), options, progress, expected)
    if not receipt.entries:
        raise InputError(
            f"Nothing in the archive could be stored. {' '.join(receipt.problems[:3])}"
            if receipt.problems
            else "The archive holds no file of FRED-MD, FRED-QD, the SPF or EA-MD-QD, and none that hsbqr "
            "uses of the World Bank's or the BIS's. If it holds further archives, unpack it and add those."
        )
    return receipt


def _add_members(
    archive: ZipArchive, filename: str, options: ReadOptions, progress: Progress, expected: str | None
) -> Receipt:
    """Stores each member as it is read. None is read again, so an interrupted import resumes.

    The first member with an id keeps it, so a revised file goes before the one that it supersedes.
    """
    receipt = Receipt()
    done = _stored_by_source()
    tables = archive.tables()
    if raw_copies := [name for name in tables if archive.is_raw_copy(name)]:
        receipt.remarks.append(
            f"The copies under raw/ were passed over: {listing(map(base_name, raw_copies), 3)}."
        )
    names = sorted((name for name in tables if name not in raw_copies), key=lambda name: not is_revised(name))
    holders: dict[tuple[store.Shelf, str], _Holder] = {}
    unused = 0
    for count, name in enumerate(names):
        progress(f"Storing {filename or 'the archive'}", count, len(names))
        try:
            member = Candidate(archive.read(name), base_name(name), options, is_in_archive=True)
            file = done.get(_source(member))
            if file and file == store.stored_file(file.shelf, file.id) and store.is_whole(file):
                dataset, is_stored = store.read(file), True
            else:
                dataset, is_stored = _recognised(member, expected), False
            holder = holders.get((dataset.shelf, dataset.id))
            if holder is None:
                replaced = None if is_stored else store.save(dataset)
                receipt.extend(_receipt(dataset, replaced, member.remarks))
                holders[dataset.shelf, dataset.id] = _Holder(name, dataset.digest)
            elif holder.digest != dataset.digest:
                receipt.extend(_left_out(name, holder.name, dataset.label))
        except store.UnwritableError:
            raise
        except UnusedFileError:
            unused += 1
        except InputError as error:
            # An appendix or a list of changes is no fault, but a dated file should have been a vintage.
            if isinstance(error, _UnknownFileError) and not vintage_in(name):
                receipt.remarks.append(f"{base_name(name)} is no published data set, and was passed over.")
                continue
            receipt.problems.append(f"{base_name(name)} was left out. {error}")
    if unused:
        receipt.remarks.append(f"hsbqr has no use for {unused} of the archive's workbooks.")
    return receipt


def _left_out(name: str, stored_name: str, label: str) -> Receipt:
    """What to say of a member whose id an earlier member has taken, with other figures."""
    if is_revised(stored_name) and not is_revised(name):
        return Receipt(remarks=[f"{name} was passed over for its revision, {stored_name}."])
    problem = (
        f"{name} was left out: {stored_name} was stored as {label}, and their figures differ. "
        "If it is the right one, unpack the archive and add that file alone."
    )
    return Receipt(problems=[problem])


def _recognised(file: Candidate, expected: str | None) -> store.StoredData:
    dataset = next(filter(None, (read(file) for read in READERS)), None)
    if dataset is None:
        raise _UnknownFileError(
            "This is not FRED-QD, FRED-MD, the vintages of GDP (routputMvQd), FRED's NFCI file, an EA-MD-QD "
            "workbook, one of the SPF files Individual_RGDP, medianGrowth and prob, a workbook of the World "
            "Bank's Global Economic Monitor or the BIS's bulk file of credit or house prices. To forecast "
            "from it, give it as your own file (--data FILE)."
        )
    if expected not in (None, dataset.shelf.name, dataset.id):
        raise InputError(f"The server sent {dataset.label} instead.")
    return replace(dataset, source=_source(file), file_name=file.name)


def add_dataset(dataset: store.StoredData) -> Receipt:
    """Stores data that came from no file."""
    return _receipt(dataset, store.save(dataset), [])


def _receipt(dataset: store.StoredData, replaced: store.Summary | None, remarks: list[str]) -> Receipt:
    return Receipt([Addition(dataset.shelf, dataset.id, dataset.label, dataset.span, replaced)], remarks)


def _source(file: Candidate) -> str:
    return hashlib.sha256(
        f"{file.name}{file.options.date_order}{file.options.decimal}".encode(errors="replace") + file.content
    ).hexdigest()


def _stored_by_source() -> dict[str, store.StoredFile]:
    files = [file for shelf in SHELVES if shelf.is_packed for file in store.stored_files(shelf)]
    return {store.summary(file).source: file for file in files if store.labels([file])}
