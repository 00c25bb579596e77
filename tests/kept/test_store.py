import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.kept import container, store
from hsbqr_core.kept.fields import DamagedError
from hsbqr_core.kept.file_format import decode, encode
from hsbqr_core.kept.record import judged
from hsbqr_core.locations import write_atomically
from hsbqr_core.report.terminal import section_text
from hsbqr_core.topics.kept import outlook_section, record_section
from tests.kept.economy import THEN, TODAY, flags, forecast

NAMES = ["../../up", "a/b", "a.b", "..", "CON", "=1+1", "<b>*x*</b>", "三月の見通し" * 13, "🙂", "x" * 80]


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    months = pd.period_range(THEN.index[0].asfreq("M", "start"), "2015-10", freq="M")
    survey = pd.DataFrame({"survey": np.random.default_rng(0).normal(size=len(months))}, months)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HSBQR_HOME", str(tmp_path_factory.mktemp("colleague")))
        forecast([THEN, survey], keep="March", months="latest")
        return store.find("March").path.read_bytes()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return packed.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_it_shows_the_rows_of_forecast_once_the_file_and_cache_are_gone(hsbqr, tmp_path):
    given = flags(THEN, tmp_path / "own.csv")
    assert "Kept as 'March'" in hsbqr("forecast", *given, "--horizon", 5, "--keep", "March").err
    rows = [hsbqr("forecast", *given, "--horizon", h, "--format", "csv").out for h in range(1, 6)]
    (tmp_path / "own.csv").unlink()
    hsbqr("cache", "--clear")
    shown = hsbqr("kept", "march", "--format", "csv").out.splitlines()
    assert shown == [rows[0].splitlines()[0], *(row.splitlines()[1] for row in rows)]
    assert "2016Q4" in hsbqr("kept", "March").out.splitlines()[0]


def test_outcomes_come_from_a_later_outlook_of_the_same_series_alone(hsbqr):
    before = forecast(THEN, keep="March")
    forecast(TODAY.assign(gdp=TODAY["gdp"].to_numpy()[::-1]), keep="Elsewhere")
    assert hsbqr("kept", "March", "--format", "csv").table()["actual"].isna().all()
    forecast(TODAY, keep="June")
    table = hsbqr("kept", "March", "--format", "csv").table()
    growth = 400 * np.log(TODAY["gdp"].iloc[-1] / TODAY["gdp"].iloc[-2])
    assert table["actual"][0] == pytest.approx(growth) and table["actual"][1:].isna().all()
    assert table["gar"][0] == pytest.approx(before["gar"])
    assert f"in {int(growth < before['gar'])} of 1 kept outlook." in hsbqr("kept").out


def test_a_name_is_not_overwritten_in_any_letter_case_until_it_is_removed(hsbqr, content):
    path = store.add(content).path
    with pytest.raises(InputError, match="already kept as 'March'"):
        forecast(TODAY, keep=" MARCH ")
    assert path.read_bytes() == content
    assert "Name the outlook" in hsbqr("kept", "--remove").err
    assert hsbqr("kept", "march", "--remove").out == "Removed 'March'.\n"
    assert "No outlook is kept" in hsbqr("kept").out


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    write_atomically(tmp_path / "one", b"first", overwrite=False)
    with pytest.raises(FileExistsError):
        write_atomically(tmp_path / "one", b"second", overwrite=False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]


def test_names_stay_text_and_stay_in_the_folder(hsbqr, home, content):
    for name in NAMES:
        store.save(replace(decode(content), name=name))
    assert {path.parent for path in home.parent.rglob("*") if path.is_file()} == {home / "kept"}
    assert [store.find(name).opened().name for name in NAMES] == NAMES
    listed = hsbqr("kept", "--format", "csv").table()["name"]
    assert set(listed) == {"'=1+1" if name == "=1+1" else name for name in NAMES}


@pytest.mark.parametrize("name", ["", "  ", "x" * 81, "a\x1b[2J", "\udcff"])
def test_a_name_that_is_no_short_line_is_refused(name):
    with pytest.raises(InputError, match="1 to 80 printable characters"):
        forecast(THEN, keep=name)


def test_a_colleagues_file_is_added_once_and_beside_a_namesake(hsbqr, tmp_path, content):
    forecast(TODAY, keep="march")
    (sent := tmp_path / "attachment.zip").write_bytes(content)
    for _ in range(2):
        assert "stored the kept outlook 'March (2)'" in hsbqr("data", "add", sent).out
    assert {each.name: str(each.origin) for each in store.kept_outlooks()} == {
        "march": "2015Q4",
        "March (2)": "2015Q3",
    }
    sent.write_bytes(content[:-200])
    result = hsbqr("data", "add", sent)
    assert result.code == 1 and "It is damaged" in result.err


def test_a_damaged_entry_is_named_and_can_be_removed_while_the_rest_open(hsbqr, content):
    store.save(replace(decode(content), name="June"))
    store.add(content).path.write_bytes(content[:1000])
    listed = hsbqr("kept")
    assert listed.code == 0 and "June" in listed.out and "'march-" in listed.err
    assert "cannot be opened. It is damaged" in hsbqr("kept", "March").err
    assert hsbqr("kept", "March", "--remove").code == 0
    assert [each.name for each in store.stored_outlooks()] == ["June"]


def test_a_file_comes_back_bit_for_bit(content):
    kept = decode(content)
    assert encode(kept) == content
    assert np.allclose(kept.panel.values["gdp"].dropna(), THEN["gdp"], rtol=1e-14)


def test_a_cut_or_flipped_file_is_refused_or_reads_the_same(content):
    places = [*range(0, 120, 2), *range(120, len(content), 499), *range(len(content) - 330, len(content), 3)]
    for place in places:
        with pytest.raises(InputError):
            decode(content[:place])
        flipped = bytearray(content)
        flipped[place] ^= 0xFF
        try:
            assert encode(decode(bytes(flipped))) == content
        except InputError as error:
            assert str(error).startswith("It ")


def test_an_edited_figure_is_noticed(content):
    members = unzipped(content)
    members["outlook.json"] = members["outlook.json"].replace(b'"level": 0.05', b'"level": 0.5')
    with pytest.raises(InputError, match=r"outlook\.json was changed after it was kept"):
        decode(zipped(members))


def places_in(node):
    """Every field, and the first item of every list."""
    for key in list(node) if isinstance(node, dict) else range(min(1, len(node))):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places_in(node[key])


@pytest.mark.parametrize("member", ["outlook.json", "data.json"])
@pytest.mark.slow
def test_any_wrong_value_under_a_fresh_seal_is_refused_or_can_be_shown(content, member, monkeypatch):
    members, refused = container.unpack(content), 0
    monkeypatch.setattr("hsbqr_core.kept.file_format.unpack", lambda _: members)
    record = json.loads(members[member])
    for node, key in places_in(record):
        right = node[key]
        for wrong in () if str(key).startswith("q0.") else (None, "\ud800", -(10**400), 0, [], {}):
            node[key] = wrong
            members[member] = json.dumps(record).encode()
            try:
                kept = decode(b"")
            except InputError:
                refused += 1
                continue
            shown = judged(kept, [kept.panel])
            assert "".join(map(section_text, [record_section([shown]), outlook_section(shown)])).encode()
        node[key] = right
    assert refused > 120


def test_a_later_format_is_refused_by_its_number(content, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(container, "VERSION", 4)
        packed = container.pack({"anything": b"else"})
    with pytest.raises(
        InputError, match=r"format 4, and this version of hsbqr reads formats up to 3\. Upgrade"
    ):
        store.add(packed)


def test_the_size_limit_holds_after_unpacking(content, monkeypatch):
    monkeypatch.setattr(container, "MAX_BYTES", 2**20)
    small = container.pack({"a": bytes(600_000), "b": bytes(600_000)})
    assert len(small) < 5_000
    for given in (small, bytes(2**20 + 1)):
        with pytest.raises(InputError, match="over the limit"):
            decode(given)
    with pytest.raises(InputError, match="packed again in another way"):
        decode(zipped(unzipped(content), zipfile.ZIP_BZIP2))
    with pytest.raises(InputError, match="not a kept outlook"):
        decode(zipped({"data.csv": b"1"}))


def test_any_flipped_bit_is_refused_or_changes_nothing(content):
    """Every bit of the ZIP's first header and last directory entries, and seeded ones elsewhere."""
    whole, bits = container.unpack(content), 8 * len(content)
    seeded = np.random.default_rng(0).integers(bits, size=300)
    refused = 0
    for bit in [*range(8 * 30), *range(bits - 8 * 100, bits), *seeded]:
        flipped = bytearray(content)
        flipped[bit // 8] ^= 1 << bit % 8
        try:
            assert container.unpack(bytes(flipped)) == whole
        except (InputError, DamagedError):
            refused += 1
    assert refused > len(seeded)
