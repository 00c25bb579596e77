"""For callers that have yet to move to `hsbqr_core.checks`."""

from importlib import import_module

from hsbqr_core.information.sample import Sample


def is_seasonal(sample: Sample) -> bool:
    return bool(import_module("hsbqr_core.checks.target").seasonal(sample))
