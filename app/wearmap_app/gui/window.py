"""The main window, which puts the parts together."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from wearmap_app.gui.dialogs.messages import ask
from wearmap_app.gui.docks import DockArea
from wearmap_app.gui.event_loop import MainThreadDispatcher, PlaybackTimer
from wearmap_app.gui.exporter import Exporter
from wearmap_app.gui.icons import program_icon
from wearmap_app.gui.menus import Menus
from wearmap_app.gui.opener import Opener
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.projects import ProjectFiles
from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.errors import Failure
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.status import StatusBar
from wearmap_app.gui.theme import LIGHT, palette, style_sheet, theme_for
from wearmap_app.gui.toolbar import Toolbar
from wearmap_app.gui.welcome import Welcome

_USUAL_SIZE = QSize(1600, 940)


class Window(QMainWindow):
    """Shows the welcome view until there is a recording, and the panels from then on.

    Failures go to `report`, or by default to a dialog.
    """

    def __init__(
        self, preferences: Preferences, report: Callable[[Failure], object] | None = None
    ) -> None:
        super().__init__()
        self.preferences, self.theme = preferences, Value(LIGHT)
        self._is_shut_down = False
        watch(self._apply_theme, preferences.theme)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

        self.workspace = workspace = Workspace(MainThreadDispatcher(self).post)
        self.player = PlaybackTimer(self, workspace.scene.timeline)
        self.projects = ProjectFiles(self, workspace, preferences)
        self.opener = Opener(self, workspace, self.projects, preferences, self.theme)
        self.exporter = Exporter(self, workspace, preferences, self.theme)
        self.welcome = Welcome(self.opener, preferences)
        self.panels = DockArea(workspace, self.theme)
        self.menus = Menus(
            self, workspace, self.panels, self.opener, self.exporter, self.projects, preferences
        )
        self.toolbar = Toolbar(workspace, self.menus, self.opener, preferences, self.theme)
        self.status = StatusBar(workspace, lambda: self.panels.show_panel("Details"))

        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.panels)
        self.setCentralWidget(self._pages)
        self.addToolBar(self.toolbar)
        self.toolbar.hide()
        self.setStatusBar(self.status)
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        if not self.restoreGeometry(preferences.layout("window")):
            self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 30)))
        project = self.projects.project
        workspace.failed.connect(report or self.opener.report)
        workspace.data_opened.connect(self._show_panels)
        watch(self._show_title, project.path, project.unsaved)
        watch(self._remember_project, project.path)

    def shut_down(self, *, keep_unsaved: bool = True) -> None:
        """Close without asking. With `keep_unsaved`, the next window offers to recover the work."""
        if self._is_shut_down:
            return
        self._is_shut_down = True
        self.preferences.keep_layout("window", self.saveGeometry())
        if self._pages.currentWidget() is self.panels and self.isVisible():
            self.preferences.keep_layout("panels", self.panels.arrangement)
        self.close()
        for dock in self.panels.docks.values():
            dock.hide()  # At once, though a fit may take a moment to stop.
        self.status.message_timer.stop()
        self.workspace.close()
        self.projects.autosave.close(keep=keep_unsaved)

    def closeEvent(self, event: QCloseEvent) -> None:
        def close_for_good() -> None:
            self.shut_down(keep_unsaved=False)

        def confirm() -> None:
            # Qt ignores a close from within this event, so the answer waits for the event loop.
            self.projects.confirm_leaving(lambda: QTimer.singleShot(0, self, close_for_good))

        workspace = self.workspace
        if self._is_shut_down:
            return
        if workspace.studying.busy:
            event.ignore()
            ask(self, "A study is still running.", "Closing stops it.", {"Close": confirm})
        elif self.projects.project.unsaved.now or workspace.editing.busy:
            event.ignore()
            confirm()
        else:
            close_for_good()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_path(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_path(event.mimeData()):
            event.acceptProposedAction()
            self.opener.open(path)

    def _apply_theme(self) -> None:
        theme = theme_for(self.preferences.theme.now)
        QApplication.setPalette(palette(theme))
        self.setStyleSheet(style_sheet(theme))
        self.theme.set(theme)

    def _show_panels(self, analysis: Analysis) -> None:
        if self._pages.currentWidget() is not self.panels:
            self.toolbar.show()
            self._pages.setCurrentWidget(self.panels)
            self.panels.resize(self._pages.size())
            self.panels.arrange(self.preferences.layout("panels"))
        self.panels.raise_for(analysis)
        self.panels.signals.setFocus()
        self.preferences.remember(analysis.request.source.path)
        self._show_title()

    def _remember_project(self) -> None:
        if path := self.projects.project.path.now:
            self.preferences.remember(path)

    def _show_title(self) -> None:
        project, request = self.projects.project, self.workspace.request
        path = project.path.now or (request.source.path.absolute() if request else None)
        self.setWindowTitle(
            f"{path.name}{'*' * project.unsaved.now} - wearmap" if path else "wearmap"
        )


def _dropped_path(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
