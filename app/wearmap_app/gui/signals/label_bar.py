"""The field in which the user labels the marked stretch."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QSizePolicy, QWidget

from wearmap.export.wording import duration
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.scene import Mark
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.widgets import ElidedLabel, hbox, plain_tooltip, push_button

_TEACH = "Take it as an example, and update the whole recording (Enter)"
_RELABEL = "Change this stretch, and nothing else (Shift+Enter)"


class LabelBar(QWidget):
    """Takes the focus when a stretch is marked, and gives it to `plot` afterwards.

    Labels already in use are completed as they are typed.
    """

    def __init__(self, workspace: Workspace, plot: QWidget) -> None:
        super().__init__()
        self._scene, self._plot, editor = workspace.scene, plot, workspace.editor
        self._shown: Mark | None = None
        self._stretch = ElidedLabel(look="muted")
        self._stretch.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.field = QLineEdit(placeholderText="What was this?")
        self.field.setAccessibleName("Label")
        self.field.setFixedSize(200, self.fontMetrics().height() + 7)
        self._labels = QStringListModel(self)
        completer = QCompleter(self._labels, self)
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.field.setCompleter(completer)
        self.teach = push_button("Teach", "primary", lambda: self._submit(editor.teach))
        self.relabel = push_button("Only here", "secondary", lambda: self._submit(editor.relabel))
        self.cancel = push_button("Cancel", "secondary", self._scene.deselect)
        self.teach.setToolTip(plain_tooltip(_TEACH))
        self.relabel.setToolTip(plain_tooltip(_RELABEL))
        parts = (self._stretch, self.field, self.teach, self.relabel, self.cancel)
        self.setLayout(hbox(*parts, margins=(0, 0, 6, 0), spacing=6))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.field.textChanged.connect(self._enable_buttons)
        self.field.installEventFilter(self)
        self._enable_buttons()

    def watch_mark(self) -> None:
        """Call once the bar is in its place, as showing it before that would open a window."""
        watch(self._show_mark, self._scene.marked)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return False
        only_here = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        (self.relabel if only_here else self.teach).click()
        return True

    def _show_mark(self) -> None:
        scene, before = self._scene, self._shown
        self._shown = mark = scene.marked.now
        if mark is None or scene.traces.now is None:
            if self.isVisible():
                self._plot.setFocus()
            self.hide()
            return
        start = Clock.of(scene.traces.now.recording).format_time(mark.start_s)
        self._stretch.setText(f"{duration(mark.end_s - mark.start_s)} from {start}")
        if before is None or before.suggestion != mark.suggestion:
            names = [each.name for each in scene.model.contexts if each.name] if scene.model else []
            self._labels.setStringList(list(dict.fromkeys([*names, *scene.annotation_names])))
            self.field.setText(mark.suggestion)
            self.field.selectAll()
        self.show()
        self.field.setFocus()

    def _enable_buttons(self) -> None:
        for button in (self.teach, self.relabel):
            button.setEnabled(bool(self.field.text().strip()))

    def _submit(self, apply: Callable[[str], object]) -> None:
        """A label that differs from one in use only by its capitals is that label."""
        typed = self.field.text().strip()
        known = (each for each in self._labels.stringList() if each.casefold() == typed.casefold())
        apply(next(known, typed))
