"""The example of docs/architecture.md, added to a copy of the product."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hsbqr_core
from tests.report.reading import text_of, workbook

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
CHOSEN = {"start": "2000Q1", "end": "2007Q4", "effort": "quick", "predictors": "UNRATE|HOUST"}
SCRIPT = f"""
import pytest
from hsbqr_core.cli.main import build_app
from tests.headless import opening, visit

flags = [word for name, value in {CHOSEN}.items() for word in ("--" + name, value)]
for words in (["skew", "--format", "csv"], ["report", "--out", "a.pptx"], ["report", "--out", "a.xlsx"]):
    build_app()([*words, *flags], standalone_mode=False)
print(opening(visit("skew", {CHOSEN}, pytest.MonkeyPatch())))
"""


@pytest.mark.usefixtures("shared_results")
def test_four_files_give_a_page_a_slide_a_sheet_and_a_command(tmp_path):
    for name in ("hsbqr_core", "pages", "data"):
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "tests").mkdir()
    for name in ("app.py", "tests/headless.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    topic, page = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.DOTALL
    )
    (tmp_path / "hsbqr_core/topics/skew.py").write_text(topic)
    (tmp_path / "pages/skew.py").write_text(page)
    for name, place, line in (
        ("hsbqr_core/topics/registry.py", '"year_ahead",', '"skew",'),
        ("pages/components/frame.py", '"pages/drivers.py",', '"Skew": "pages/skew.py",'),
    ):
        (tmp_path / name).write_text(
            (tmp_path / name).read_text("utf-8").replace(place, place + line), "utf-8"
        )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    heading, row, *_, title = done.stdout.splitlines()
    own = hsbqr_core.forecast(**CHOSEN).iloc[0]
    assert heading == "below,above"
    assert float(row.split(",")[0]) == pytest.approx(own["median"] - own["q0.05"])
    assert title in text_of(".pptx", (tmp_path / "a.pptx").read_bytes())
    assert "Skew" in workbook((tmp_path / "a.xlsx").read_bytes()).sheetnames
