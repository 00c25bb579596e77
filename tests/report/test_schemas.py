"""What is written must open in its readers' programs."""

import io
import os
import shutil
import subprocess
import zipfile

import pytest
from pptx import Presentation

from hsbqr_core.report.formats import FORMATS
from hsbqr_core.report.section import Section
from tests.report import made_up
from tests.report.reading import schema_errors

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("extension", [".pptx", ".xlsx"])
def test_every_part_follows_the_schemas(files, extension, tmp_path):
    assert schema_errors(files[extension], extension, tmp_path) == []


def test_so_do_slides_on_a_template(on_template, tmp_path):
    assert schema_errors(on_template, ".pptx", tmp_path) == []


@pytest.mark.parametrize(
    ("extension", "part", "old", "new"),
    [
        (".xlsx", "xl/charts/chart1.xml", b'tickLblSkip val="1"', b'tickLblSkip val="0"'),
        (".xlsx", "xl/worksheets/sheet1.xml", b"<sheetData>", b"<sheetData><unknown/>"),
        (".pptx", "ppt/charts/chart1.xml", b'<c:crossAx val="2"/>', b""),
        (".pptx", "ppt/slides/slide3.xml", b'b="1"', b'b="maybe"'),
    ],
)
def test_an_error_that_is_put_in_is_found(extension, part, old, new, tmp_path):
    content = FORMATS[extension].write(
        made_up.only(
            Section("A", charts=[made_up.signed_bars()], is_finding=True), Section("B", facts={"C": "D"})
        )
    )
    errors = schema_errors(made_up.edited(content, part, old, new), extension, tmp_path)
    assert errors and all(part in error for error in errors)


def test_a_deck_lists_its_notes_master_as_keynote_demands(files, on_template):
    for content in (files[".pptx"], on_template):
        deck = Presentation(io.BytesIO(content))
        (key,) = deck.element.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")
        assert deck.part.related_part(key) is deck.part.notes_master_part


def test_libreoffice_opens_them_with_all_their_charts(files, on_template, tmp_path):
    if not (program := shutil.which("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice's soffice is not on PATH")
    command = [
        program,
        f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
    ]
    kinds = {"odp": {"a.pptx": files[".pptx"], "b.pptx": on_template}, "ods": {"c.xlsx": files[".xlsx"]}}
    for kind, contents in kinds.items():
        for name, content in contents.items():
            (tmp_path / name).write_bytes(content)
        subprocess.run(
            [*command, kind, *contents], cwd=tmp_path, check=True, capture_output=True, timeout=300
        )
        for name in contents:
            with (
                zipfile.ZipFile(tmp_path / name) as ours,
                zipfile.ZipFile(tmp_path / f"{name[0]}.{kind}") as theirs,
            ):
                written = [each for each in ours.namelist() if "charts/chart" in each]
                read = [theirs.read(each) for each in theirs.namelist() if each.endswith("/content.xml")]
            assert len(written) == sum(b"<chart:series" in each for each in read) >= 9
