import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from wearmap_app.cli.main import main

os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings, which may not be redistributed with the project."""
    folder = os.environ.get("WEARMAP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real recordings: set WEARMAP_DATA to their folder")
    return Path(folder)


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `wearmap` with the given arguments, in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
