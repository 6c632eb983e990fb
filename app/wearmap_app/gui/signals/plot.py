"""The signals plot: channels under the ribbons of contexts and annotations, on one time axis."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QScrollBar

from wearmap.teaching import Example
from wearmap_app.gui.plots.images import CLEAR, PaletteImage
from wearmap_app.gui.plots.time_plot import TimePlot
from wearmap_app.gui.signals.channels import MAX_NAME_WIDTH, MIN_ROW_HEIGHT, ChannelRows
from wearmap_app.gui.signals.ribbons import RibbonRows
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection, label_at, touched
from wearmap_app.gui.state.summary import NOT_WORN
from wearmap_app.gui.theme import Theme, faded


class SignalsPlot(TimePlot):
    """Draws the scene. `SignalsMouse` gives it its gestures.

    Attributes:
        left_margin: The width of the two left axes, which the overview strip lines up with.
        cursor_line: The time cursor, which can be dragged.
        marked: The stretch that is about to be labelled, whose edges can be dragged.
    """

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(theme)
        self._scene, timeline = scene, scene.timeline
        self.left_margin = Value(0)
        self.ribbons, self.channels = RibbonRows(self, scene), ChannelRows(self, scene)
        self._ribbon_shade: PaletteImage = self.add(PaletteImage(), z=3)
        self._channel_shade: PaletteImage = self.add(PaletteImage(), z=3)
        self._unseen = self.add(pg.LinearRegionItem(movable=False, pen=pg.mkPen(None)), z=4)
        self.marked = self.add(pg.LinearRegionItem(), z=5)
        self.cursor_line = self.add(pg.InfiniteLine(movable=True), z=6)
        self.cursor_line.addMarker("v", position=1, size=8)
        for line in (self.cursor_line, *self.marked.lines):
            line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.time_axis.setGrid(255)
        self.time_axis.setZValue(-1000)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)

        self.scroll_bar.valueChanged.connect(self._arrange)
        self.view.sigResized.connect(self._arrange)
        self.cursor_line.sigDragged.connect(self._drag_cursor)
        self.marked.sigRegionChangeFinished.connect(self._drag_mark)
        watch(self.apply_theme, theme)
        arranged_by = (scene.traces, scene.labelling, scene.generation, scene.track, scene.channels)
        watch(self._arrange, theme, scene.analysis, *arranged_by)
        watch(self._draw, timeline.span_s, scene.highlighted)
        watch(self._show_cursor, timeline.cursor_s, scene.analysis, timeline.duration_s)
        watch(self._show_mark, scene.marked)

    def placeholder(self) -> str:
        return "" if self._scene.traces.now else "No recording is open."

    def selection_at(self, point: QPointF) -> Selection | None:
        """The context or the annotation at a point of the ribbons."""
        scene, time_s = self._scene, self.time_at(point.x())
        ribbon = self.ribbons.name_at(point.y()) if self.area.contains(point) else None
        if ribbon == "annotation" and scene.annotations is not None:
            code = label_at(scene.annotations, time_s)
            return Selection(annotation=scene.annotation_names[code]) if code >= 0 else None
        unseen = scene.online and time_s > scene.timeline.cursor_s.now
        if ribbon is None or scene.labelling.now is None or unseen:
            return None
        context = label_at(scene.labelling.now.stays, time_s)
        return Selection(context=context) if context >= 0 else None

    def example_at(self, point: QPointF) -> Example | None:
        """The example under a point of its ribbon, or None. A near miss counts."""
        if self.ribbons.name_at(point.y()) != "examples":
            return None
        first_s, last_s = self.time_at(point.x() - 3), self.time_at(point.x() + 3)
        near = (e for e in self._scene.examples if e.start_s < last_s and e.end_s > first_s)
        return next(near, None)

    def tooltip_at(self, point: QPointF) -> str:
        traces = self._scene.traces.now
        assert traces
        if name := self.channels.name_at(point.y()):
            inside = self.area.contains(point)
            sample = traces.sample_at(self.time_at(point.x())) if inside else None
            return traces.describe(name, sample)
        if example := self.example_at(point):
            return f"Your example of “{example.label}”. Right-click to remove it."
        if selection := self.selection_at(point):
            return selection.annotation or self._scene.title(selection.context or 0)
        labelling = self._scene.labelling.now
        on_contexts = self.area.contains(point) and self.ribbons.name_at(point.y()) == "context"
        if labelling and on_contexts and label_at(labelling.unworn, self.time_at(point.x())) != -1:
            return NOT_WORN
        return ""

    def apply_theme(self) -> None:
        super().apply_theme()
        theme = self.theme.now
        self.cursor_line.setPen(theme.cursor, width=2)
        self.cursor_line.setHoverPen(theme.cursor, width=3)
        self._unseen.setBrush(faded(theme.base, 0.7))
        self.marked.setBrush(faded(theme.accent, 0.2))
        self.marked.setHoverBrush(faded(theme.accent, 0.28))
        for line in self.marked.lines:
            line.setPen(theme.accent, width=2)
            line.setHoverPen(theme.accent, width=4)

    def _arrange(self) -> None:
        """Work out which rows are in view, and label the axes."""
        scene, traces = self._scene, self._scene.traces.now
        if traces is None:
            return
        self.ribbons.arrange()
        top = self.ribbons.bottom
        height = max(round(self.view.height()) - top, MIN_ROW_HEIGHT)
        shown = scene.channels.now.shown(traces.recording.channels)
        in_view = min(height // MIN_ROW_HEIGHT, len(shown))
        self.scroll_bar.setPageStep(in_view)
        self.scroll_bar.setRange(0, len(shown) - in_view)
        self.scroll_bar.setGeometry(self.width() - 13, top, 10, height)
        self.scroll_bar.setVisible(in_view < len(shown))
        self.channels.arrange(shown[self.scroll_bar.value() :][:in_view], top, height)
        self._unseen.setSpan(0, height / (top + height))
        self.time_axis.set_clock(Clock.of(traces.recording))

        names, values = self.channels.name_labels(), self.channels.value_labels()
        ribbons = [(y + size / 2, name) for name, (y, size) in self.ribbons.rows.items()]
        unused = [text for _, text, is_unused in names if is_unused]
        self.names.set_labels([*ribbons, *((y, text) for y, text, _ in names)], unused)
        self.values.spines = self.channels.spines
        self.values.set_labels(values)
        # All the channels count, so that the plot does not shift sideways as they scroll.
        units = [f"({unit})" for unit in traces.recording.units.values()]
        names_width = (
            min(_widest(self.small_font, (*shown, *units, "annotation")), MAX_NAME_WIDTH) + 15
        )
        values_font = self.values.style["tickFont"]
        values_width = _widest(values_font, ("-0.25", *(text for _, text in values))) + 10
        self.names.setWidth(names_width)
        self.values.setWidth(values_width)
        self.left_margin.set(names_width + values_width)
        self._draw()

    def _draw(self) -> None:
        scene, theme = self._scene, self.theme.now
        if scene.traces.now is None:
            return
        self.show_span(*scene.timeline.span_s.now)
        columns, top = self.columns, self.ribbons.bottom
        self.ribbons.draw(columns)
        self.channels.draw(columns)
        if (stays := scene.highlighted.now) is None:
            self._ribbon_shade.hide()
            self._channel_shade.hide()
            return
        inside, below = touched(stays, columns.edges_s), self.view.height() - top
        colours: list[QColor] = [faded(theme.base, 0.5), faded(theme.accent, 0.14)]
        self._ribbon_shade.draw(inside, [faded(theme.base, 0.65), CLEAR], columns.rect(0, top))
        self._channel_shade.draw(inside, colours, columns.rect(top, below))

    def _show_cursor(self) -> None:
        scene, timeline = self._scene, self._scene.timeline
        self.cursor_line.setValue(timeline.cursor_s.now)
        self._unseen.setVisible(scene.online)
        if scene.online:
            self._unseen.setRegion((timeline.cursor_s.now, timeline.duration_s.now))
            self.ribbons.draw(self.columns)

    def _drag_cursor(self) -> None:
        start_s, end_s = self._scene.timeline.span_s.now
        self._scene.timeline.seek(min(max(self.cursor_line.value(), start_s), end_s))
        self._show_cursor()

    def _show_mark(self) -> None:
        self.marked.setVisible(self._scene.marked.now is not None)
        if mark := self._scene.marked.now:
            self.marked.setRegion((mark.start_s, mark.end_s))

    def _drag_mark(self) -> None:
        if mark := self._scene.marked.now:
            start_s, end_s = self.marked.getRegion()
            self._scene.mark(start_s, end_s, mark.suggestion)


def _widest(font: QFont, texts: tuple[str, ...]) -> int:
    return max(map(QFontMetrics(font).horizontalAdvance, texts))
