"""The list of contexts: colour, name or description, share of time and typical stay."""

from typing import TypeAlias

from PySide6.QtCore import (
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QPointF,
    QRect,
    QRectF,
    QSize,
    QSizeF,
    Qt,
)
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QFrame,
    QHeaderView,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from wearmap.export.wording import duration, percent
from wearmap.model.context import Context
from wearmap_app.gui.drawing.canvas import draw_placeholder, no_model_text
from wearmap_app.gui.drawing.painting import LEFT, RIGHT, draw_badge, draw_text, scaled_font
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme, faded

Index: TypeAlias = QModelIndex | QPersistentModelIndex

NUMBER, NAME, SHARE, STAY = range(4)

_SELECT_ONLY = (
    QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
)
_WRAPPED = int(LEFT) | Qt.TextFlag.TextWordWrap


class ContextsPanel(QTreeWidget):
    """A click selects a context, Ctrl+click selects several, and a double click renames one."""

    def __init__(self, workspace: Workspace, theme: Value[Theme]) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.workspace, self.scene, self.theme = workspace, workspace.scene, theme
        self.contexts: tuple[Context, ...] = ()
        self.current: int | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setItemDelegate(_CellDelegate(self))
        self.setHeaderLabels(["", "Name or description", "Share", "Stay"])
        self.header().setStretchLastSection(False)
        self.header().setSectionsMovable(False)
        self.header().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.header().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        digit = self.fontMetrics().horizontalAdvance("0")
        for column, width in ((NUMBER, 36), (SHARE, 6 * digit + 4), (STAY, 8 * digit)):
            self.setColumnWidth(column, width)
            self.headerItem().setTextAlignment(column, RIGHT)
        self.headerItem().setToolTip(SHARE, "Its share of the time")
        self.headerItem().setToolTip(STAY, "The mean length of a stay in it")

        self.header().sectionResized.connect(self.scheduleDelayedItemsLayout)
        self.itemSelectionChanged.connect(self._select)
        self.itemActivated.connect(lambda: self.rename())
        self.customContextMenuRequested.connect(self._show_menu)
        watch(self._refresh, self.scene.generation, theme)
        watch(self._show_selection, self.scene.selection)
        watch(self._show_current, self.scene.current_row)

    def rename(self) -> None:
        """Edit the name of the selected context, or else of that at the cursor."""
        item = self._item(self.scene.chosen_context)
        if item and self.workspace.editor.can_rename and self.state() != self.State.EditingState:
            self.setCurrentItem(item, NAME, _SELECT_ONLY)
            self.editItem(item, NAME)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.contexts:
            with QPainter(self.viewport()) as painter:
                draw_placeholder(
                    painter, self.viewport(), no_model_text(self.scene), self.theme.now
                )

    def _item(self, context: int | None) -> QTreeWidgetItem | None:
        ids = [each.id for each in self.contexts]
        return self.topLevelItem(ids.index(context)) if context in ids else None

    def _refresh(self) -> None:
        if self.state() == self.State.EditingState:
            return  # An online update must not discard a half-typed name.
        self.contexts = self.scene.contexts
        self.blockSignals(True)
        while self.topLevelItemCount() > len(self.contexts):
            self.takeTopLevelItem(len(self.contexts))
        for at, context in enumerate(self.contexts):
            item = self.topLevelItem(at) or QTreeWidgetItem(self)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            words = context.name or context.description
            texts = (str(context.id), words, percent(context.share), duration(context.stay_s))
            for column, text in enumerate(texts):
                item.setText(column, text)
            item.setToolTip(NAME, "Double-click to rename")
        self.blockSignals(False)
        self.scheduleDelayedItemsLayout()
        self._show_selection()

    def keyboardSearch(self, search: str) -> None:
        """Letters are the window's shortcuts, so they do not search the list."""

    def _select(self) -> None:
        ids = [self.contexts[self.indexOfTopLevelItem(each)].id for each in self.selectedItems()]
        self.scene.selection.set(Selection.of_contexts(ids))

    def _show_selection(self) -> None:
        selection = self.scene.selection.now
        items = [item for item in map(self._item, selection.contexts if selection else ()) if item]
        if items != self.selectedItems():
            self.blockSignals(True)
            self.clearSelection()
            if items:
                self.setCurrentItem(items[0], NAME, _SELECT_ONLY)
            for item in items:
                item.setSelected(True)
            self.blockSignals(False)
        self.viewport().update()

    def _show_current(self) -> None:
        current_row = self.scene.current_row.now
        if (current := current_row.context if current_row else None) != self.current:
            self.current = current
            self.viewport().update()

    def _show_menu(self, point: QPoint) -> None:
        if (item := self.itemAt(point)) is None:
            return
        if not item.isSelected():
            self.setCurrentItem(item, NAME, _SELECT_ONLY)
        context = self.contexts[self.indexOfTopLevelItem(item)]
        editor, table = self.workspace.editor, self.workspace.derived.scores.now
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Rename", self.rename)
        if table and (match := table.commonest(context.id)):
            text = f"Name it “{match[0]}” ({percent(match[1])} of it)".replace("&", "&&")
            menu.addAction(text, lambda: editor.rename(context.id, match[0]))
        if context.name:
            menu.addAction("Remove the name", lambda: editor.rename(context.id, ""))
        menu.addAction("Merge", editor.merge_selected).setEnabled(editor.can_merge)
        menu.addAction("Split", editor.split_selected).setEnabled(editor.can_split)
        menu.addAction("Go to its next stay", lambda: self.scene.jump(1))
        menu.popup(self.viewport().mapToGlobal(point))


class _CellDelegate(QStyledItemDelegate):
    def __init__(self, panel: ContextsPanel) -> None:
        super().__init__(panel)
        self._panel, self._small_font = panel, scaled_font(panel.font(), 0.9)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        """High enough for the name and the whole description."""
        panel, line = self._panel, self._panel.fontMetrics().height()
        if index.column() != NAME or index.row() >= len(panel.contexts):
            return QSize(30, line + 8)
        context, room = panel.contexts[index.row()], QRect(0, 0, panel.columnWidth(NAME) - 7, 0)
        wrapped = QFontMetrics(self._small_font).boundingRect(room, _WRAPPED, context.description)
        return QSize(30, max(wrapped.height() + line * bool(context.name), line) + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        panel, box, column = self._panel, QRectF(option.rect), index.column()
        theme, context = panel.theme.now, panel.contexts[index.row()]
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        painter.fillRect(box, QColor(theme.selected if selected else theme.base))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if column == NUMBER:
            draw_badge(painter, QRectF(box.right() - 23, box.center().y() - 8, 22, 16), context.id)
            if context.id == panel.current:
                painter.setBrush(QColor(theme.cursor))
                painter.drawEllipse(QPointF(box.left() + 8, box.center().y()), 3, 3)
        elif column == NAME:
            box.adjust(5, 4, -2, -4)
            if context.name:
                line = QRectF(box.topLeft(), QSizeF(box.width(), panel.fontMetrics().height()))
                painter.setFont(scaled_font(panel.font(), 1, bold=True))
                draw_text(painter, line, context.name, theme.text, LEFT)
                box.setTop(line.bottom())
            painter.setFont(self._small_font)
            painter.setPen(QColor(theme.muted if context.name else theme.text))
            painter.drawText(box, _WRAPPED, context.description)
        else:
            if column == SHARE:
                bar = QRectF(box.left() + 2, box.center().y() - 9, box.width() - 4, 18)
                largest = max(each.share for each in panel.contexts) or 1
                bar.setLeft(bar.right() - bar.width() * context.share / largest)
                painter.fillRect(bar, faded(context.colour, 0.28))
            draw_text(painter, box.adjusted(0, 0, -8, 0), index.data(), theme.text, RIGHT)
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        context = self._panel.contexts[index.row()]
        return QLineEdit(context.name, parent, placeholderText=context.description)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        editor.selectAll()

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        self._panel.workspace.editor.rename(self._panel.contexts[index.row()].id, editor.text())
