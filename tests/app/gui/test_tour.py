"""From opening to exporting, in the layout of each data set."""

import numpy as np
import polars as pl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

import wearmap
from wearmap_app.gui.state.selection import Selection


@pytest.mark.parametrize("format", ["pdmc", "pamap2", "bbdc2019", "bbdc2024"])
def test_a_whole_session(user, simulated, hold, tmp_path, format):
    scene, timeline, window = user.scene, user.timeline, user.window
    user.open(simulated(format))
    assert scene.traces.now.recording.format == format
    assert window.status.badge.isVisible()
    assert user.panels.contexts.topLevelItemCount() == len(scene.model.contexts) > 1

    user.click(user.panels.graph, user.node(0))
    assert scene.selection.now == Selection(context=0)
    stays = scene.labelling.now.stays
    np.testing.assert_array_equal(scene.highlighted.now.start_s, stays.start_s[stays.labels == 0])
    user.press("N")
    assert scene.current_row.now.context == 0

    user.rename(0, "at rest")
    user.choose("Save the model…")
    user.name_file(tmp_path / "model")
    assert wearmap.load(tmp_path / "model.npz").context_map_.context(0).name == "at rest"

    before = scene.model
    QTest.keyClick(window.toolbar.abstraction.slider, Qt.Key.Key_End)
    user.wait()
    assert scene.model.settings.alpha == 1
    assert scene.model.som is before.som
    assert (len(scene.model.contexts) < len(before.contexts)) == (format != "bbdc2019")
    user.click(window.toolbar.abstraction.reset)
    user.wait()
    assert scene.model.contexts == before.contexts

    user.press("Home")
    user.press("Space")
    user.wait_until(lambda: timeline.cursor_s.now > 0)
    user.click(window.toolbar.play)
    assert not timeline.playing.now

    user.choose("Labels…")
    user.name_file(tmp_path / "labels.csv")
    written = pl.read_csv(tmp_path / "labels.csv", infer_schema_length=None)["context"].fill_null(
        -1
    )
    np.testing.assert_array_equal(written, scene.analysis.now.found.labels)

    shown, begun = scene.analysis.now, hold()
    user.press("F5")
    user.wait_until(begun)
    user.click(window.status.cancel)
    user.wait()
    assert scene.analysis.now is shown

    (tmp_path / "bad.zip").write_bytes(b"PK\x03\x04 cut short")
    user.open(tmp_path / "bad.zip")
    user.answer("Discard")
    assert "bad.zip" in user.dialog(QMessageBox).text()
    user.dialog(QMessageBox).close()
    assert scene.analysis.now is shown

    user.click(window.toolbar.online)
    user.wait()
    assert timeline.playing.now
    user.click(window.toolbar.play)
    user.panels.signals.setFocus()
    user.press("Home")
    assert scene.model is None
    user.press("U")
    user.wait()
    assert scene.generation.now.update.generation == 1
    assert scene.model.simulated
    assert set(user.workspace.graph.laid_out.now.graph) == set(scene.model.ids)
    assert len(user.panels.buffer.ages) == scene.analysis.now.buffer_schedule.buffer_rows
