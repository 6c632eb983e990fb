import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import DARK


def test_a_click_on_the_signals_moves_the_cursor_and_the_map_and_graph_follow(day):
    signals, labelling = day.panels.signals, day.scene.labelling.now
    panels = (day.panels.u_matrix, day.panels.clusters, day.panels.graph)
    before = [each.grab().toImage() for each in panels]
    elsewhere = labelling.stays.labels != day.scene.current_row.now.context
    longest = np.argmax((labelling.stays.end_s - labelling.stays.start_s) * elsewhere)
    time_s = (labelling.stays.start_s[longest] + labelling.stays.end_s[longest]) / 2
    day.click(signals, QPointF(signals.x_of(time_s), signals.area.center().y()))
    assert day.timeline.cursor_s.now == pytest.approx(time_s, abs=signals.columns.width_s)
    assert day.scene.current_row.now.context == labelling.stays.labels[longest]
    assert (
        day.panels.contexts.current
        == day.panels.now.parts()[0][1]
        == day.scene.current_row.now.context
    )
    assert all(each.grab().toImage() != old for each, old in zip(panels, before, strict=True))


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(day):
    signals, point = day.panels.signals, day.panels.signals.area.center()
    whole_s, under_s = day.timeline.width_s, signals.time_at(point.x())
    day.turn_wheel(signals, point, 5)
    assert day.timeline.width_s < whole_s / 3
    assert signals.time_at(point.x()) == pytest.approx(under_s, abs=whole_s / 500)
    day.drag(signals, point, QPointF(50, 0))
    assert signals.x_of(under_s) == pytest.approx(point.x() + 50, abs=2)
    assert day.timeline.cursor_s.now == 0

    strip = day.panels.overview
    day.click(strip, QPointF(strip.x_of(0.75 * whole_s), 10))
    assert sum(day.timeline.span_s.now) / 2 == pytest.approx(0.75 * whole_s, rel=0.01)
    day.press("0")
    assert day.timeline.span_s.now == (0, whole_s)


def test_a_unit_a_region_and_a_cell_each_highlight_their_own_stretches(day):
    scene, panels, labelling = day.scene, day.panels, day.scene.labelling.now

    def highlighted_samples():
        return round(
            float((scene.highlighted.now.end_s - scene.highlighted.now.start_s).sum()) / 60
        )

    panels.show_panel("U-matrix")
    day.wait()
    unit = int(np.bincount(labelling.placement.units).argmax())
    day.click(panels.u_matrix, panels.u_matrix.hex_layout.centre(unit))
    assert highlighted_samples() == np.count_nonzero(labelling.placement.units == unit)

    day.click(panels.clusters, panels.clusters.hex_layouts()[0].centre(unit))
    assert highlighted_samples() == np.count_nonzero(
        labelling.labels == scene.model.unit_contexts[unit]
    )

    panels.show_panel("Annotations")
    day.wait()
    panel, table = panels.correspondence, panels.correspondence.table
    column = int(table.table[0].argmax())
    day.click(panel, panel.cell(panel.grid, 0, column).center())
    assert scene.selection.now == Selection(table.contexts[column], annotation=table.annotations[0])
    assert highlighted_samples() == table.table[0, column]
    day.press("Esc")
    assert scene.highlighted.now is None


def test_before_elimination_the_nodes_are_clusters(day):
    day.click(day.panels.before)
    day.wait()
    last = day.scene.model.clustering.n_clusters - 1
    day.click(day.panels.graph, day.node(last))
    assert day.scene.selection.now == Selection(cluster=last)


def test_the_graph_zooms_about_the_pointer_and_a_double_click_fits_it(day):
    first, second = day.node(0), day.node(1)
    day.turn_wheel(day.panels.graph, first, 4)
    assert (day.node(0) - first).manhattanLength() < 0.01
    assert (day.node(1) - first).manhattanLength() > 2 * (second - first).manhattanLength()
    QTest.mouseDClick(day.panels.graph, Qt.MouseButton.LeftButton)
    assert day.node(1) == second


def test_another_track_is_drawn_and_scored(user, simulated):
    user.open(simulated("bbdc2024"))
    user.pick(user.panels.tracks, "affect")
    user.wait()
    assert user.panels.tracks.isVisible()
    assert user.panels.correspondence.table.track == "affect"


def test_settings_are_checked_as_they_are_typed_and_a_name_survives_the_refit(day):
    day.rename(0, "mostly")
    day.press("Ctrl+,")
    panel = day.panels.settings
    assert not panel.apply.isEnabled()
    day.type(panel.columns, "1")
    assert "map must be" in panel.problem.text()
    assert not panel.apply.isEnabled()
    for field, text in ((panel.columns, "8"), (panel.rows, "9"), (panel.components, "3")):
        day.type(field, text)
    day.type(panel.min_k, "4")
    day.type(panel.max_k, "4")
    day.type(panel.window_s, "120")
    dropped = panel.channels.item(0).text()
    panel.channels.item(0).setCheckState(Qt.CheckState.Unchecked)
    day.click(panel.time_of_day)
    day.click(panel.apply)
    day.wait()
    model = day.scene.model
    assert (model.som.codebook.shape, model.clustering.n_clusters) == ((72, 3), 4)
    assert (model.plan.window_s, model.plan.time_of_day) == (120, True)
    assert dropped not in model.plan.channels
    assert "mostly" in [each.name for each in model.contexts]
    assert not panel.apply.isEnabled()

    day.enter(panel.window_s, "1")
    assert "must not be shorter" in day.dialog(QMessageBox).text()
    assert day.scene.model is model


def test_the_slider_cuts_the_temporal_tree_without_refitting(day):
    day.use_method("temporal")
    found, control = day.scene.model, day.window.toolbar.abstraction
    assert (control.name.text(), control.slider.value()) == ("Contexts", len(found.contexts))
    assert "confidence" in day.panels.signals.ribbons.rows
    assert day.panels.now.parts()[0][3].startswith("confidence")
    control.slider.setFocus()
    day.press("Home")
    day.press("Right")
    day.wait()
    assert len(day.scene.model.contexts) == 2
    assert day.scene.model.som is found.som
    assert day.timeline.cursor_s.now == 0


def test_the_layout_and_the_theme_are_remembered_and_the_layout_resets(day, start, simulated):
    day.choose("U-matrix")
    day.choose("Dark")
    day.window.close()
    again = start()
    again.open(simulated("day.csv"))
    assert not again.panels.u_matrix.isVisible()
    assert again.panels.graph.grab().toImage().pixelColor(0, 0).name().upper() == DARK.base
    again.choose("Reset the layout")
    assert again.panels.u_matrix.isVisible()


def test_a_panel_fills_the_window_and_goes_back(day):
    size = day.panels.graph.size()
    day.panels.enlarge("Graph")
    day.wait()
    assert day.panels.graph.width() > 0.9 * day.window.width()
    day.panels.enlarge("Graph")
    day.wait()
    assert day.panels.graph.size() == size
    assert day.window.minimumSizeHint().width() <= 1024
