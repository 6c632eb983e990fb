"""The list of contexts: colour, name or description, share of time and typical stay."""

from typing import TypeAlias

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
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
from wearmap_app.gui.drawing.brushwork import LEFT, RIGHT, chip, scaled_font, write
from wearmap_app.gui.drawing.canvas import no_model, write_excuse
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme, faded
from wearmap_app.gui.widgets import tip

Index: TypeAlias = QModelIndex | QPersistentModelIndex

NUMBER, NAME, SHARE, STAY = range(4)


class ContextsPanel(QTreeWidget):
    """A click selects a context, and a double click renames it."""

    def __init__(self, workspace: Workspace, theme: Value[Theme]) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.workspace, self.scene, self.theme = workspace, workspace.scene, theme
        self.contexts: tuple[Context, ...] = ()
        self.current: int | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setItemDelegate(_Cells(self))
        self.setHeaderLabels(["", "Name or description", "Share", "Stay"])
        self.header().setStretchLastSection(False)
        self.header().setSectionsMovable(False)
        self.header().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.header().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        digit = self.fontMetrics().horizontalAdvance("0")
        for column, width in ((NUMBER, 38), (SHARE, 7 * digit), (STAY, 8 * digit + 4)):
            self.setColumnWidth(column, width)
            self.headerItem().setTextAlignment(column, RIGHT)
        self.headerItem().setToolTip(SHARE, "Its share of the time")
        self.headerItem().setToolTip(STAY, "The mean length of a stay in it")

        self.itemSelectionChanged.connect(self._select)
        self.itemActivated.connect(lambda: self.rename())
        self.customContextMenuRequested.connect(self._show_menu)
        watch(self._refresh, self.scene.generation, theme)
        watch(self._show_selection, self.scene.selection)
        watch(self._show_current, self.scene.moment)

    def rename(self) -> None:
        """Edit the name of the selected context, or else of that at the cursor."""
        selection = self.scene.selection.now
        context = selection.context if selection and selection.context is not None else self.current
        if (item := self._item(context)) and self.state() != self.State.EditingState:
            self.setCurrentItem(item, NAME)
            self.editItem(item, NAME)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.contexts:
            with QPainter(self.viewport()) as painter:
                write_excuse(painter, self.viewport(), no_model(self.scene), self.theme.now)

    def _item(self, context: int | None) -> QTreeWidgetItem | None:
        ids = [each.id for each in self.contexts]
        return self.topLevelItem(ids.index(context)) if context in ids else None

    def _refresh(self) -> None:
        if self.state() == self.State.EditingState:
            return  # An online update must not take a half-typed name away.
        self.contexts = self.scene.learnt.contexts if self.scene.learnt else ()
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
            item.setToolTip(NAME, tip(f"{context.description}\nDouble-click to rename"))
        self.blockSignals(False)
        self._show_selection()

    def _select(self) -> None:
        for item in self.selectedItems():
            self.scene.selection.set(Selection(self.contexts[self.indexOfTopLevelItem(item)].id))

    def _show_selection(self) -> None:
        selection = self.scene.selection.now
        self.blockSignals(True)
        if item := self._item(selection.context if selection else None):
            self.setCurrentItem(item, NAME)
        else:
            self.clearSelection()
        self.blockSignals(False)
        self.viewport().update()

    def _show_current(self) -> None:
        moment = self.scene.moment.now
        if (current := moment.context if moment else None) != self.current:
            self.current = current
            self.viewport().update()

    def _show_menu(self, point: QPoint) -> None:
        if (item := self.itemAt(point)) is None:
            return
        self.setCurrentItem(item, NAME)
        context, table = (
            self.contexts[self.indexOfTopLevelItem(item)],
            self.workspace.agreement.table.now,
        )
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Rename", self.rename)
        if table and (match := table.commonest(context.id)):
            text = f"Name it “{match[0]}” ({percent(match[1])} of it)".replace("&", "&&")
            menu.addAction(text, lambda: self.workspace.rename(context.id, match[0]))
        if context.name:
            menu.addAction("Remove the name", lambda: self.workspace.rename(context.id, ""))
        menu.addAction("Go to its next stay", lambda: self.scene.jump(1))
        menu.popup(self.viewport().mapToGlobal(point))


class _Cells(QStyledItemDelegate):
    def __init__(self, panel: ContextsPanel) -> None:
        super().__init__(panel)
        self._panel = panel

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(30, self._panel.fontMetrics().height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        panel, box, column = self._panel, QRectF(option.rect), index.column()
        theme, context = panel.theme.now, panel.contexts[index.row()]
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        painter.fillRect(box, QColor(theme.wash if selected else theme.paper))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if column == NUMBER:
            chip(painter, QRectF(box.right() - 23, box.center().y() - 8, 22, 16), context.id)
            if context.id == panel.current:
                painter.setBrush(QColor(theme.cursor))
                painter.drawEllipse(QPointF(box.left() + 8, box.center().y()), 3, 3)
        elif column == NAME:
            painter.setFont(scaled_font(panel.font(), 1, bold=bool(context.name)))
            write(painter, box.adjusted(5, 0, -2, 0), index.data(), theme.ink, LEFT)
        else:
            if column == SHARE:
                bar, most = box.adjusted(2, 3, -2, -3), max(each.share for each in panel.contexts)
                bar.setLeft(bar.right() - bar.width() * context.share / most)
                painter.fillRect(bar, faded(context.colour, 0.28))
            write(painter, box.adjusted(0, 0, -8, 0), index.data(), theme.ink, RIGHT)
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        context = self._panel.contexts[index.row()]
        return QLineEdit(context.name, parent, placeholderText=context.description)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        editor.selectAll()

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        self._panel.workspace.rename(self._panel.contexts[index.row()].id, editor.text())
