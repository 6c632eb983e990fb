import multiprocessing
import shutil
from pathlib import Path

import pytest
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox

from wearmap_app.gui.dialogs.study import StudyDialog


@pytest.fixture
def opened(monkeypatch):
    """The files that the window asks the desktop to open."""
    paths = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda u: paths.append(Path(u.toLocalFile())))
    return paths


def start_study(user, title, data, out):
    user.choose(f"{title}…")
    dialog = user.dialog(StudyDialog)
    user.type(dialog.data, str(data))
    user.type(dialog.out, str(out))
    user.click(dialog.start)


def test_a_batch_shows_its_progress_and_ends_by_opening_its_report(
    user, simulated, opened, tmp_path
):
    (tmp_path / "data").mkdir()
    shutil.copy(simulated("day.csv"), tmp_path / "data")
    start_study(user, "Batch", tmp_path / "data", tmp_path / "out")
    user.wait_until(lambda: "Batch: Fitting" in user.window.status.stage.text())
    user.wait()
    assert opened == [tmp_path / "out" / "report.html"]
    assert "day" in opened[0].read_text("utf-8")


def test_cancel_ends_a_studys_process_and_leaves_no_report(user, opened, tmp_path):
    others = set(multiprocessing.active_children())
    start_study(user, "Study 2", "", tmp_path / "out")
    user.wait_until(lambda: set(multiprocessing.active_children()) - others)
    user.click(user.window.status.cancel)
    user.wait_until(lambda: not set(multiprocessing.active_children()) - others)
    assert not (tmp_path / "out").exists()
    assert opened == []


def test_a_study_that_cannot_run_says_why_without_flags(user, opened, tmp_path):
    (tmp_path / "empty").mkdir()
    start_study(user, "Study 1", tmp_path / "empty", tmp_path / "out")
    text = user.dialog(QMessageBox).text()
    assert "empty" in text
    assert "--" not in text
