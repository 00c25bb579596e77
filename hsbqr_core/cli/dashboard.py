"""`hsbqr` with no command: serve the dashboard."""

import os
import socket
import subprocess
import sys

from hsbqr_core.errors import InputError
from hsbqr_core.locations import dashboard_root


def serve(port: int | None, open_browser: bool) -> None:
    """Streamlit reads the private-by-default configuration that sits beside app.py."""
    root = dashboard_root()
    command = [sys.executable, "-P", "-m", "pages.components.launch", "run", str(root / "app.py")]
    command.append("--server.fileWatcherType=none")
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(root), os.environ.get("PYTHONPATH")]))
    # Otherwise Linux keeps what each thread has freed apart, which adds a third to the server's memory.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    if port is not None:
        _check_free(port)
        command.append(f"--server.port={port}")
    if not open_browser:
        command.append("--server.headless=true")
    if os.name == "nt":  # its exec starts a second process and returns the prompt
        raise SystemExit(subprocess.call(command))
    os.execv(sys.executable, command)


def _check_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        raise InputError(
            f"Cannot use port {port}: it is in use or not allowed. Choose another with --port."
        ) from None
