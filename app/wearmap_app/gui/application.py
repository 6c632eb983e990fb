"""Starts Qt, and runs the window or takes a screenshot."""

import gc
import os
import signal
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import (
    QEventLoop,
    QLibraryInfo,
    QMessageLogContext,
    QSettings,
    QStandardPaths,
    QTimer,
    QtMsgType,
    qInstallMessageHandler,
)
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from wearmap import __version__
from wearmap_app.cli import terminal
from wearmap_app.gui.exporter import require_picture_name, save_picture
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.screen import lacks_display, why_no_window
from wearmap_app.gui.state.errors import Failure
from wearmap_app.gui.state.request import Request
from wearmap_app.gui.window import Window

_SWITCH_INTERVAL_S = 0.0005
_SIGNAL_POLL_MS = 200
_PANELS_DRAW_MS = 150
_PICTURE_SIZE = (1440, 840)
_PICTURE_CURSOR_AT = 0.62


def start_qt() -> QApplication:
    """The application, set up to draw smoothly during a fit. Without a screen, it exits."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        qInstallMessageHandler(_explain_fatal_error)
        application = QApplication(["wearmap"])
        qInstallMessageHandler(None)
    application.setApplicationName("wearmap")
    application.setStyle("Fusion")
    # Drawing a frame releases the GIL hundreds of times, and may wait this long for it each time.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    # Linear algebra leaves a core for drawing.
    threadpool_limits(max((os.cpu_count() or 1) - 1, 1), user_api="blas")
    # A full garbage collection over all the libraries' objects would stall the window.
    gc.freeze()
    return application


def run(opened: Request | Path | None, theme: str | None, *, last_method: bool = False) -> None:
    """Show the window until the user closes it, or presses Ctrl-C in the terminal.

    Args:
        opened: What to analyse, or the project to open.
        theme: By default the last one used.
        last_method: Whether the method last chosen in the window replaces that of the request.
    """
    application = start_qt()
    locations = QStandardPaths.StandardLocation
    cache = Path(QStandardPaths.writableLocation(locations.CacheLocation))
    data = Path(QStandardPaths.writableLocation(locations.AppLocalDataLocation))
    store = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "wearmap", "window")
    preferences = Preferences(store, cache / f"examples-{__version__}", data / "recovery")
    preferences.theme.set(theme or preferences.theme.now)
    window = Window(preferences)
    window.show()
    if isinstance(opened, Path):
        window.projects.open(opened)
    elif opened:
        settings = preferences.model_settings() if last_method else opened.settings
        window.workspace.open(replace(opened, settings=settings))
    window.projects.offer_recovery()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: application.exit())
    poll = QTimer(window, interval=_SIGNAL_POLL_MS)
    poll.timeout.connect(lambda: None)  # Python handles signals only when Python code runs.
    poll.start()
    application.exec()
    window.shut_down()


def screenshot(opened: Request | Path | None, theme: str | None, path: Path) -> None:
    """Analyse, and save a picture of the window. The user's preferences are ignored."""
    require_picture_name(path)
    if lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application, failures = start_qt(), list[Failure]()
    qInstallMessageHandler(lambda *_: None)  # Offscreen, Qt warns at every resize.
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat)
        preferences = Preferences(store, Path(folder), Path(folder))
        preferences.theme.set(theme or "light")
        window = Window(preferences, report=failures.append)
        workspace, timeline = window.workspace, window.workspace.scene.timeline

        def wait_until_drawn() -> None:
            while workspace.busy:
                application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            pause = QEventLoop()
            QTimer.singleShot(_PANELS_DRAW_MS, pause.quit)
            pause.exec()

        try:
            window.resize(*_PICTURE_SIZE)
            window.show()
            if isinstance(opened, Path):
                window.projects.project.open(opened, lambda error: failures.append(Failure(error)))
            elif opened:
                workspace.open(opened)
            wait_until_drawn()
            if failures:
                raise failures[0].error
            timeline.play(False)
            timeline.show(0, timeline.duration_s.now)
            timeline.seek(_PICTURE_CURSOR_AT * timeline.duration_s.now)
            wait_until_drawn()
            save_picture(window.grab().toImage(), path)
        finally:
            window.shut_down(keep_unsaved=False)
            window.deleteLater()
            qInstallMessageHandler(None)


def _explain_fatal_error(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt's earlier warnings are not shown, as they name libxcb-cursor0 whatever is wrong."""
    if kind == QtMsgType.QtFatalMsg:
        plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
        terminal.error(why_no_window(plugins, message))
        os._exit(2)  # No exception can pass through Qt, which aborts when this returns.
