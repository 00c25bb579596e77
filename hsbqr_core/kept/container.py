"""The file of a kept outlook: a ZIP whose first member gives the format's version and seals the others.

Every later version keeps that member's name, kind and version, so that an earlier release can refuse it.
"""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping

from hsbqr_core.errors import InputError
from hsbqr_core.kept.fields import DamagedError, Field

VERSION = 3
MAX_BYTES = 100 * 2**20  # of the file, and of all that it unpacks to
_MAX_JSON_BYTES = 10 * 2**20  # parsing takes many times its size
_SEAL = "hsbqr-kept-outlook.json"
_KIND = "hsbqr kept outlook"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


def is_kept_file(start: bytes) -> bool:
    """Whether its first bytes are a kept outlook's, so that a file cut short is still known."""
    return start.startswith(b"PK") and _SEAL.encode() in start[:100]


def pack(members: Mapping[str, bytes]) -> bytes:
    """The same members give the same bytes."""
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
    seal = json.dumps({"kind": _KIND, "version": VERSION, "sha256": digests}, indent=1).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in {_SEAL: seal, **members}.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unpack(content: bytes) -> dict[str, bytes]:
    _check_size(len(content), MAX_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if _SEAL not in archive.namelist():
                raise InputError("It is not a kept outlook.")
            seal = Field.parse(_read(archive, _SEAL, MAX_BYTES), _SEAL)
            seal["kind"].one_of([_KIND])
            if (version := seal["version"].whole(1, 10**6)) > VERSION:
                raise InputError(
                    f"It has format {version}, and this version of hsbqr reads formats up to {VERSION}. "
                    "Upgrade hsbqr."
                )
            members = {}
            room = MAX_BYTES
            for name, digest in seal["sha256"].entries().items():
                members[name] = _read(archive, name, room)
                room -= len(members[name])
                if hashlib.sha256(members[name]).hexdigest() != digest.text():
                    raise DamagedError(f"{name} was changed after it was kept")
            return members
    except InputError:
        raise
    except _ZIP_FAULTS:
        raise InputError("It is damaged or cut short, or is not a kept outlook.") from None


def _read(archive: zipfile.ZipFile, name: str, room: int) -> bytes:
    if name not in archive.namelist():
        raise DamagedError(f"it lacks {name}")
    # Other methods unpack without a bound, whatever size is asked for.
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise DamagedError(f"{name} was packed again in another way")
    is_json = name.endswith(".json")
    most = min(room, _MAX_JSON_BYTES) if is_json else room
    with archive.open(name) as member:
        content = member.read(most + 1)
    _check_size(len(content), most)
    return content


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"It is over the limit for a kept outlook: {MAX_BYTES // 2**20} MB once unpacked, of which "
            f"{_MAX_JSON_BYTES // 2**20} MB may be text."
        )
