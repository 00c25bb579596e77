"""The published files that the measurements run on."""

import os
from pathlib import Path

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.load import load_panel


def vintage_file() -> Path:
    return published_file("fredqd/2026-04-QD.csv")


def published_file(name: str) -> Path:
    path = Path(os.environ.get("HSBQR_TEST_DATA", Path(__file__).parents[2] / "shared" / "data")) / name
    if not path.is_file():
        raise SystemExit(f"Skipped: {path} is absent. Set HSBQR_TEST_DATA to the folder that holds fredqd/.")
    return path


def default_sample() -> Sample:
    return build_sample(load_panel(vintage_file()), Settings())
