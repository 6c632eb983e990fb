import gc
import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage
from threadpoolctl import threadpool_limits

from wearmap_app.gui.screen import advice_on_loading


@pytest.fixture
def untuned(qapp):
    """The command tunes the interpreter for the window, which other tests must not inherit."""
    interval = sys.getswitchinterval()
    with threadpool_limits():
        yield
    sys.setswitchinterval(interval)
    gc.unfreeze()


def test_a_screenshot_shows_the_analysis(cli, untuned, simulated, tmp_path):
    outcome = cli(
        "gui", simulated("day.csv"), "--screenshot", tmp_path / "w.png", "--theme", "dark"
    )
    picture = QImage(tmp_path / "w.png")
    assert outcome.status == 0
    assert picture.pixelColor(2, 2).lightness() < 50
    colours = {picture.pixelColor(x, y).name() for x in range(0, 1440, 9) for y in range(0, 840, 9)}
    assert {"#0072b2", "#e69f00"} <= colours


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.csv", "--screenshot", "w.png"], "missing.csv"),
        (["--screenshot", "w.gif"], ".png"),
        (["--online"], "PATH"),
        (["work.wearmap", "--alpha", "0.5"], "its own settings"),
        (["missing.wearmap", "--screenshot", "w.png"], "missing.wearmap"),
        (["--theme", "pink"], "light"),
    ],
)
def test_bad_input_ends_with_its_cause(cli, untuned, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("gui", *words)
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert cause in outcome.err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_without_a_display_it_says_what_to_do_even_where_pyqt_is_preferred():
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_SESSION_TYPE")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    ran = subprocess.run(
        [sys.executable, "-c", "from wearmap_app.cli.main import main; main(['gui'])"],
        env=environment | {"PYQTGRAPH_QT_LIB": "PyQt5"},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 2
    assert ran.stderr.startswith("error: There is no display")
    assert ran.stderr.count("\n") == 1


def test_a_missing_library_is_named_with_its_package():
    error = OSError("libxcb-cursor.so.0: cannot open shared object file: No such file")
    assert "apt install libxcb-cursor0" in advice_on_loading(error)
