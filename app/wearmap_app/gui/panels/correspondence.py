"""The table of annotations against contexts, as a heat map under its scores."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QScrollBar

from wearmap.evaluation import Correspondence
from wearmap.export.wording import percent, score_line
from wearmap_app.gui.drawing.brushwork import RIGHT, around, chip, pen, scaled_font, write
from wearmap_app.gui.drawing.canvas import Canvas, no_model
from wearmap_app.gui.state.derived import Agreement
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, faded
from wearmap_app.gui.widgets import tip

_SCORES, _HEADER = 20, 20
_LEAST_ROW, _MOST_ROW, _MOST_COLUMN = 14, 40, 64
_SCORES_EXPLAINED = (
    "ARI, AMI: the adjusted Rand index and mutual information, 0 by chance and 1 at best.\n"
    "Purity: the share of samples under the commonest annotation of their context.\n"
    "Matched: the share that the best one-to-one matching (outlined) gets right."
)


class CorrespondencePanel(Canvas):
    """Each row shares out one annotation, in percent. A cell, a row or a column can be clicked."""

    lag_ms = 90

    def __init__(self, scene: Scene, theme: Value[Theme], agreement: Agreement) -> None:
        super().__init__(scene, theme)
        self._agreement = agreement
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.valueChanged.connect(lambda: self.redraw())
        watch(self._arrange, agreement.table, agreement.lane.activity, scene.track)

    @property
    def table(self) -> Correspondence:
        assert self._agreement.table.now
        return self._agreement.table.now

    @property
    def rows(self) -> range:
        """Those in view."""
        return range(self.scroll_bar.value(), self.scroll_bar.value() + self.scroll_bar.pageStep())

    @property
    def grid(self) -> QRectF:
        """The box of all the cells in view."""
        widest = max(map(self.fontMetrics().horizontalAdvance, self.table.annotations))
        left, top = min(0.9 * widest + 16, 0.36 * self.width()), _SCORES + _HEADER
        room = self.width() - left - 14
        width = min(room, _MOST_COLUMN * len(self.table.contexts))
        height = min(self.height() - top - 6, _MOST_ROW * len(self.rows))
        return QRectF(left + (room - width) / 2, top, width, height)

    def cell(self, grid: QRectF, row: int, column: int) -> QRectF:
        width, height = grid.width() / len(self.table.contexts), grid.height() / len(self.rows)
        top = grid.top() + (row - self.rows.start) * height
        return QRectF(grid.left() + column * width, top, width, height)

    def excuse(self) -> str:
        if self.scene.track.now is None:
            return "This recording has no annotations to compare the contexts with."
        if self._agreement.table.now:
            return ""
        if self.scene.labelling.now is None:
            return no_model(self.scene)
        busy = self._agreement.lane.busy
        return "Scoring…" if busy else "No sample has both a context and a scored annotation."

    def draw_still(self, painter: QPainter) -> None:
        table, theme, grid = self.table, self.theme.now, self.grid
        scores = score_line(table.scores) if table.annotations[1:] else "One annotation: no scores"
        scores = f"Simulated: {scores}" if self.scene.simulated else scores
        shares = table.table / table.table.sum(axis=1, keepdims=True)
        write(
            painter,
            QRectF(8, 0, self.width() - 16, _SCORES - 2),
            scores,
            theme.ink,
        )
        for column, context in enumerate(table.contexts):
            cell = self.cell(grid, self.rows.start, column)
            above = QPointF(cell.center().x(), grid.top() - _HEADER / 2)
            chip(painter, around(above, min(cell.width() - 1, 24), 15), context)
        painter.setFont(scaled_font(self.font(), 0.85))
        for row in self.rows:
            name, line = table.annotations[row], self.cell(grid, row, 0)
            words = QRectF(6, line.top(), grid.left() - 12, line.height())
            write(painter, words, name, theme.ink, RIGHT)
            for column, context in enumerate(table.contexts):
                cell = self.cell(grid, row, column).adjusted(0.5, 0.5, -0.5, -0.5)
                painter.setOpacity(1 if self._is_meant(name, context) else 0.3)
                self._draw_cell(
                    painter, cell, shares[row, column], table.matching.get(context) == name
                )
            painter.setOpacity(1)

    def under(self, point: QPointF) -> tuple[Selection | None, str] | None:
        table, grid = self.table, self.grid
        if point.y() < _SCORES:
            return None, _SCORES_EXPLAINED
        if point.x() >= grid.right() or point.y() >= grid.bottom():
            return None
        row = self.rows.start + int((point.y() - grid.top()) / grid.height() * len(self.rows))
        column = int((point.x() - grid.left()) / grid.width() * len(table.contexts))
        if point.y() < grid.top():
            if point.x() < grid.left():
                return None
            return Selection(context=table.contexts[column]), self.scene.title(
                table.contexts[column]
            )
        name = table.annotations[row]
        if point.x() < grid.left():
            return Selection(annotation=name), name
        context, count = table.contexts[column], table.table[row, column]
        words = f"{percent(count / table.table[row].sum())} of “{name}” ({count:,} samples)"
        return Selection(context, annotation=name), f"{words}\nis in {self.scene.title(context)}"

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.scroll_bar.event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        count, top = 0 if self.excuse() else len(self.table.annotations), _SCORES + _HEADER
        in_view = min(max((self.height() - top - 6) // _LEAST_ROW, 1), count)
        self.scroll_bar.setPageStep(in_view)
        self.scroll_bar.setRange(0, count - in_view)
        self.scroll_bar.setGeometry(self.width() - 12, top, 10, self.height() - top - 6)
        self.scroll_bar.setVisible(in_view < count)
        self.redraw_in_turn()

    def _is_meant(self, annotation: str, context: int) -> bool:
        selection = self.scene.selection.now or Selection()
        return selection.annotation in (None, annotation) and selection.context in (None, context)

    def _draw_cell(self, painter: QPainter, cell: QRectF, share: float, matched: bool) -> None:
        theme = self.theme.now
        painter.fillRect(cell, faded(theme.frame, 0.6))
        painter.fillRect(cell, faded(theme.accent, share**0.7))
        if matched:
            painter.setPen(pen(QColor(theme.ink), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(cell.adjusted(0.5, 0.5, -0.5, -0.5))
        text = f"{100 * share:.0f}"
        if share >= 0.005 and painter.fontMetrics().horizontalAdvance(text) <= cell.width():
            ink = theme.on_accent if share * painter.opacity() > 0.55 else theme.ink
            painter.setOpacity(painter.opacity() ** 0.5)
            write(painter, cell, text, ink)


def track_chooser(scene: Scene) -> QComboBox:
    """Shown only where there are several tracks."""
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setToolTip(tip("The annotation track that is drawn, scored and exported"))
    box.setMaximumWidth(160)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.textActivated.connect(scene.track.set)

    def refresh() -> None:
        if scene.tracks != [box.itemText(at) for at in range(box.count())]:
            box.clear()
            box.addItems(scene.tracks)
        box.setCurrentText(scene.track.now or "")
        if box.parent() or box.count() < 2:  # Shown without a parent, it would become a window.
            box.setVisible(box.count() > 1)

    watch(refresh, scene.analysis, scene.track)
    return box
