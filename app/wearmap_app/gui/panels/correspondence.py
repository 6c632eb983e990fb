"""The table of annotations against contexts, as a heat map under its scores."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QScrollBar

from wearmap.evaluation import Correspondence
from wearmap.export.wording import percent, score_line
from wearmap_app.gui.drawing.canvas import Canvas, no_model_text
from wearmap_app.gui.drawing.painting import (
    RIGHT,
    box_around,
    draw_badge,
    draw_text,
    pen,
    scaled_font,
)
from wearmap_app.gui.state.derived import Derived
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, faded
from wearmap_app.gui.widgets import plain_tooltip

_SCORES, _HEADER = 20, 20
_MIN_ROW, _MAX_ROW, _MAX_COLUMN = 14, 40, 64
_SCORES_EXPLAINED = (
    "ARI, AMI: the adjusted Rand index and mutual information, 0 by chance and 1 at best.\n"
    "Purity: the share of samples under the commonest annotation of their context.\n"
    "Matched: the share that the best one-to-one matching (outlined) gets right."
)


class CorrespondencePanel(Canvas):
    """Each row divides one annotation among the contexts, in percent."""

    redraw_delay_ms = 90

    def __init__(self, scene: Scene, theme: Value[Theme], scores: Derived[Correspondence]) -> None:
        super().__init__(scene, theme)
        self._scores, self._small_font = scores, scaled_font(self.font(), 0.82)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.column_bar = QScrollBar(Qt.Orientation.Horizontal, self)
        for bar in (self.scroll_bar, self.column_bar):
            bar.valueChanged.connect(lambda: self.redraw())
        watch(self._arrange, scores, scores.worker.activity, scene.track)

    @property
    def table(self) -> Correspondence:
        assert self._scores.now
        return self._scores.now

    @property
    def rows(self) -> range:
        """The rows in view."""
        return range(self.scroll_bar.value(), self.scroll_bar.value() + self.scroll_bar.pageStep())

    @property
    def columns(self) -> range:
        """The columns in view."""
        return range(self.column_bar.value(), self.column_bar.value() + self.column_bar.pageStep())

    @property
    def grid(self) -> QRectF:
        """The box of all the cells in view."""
        room = self._room()
        width = min(room.width(), _MAX_COLUMN * len(self.columns))
        height = min(room.height(), _MAX_ROW * len(self.rows))
        return QRectF(room.left() + (room.width() - width) / 2, room.top(), width, height)

    def cell(self, grid: QRectF, row: int, column: int) -> QRectF:
        width, height = grid.width() / len(self.columns), grid.height() / len(self.rows)
        left = grid.left() + (column - self.columns.start) * width
        return QRectF(left, grid.top() + (row - self.rows.start) * height, width, height)

    def placeholder(self) -> str:
        if self.scene.track.now is None:
            return "This recording has no annotations. The File menu can attach a diary."
        if self._scores.now:
            return ""
        if self.scene.labelling.now is None:
            return no_model_text(self.scene)
        busy = self._scores.worker.busy
        return "Scoring…" if busy else "No sample has both a context and a scored annotation."

    def draw_static(self, painter: QPainter) -> None:
        table, theme, grid = self.table, self.theme.now, self.grid
        scores = score_line(table.scores) if table.annotations[1:] else "One annotation: no scores"
        scores = f"Simulated: {scores}" if self.scene.simulated else scores
        shares = table.table / table.table.sum(axis=1, keepdims=True)
        painter.setFont(scaled_font(self.font(), 0.92))
        draw_text(
            painter,
            QRectF(8, 0, self.width() - 16, _SCORES - 2),
            scores,
            theme.text,
        )
        for column in self.columns:
            cell, context = self.cell(grid, self.rows.start, column), table.contexts[column]
            above = QPointF(cell.center().x(), grid.top() - _HEADER / 2)
            draw_badge(painter, box_around(above, min(cell.width() - 1, 24), 15), context)
        painter.setFont(self._small_font)
        for row in self.rows:
            name, line = table.annotations[row], self.cell(grid, row, 0)
            words = QRectF(6, line.top(), grid.left() - 12, line.height())
            draw_text(painter, words, name, theme.text, RIGHT)
            for column in self.columns:
                context = table.contexts[column]
                cell = self.cell(grid, row, column).adjusted(0.5, 0.5, -0.5, -0.5)
                painter.setOpacity(1 if self._is_selected(name, context) else 0.3)
                self._draw_cell(
                    painter, cell, shares[row, column], table.matching.get(context) == name
                )
            painter.setOpacity(1)

    def hit_test(self, point: QPointF) -> tuple[Selection | None, str] | None:
        table, grid = self.table, self.grid
        if point.y() < _SCORES:
            return None, _SCORES_EXPLAINED
        if point.x() >= grid.right() or point.y() >= grid.bottom():
            return None
        row = self.rows.start + int((point.y() - grid.top()) / grid.height() * len(self.rows))
        column = self.columns.start + int(
            (point.x() - grid.left()) / grid.width() * len(self.columns)
        )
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
        (self.scroll_bar if self.scroll_bar.maximum() else self.column_bar).event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _room(self) -> QRectF:
        """What the names, the headings and the scroll bars leave for the cells."""
        widest = max(map(QFontMetrics(self._small_font).horizontalAdvance, self.table.annotations))
        left = min(widest + 14, 0.36 * self.width())
        return QRectF(self.rect()).adjusted(left, _SCORES + _HEADER, -13, -11)

    def _arrange(self) -> None:
        """A column is never narrower than "100". Those that do not fit are scrolled to."""
        n_rows, n_columns = (0, 0) if self.placeholder() else self.table.table.shape
        room = self._room().toRect() if n_rows else self.rect()
        min_column = QFontMetrics(self._small_font).horizontalAdvance("100") + 2
        for bar, count, fitting in (
            (self.scroll_bar, n_rows, room.height() // _MIN_ROW),
            (self.column_bar, n_columns, room.width() // min_column),
        ):
            in_view = min(max(fitting, 1), count)
            bar.setPageStep(in_view)
            bar.setRange(0, count - in_view)
            bar.setVisible(in_view < count)
        self.scroll_bar.setGeometry(self.width() - 12, room.top(), 10, room.height())
        self.column_bar.setGeometry(room.left(), self.height() - 11, room.width(), 10)
        self.redraw_later()

    def _is_selected(self, annotation: str, context: int) -> bool:
        selection = self.scene.selection.now or Selection()
        return selection.annotation in (None, annotation) and context in (
            selection.contexts or [context]
        )

    def _draw_cell(self, painter: QPainter, cell: QRectF, share: float, matched: bool) -> None:
        theme = self.theme.now
        painter.fillRect(cell, faded(theme.window, 0.6))
        painter.fillRect(cell, faded(theme.accent, share**0.7))
        if matched:
            painter.setPen(pen(QColor(theme.text), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(cell.adjusted(0.5, 0.5, -0.5, -0.5))
        if share >= 0.005:
            ink = theme.on_accent if share * painter.opacity() > 0.55 else theme.text
            painter.setOpacity(painter.opacity() ** 0.5)
            draw_text(painter, cell.adjusted(-2, 0, 2, 0), f"{100 * share:.0f}", ink)


def track_chooser(scene: Scene) -> QComboBox:
    """Shown only where there are several tracks."""
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setToolTip(plain_tooltip("The annotation track that is drawn, scored and exported"))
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
