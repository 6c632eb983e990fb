"""The main window, which puts the parts together."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from wearmap_app.gui.docks import Desk
from wearmap_app.gui.exporter import Exporter
from wearmap_app.gui.icons import program_icon
from wearmap_app.gui.menus import Menus
from wearmap_app.gui.opener import Opener
from wearmap_app.gui.pacing import Player, Postman
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.opening import Example
from wearmap_app.gui.state.request import Source
from wearmap_app.gui.state.workspace import Failure, Workspace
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
        self._source: Source | None = None
        watch(self._apply_theme, preferences.theme)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

        self.workspace = workspace = Workspace(Postman(self).post)
        self.player = Player(self, workspace.scene.timeline)
        self.opener = Opener(self, workspace, preferences, self.theme)
        self.exporter = Exporter(self, workspace, preferences, self.theme)
        workspace.failed.listen(report or self.opener.report)
        self.welcome = Welcome(self.opener, preferences, self.open_example)
        self.desk = Desk(workspace, self.theme)
        self.menus = Menus(self)
        self.toolbar = Toolbar(workspace, self.menus, self.theme)
        self.status = StatusBar(workspace, lambda: self.desk.bring_up("Details"))

        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.desk)
        self.setCentralWidget(self._pages)
        self.addToolBar(self.toolbar)
        self.toolbar.hide()
        self.setStatusBar(self.status)
        self.setWindowTitle("wearmap")
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        if not self.restoreGeometry(preferences.layout("window")):
            self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 30)))
        watch(self._show_source, workspace.scene.analysis)

    def open_example(self, example: Example) -> None:
        self.workspace.open_example(example, self.preferences.examples)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_path(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_path(event.mimeData()):
            event.acceptProposedAction()
            self.opener.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.preferences.keep_layout("window", self.saveGeometry())
        if self._source and self.isVisible():
            self.preferences.keep_layout("panels", self.desk.arrangement)
        for each in (self, *self.desk.docks.values()):
            each.hide()  # At once, though a fit may take a moment to stop.
        self.status.news_timer.stop()
        self.workspace.close()

    def _apply_theme(self) -> None:
        theme = theme_for(self.preferences.theme.now)
        QApplication.setPalette(palette(theme))
        self.setStyleSheet(style_sheet(theme))
        self.theme.set(theme)

    def _show_source(self) -> None:
        request = self.workspace.request
        if request is None or request.source == self._source:
            return
        if self._source is None:
            self.toolbar.show()
            self._pages.setCurrentWidget(self.desk)
            self.desk.resize(self._pages.size())
            self.desk.arrange(self.preferences.layout("panels"))
        self._source = request.source
        self.desk.signals.setFocus()
        self.setWindowTitle(f"{request.source.path.absolute().name} - wearmap")
        self.preferences.remember(request.source.path)


def _dropped_path(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
