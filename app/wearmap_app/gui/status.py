"""The status bar: what is shown or selected, the notes, and the work in progress."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from wearmap.export.wording import SIMULATED
from wearmap.notes import counted
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.summary import headline, warnings
from wearmap_app.gui.state.workers import ENDLESS
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.widgets import ElidedLabel, label, plain_tooltip, text_button

_MESSAGE_MS = 10_000


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace, show_notes: Callable[[], object]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace, scene = workspace, workspace.scene
        self.line, self.stage = ElidedLabel(look="muted"), label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        self.cancel = text_button("Cancel", "link", workspace.cancel)
        self.notes = text_button("", "warning", show_notes)
        self.badge = label(SIMULATED, "badge")
        self.badge.setToolTip("It shows how wearmap works, not how accurate it is")
        self.setContentsMargins(8, 0, 6, 0)
        self.setFixedHeight(self.fontMetrics().height() + 14)
        self.addPermanentWidget(self.line, 1)
        for each in (self.stage, self.progress, self.cancel, self.notes, self.badge):
            self.addPermanentWidget(each)
        self.message_timer = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self.message_timer.timeout.connect(self._show_headline)
        workspace.message_sent.connect(self._show_message)
        watch(
            self._show_headline,
            scene.analysis,
            scene.traces,
            scene.generation,
            scene.highlighted,
            scene.marked,
        )
        watch(self._show_work, *(worker.activity for worker in workspace.cancellable_workers))

    def _show_message(self, text: str) -> None:
        self.line.setText(text)
        self.message_timer.start()

    def _show_headline(self) -> None:
        scene = self._workspace.scene
        if not (
            scene.online and self.message_timer.isActive()
        ):  # Updates would replace it at once.
            self.message_timer.stop()
            self.line.setText(headline(scene))
        self.badge.setVisible(scene.simulated)
        notes = warnings(scene)
        self.notes.setText(counted(len(notes), "note"))
        self.notes.setToolTip(plain_tooltip("\n".join(notes)))
        self.notes.setVisible(bool(notes))

    def _show_work(self) -> None:
        activities = (worker.activity.now for worker in self._workspace.cancellable_workers)
        activity = next(filter(None, activities), None)
        self.stage.setVisible(activity is not None)
        self.cancel.setVisible(activity is not None)
        self.progress.setVisible(activity is not None and activity.done != ENDLESS)
        if activity:
            self.cancel.setText("Cancel" if activity.done != ENDLESS else "Stop")
            self.stage.setText(activity.stage)
            self.progress.setValue(round(100 * activity.done))
