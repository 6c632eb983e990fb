import shlex

import numpy as np
import polars as pl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox
from sklearn.metrics import adjusted_rand_score

HOSTILE = "<b>R&D</b>"


def test_a_name_appears_as_text_in_the_window_the_graph_and_the_report(day, tmp_path):
    day.rename(0, HOSTILE)
    day.press("N")
    day.wait()
    assert day.panels.now.parts()[0][2] == day.panels.graph.shown.names[0] == HOSTILE
    day.press("Ctrl+G")
    day.name_file(tmp_path / "graph.graphml")
    day.choose("Report…")
    day.name_file(tmp_path / "report")
    for name in ("graph.graphml", "report.html"):
        assert "&lt;b&gt;R&amp;D&lt;/b&gt;" in (tmp_path / name).read_text("utf-8")
    assert day.window.status.line.text() == f"Wrote {tmp_path / 'report.html'}"


def test_the_graph_and_any_panel_are_saved_as_pictures(day, tmp_path):
    for name, mark in (("g.svg", b"<svg"), ("g.png", b"PNG"), ("g.pdf", b"%PDF")):
        day.press("Ctrl+G")
        day.name_file(tmp_path / name)
        assert mark in (tmp_path / name).read_bytes()[:400]
    day.panels.show_panel("U-matrix")
    day.choose("U-matrix…")
    day.name_file(tmp_path / "panel")
    picture = QImage(tmp_path / "panel.png")
    assert picture.width() == 3 * day.panels.u_matrix.width()
    assert len({picture.pixel(x, picture.height() // 2) for x in range(picture.width())}) > 20


def test_a_failed_export_says_why_and_leaves_no_file(day, tmp_path):
    day.press("Ctrl+G")
    day.name_file(tmp_path / "graph.docx")
    assert ".svg" in day.dialog(QMessageBox).text()
    assert not list(tmp_path.glob("graph*"))


def test_a_saved_model_labels_the_recording_as_before(day, tmp_path):
    day.rename(1, "second")
    labels = day.scene.labelling.now.labels
    day.choose("Save the model…")
    day.name_file(tmp_path / "model.npz")
    day.choose("Open a model…")
    day.name_file(tmp_path / "model.npz")
    assert day.workspace.request.model == tmp_path / "model.npz"
    assert day.scene.name_or_description(1) == "second"
    np.testing.assert_array_equal(day.scene.labelling.now.labels, labels)


@pytest.mark.parametrize("view", ["alpha", "temporal", "online", "model"])
def test_the_copied_command_line_gives_the_same_labels(day, cli, tmp_path, monkeypatch, view):
    panel, slider = day.panels.settings, day.window.toolbar.abstraction.slider
    day.use_method("paper" if view in ("alpha", "online") else "temporal")
    day.press("Ctrl+,")
    panel.channels.item(2).setCheckState(Qt.CheckState.Unchecked)
    day.enter(panel.buffer_s, "18000")
    if view == "online":
        day.press("Ctrl+L")
    elif view == "model":
        day.choose("Save the model…")
        day.name_file(tmp_path / "my model.npz")
        day.open(tmp_path / "my model.npz")
    day.wait()
    QTest.keyClick(slider, Qt.Key.Key_PageUp if view == "alpha" else Qt.Key.Key_PageDown)
    day.wait()
    day.press("Ctrl+Shift+C")
    monkeypatch.chdir(tmp_path)
    _, *words = shlex.split(QApplication.clipboard().text())
    assert {"--alpha", "--contexts"} & set(words)
    outcome = cli(*words, *["--no-report"] * (view != "model"))
    assert outcome.status == 0, outcome.err
    written = pl.read_csv(tmp_path / "wearmap-out/labels.csv", infer_schema_length=None)
    # The window keeps each context's number as the level changes, so only the grouping is the same.
    assert adjusted_rand_score(written["context"].fill_null(-1), day.found.labels) == 1
