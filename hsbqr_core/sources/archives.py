"""ZIP archives of published files. Members are read in memory, one at a time, and never unpacked to disk."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from hsbqr_core.errors import InputError

# The publishers' largest archive is about 50 MB, and holds 185 files of under 1 MB.
MAX_ARCHIVE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_MEMBER_BYTES = 10 * 2**20
MAX_MEMBERS = 2_000
_TABLES = (".csv", ".xlsx", ".xls")
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


class ZipArchive:
    def __init__(self, content: bytes) -> None:
        _check(len(content), MAX_ARCHIVE_BYTES, "The archive")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            raise InputError("The ZIP file or workbook is damaged or cut off. Get a fresh copy.") from None

    @property
    def is_workbook(self) -> bool:
        return "xl/workbook.xml" in self._zip.namelist()

    def tables(self) -> list[str]:
        """The members that may hold data, in any folder; not documents or a file manager's hidden files."""
        members = [
            member
            for member in self._zip.infolist()
            if member.filename.lower().endswith(_TABLES)
            and not base_name(member.filename).startswith((".", "~"))
        ]
        if len(members) > MAX_MEMBERS:
            raise InputError(f"The archive has more than the limit of {MAX_MEMBERS:,} tables.")
        # A larger member is refused unread, so it costs nothing.
        sizes = (member.file_size for member in members if member.file_size <= MAX_MEMBER_BYTES)
        _check(sum(sizes), MAX_UNPACKED_BYTES, "Once unpacked, the archive")
        return sorted({member.filename for member in members})

    def read(self, name: str) -> bytes:
        member = self._zip.getinfo(name)
        _check(member.file_size, MAX_MEMBER_BYTES, "Once unpacked, it")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Only these two can be unpacked a bounded piece at a time.
            raise InputError("It is compressed in an unusual way. Unpack the archive and add its files.")
        try:
            with self._zip.open(member) as packed:
                return packed.read(member.file_size + 1)
        except _DAMAGE:
            raise InputError("It is damaged or protected by a password. Get a fresh copy.") from None


def open_archive(content: bytes) -> ZipArchive | None:
    """None for any other file, including an xlsx workbook, which is a ZIP file too."""
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = ZipArchive(content)
    return None if archive.is_workbook else archive


def base_name(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).name


def _check(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit // 2**20:,} MB, far above any published one.")
