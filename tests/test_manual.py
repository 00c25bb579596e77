"""The manual's commands run, its links lead somewhere, and it names every flag."""

import re
import shlex
from pathlib import Path

import pytest
import typer
from pptx import Presentation

from hsbqr_core.cli.main import build_app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A long window leaves few origins to fit, and enough quarters for odds of 1 in 25.
SMALL = ["--predictors", "GDPC1|UNRATE", "--start", "2002Q1", "--window", "76", "--effort", "quick"]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub derives them from the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link within the project."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


def flags_of(command):
    own = {name for each in command.params for name in each.opts if name.startswith("--")}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


@pytest.mark.slow
@pytest.mark.usefixtures("shared_results")
@pytest.mark.slow
def test_the_tutorials_commands_lead_to_a_deck(hsbqr, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.DOTALL)
    said = ""
    for line in "".join(blocks).splitlines():
        program, *arguments = shlex.split(line)
        result = hsbqr(*arguments, *SMALL)
        assert (program, result.code) == ("hsbqr", 0), f"{line}\n{result.err}"
        said += result.out
    assert "output falls 2.3% by 2027Q1" in said  # (0.97 × 0.96 × 0.98) ** (1 / 4) = 0.977
    assert "'First'" in said
    titles = " ".join(slide.shapes.title.text for slide in Presentation("round.pptx").slides)
    assert "house forecast" in titles and "1-in-25 downturn" in titles


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_a_file_and_a_heading(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert not broken


def test_the_readme_leads_to_every_page():
    assert set((ROOT / "docs").glob("*.md")) <= {file for file, _ in links(ROOT / "README.md")}


def test_the_reference_names_every_flag_and_no_other():
    named = set(re.findall(r"`(--[a-z0-9-]+)", prose(ROOT / "docs" / "cli.md")))
    assert named == flags_of(typer.main.get_command(build_app()))
