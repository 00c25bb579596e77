import io
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

from hsbqr_core.cli.main import main


@pytest.fixture
def hsbqr(monkeypatch, capsys):
    """Runs the command in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hsbqr", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(
            code=ended.value.code, out=out, err=err, table=lambda: pd.read_csv(io.StringIO(out))
        )

    return run
