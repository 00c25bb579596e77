import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import caching

import hsbqr_core
from hsbqr_core import machine_code
from hsbqr_core.machine_code import machine_code_folder
from hsbqr_core.sampling import compiling

pytestmark = pytest.mark.slow


@pytest.fixture
def user_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(machine_code, "user_cache_path", lambda *_, **__: tmp_path / "user" / "cache")
    return tmp_path / "user" / "cache"


def test_each_version_has_a_short_folder_of_its_own(user_folder):
    first, second = machine_code_folder("digest"), machine_code_folder("other digest")
    assert first != second
    assert first.parent == second.parent == user_folder
    assert len(first.name) < 20


def test_a_place_that_cannot_be_written_is_passed_over(user_folder, home):
    user_folder.parent.touch()
    assert machine_code_folder("digest").parent == home
    shutil.rmtree(home)
    home.touch()
    assert machine_code_folder("digest") is None


def test_only_long_unused_machine_code_is_tidied_away(user_folder):
    recent, old, mixed, current = (machine_code_folder(name) for name in "abcd")
    other = user_folder / "another-program"
    other.mkdir()
    for folder in (recent, old, mixed, current, other):
        (folder / "kernel.nbi").touch()
    (mixed / "notes.txt").touch()
    for folder in (old, mixed, current, other):
        os.utime(folder, (0, 0))
    machine_code_folder("d")
    left = {recent / "kernel.nbi", current / "kernel.nbi", other / "kernel.nbi", mixed / "notes.txt"}
    assert set(user_folder.glob("*/*")) == left
    assert not old.exists()


def test_saved_code_is_reused_until_a_helper_changes_and_survives_damage(tmp_path):
    """Numba alone would miss this upgrade, since the compiled function's own file stays the same."""
    install = tmp_path / "install" / "hsbqr_core"
    shutil.copytree(Path(hsbqr_core.__file__).parent, install, ignore=shutil.ignore_patterns("__pycache__"))
    imports = "from hsbqr_core.sampling.compiling import entry_point, helper\n"
    (install / "sampling" / "outer.py").write_text(
        f"{imports}from hsbqr_core.sampling.inner import inner\n@entry_point\ndef outer(): return inner()"
    )

    def run(answer):
        (install / "sampling" / "inner.py").write_text(f"{imports}@helper\ndef inner(): return {answer}")
        script = "from hsbqr_core.sampling.outer import outer; print(outer(), len(outer.stats.cache_hits))"
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "code"), "PYTHONPATH": ""}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=install.parent, env=variables, text=True).strip()

    assert [run(1), run(1), run(2)] == ["1 0", "1 1", "2 0"]
    for index in (tmp_path / "code").rglob("*.nbi"):
        index.write_bytes(index.read_bytes()[:10])
    assert run(2) == "2 0"
    assert not list(install.rglob("__pycache__"))


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr(caching, "_CacheLocator"),
        lambda patch: patch.setattr(caching._CacheLocator, "ensure_cache_path", None),
        lambda patch: patch.setattr(caching.Cache, "load_overload", lambda self: None),
        lambda patch: patch.setattr(caching.Cache, "cache_path", "a folder of Numba's choice"),
    ],
    ids=["class gone", "method gone", "other arguments", "our folder ignored"],
)
def test_a_change_in_numbas_private_classes_costs_only_a_compilation(change, user_folder, monkeypatch):
    monkeypatch.setattr(compiling, "_cache_class", compiling._cache_class.__wrapped__)
    change(monkeypatch)
    for _ in range(2):
        double = compiling.entry_point(lambda value: 2 * value)
        assert double(21) == 42
        assert not double.stats.cache_hits
