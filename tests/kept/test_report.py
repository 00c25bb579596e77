import re
import shlex

import pytest

from tests.kept.economy import THEN, TODAY, changed, flags
from tests.plain_words import jargon
from tests.report.reading import (
    slides_before_the_appendix,
    text_of,
    words_under_the_title,
    workbook,
)

pytestmark = pytest.mark.slow

NAME = "=SUM(1) <i>June</i>"


def test_since_last_time_takes_the_place_of_why_it_moved_in_every_format(hsbqr, tmp_path):
    short = ["--start", "2006Q1"]
    then = flags(THEN, tmp_path / "then.csv")
    assert hsbqr("report", *then, *short, "--out", tmp_path / "then.html", "--keep", NAME).code == 0
    today = [*flags(changed(TODAY, "orders", "2015Q3", 1), tmp_path / "today.csv"), *short, "--since", NAME]
    row = hsbqr("forecast", *today, "--format", "csv").table().iloc[0]
    written = {}
    for extension in (".pptx", ".html", ".xlsx"):
        assert hsbqr("report", *today, "--out", tmp_path / f"b{extension}").code == 0
        written[extension] = (tmp_path / f"b{extension}").read_bytes()
        text = text_of(extension, written[extension])
        assert f"Since last time ('{NAME}')" in text and shlex.join(["--since", NAME]) in text
        said = [float(size) for size in re.findall(r"(?:old data|New data): (\S+) pts", text)[:2]]
        assert sum(said) == pytest.approx(round(row["gar"] - row["kept_gar"], 2))

    slides = slides_before_the_appendix(written[".pptx"])
    assert slides[5].shapes.title.text.endswith(f"from {row['kept_gar']:.1f}% to {row['gar']:.1f}%")
    spoken = " ".join(f"{slide.shapes.title.text} {words_under_the_title(slide)}" for slide in slides)
    assert "a quarter ago" not in spoken and not jargon(spoken)
    parts = row[["move_revisions", "move_new_data", "move_model"]].tolist()
    rows = workbook(written[".xlsx"])["Since last time"].iter_rows(values_only=True)
    cells = [line[1] for line in rows if isinstance(line[1], int | float)]
    assert cells == pytest.approx([row["kept_gar"], *parts, row["gar"]])


def test_a_refused_comparison_writes_and_keeps_nothing(hsbqr, tmp_path):
    out = tmp_path / "b.html"
    result = hsbqr("report", *flags(TODAY, tmp_path / "d.csv"), "--out", out, "--since", "x", "--keep", "y")
    assert "No outlook is kept as 'x'" in result.err and not out.exists()
    assert "No outlook is kept" in hsbqr("kept").out
