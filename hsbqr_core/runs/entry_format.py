"""A cache entry on disk: named arrays behind a checksum. Reading one never runs code.

Layout: the magic line, a CRC-32 of the rest, one line of JSON with each array's type and shape, the arrays.
"""

import json
import math
import zlib

import numpy as np

from hsbqr_core.forecasting.work import Entry

FORMAT_VERSION = 1
_MAGIC = f"hsbqr-cache {FORMAT_VERSION}\n".encode()


def encode(entry: Entry) -> bytes:
    header = json.dumps({name: (array.dtype.str, array.shape) for name, array in entry.items()})
    body = b"".join([header.encode(), b"\n", *(array.tobytes() for array in entry.values())])
    return _prefix(body) + body


def decode(content: bytes) -> Entry | None:
    """None when the entry is damaged or of another version."""
    start = len(_MAGIC) + 4
    if content[:start] != _prefix(content[start:]) or len(content) == start:
        return None
    offset = content.index(b"\n", start) + 1
    entry = {}
    for name, (kind, shape) in json.loads(content[start:offset]).items():
        entry[name] = np.frombuffer(content, kind, math.prod(shape), offset).reshape(shape).copy()
        offset += entry[name].nbytes
    return entry


def _prefix(body: bytes) -> bytes:
    return _MAGIC + zlib.crc32(body).to_bytes(4, "big")
