"""The release's number, and the finer version that cached results and machine code are keyed on."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"


@cache
def source_digest(subpackage: str) -> str:
    """Changes with any edit to the subpackage, so nobody has to remember to raise a number.

    A registry only names things, such as the models, so it does not count.
    """
    files = sorted(
        path for path in (Path(__file__).parent / subpackage).rglob("*.py") if path.stem != "registry"
    )
    code = b"".join(path.read_bytes() for path in files).replace(b"\r\n", b"\n")  # as Windows checks it out
    return hashlib.sha256(code).hexdigest()[:16]
