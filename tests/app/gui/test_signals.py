import numpy as np
import pytest
from pyqtgraph import PlotCurveItem
from PySide6.QtCore import QPointF, Qt

from wearmap.model.context import context_colour
from wearmap_app.gui.dialogs.channels import ChannelsDialog
from wearmap_app.gui.state.selection import Selection

CTRL = Qt.KeyboardModifier.ControlModifier


def test_a_curve_passes_the_ticks_of_its_axis_at_their_values_at_any_gain(user, tmp_path):
    (tmp_path / "ramp.csv").write_text(
        "time_s,x\n" + "".join(f"{t},{2.5 * t}\n" for t in range(101))
    )
    user.open(tmp_path / "ramp.csv")
    signals, spans = user.panels.signals, []
    for notches in (0, 4):
        user.turn_wheel(signals, user.on_channel(0), notches, CTRL)
        (curve,) = (each for each in signals.items() if isinstance(each, PlotCurveItem))
        heights, texts = zip(*signals.channels.value_labels(), strict=True)
        values = np.array(texts, dtype=float)
        np.testing.assert_allclose(np.interp(values / 2.5, *curve.getData()), heights, atol=0.01)
        spans.append(np.ptp(values))
    assert spans[0] == 250
    assert 0 < spans[1] < 80


def test_channels_are_hidden_and_reordered_without_a_new_fit(day):
    signals, model = day.panels.signals, day.scene.model
    first, second, third = signals.channels.names[:3]
    name = QPointF(20, day.on_channel(0).y())
    day.drag(signals, name, QPointF(0, 2 * signals.channels.row_height))
    assert signals.channels.names[:3] == (second, third, first)

    day.click(signals, day.on_channel(0), button=Qt.MouseButton.RightButton)
    day.choose_in_popup("Hide this channel")
    assert signals.channels.names[:2] == (third, first)

    day.choose("Channels in view…")
    day.dialog(ChannelsDialog).names.item(0).setCheckState(Qt.CheckState.Checked)
    assert signals.channels.names[:3] == (second, third, first)
    assert day.scene.model is model


def test_the_overviews_region_is_dragged_to_pan(day):
    strip = day.panels.overview
    day.timeline.show(3600, 10_800)
    start, end = (QPointF(strip.x_of(time_s), 10) for time_s in (7200, 25_200))
    day.drag(strip, start, end - start)
    assert day.timeline.span_s.now == pytest.approx((21_600, 28_800), abs=200)
    assert strip.span.getRegion() == day.timeline.span_s.now


def test_the_actogram_shows_each_stay_at_its_hour_and_a_click_goes_there(day):
    days, stays = day.panels.days, day.scene.labelling.now.stays
    longest = stays.duration_s.argmax()
    time_s = stays.start_s[longest] + stays.duration_s[longest] / 2
    start = day.scene.traces.now.recording.start
    row, clock_s = divmod(3600 * start.hour + 60 * start.minute + time_s, 86_400)
    point = QPointF(days.x_of(clock_s), (row + 0.4) * days.row_height)
    colour = days.grab().toImage().pixelColor(point.toPoint()).name().upper()
    assert colour == context_colour(stays.labels[longest])
    day.click(days, point)
    assert day.timeline.cursor_s.now == pytest.approx(time_s, abs=days.columns.width_s)


def test_the_profile_and_its_examples_are_those_of_the_selected_context(day):
    panel = day.panels.profile
    day.click_context(2)
    assert panel.chart.profile == day.found.profiles[2]
    day.click(panel.examples[0])
    assert day.scene.current_row.now.context == 2
    assert day.timeline.width_s < day.timeline.duration_s.now


def test_each_signal_has_a_plane_on_which_a_unit_can_be_selected(day):
    day.panels.show_panel("Sensors")
    day.wait()
    planes = day.panels.sensors.hex_layouts
    assert list(planes) == [signal.name for signal in day.found.profiles[0].signals]
    day.click(day.panels.sensors, next(iter(planes.values())).centre(210))
    assert day.scene.selection.now == Selection(unit=210)


def test_a_narrow_table_scrolls_so_that_every_cell_has_room_for_100(day):
    panel = day.panels.correspondence
    panel.resize(150, 200)
    panel.grab()
    assert 0 < len(panel.columns) < len(panel.table.contexts)
    assert panel.cell(panel.grid, 0, 0).width() > 0.75 * panel.fontMetrics().horizontalAdvance(
        "100"
    )
