"""The map, coloured by each signal in its own unit."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from wearmap.arrays import Floats
from wearmap.profiles import Signal
from wearmap.profiles.quantities import number, value_with_unit
from wearmap_app.gui.drawing.canvas import Canvas, no_model_text
from wearmap_app.gui.drawing.hexagons import HexLayout, map_colours
from wearmap_app.gui.drawing.painting import draw_text, scaled_font
from wearmap_app.gui.state.derived import Derived, SensorPlanes
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme

_MIN_CELL_WIDTH = 100
_LINE = 14
_PERCENTILES = (2, 98)


class SensorsPanel(Canvas):
    """A plane for each signal, from dark (low) to yellow (high). A unit with no rows is grey.

    It sets its own minimum height, so it belongs in a scroll area.
    """

    redraw_delay_ms = 110

    def __init__(self, scene: Scene, theme: Value[Theme], planes: Derived[SensorPlanes]) -> None:
        super().__init__(scene, theme)
        self._planes = planes
        self._cells: list[tuple[Signal, QRectF, HexLayout]] = []
        watch(self._arrange, planes)
        watch(self.update, scene.current_row)

    @property
    def hex_layouts(self) -> dict[str, HexLayout]:
        return {signal.name: hex_layout for signal, _, hex_layout in self._cells}

    def placeholder(self) -> str:
        analysis = self.scene.analysis.now
        if analysis and (analysis.online or (analysis.found and analysis.found.online)):
            return "The sensor planes need an offline fit, as online the map keeps changing."
        if self.scene.model is None:
            return no_model_text(self.scene)
        planes = self._planes.now
        return "" if planes and planes.model.som is self.scene.model.som else "Measuring…"

    def draw_static(self, painter: QPainter) -> None:
        planes, model, theme = self._planes.now, self.scene.model, self.theme.now
        assert planes
        assert model
        painter.setFont(scaled_font(self.font(), 0.85))
        for signal, cell, hex_layout in self._cells:
            values = planes.values[signal]
            low, high = _colour_range(values)
            colours = map_colours(np.nan_to_num((values - low) / (high - low or 1)), "viridis")
            empty = np.uint32(QColor(theme.faint).rgba())
            hex_layout.fill(painter, np.where(np.isnan(values), empty, colours))
            hex_layout.draw_borders(painter, model.unit_contexts, "#FFFFFF", 0.7)
            if selection := self.scene.selection.now:
                hex_layout.highlight(painter, selection.units(model), theme.base, theme.text)
            line = QRectF(cell.left() + 2, hex_layout.box.bottom() + 1, cell.width() - 4, _LINE)
            draw_text(painter, line, signal.name, theme.text)
            scale = f"{number(low)} to {value_with_unit(high, signal.unit)}"
            draw_text(painter, line.translated(0, _LINE - 1), scale, theme.muted)

    def draw_overlay(self, painter: QPainter) -> None:
        if row := self.scene.current_row.now:
            for _, _, hex_layout in self._cells:
                hex_layout.draw_marker(painter, row.unit, self.theme.now.cursor, 3)

    def hit_test(self, point: QPointF) -> tuple[Selection, str] | None:
        assert self._planes.now
        for signal, cell, hex_layout in self._cells:
            if cell.contains(point) and (unit := hex_layout.unit_at(point)) is not None:
                value = self._planes.now.values[signal][unit]
                text = "no rows here" if np.isnan(value) else value_with_unit(value, signal.unit)
                return Selection(unit=unit), f"{signal.name}: {text}"
        return None

    def resizeEvent(self, event: object) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """The largest cells with which all fit in view, unless they would be too narrow to read."""
        planes, self._cells = self._planes.now, []
        if planes and planes.values:
            count, width = len(planes.values), self.width() - 12
            in_view = (self.parentWidget() or self).height() - 2

            def height_with(columns: int) -> float:
                return min(width / columns - 6, in_view - 2 * _LINE - 6) + 2 * _LINE + 6

            most = max(min(width // _MIN_CELL_WIDTH, count), 1)
            fitting = (n for n in range(1, most) if -(-count // n) * height_with(n) <= in_view)
            columns = next(fitting, most)
            step, height = width / columns, height_with(columns)
            for at, signal in enumerate(planes.values):
                cell = QRectF(6 + at % columns * step, at // columns * height, step, height)
                room = cell.adjusted(3, 2, -3, -2 * _LINE - 4)
                self._cells.append((signal, cell, HexLayout.fitted(planes.model.som.grid, room)))
        self.setMinimumHeight(int(self._cells[-1][1].bottom()) if self._cells else 0)
        self.redraw()


def _colour_range(values: Floats) -> tuple[float, float]:
    known = values[~np.isnan(values)]
    low, high = np.percentile(known, _PERCENTILES) if len(known) else (0, 0)
    return float(low), float(high)
