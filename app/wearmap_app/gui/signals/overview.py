"""The strip under the signals: the whole recording, with the span in view and the cursor."""

from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from wearmap.export.wording import duration
from wearmap_app.gui.plots.images import CLEAR, PaletteImage
from wearmap_app.gui.plots.time_plot import TimePlot
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import touched
from wearmap_app.gui.theme import Theme, faded, label_colour

_HEIGHT = 22
_RIBBON = (4, _HEIGHT - 8)


class OverviewStrip(TimePlot):
    """A click moves the cursor and the span. The span's region can be dragged or resized."""

    def __init__(self, scene: Scene, theme: Value[Theme], left_margin: Value[int]) -> None:
        super().__init__(theme)
        self._scene, timeline = scene, scene.timeline
        self.setFixedHeight(_HEIGHT)
        self.time_axis.hide()
        self._ribbon: PaletteImage = self.add(PaletteImage())
        self._shade: PaletteImage = self.add(PaletteImage(), z=1)
        self._unseen, self._before, self._after = (
            self.add(pg.LinearRegionItem(movable=False, pen=pg.mkPen(None)), z=2) for _ in range(3)
        )
        self.span = self.add(pg.LinearRegionItem(brush=CLEAR, swapMode="block"), z=3)
        self._cursor = self.add(pg.InfiniteLine(), z=4)
        for line in self.span.lines:
            line.setCursor(Qt.CursorShape.SizeHorCursor)

        self.view.sigResized.connect(self._draw)
        self.view.clicked.connect(self._go_to)
        self.view.dragged.connect(self._go_to)
        self.view.wheel_turned.connect(lambda e: timeline.pan(-timeline.width_s * e.delta() / 480))
        self.span.sigRegionChanged.connect(self._drag_span)
        self.span.sigRegionChangeFinished.connect(self._show_span)
        watch(self.apply_theme, theme)
        watch(lambda: self.names.setWidth(left_margin.now), left_margin)
        watch(self._draw, theme, scene.labelling, scene.highlighted, timeline.duration_s)
        watch(self._show_span, timeline.span_s, timeline.duration_s)
        watch(self._show_cursor, timeline.cursor_s, timeline.duration_s, scene.analysis)

    def apply_theme(self) -> None:
        super().apply_theme()
        theme = self.theme.now
        self.names.setTextPen(theme.muted)
        self._cursor.setPen(theme.cursor, width=2)
        self._unseen.setBrush(theme.window)
        for outside in (self._before, self._after):
            outside.setBrush(faded(theme.base, 0.55))
        self.span.setHoverBrush(faded(theme.text, 0.12))
        for line in self.span.lines:
            line.setPen(theme.text, width=2)
            line.setHoverPen(theme.accent, width=4)

    def _draw(self) -> None:
        scene, theme = self._scene, self.theme.now
        self.show_span(0, scene.timeline.duration_s.now)
        columns, labelling = self.columns, scene.labelling.now
        self.names.set_labels([(_HEIGHT / 2, f"all {duration(columns.end_s)}")])
        labels = columns.contexts(labelling)
        self._ribbon.draw_labels(labels, partial(label_colour, theme=theme), columns.rect(*_RIBBON))
        if (stays := scene.highlighted.now) is None:
            self._shade.hide()
        else:
            colours = [faded(theme.window, 0.9), CLEAR]
            self._shade.draw(touched(stays, columns.edges_s), colours, columns.rect(*_RIBBON))

    def _show_span(self) -> None:
        timeline = self._scene.timeline
        start_s, end_s = timeline.span_s.now
        self._before.setRegion((0, start_s))
        self._after.setRegion((end_s, timeline.duration_s.now))
        if not self._is_dragged():
            self.span.setRegion((start_s, end_s))

    def _show_cursor(self) -> None:
        timeline = self._scene.timeline
        self._cursor.setValue(timeline.cursor_s.now)
        self._unseen.setVisible(self._scene.online)
        if self._scene.online:
            self._unseen.setRegion((timeline.cursor_s.now, timeline.duration_s.now))

    def _is_dragged(self) -> bool:
        return any(each.moving for each in (self.span, *self.span.lines))

    def _drag_span(self) -> None:
        if self._is_dragged():
            self._scene.timeline.show(*self.span.getRegion())

    def _go_to(self, event: Any) -> None:
        timeline = self._scene.timeline
        timeline.seek(self.time_at(event.scenePos().x()))
        timeline.pan(timeline.cursor_s.now - sum(timeline.span_s.now) / 2)
