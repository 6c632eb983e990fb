"""The status bar: what is shown or selected, the notes, and the work in progress."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.summary import counted, headline, warnings
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.widgets import Line, label, text_button, tip

_NEWS_MS = 6000


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace, show_notes: Callable[[], object]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace, scene = workspace, workspace.scene
        self.line, self.stage = Line(look="muted"), label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        self.cancel = text_button("Cancel", "link", workspace.cancel)
        self.notes = text_button("", "warning", show_notes)
        self.setContentsMargins(8, 0, 6, 0)
        self.setFixedHeight(self.fontMetrics().height() + 14)
        self.addPermanentWidget(self.line, 1)
        for each in (self.stage, self.progress, self.cancel, self.notes):
            self.addPermanentWidget(each)
        self.news_timer = QTimer(self, singleShot=True, interval=_NEWS_MS)
        self.news_timer.timeout.connect(self._show_headline)
        workspace.told.listen(self._show_news)
        watch(self._show_headline, scene.analysis, scene.traces, scene.generation, scene.lit)
        watch(self._show_work, *(lane.activity for lane in workspace.long_lanes))

    def _show_news(self, text: str) -> None:
        self.line.setText(text)
        self.news_timer.start()

    def _show_headline(self) -> None:
        scene = self._workspace.scene
        if not (scene.online and self.news_timer.isActive()):  # Online, updates would drown it.
            self.news_timer.stop()
            self.line.setText(headline(scene))
        notes = warnings(scene)
        self.notes.setText(counted(len(notes), "note"))
        self.notes.setToolTip(tip("\n".join(notes)))
        self.notes.setVisible(bool(notes))

    def _show_work(self) -> None:
        activities = (lane.activity.now for lane in self._workspace.long_lanes)
        activity = next(filter(None, activities), None)
        self.stage.setVisible(activity is not None)
        self.cancel.setVisible(activity is not None)
        self.progress.setVisible(activity is not None and activity.done < 1)
        if activity:
            self.cancel.setText("Cancel" if activity.done < 1 else "Stop")
            self.stage.setText(activity.stage)
            self.progress.setValue(round(100 * activity.done))
