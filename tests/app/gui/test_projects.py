import shutil

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import wearmap


@pytest.fixture
def folder(user, simulated, tmp_path):
    """A folder with a recording, which `user` has open and has given one name."""
    (tmp_path / "study").mkdir()
    user.open(shutil.copy(simulated("day.csv"), tmp_path / "study" / "day.csv"))
    user.rename(0, "resting")
    return tmp_path / "study"


def save(user, folder):
    user.press("Ctrl+S")
    user.name_file(folder / "work")
    return folder / "work.wearmap"


def test_names_merges_and_examples_survive_closing_and_moving_the_folder(user, folder, start):
    user.click_context(1)
    user.click_context(2, Qt.KeyboardModifier.ControlModifier)
    user.press("M")
    user.wait()
    for label in ("first", "mistake"):
        user.press("Q")
        user.wait()
        user.label(label)
    user.press("Ctrl+Z")
    user.press("Ctrl+Up")
    found, layout = user.found, user.scene.channels.now
    assert user.window.windowTitle() == "day.csv* - wearmap"

    user.press("Ctrl+Q")
    user.answer("Cancel")
    assert user.window.isVisible()
    user.press("Ctrl+Q")
    user.answer("Save")
    user.name_file(folder / "work.v2", wait=False)
    user.wait_until(lambda: not user.window.isVisible())

    moved, again = folder.rename(folder.with_name("moved")), start()
    again.open(moved / "work.v2.wearmap")
    np.testing.assert_array_equal(again.found.labels, found.labels)
    assert again.found.contexts == found.contexts
    assert [each.label for each in again.found.examples] == ["first"]
    assert again.scene.channels.now == layout
    assert again.window.windowTitle() == "work.v2.wearmap - wearmap"
    assert again.window.projects.autosave.abandoned() is None

    again.use_method("temporal")
    assert "first" in again.names
    again.press("Ctrl+S")
    again.wait()
    assert wearmap.open_project(moved / "work.v2.wearmap").context_map.settings.method == "temporal"


def test_opening_something_else_asks_only_while_work_is_unsaved(user, folder):
    user.open(folder / "day.csv")
    user.answer("Cancel")
    assert user.names == {"resting"}
    user.press("Ctrl+Z")
    user.open(folder / "day.csv")
    assert not any(map(QMessageBox.isVisible, user.window.findChildren(QMessageBox)))


def test_a_failed_save_keeps_the_window_open(user, folder):
    path = save(user, folder)
    user.rename(1, "second")
    path.unlink()
    path.mkdir()
    user.press("Ctrl+Q")
    user.answer("Save")
    user.wait()
    assert "work.wearmap" in user.dialog(QMessageBox).text()
    assert user.window.isVisible()
    assert user.window.projects.project.unsaved.now


def test_the_automatic_copy_is_offered_after_a_crash(user, folder, start, tmp_path):
    path, autosave = save(user, folder), user.window.projects.autosave
    user.rename(1, "unsaved")
    assert 0 < autosave.timer.remainingTime() < 60_000
    autosave.timer.start(0)
    user.wait_until(lambda: list(tmp_path.glob("recovery/work*.wearmap")))
    user.wait()
    assert autosave.abandoned() is None  # Its own window is still running.
    (copy,) = tmp_path.glob("recovery/*.wearmap")
    content = copy.read_bytes()
    user.window.shut_down(keep_unsaved=False)
    copy.write_bytes(content)  # As a crash would have left it.

    again = start()
    again.window.projects.offer_recovery()
    again.answer("Recover")
    again.wait()
    assert again.window.windowTitle() == "work.wearmap* - wearmap"
    again.press("Ctrl+S")
    again.wait()
    assert {"resting", "unsaved"} <= {each.name for each in wearmap.open_project(path).contexts}
    assert not list(tmp_path.glob("recovery/*"))


def test_data_that_has_moved_is_looked_for_and_a_change_is_noticed(user, folder, tmp_path):
    path, moved = save(user, folder), tmp_path / "elsewhere.csv"
    moved.write_text("".join((folder / "day.csv").read_text().splitlines(keepends=True)[:-60]))
    (folder / "day.csv").unlink()
    user.open(path)
    assert "day.csv" in user.dialog(QMessageBox).text()
    user.answer("Find the file…")
    user.name_file(moved)
    assert user.names == {"resting"}
    assert "has changed" in user.window.status.line.text()
    assert user.window.projects.project.unsaved.now


def test_a_project_made_in_python_from_arrays_opens_and_can_be_refitted(user, tmp_path):
    samples = (
        np.random.default_rng(0).normal(size=(240, 2)) + 9 * (np.arange(240) // 40 % 2)[:, None]
    )
    found = wearmap.discover(wearmap.Recording.from_array(samples, 1), method="temporal")
    found.renamed({0: "low"}).save(tmp_path / "arrays.wearmap")
    user.open(tmp_path / "arrays.wearmap")
    assert user.names == {"low"}
    user.use_method("paper")
    assert user.scene.model.settings.method == "paper"
