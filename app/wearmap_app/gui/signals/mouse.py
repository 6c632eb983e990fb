"""What the mouse does on the signals plot."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtWidgets import QMenu

from wearmap_app.gui.signals.plot import SignalsPlot
from wearmap_app.gui.state.channels import GAIN_STEP
from wearmap_app.gui.state.workspace import Workspace

_ZOOM_PER_NOTCH = 1.3
_BORDER_GRIP_PX = 4
_MIN_STAY_PX = 12
"""A border between narrower stays cannot be grabbed, so that a drag there marks a stretch."""

_Shift, _Control = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


class SignalsMouse(QObject):
    """What a drag does depends on where it starts, and is chosen once, at its start."""

    def __init__(self, plot: SignalsPlot, workspace: Workspace) -> None:
        super().__init__(plot)
        self._plot, self._workspace, self._scene = plot, workspace, workspace.scene
        self._drag: Callable[[Any], object] = self._pan
        self._border_line = plot.add(pg.InfiniteLine(), z=7)
        self._border_line.hide()
        plot.view.clicked.connect(self._on_click)
        plot.view.dragged.connect(self._on_drag)
        plot.view.wheel_turned.connect(self._on_wheel)
        plot.scene().sigMouseMoved.connect(self._show_pointer)

    def _on_click(self, event: Any) -> None:
        plot, scene, point = self._plot, self._scene, event.scenePos()
        if event.button() == Qt.MouseButton.RightButton:
            self._show_menu(point)
        elif point.x() < plot.area.left():
            return
        elif point.y() >= plot.ribbons.bottom:
            scene.timeline.seek(plot.time_at(point.x()))
        elif event.double():
            self._mark_stay(point)
        else:
            scene.toggle(plot.selection_at(point), add=bool(event.modifiers() & _Control))

    def _on_drag(self, event: Any) -> None:
        if event.isStart():
            self._drag = self._drag_from(event.buttonDownScenePos(), event.modifiers())
        self._drag(event)

    def _drag_from(self, point: QPointF, keys: Qt.KeyboardModifier) -> Callable[[Any], object]:
        plot = self._plot
        if point.x() < plot.area.left():
            return partial(self._reorder, plot.channels.name_at(point.y()))
        if point.y() > plot.area.bottom():
            return self._scrub
        if not keys & _Shift and (border_s := self._border_at(point)) is not None:
            return partial(self._move_border, border_s)
        if self._workspace.editor.can_edit and (keys & _Shift or point.y() < plot.ribbons.bottom):
            return self._mark
        return self._pan

    def _on_wheel(self, event: Any) -> None:
        plot, timeline, point = self._plot, self._scene.timeline, event.scenePos()
        notches = event.delta() / 120
        if event.modifiers() & _Control:
            if name := plot.channels.name_at(point.y()):
                self._scene.channels.amplify(GAIN_STEP**notches, name)
        elif point.x() < plot.area.left():
            plot.scroll_bar.setValue(plot.scroll_bar.value() - int(np.sign(notches)))
        elif event.orientation() == Qt.Orientation.Horizontal or event.modifiers() & _Shift:
            timeline.pan(-0.1 * notches * timeline.width_s)
        else:
            timeline.zoom(_ZOOM_PER_NOTCH**notches, plot.time_at(point.x()))

    def _pan(self, event: Any) -> None:
        pixels = event.lastScenePos().x() - event.scenePos().x()
        self._scene.timeline.pan(pixels * self._plot.columns.width_s)

    def _scrub(self, event: Any) -> None:
        self._scene.timeline.seek(self._time_in_view(event.scenePos()))

    def _mark(self, event: Any) -> None:
        first_s = self._time_in_view(event.buttonDownScenePos())
        self._scene.mark(first_s, self._time_in_view(event.scenePos()))

    def _mark_stay(self, point: QPointF) -> None:
        if self._workspace.editor.can_edit:
            annotated = self._plot.ribbons.name_at(point.y()) == "annotation"
            self._scene.mark_stay(self._plot.time_at(point.x()), annotated=annotated)

    def _move_border(self, border_s: float, event: Any) -> None:
        time_s = self._time_in_view(event.scenePos())
        self._border_line.setPen(self._plot.theme.now.text, width=2, style=Qt.PenStyle.DashLine)
        self._border_line.setValue(time_s)
        self._border_line.setVisible(not event.isFinish())
        if event.isFinish():
            self._workspace.editor.move_border(border_s, time_s)

    def _reorder(self, name: str | None, event: Any) -> None:
        target = self._plot.channels.name_at(event.scenePos().y())
        if name and target and target != name:
            self._scene.channels.move(name, target)

    def _time_in_view(self, point: QPointF) -> float:
        start_s, end_s = self._scene.timeline.span_s.now
        return min(max(self._plot.time_at(point.x()), start_s), end_s)

    def _border_at(self, point: QPointF) -> float | None:
        """The time of the border between two contexts that is under a point, if there is one."""
        plot, labelling = self._plot, self._scene.labelling.now
        on_ribbon = plot.ribbons.name_at(point.y()) == "context"
        if not (on_ribbon and labelling and self._workspace.editor.can_edit):
            return None
        stays, time_s, pixel_s = labelling.stays, plot.time_at(point.x()), plot.columns.width_s
        at = int(np.searchsorted(stays.start_s, time_s - _BORDER_GRIP_PX * pixel_s))
        if not 0 < at < len(stays) or stays.start_s[at] > time_s + _BORDER_GRIP_PX * pixel_s:
            return None
        both = slice(at - 1, at + 1)
        wide = (stays.end_s[both] - stays.start_s[both]).max() >= _MIN_STAY_PX * pixel_s
        adjacent = stays.start_s[at] - stays.end_s[at - 1] < pixel_s
        differ = stays.labels[at] != stays.labels[at - 1]
        return float(stays.start_s[at]) if wide and adjacent and differ else None

    def _show_pointer(self, point: QPointF) -> None:
        plot, shapes = self._plot, Qt.CursorShape
        if self._border_at(point) is not None:
            plot.view.setCursor(shapes.SplitHCursor)
        else:
            on_ribbons = point.y() < plot.ribbons.bottom
            plot.view.setCursor(shapes.IBeamCursor if on_ribbons else shapes.ArrowCursor)

    def _show_menu(self, point: QPointF) -> None:
        plot, scene, editor = self._plot, self._scene, self._workspace.editor
        menu = QMenu(plot)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if name := plot.channels.name_at(point.y()):
            menu.addAction("Hide this channel", lambda: scene.channels.hide(name))
            menu.addAction("More gain", lambda: scene.channels.amplify(GAIN_STEP, name))
            menu.addAction("Less gain", lambda: scene.channels.amplify(1 / GAIN_STEP, name))
            menu.addSeparator()
            menu.addAction("Reset all the channels", scene.channels.reset)
        elif example := plot.example_at(point):
            menu.addAction("Remove this example", lambda: editor.remove_example(example))
        elif plot.selection_at(point) and editor.can_edit:
            menu.addAction("Label this stay…", lambda: self._mark_stay(point))
        if menu.isEmpty():
            menu.deleteLater()
        else:
            menu.popup(plot.mapToGlobal(point.toPoint()))
