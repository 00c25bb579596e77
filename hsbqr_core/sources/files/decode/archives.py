"""ZIP archives. Members are read in memory, one at a time, and never unpacked to disk."""

import io
import zipfile
from pathlib import PurePosixPath

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.limits import check_size, explaining

# The publishers' largest archive is about 50 MB, and holds 185 files of under 1 MB.
MAX_ARCHIVE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_MEMBER_BYTES = 10 * 2**20
MAX_MEMBERS = 2_000


class ZipArchive:
    def __init__(self, content: bytes) -> None:
        check_size(len(content), "The archive", MAX_ARCHIVE_BYTES)
        with explaining("The ZIP file or workbook is damaged or cut off. Get a fresh copy."):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.sizes = {
            member.filename: member.file_size
            for member in self._zip.infolist()
            if not base_name(member.filename).startswith((".", "~"))  # a file manager's hidden files
        }
        self._paths = set(map(_as_path, self.sizes))

    def ending(self, *suffixes: str) -> list[str]:
        """The archive's members of these types, in any folder: the largest first, and raw copies last."""
        return sorted(
            (name for name in self.sizes if name.lower().endswith(suffixes)),
            key=lambda name: (self.is_raw_copy(name), -self.sizes[name]),
        )

    def is_raw_copy(self, name: str) -> bool:
        """Whether the member is in a folder `raw`, and a file of its name lies beside that folder."""
        path = _as_path(name)
        return path.parent.name.lower() == "raw" and path.parent.parent / path.name in self._paths

    def tables(self) -> list[str]:
        """The members that may hold a publisher's data."""
        members = self.ending(".csv", ".xlsx", ".xls")
        if len(members) > MAX_MEMBERS:
            raise InputError(f"The archive has more than the limit of {MAX_MEMBERS:,} tables.")
        # A larger member is refused unread, so it costs nothing.
        sizes = (self.sizes[name] for name in members if self.sizes[name] <= MAX_MEMBER_BYTES)
        check_size(sum(sizes), "Once unpacked, the archive", MAX_UNPACKED_BYTES)
        return sorted(members)

    def read(self, name: str, limit: int | None = None) -> bytes:
        member = self._zip.getinfo(name)
        # A ZIP that was appended to can hold one path twice, and zipfile would take the last.
        if any(other.filename == name and other.CRC != member.CRC for other in self._zip.infolist()):
            raise InputError(f"The archive holds two different files as {name}. Zip the right one again.")
        check_size(member.file_size, "Once unpacked, it", limit or MAX_MEMBER_BYTES)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Only these two can be unpacked a bounded piece at a time.
            raise InputError("It is compressed in an unusual way. Unpack the archive and add its files.")
        damage = "It is damaged or protected by a password. Get a fresh copy."
        with explaining(damage), self._zip.open(member) as packed:
            return packed.read(member.file_size + 1)


def open_archive(content: bytes) -> ZipArchive | None:
    """The ZIP archive, or None for any other file, including an xlsx workbook, which is a ZIP file too."""
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = ZipArchive(content)
    return None if "xl/workbook.xml" in archive.sizes else archive


def base_name(path: str) -> str:
    return _as_path(path).name


def _as_path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))
