"""Starts Qt, and runs the window or takes its picture."""

import gc
import os
import signal
import sys
import tempfile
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
from wearmap_app.gui.state.request import Request
from wearmap_app.gui.state.workspace import Failure
from wearmap_app.gui.window import Window

_SWITCH_INTERVAL_S = 0.0005
_SIGNAL_POLL_MS = 200
_PANELS_DRAW_MS = 150
_PICTURE_SIZE = (1440, 840)
_PICTURE_CURSOR_AT = 0.62


def start_qt() -> QApplication:
    """The application, tuned to stay smooth beside a fit. Without a screen, exits with advice."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        qInstallMessageHandler(_advise_before_abort)
        application = QApplication(["wearmap"])
        qInstallMessageHandler(None)
    application.setApplicationName("wearmap")
    application.setStyle("Fusion")
    # A frame gives up the interpreter lock hundreds of times, and waits this long to get it back.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    # Linear algebra leaves a core for drawing.
    threadpool_limits(max((os.cpu_count() or 1) - 1, 1), user_api="blas")
    # A full collection over all that the libraries have defined would stop the window.
    gc.freeze()
    return application


def run(request: Request | None, theme: str | None) -> None:
    """Show the window until the user closes it, or presses Ctrl-C in the terminal."""
    application = start_qt()
    cache = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)
    store = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "wearmap", "window")
    preferences = Preferences(store, Path(cache) / f"examples-{__version__}")
    preferences.theme.set(theme or preferences.theme.now)
    window = Window(preferences)
    window.show()
    if request:
        window.workspace.open(request)
    signal.signal(signal.SIGINT, lambda *_: application.quit())
    poll = QTimer(window, interval=_SIGNAL_POLL_MS)
    poll.timeout.connect(lambda: None)  # Python sees a signal only while it is running.
    poll.start()
    application.exec()
    window.close()


def screenshot(request: Request | None, theme: str | None, path: Path) -> None:
    """Analyse, and save a picture of the window. The user's preferences play no part."""
    require_picture_name(path)
    if lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application, failures = start_qt(), list[Failure]()
    qInstallMessageHandler(lambda *_: None)  # Offscreen, Qt remarks on every change of size.
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat)
        preferences = Preferences(store, Path(folder))
        preferences.theme.set(theme or "light")
        window = Window(preferences, report=failures.append)
        workspace, timeline = window.workspace, window.workspace.scene.timeline

        def settle() -> None:
            while workspace.busy:
                application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            pause = QEventLoop()
            QTimer.singleShot(_PANELS_DRAW_MS, pause.quit)
            pause.exec()

        try:
            window.resize(*_PICTURE_SIZE)
            window.show()
            if request:
                workspace.open(request)
            settle()
            if failures:
                raise failures[0].error
            timeline.play(False)
            timeline.show(0, timeline.duration_s.now)
            timeline.seek(_PICTURE_CURSOR_AT * timeline.duration_s.now)
            settle()
            save_picture(window.grab().toImage(), path)
        finally:
            window.close()
            window.deleteLater()
            qInstallMessageHandler(None)


def _advise_before_abort(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt's warnings on the way are left out: they blame libxcb-cursor0 whatever is wrong."""
    if kind == QtMsgType.QtFatalMsg:
        plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
        terminal.error(why_no_window(plugins, message))
        os._exit(2)  # No exception can pass through Qt, which aborts when this returns.
