import numpy as np
import polars as pl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import wearmap
from wearmap.simulation import simulate

CTRL = Qt.KeyboardModifier.ControlModifier


def middle_of_longest(stays):
    """The middle third of the longest stay."""
    at = stays.duration_s.argmax()
    return tuple(stays.start_s[at] + stays.duration_s[at] * np.array([1, 2]) / 3)


def test_merging_and_splitting_are_undone_and_redone_and_reach_the_export(day, tmp_path):
    original = day.found.labels
    assert not day.panels.merge.isEnabled()
    day.click_context(1)
    day.click(day.panels.graph, day.node(2), CTRL)
    day.press("M")
    day.wait()
    merged = day.found.labels
    np.testing.assert_array_equal(merged, np.where(original == 2, 1, original))
    assert 2 not in day.panels.graph.shown.graph

    day.click_context(0)
    day.click(day.panels.split)
    day.wait()
    split = day.found.labels
    assert len(set(split[merged == 0])) == 2
    for keys, expected in (
        ("Ctrl+Z", merged),
        ("Ctrl+Z", original),
        ("Ctrl+Shift+Z", merged),
        ("Ctrl+Y", split),
    ):
        day.press(keys)
        np.testing.assert_array_equal(day.found.labels, expected)
    assert not day.window.menus.redo.isEnabled()
    day.choose("Labels…")
    day.name_file(tmp_path / "labels.csv")
    np.testing.assert_array_equal(
        pl.read_csv(tmp_path / "labels.csv")["context"].fill_null(-1), split
    )


def test_a_dragged_stretch_teaches_its_label_to_the_whole_recording(day):
    day.use_method("temporal")
    before, (start_s, end_s) = day.found, middle_of_longest(day.scene.labelling.now.stays)
    day.mark(start_s, end_s)
    day.label("mine")
    (example,) = day.found.examples
    assert (example.start_s, example.end_s) == pytest.approx((start_s, end_s), abs=120)
    np.testing.assert_array_equal(day.found.labels, before.taught([example], unknown=True).labels)
    (context,) = (each for each in day.scene.contexts if each.name == "mine")
    assert context.share > 2 * (end_s - start_s) / day.timeline.duration_s.now
    assert not day.panels.label_bar.isVisible()

    on_example = day.on_ribbon("examples", (example.start_s + example.end_s) / 2)
    day.click(day.panels.signals, on_example, button=Qt.MouseButton.RightButton)
    day.choose_in_popup("Remove this example")
    day.wait()
    assert day.found.examples == ()


def test_relabelling_and_moving_a_border_change_only_their_own_stretch(day):
    day.use_method("temporal")
    before, time_s = day.found.labels, day.scene.traces.now.recording.time_s
    start_s, end_s = middle_of_longest(day.scene.labelling.now.stays)
    day.mark(start_s, end_s)
    day.label("nap", "Shift+Return")
    changed_s = time_s[day.found.labels != before]
    assert (changed_s[0], changed_s[-1]) == pytest.approx((start_s, end_s), abs=180)
    assert day.names == {"nap"}

    later_s = end_s + (end_s - start_s) / 2
    border, target = (day.on_ribbon("context", each) for each in (changed_s[-1] + 60, later_s))
    day.drag(day.panels.signals, border, target - border)
    day.wait()
    changed_s = time_s[day.found.labels != before]
    assert (changed_s[0], changed_s[-1]) == pytest.approx((start_s, later_s), abs=180)
    day.press("Ctrl+Z")
    day.press("Ctrl+Z")
    np.testing.assert_array_equal(day.found.labels, before)


def test_one_key_goes_to_each_question_in_turn(day):
    day.press("Q")
    day.wait()
    first, (best, *_) = day.scene.marked.now, day.found.questions()
    assert (first.start_s, first.end_s) == (best.start_s, best.end_s)
    assert day.timeline.span_s.now[0] <= first.start_s < first.end_s <= day.timeline.span_s.now[1]
    day.press("Esc")
    day.press("Q")
    day.wait()
    second = day.scene.marked.now
    assert second.start_s != first.start_s
    day.label("quiet")
    assert [(each.start_s, each.label) for each in day.found.examples] == [
        (second.start_s, "quiet")
    ]


def test_a_name_does_not_pass_to_a_much_larger_context_and_comes_back_with_the_slider(day):
    day.use_method("temporal")
    slider, smallest = day.window.toolbar.abstraction.slider, day.scene.model.contexts[-1]
    day.rename(smallest.id, "rare")
    before = day.found.labels
    QTest.keyClick(slider, Qt.Key.Key_PageDown)
    day.wait()
    assert np.mean(day.found.labels == before) > 0.7  # The other contexts keep their colours.
    QTest.keyClick(slider, Qt.Key.Key_Home)
    day.wait()
    assert day.names == set()
    assert "“rare”" in day.window.status.line.text()
    day.click(day.window.toolbar.abstraction.reset)
    day.wait()
    assert day.names == {"rare"}
    np.testing.assert_array_equal(day.found.labels, before)


def test_the_method_is_remembered_and_its_change_can_be_undone(day, start, simulated):
    before = day.found
    day.use_method("temporal")
    day.press("Ctrl+Z")
    assert day.found is before
    assert day.window.toolbar.method.buttons["paper"].isChecked()
    day.use_method("temporal")
    day.window.close()
    again = start()
    again.open(simulated("day.csv"))
    assert again.scene.model.settings.method == "temporal"


def test_a_saved_model_shows_the_shares_of_the_recording_in_view(day, tmp_path):
    other = wearmap.discover(wearmap.read(simulate("sensewear", tmp_path / "b.csv", 9, seed=5)))
    other.model.save(tmp_path / "other.npz")
    day.open(tmp_path / "other.npz")
    labels = day.found.labels[day.found.labels >= 0]
    shares = [np.mean(labels == each.id) for each in day.panels.contexts.contexts]
    assert [each.share for each in day.panels.contexts.contexts] == pytest.approx(shares)
    assert shares != pytest.approx([each.share for each in other.contexts], abs=0.02)
