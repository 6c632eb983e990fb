import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from wearmap.readers import ReadOptions
from wearmap_app.gui.dialogs.reading import ReadingDialog
from wearmap_app.gui.dialogs.recordings import RecordingsDialog
from wearmap_app.gui.dialogs.table import TableDialog
from wearmap_app.gui.state.request import Request, Source


@pytest.fixture
def untimed(tmp_path):
    """A table with no time column, whose levels change with `phase`."""
    phase = np.arange(120) // 30 % 2
    values = 5 * phase[:, None] + np.random.default_rng(0).normal(size=(120, 3))
    lines = (f"{a:.3f},{b:.3f},{c:.3f},{p}\n" for (a, b, c), p in zip(values, phase, strict=True))
    (tmp_path / "plain.csv").write_text("a,b,c,phase\n" + "".join(lines))
    return tmp_path / "plain.csv"


def test_an_example_opens_from_the_welcome_view_and_says_that_it_is_simulated(user):
    assert not user.window.toolbar.isVisible()
    user.click(user.window.welcome.examples[0])
    user.wait()
    assert user.panels.signals.isVisible()
    assert user.window.status.badge.isVisible()
    assert user.scene.traces.now.annotations
    assert user.window.preferences.recent.now == ()


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # Older Qt has no other constructor.
def test_a_dropped_file_is_analysed(user, simulated):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(simulated("day.csv"))])
    how = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(9, 9), *how))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *how))
    user.wait()
    assert user.window.windowTitle() == "day.csv - wearmap"


def test_a_file_is_among_the_recent_ones_the_next_time(day, start, simulated):
    day.window.close()
    again = start()
    (card,) = again.window.welcome.recent
    again.click(card)
    again.wait()
    assert again.workspace.request.source.path == simulated("day.csv")


def test_recordings_are_analysed_one_at_a_time_or_together(user, simulated):
    user.open(simulated("bbdc2024"))
    names = user.scene.analysis.now.loaded.available
    user.pick(user.window.toolbar.recording, names[1])
    user.wait()
    assert [each.name for each in user.scene.analysis.now.found.recordings] == [names[1]]

    user.choose("Choose recordings…")
    chooser = user.dialog(RecordingsDialog)
    user.click(chooser.none)
    assert not chooser.analyse.isEnabled()
    user.click(chooser.all)
    user.click(chooser.analyse)
    user.wait()
    model = user.scene.model
    assert len(user.scene.analysis.now.found.recordings) == len(names)
    people = user.panels.people
    assert [each.name for each in people.ribbons] == list(names)
    user.click(people, QPointF(people.x_of(60), people.row_height / 2))
    assert (
        user.scene.traces.now.recording.name
        == user.window.toolbar.recording.currentText()
        == names[0]
    )
    assert user.scene.model is model


def test_a_table_in_doubt_is_shown_for_its_columns_to_be_corrected(user, untimed):
    user.open(untimed)
    dialog = user.dialog(TableDialog)
    assert "“Rate”" in dialog.problem.text()
    assert not dialog.analyse.isEnabled()
    user.type(dialog.rate, "0,5")
    user.pick(dialog.label_column, "phase")
    user.wait()
    dialog.channels.item(1).setCheckState(Qt.CheckState.Unchecked)
    user.wait()
    assert dialog.cells.horizontalHeaderItem(3).text() == "phase\nlabel"
    user.click(dialog.analyse)
    user.wait()
    recording = user.scene.traces.now.recording
    assert (recording.rate_hz, recording.channels) == (0.5, ("a", "c"))
    assert user.scene.track.now == "phase"

    user.choose("Columns…")
    dialog = user.dialog(TableDialog)
    user.pick(dialog.label_column, "none")
    user.wait()
    user.click(dialog.analyse)
    user.wait()
    assert "no annotations" in user.panels.correspondence.placeholder()


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02\xff" * 50])
def test_a_bad_file_gives_its_cause_and_leaves_the_welcome_view(user, tmp_path, content):
    (tmp_path / "<b>bad.csv").write_bytes(content)
    user.window.opener.open(tmp_path / "<b>bad.csv")
    box = user.dialog(QMessageBox)
    assert "<b>bad.csv" in box.text()
    assert box.textFormat() == Qt.TextFormat.PlainText
    assert not box.detailedText()
    assert user.window.welcome.isVisible()
    assert user.window.preferences.recent.now == ()


def test_signals_too_short_to_analyse_can_still_be_seen(user, tmp_path):
    (tmp_path / "short.csv").write_text("time_s,x\n" + "".join(f"{t},{t % 3}\n" for t in range(9)))
    user.open(tmp_path / "short.csv")
    box = user.dialog(QMessageBox)
    assert "only 9 rows" in box.text()
    user.answer("Show the signals")
    user.wait()
    assert user.scene.traces.now.recording.n_samples == 9
    assert "no model" in user.panels.graph.placeholder()
    assert not user.window.toolbar.abstraction.isEnabled()


def test_a_diary_becomes_the_annotations_and_leaves_the_edits_alone(day, tmp_path):
    day.click_context(0)
    day.click_context(1, Qt.KeyboardModifier.ControlModifier)
    day.press("M")
    day.wait()
    labels = day.found.labels
    (tmp_path / "diary.csv").write_text("start,end,label\n600,7800,<i>work\n9000,12600,lunch\n")
    day.choose("Attach a diary…")
    day.name_file(tmp_path / "diary.csv")
    np.testing.assert_array_equal(day.found.labels, labels)
    assert day.scene.annotations.duration_s.tolist() == [7200, 3600]
    assert set(day.panels.correspondence.table.annotations) == {"<i>work", "lunch"}
    assert "&lt;i&gt;work" in day.panels.legend.text()


def test_a_file_that_cannot_be_read_can_be_tried_in_another_encoding(user, tmp_path):
    rows = "".join(f"{t},{t // 20 % 2 * 9 + t % 3}\n" for t in range(120))
    (tmp_path / "mainframe.csv").write_bytes(f"time_s,x\n{rows}".encode("cp500"))
    user.workspace.open(Request(Source(tmp_path / "mainframe.csv", ReadOptions(encoding="utf-8"))))
    assert "--" not in user.dialog(QMessageBox).text()
    user.answer("Reading options…")
    dialog = user.dialog(ReadingDialog)
    user.type(dialog.encoding, "cp5")
    assert not dialog.read.isEnabled()
    user.type(dialog.encoding, "cp500")
    user.click(dialog.read)
    user.wait()
    assert user.scene.traces.now.recording.channels == ("x",)


def test_a_newer_request_replaces_one_that_is_under_way(user, simulated, hold):
    begun = hold()
    user.open(simulated("pdmc"), wait=False)
    user.wait_until(begun)
    user.open(simulated("day.csv"))
    assert user.scene.traces.now.recording.format == "sensewear"


def test_closing_in_mid_fit_ends_the_work(user, simulated, hold):
    begun = hold()
    user.open(simulated("day.csv"), wait=False)
    user.wait_until(begun)
    assert user.window.status.progress.isVisible()
    user.press("Ctrl+Q")
    QApplication.processEvents()
    assert not user.window.isVisible()
    assert user.scene.analysis.now is None
