import os

import numpy as np
import pytest

from hsbqr_core.forecasting.work import make_key
from hsbqr_core.runs.cache import Cache

ENTRY = {"a": np.arange(6, dtype=np.float32).reshape(2, 3), "b": np.array([np.pi] * 100)}


def test_entries_come_back_exactly_from_disk(tmp_path):
    Cache(tmp_path, 10**6).write("key", ENTRY)
    Cache(tmp_path, 10**6).write("empty", {})
    fresh = Cache(tmp_path, 10**6)
    for name, array in ENTRY.items():
        np.testing.assert_array_equal(fresh.read("key")[name], array, strict=True)
    assert (fresh.read("empty"), fresh.read("absent")) == ({}, None)


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b[:-8],
        lambda b: b[:-1] + b"\x01",
        lambda b: b.replace(b"cache 1", b"cache 2"),
        lambda b: b[:14] + bytes(4),
    ],
)
def test_a_damaged_entry_is_a_miss(tmp_path, damage):
    Cache(tmp_path, 10**6).write("key", ENTRY)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert Cache(tmp_path, 10**6).read("key") is None


def test_the_limit_drops_the_least_recently_used_and_clear_drops_all(tmp_path):
    for age in range(5):
        Cache(tmp_path, 10**6).write(make_key(age), ENTRY)
        os.utime(tmp_path / f"{make_key(age)}.entry", (age, age))
    cache = Cache(tmp_path, 5000)
    cache.read(make_key(0))
    cache.write(make_key(5), ENTRY)
    assert [key for key in range(6) if cache.is_saved(make_key(key))] == [0, 3, 4, 5]
    cache.clear()
    assert (cache.size(), cache.read(make_key(5))) == (0, None)


def test_pruning_and_clearing_leave_the_user_s_own_files(tmp_path):
    own = [tmp_path / name for name in ("thesis.docx", "diary.entry", "big.partial", f"{make_key(0)}.csv")]
    for path in own:
        path.write_bytes(bytes(5000))
        os.utime(path, (0, 0))
    (tmp_path / f"{make_key('killed')}.partial").write_bytes(bytes(10))
    cache = Cache(tmp_path, 2500)
    for index in range(5):
        cache.write(make_key(index), ENTRY)
    assert 0 < cache.size() <= 2500
    cache.clear()
    assert sorted(tmp_path.iterdir()) == sorted(own)


def test_a_folder_that_cannot_be_written_costs_only_the_saving(tmp_path, caplog):
    (tmp_path / "file").touch()
    cache = Cache(tmp_path / "file" / "cache", 10**6)
    cache.write("key", ENTRY)
    assert cache.read("key") is ENTRY
    assert "not being saved" in caplog.text
