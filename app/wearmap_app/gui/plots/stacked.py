"""Ribbons of contexts, one under another."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFontMetrics

from wearmap.export.wording import one_line
from wearmap.labelling import UNWORN, Stays
from wearmap_app.gui.plots.images import PaletteImage
from wearmap_app.gui.plots.time_plot import TimePlot
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import label_at
from wearmap_app.gui.state.summary import NOT_WORN
from wearmap_app.gui.theme import Theme, faded, label_colour

_MAX_NAME_WIDTH = 110
_BETWEEN_ROWS = -9
_UNSELECTED_OPACITY = 0.18


@dataclass(frozen=True, eq=False)
class Ribbon:
    """One row. The time `t` of `recording` lies at `t + offset_s` on the axis, as `stays` do."""

    name: str
    recording: str
    offset_s: float
    stays: Stays


class StackedRibbons(TimePlot):
    """A click moves the cursor to that time. The selected contexts stand out."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(theme)
        self._scene = scene
        self.ribbons: list[Ribbon] = []
        self._clock = Clock(1.0)
        self._image: PaletteImage = self.add(PaletteImage())
        self._cursor = self.add(pg.InfiniteLine(), z=1)
        self.time_axis.pixels_per_tick = 46
        self.view.sigResized.connect(self._draw)
        self.view.clicked.connect(self._go_to)
        watch(self.apply_theme, theme)
        watch(self._refresh, scene.labelling, scene.analysis)
        watch(self._draw, scene.selection, theme)
        watch(self._show_cursor, scene.timeline.cursor_s)

    def build(self) -> tuple[list[Ribbon], Clock]:
        """The rows, and the clock of the axis, which spans that clock's `duration_s`."""
        raise NotImplementedError

    @property
    def row_height(self) -> float:
        return float(max(self.view.height(), 1) / max(len(self.ribbons), 1))

    def apply_theme(self) -> None:
        super().apply_theme()
        self._cursor.setPen(self.theme.now.cursor, width=3)

    def tooltip_at(self, point: QPointF) -> str:
        if (ribbon := self._ribbon_at(point)) is None:
            return ""
        time_s = self.time_at(point.x())
        label = label_at(ribbon.stays, time_s)
        what = {-1: "no data", UNWORN: NOT_WORN}.get(label) or self._scene.title(label)
        return f"{ribbon.name}, {self._clock.tick_label(time_s, 60)}\n{what}"

    def _ribbon_at(self, point: QPointF) -> Ribbon | None:
        row = int(point.y() // self.row_height)
        return self.ribbons[row] if self.area.contains(point) and row < len(self.ribbons) else None

    def _refresh(self) -> None:
        self.ribbons, self._clock = self.build()
        self.time_axis.set_clock(self._clock)
        self._draw()
        self.viewport().update()

    def _draw(self) -> None:
        if not self.ribbons:
            return
        theme, height, selection = self.theme.now, self.row_height, self._scene.selection.now
        metrics = QFontMetrics(self.small_font)
        elide = Qt.TextElideMode.ElideMiddle
        names = [metrics.elidedText(one_line(e.name), elide, _MAX_NAME_WIDTH) for e in self.ribbons]
        every = int(np.ceil(metrics.height() / height))
        self.names.set_labels(
            [((at + 0.5) * height, name) for at, name in enumerate(names)][::every]
        )
        self.names.setWidth(max(map(metrics.horizontalAdvance, names)) + 14)
        self.show_span(0, self._clock.duration_s)

        def colour_of(label: int) -> QColor:
            if label == _BETWEEN_ROWS:
                return QColor(theme.base)
            dimmed = selection and selection.contexts and label not in (*selection.contexts, -1)
            return faded(label_colour(label, theme), _UNSELECTED_OPACITY if dimmed else 1)

        columns, y = self.columns, np.arange(0.5, height * len(self.ribbons))
        labels = np.array([columns.labels(each.stays) for each in self.ribbons])
        labels = labels[(y // height).astype(int).clip(max=len(labels) - 1)]
        labels[y % height > height - min(height // 6, 3)] = _BETWEEN_ROWS
        self._image.draw_labels(labels, colour_of, columns.rect(0, len(y)))
        self._show_cursor()

    def _show_cursor(self) -> None:
        traces, cursor_s = self._scene.traces.now, self._scene.timeline.cursor_s.now
        share = self.row_height / max(self.view.height(), 1)
        for row, ribbon in enumerate(self.ribbons):
            x = cursor_s + ribbon.offset_s
            if (
                traces
                and ribbon.recording == traces.recording.name
                and 0 <= x <= self._clock.duration_s
            ):
                self._cursor.setValue(x)
                self._cursor.setSpan(row * share, (row + 1) * share)

    def _go_to(self, event: Any) -> None:
        scene, point = self._scene, event.scenePos()
        if (ribbon := self._ribbon_at(point)) and (analysis := scene.analysis.now):
            time_s = self.time_at(point.x()) - ribbon.offset_s
            if scene.traces.now and scene.traces.now.recording.name != ribbon.recording:
                scene.show(analysis, ribbon.recording)
            scene.timeline.seek(time_s)
