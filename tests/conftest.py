import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from wearmap import discover
from wearmap.simulation import simulate_day
from wearmap_app.cli.main import main

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["PYTEST_QT_API"] = "pyside6"

try:
    import PySide6.QtWidgets  # noqa: F401
except ImportError as error:
    NO_QT = f"The window's tests are left out, as Qt cannot load: {error}"
    collect_ignore = ["app/gui"]

    def pytest_terminal_summary(terminalreporter):
        terminalreporter.write_line(NO_QT, yellow=True)
else:
    pytest_plugins = ["pytestqt.plugin"]


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings, which may not be redistributed with the project."""
    folder = os.environ.get("WEARMAP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real recordings: set WEARMAP_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def day():
    """A simulated day, at a sample a minute."""
    return simulate_day()


@pytest.fixture(scope="session")
def found(day):
    """The paper's method on that day."""
    return discover(day)


@pytest.fixture(scope="session")
def as_csv():
    """The text of a recording as a plain table, with times in seconds."""

    def text(recording):
        lines = [",".join(["time_s", *recording.channels])]
        for time_s, sample in zip(recording.time_s, recording.samples, strict=True):
            lines.append(",".join([f"{time_s:.3f}", *(f"{value:.5f}" for value in sample)]))
        return "\n".join(lines) + "\n"

    return text


@pytest.fixture(scope="session")
def day_csv(day, as_csv, tmp_path_factory):
    path = tmp_path_factory.mktemp("day") / "day.csv"
    path.write_text(as_csv(day))
    return path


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
