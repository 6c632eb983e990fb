import numpy as np
from PySide6.QtWidgets import QLineEdit, QMessageBox

from wearmap.model.context import context_colour


def lines(first, stop):
    """A sample a minute, whose level changes every half hour."""
    times = np.arange(first, stop)
    phases = times // 30 % 2
    values = np.random.default_rng(first).normal(size=(len(times), 2)) + 9 * phases[:, None]
    rows = zip(60 * times, values, phases, strict=True)
    return "".join(f"{time_s},{x:.3f},{y:.3f},{'ab'[phase]}\n" for time_s, (x, y), phase in rows)


def test_playing_brings_each_update_while_names_and_colours_stay_put(day):
    scene, signals = day.scene, day.panels.signals
    day.press("Ctrl+L")
    day.wait()
    day.press("Space")
    day.press("Home")
    day.press("U")
    first, since_s = scene.model, scene.generation.now.since_s
    day.rename(0, "kept")
    day.press("Esc")
    day.press("0")
    day.timeline.seek(scene.analysis.now.updates_s[1] - 1)

    def ribbon_at(time_s):
        top = signals.ribbons.rows["context"][0] + 1
        return signals.grab().toImage().pixelColor(round(signals.x_of(time_s)), top).name()

    stays = scene.labelling.now.stays
    past = np.argmax((stays.end_s - stays.start_s) * (stays.end_s < day.timeline.cursor_s.now))
    past_s = (stays.start_s[past] + stays.end_s[past]) / 2
    assert ribbon_at(past_s).upper() == context_colour(stays.labels[past])
    day.press("Space")
    day.wait_until(lambda: scene.generation.now.since_s > since_s)
    day.press("Space")
    assert scene.model.som is not first.som
    assert scene.name_or_description(0) == "kept"
    assert ribbon_at(past_s).upper() == context_colour(stays.labels[past])
    day.press("Home")
    assert ribbon_at(past_s).upper() != context_colour(stays.labels[past])


def test_each_mode_keeps_its_own_names(day):
    day.rename(1, "offline")
    for online in (True, False, True):
        day.press("Ctrl+L")
        day.wait()
        assert day.scene.online == online
        day.press("End")
        if online and not day.names:
            day.rename(0, "online")
        assert day.names == {"online" if online else "offline"}


def test_the_slider_sets_the_number_of_contexts_that_the_temporal_learner_holds(day):
    day.use_method("temporal")
    day.press("Ctrl+L")
    day.wait()
    day.press("End")
    assert len(day.scene.model.contexts) > 2
    day.window.toolbar.abstraction.slider.setValue(2)
    day.wait()
    assert day.scene.online
    assert len(day.scene.model.contexts) == 2


def test_the_buffer_halves_with_each_update(day):
    day.press("Ctrl+L")
    day.wait()
    day.timeline.play(False)
    day.timeline.seek(day.scene.analysis.now.updates_s[2])
    assert np.bincount(day.panels.buffer.ages.astype(int)).tolist() == [240, 120, 60]


def test_an_update_leaves_a_half_typed_name_alone(day):
    day.press("Ctrl+L")
    day.wait()
    day.press("Space")
    day.timeline.seek(day.scene.analysis.now.updates_s[0])
    day.click_context(0)
    day.press("F2")
    editor = day.panels.contexts.findChild(QLineEdit)
    day.type(editor, "half a na")
    day.scene.jump_to_update(1)
    assert editor.text() == "half a na"
    day.press("Return")
    day.wait()
    assert day.panels.contexts.topLevelItem(0).text(1) == "half a na"


def test_a_recording_shorter_than_the_buffer_stays_offline(day):
    day.press("Ctrl+,")
    day.enter(day.panels.settings.buffer_s, "360000")
    day.click(day.window.toolbar.online)
    assert "shorter “Buffer”" in day.dialog(QMessageBox).text()
    assert not day.window.toolbar.online.isChecked()


def test_a_growing_file_is_followed_until_it_is_replaced(user, tmp_path):
    path, scene = tmp_path / "live.csv", user.scene
    path.write_text("time_s,x,y,label\n" + lines(0, 100))
    user.choose("Follow a growing file…")
    user.name_file(path, wait=False)
    user.wait_until(lambda: scene.traces.now)
    assert scene.model is None
    with path.open("a") as file:
        file.write("not,a,sample\n" + lines(100, 300) + "18000,1.")
    user.wait_until(lambda: scene.model and user.workspace.derived.scores.now)
    assert scene.traces.now.recording.n_samples == 300
    assert user.timeline.cursor_s.now == user.timeline.duration_s.now == 18_000
    assert scene.current_row.now.row == 299
    assert "skipped: 1" in user.panels.details.toPlainText()

    path.write_text("")
    assert "no longer followed" in user.dialog(QMessageBox).text()
    assert scene.traces.now.recording.n_samples == 300
