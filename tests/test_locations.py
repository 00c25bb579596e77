"""Writing loses nothing: not a file's mode or link, not the old file on a failure, and leaves no litter."""

import errno
import os
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hsbqr_core import locations
from hsbqr_core.errors import InputError
from hsbqr_core.locations import cannot_write, check_writable, staged, write_atomically

posix = pytest.mark.skipif(os.name != "posix", reason="needs modes, links and signals")


@pytest.fixture
def report(tmp_path):
    (tmp_path / "out").mkdir()
    (path := tmp_path / "out" / "report.html").write_bytes(b"old")
    return path


def command(body, **options):
    """The entry point in a process of its own, with `body` as what the command does."""
    script = (
        "import sys, types; from pathlib import Path; from hsbqr_core.locations import staged\n"
        f"def main():\n    {body}\n"
        "sys.modules['hsbqr_core.cli.main'] = types.SimpleNamespace(main=main)\n"
        "from hsbqr_core.__main__ import run; run()"
    )
    return subprocess.Popen([sys.executable, "-c", script], **options)


def writing(path, **options):
    body = f"with staged(Path({str(path)!r}), b'new'): print(flush=True); sys.stdin.read()"
    process = command(body, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
    process.stdout.readline()
    assert len(list(path.parent.glob("*.partial"))) == 1
    return process


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode_and_its_link(report, tmp_path, mode):
    report.chmod(mode)
    (link := tmp_path / "latest.html").symlink_to("out/report.html")
    write_atomically(link, b"new")
    assert link.is_symlink() and report.read_bytes() == b"new"
    assert stat.S_IMODE(report.stat().st_mode) == mode


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.html")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        check_writable(pipe)
        write_atomically(pipe, b"new")
        assert reader.read() == b"new" and pipe.is_fifo()


def test_a_staged_file_takes_its_place_only_if_all_else_went_well(report):
    with pytest.raises(InputError), staged(report, b"new"):
        raise InputError("Already kept.")
    with pytest.raises(FileExistsError):
        write_atomically(report, b"new", overwrite=False)
    with staged(report, b"new"):
        assert report.read_bytes() == b"old"
    assert report.read_bytes() == b"new" and list(report.parent.iterdir()) == [report]


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_terminated_command_leaves_nothing_behind(report, name):
    number = getattr(signal, name)
    with writing(report, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        process.send_signal(number)
        assert process.wait() in (-number, 128 + number)
    assert list(report.parent.iterdir()) == [report] and report.read_bytes() == b"old"


@posix
def test_a_hang_up_is_still_ignored_under_nohup(report):
    with writing(report, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        process.send_signal(signal.SIGHUP)
    assert process.returncode == 0 and report.read_bytes() == b"new"


@posix
def test_what_a_kill_left_is_removed_but_not_what_is_being_written(report):
    with writing(report) as process:
        (partial,) = report.parent.glob("*.partial")
        write_atomically(report, b"other")
        assert partial.exists()
        process.kill()
    (theirs := report.with_name("download.partial")).write_bytes(b"not ours")
    locations._remove_stale.cache_clear()  # as in the next command
    write_atomically(report, b"other")
    assert set(report.parent.iterdir()) == {report, theirs}


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(tmp_path, unbuffered):
    body = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (100, 100)); print('x' * 500, end=''); exit()"
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with (tmp_path / "cut.csv").open("wb") as file:
        process = command(body, stdout=file, stderr=subprocess.PIPE, env=environment)
        assert b"File too large" in process.communicate()[1] and process.returncode == 1


@pytest.mark.parametrize(
    ("number", "advice"),
    [(errno.EFBIG, "limit on the size"), (errno.ENOSPC, "Make room"), (errno.EROFS, "Check its folder")],
)
def test_the_advice_fits_the_cause(report, number, advice):
    message = str(cannot_write(report, OSError(number, os.strerror(number))))
    assert advice in message and "Close it" not in message


def test_a_folder_that_refuses_is_tried_once(report, monkeypatch):
    check_writable(report)
    assert list(report.parent.iterdir()) == [report]
    tried = []

    def refuse(name, *_):
        tried.append(name)
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="Check its folder"):
        patch.setattr(os, "open", refuse)
        check_writable(report.with_name("new.html"))
    assert len(tried) == 1


@pytest.mark.parametrize("refusals", [2, 99])
def test_windows_waits_a_moment_for_a_file_that_is_open(report, monkeypatch, refusals):
    replace, left = Path.replace, iter(range(refusals))

    def while_open(partial, path):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(partial, path)

    monkeypatch.setattr(locations, "_IS_WINDOWS", True)
    monkeypatch.setattr(Path, "replace", while_open)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    if refusals == 2:
        write_atomically(report, b"new")
    else:
        with pytest.raises(PermissionError) as refused:
            write_atomically(report, b"new")
        assert "Close it" in str(cannot_write(report, refused.value))
    assert report.read_bytes() == (b"new" if refusals == 2 else b"old")
    assert list(report.parent.iterdir()) == [report]
