import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import DARK


def test_a_click_on_the_signals_moves_the_cursor_and_the_map_and_graph_follow(day):
    signals, labelling = day.desk.signals, day.scene.labelling.now
    panels = (day.desk.u_matrix, day.desk.clusters, day.desk.graph)
    before = [each.grab().toImage() for each in panels]
    elsewhere = labelling.stays.labels != day.scene.moment.now.context
    longest = np.argmax((labelling.stays.end_s - labelling.stays.start_s) * elsewhere)
    time_s = (labelling.stays.start_s[longest] + labelling.stays.end_s[longest]) / 2
    day.click(signals, QPointF(signals.scale.x(time_s), signals.plot.center().y()))
    assert day.timeline.cursor_s.now == pytest.approx(time_s, abs=signals.scale.pixel_s)
    assert day.scene.moment.now.context == labelling.stays.labels[longest]
    assert day.desk.contexts.current == day.desk.now.parts()[0][1] == day.scene.moment.now.context
    assert all(each.grab().toImage() != old for each, old in zip(panels, before, strict=True))


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(day):
    signals, point = day.desk.signals, day.desk.signals.plot.center()
    whole_s, under_s = day.timeline.width_s, signals.scale.time_s(point.x())
    day.turn_wheel(signals, point, 5)
    assert day.timeline.width_s < whole_s / 3
    assert signals.scale.time_s(point.x()) == pytest.approx(under_s)
    day.drag(signals, point, QPointF(50, 0))
    assert signals.scale.x(under_s) == pytest.approx(point.x() + 50)
    assert day.timeline.cursor_s.now == 0

    strip = day.desk.overview
    day.click(strip, QPointF(strip.scale.x(0.75 * whole_s), 10))
    assert sum(day.timeline.span_s.now) / 2 == pytest.approx(0.75 * whole_s, rel=0.01)
    day.press("0")
    assert day.timeline.span_s.now == (0, whole_s)


def test_a_unit_a_region_and_a_cell_each_light_their_own_stretches(day):
    scene, desk, labelling = day.scene, day.desk, day.scene.labelling.now

    def lit_samples():
        return round(float((scene.lit.now.end_s - scene.lit.now.start_s).sum()) / 60)

    unit = int(np.bincount(labelling.placement.units).argmax())
    day.click(desk.u_matrix, desk.u_matrix.honeycomb.centre(unit))
    assert lit_samples() == np.count_nonzero(labelling.placement.units == unit)

    day.click(desk.clusters, desk.clusters.honeycombs()[0].centre(unit))
    assert lit_samples() == np.count_nonzero(labelling.labels == scene.learnt.unit_contexts[unit])

    panel, table = desk.correspondence, desk.correspondence.table
    column = int(table.table[0].argmax())
    day.click(panel, panel.cell(panel.grid, 0, column).center())
    assert scene.selection.now == Selection(table.contexts[column], annotation=table.annotations[0])
    assert lit_samples() == table.table[0, column]
    day.press("Esc")
    assert scene.lit.now is None


def test_before_elimination_the_nodes_are_clusters(day):
    day.click(day.desk.before)
    day.wait()
    last = day.scene.learnt.clustering.n_clusters - 1
    day.click(day.desk.graph, day.node(last))
    assert day.scene.selection.now == Selection(cluster=last)


def test_the_graph_zooms_about_the_pointer_and_a_double_click_fits_it(day):
    first, second = day.node(0), day.node(1)
    day.turn_wheel(day.desk.graph, first, 4)
    assert (day.node(0) - first).manhattanLength() < 0.01
    assert (day.node(1) - first).manhattanLength() > 2 * (second - first).manhattanLength()
    QTest.mouseDClick(day.desk.graph, Qt.MouseButton.LeftButton)
    assert day.node(1) == second


def test_another_track_is_drawn_and_scored(user, simulated):
    user.open(simulated("bbdc2024"))
    user.pick(user.desk.tracks, "affect")
    user.wait()
    assert user.desk.tracks.isVisible()
    assert user.desk.correspondence.table.track == "affect"


def test_settings_are_checked_as_they_are_typed_and_a_name_survives_the_refit(day):
    day.rename(0, "mostly")
    day.press("Ctrl+,")
    panel = day.desk.settings
    assert not panel.apply.isEnabled()
    day.type(panel.columns, "1")
    assert "map must be" in panel.problem.text()
    assert not panel.apply.isEnabled()
    for field, text in ((panel.columns, "8"), (panel.rows, "9"), (panel.components, "3")):
        day.type(field, text)
    day.type(panel.least_k, "4")
    day.type(panel.most_k, "4")
    day.type(panel.window_s, "120")
    dropped = panel.channels.item(0).text()
    panel.channels.item(0).setCheckState(Qt.CheckState.Unchecked)
    day.click(panel.time_of_day)
    day.click(panel.apply)
    day.wait()
    learnt = day.scene.learnt
    assert (learnt.som.codebook.shape, learnt.clustering.n_clusters) == ((72, 3), 4)
    assert (learnt.plan.window_s, learnt.plan.time_of_day) == (120, True)
    assert dropped not in learnt.plan.channels
    assert "mostly" in [each.name for each in learnt.contexts]
    assert not panel.apply.isEnabled()

    day.enter(panel.window_s, "1")
    assert "must not be shorter" in day.dialog(QMessageBox).text()
    assert day.scene.learnt is learnt


def test_the_slider_cuts_the_temporal_tree_without_refitting(day):
    day.press("Ctrl+,")
    day.pick(day.desk.settings.method, "temporal")
    day.click(day.desk.settings.apply)
    day.wait()
    found, control = day.scene.learnt, day.window.toolbar.abstraction
    assert (control.name.text(), control.slider.value()) == ("Contexts", len(found.contexts))
    assert "confidence" in day.desk.signals.ribbons
    assert day.desk.now.parts()[0][3].startswith("confidence")
    control.slider.setFocus()
    day.press("Home")
    day.press("Right")
    day.wait()
    assert len(day.scene.learnt.contexts) == 2
    assert day.scene.learnt.som is found.som
    assert day.timeline.cursor_s.now == 0


def test_the_layout_and_the_theme_are_remembered_and_the_layout_resets(day, start, simulated):
    day.choose("U-matrix")
    day.choose("Dark")
    day.window.close()
    again = start()
    again.open(simulated("day.csv"))
    assert not again.desk.u_matrix.isVisible()
    assert again.desk.graph.grab().toImage().pixelColor(0, 0).name().upper() == DARK.paper
    again.choose("Reset the layout")
    assert again.desk.u_matrix.isVisible()


def test_a_panel_fills_the_window_and_goes_back(day):
    size = day.desk.graph.size()
    day.desk.enlarge("Graph")
    day.wait()
    assert day.desk.graph.width() > 0.9 * day.window.width()
    day.desk.enlarge("Graph")
    day.wait()
    assert day.desk.graph.size() == size
    assert day.window.minimumSizeHint().width() <= 1024
