import threading
from functools import cache

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QSettings, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit

from wearmap.simulation import simulate
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state import workspace
from wearmap_app.gui.window import Window

HOURS = {"pdmc": 48, "pamap2": 0.05, "bbdc2019": 0.14, "bbdc2024": 1, "sensewear": 16}
LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 120_000


class User:
    """Works a window with the mouse and the keyboard."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.desk = qtbot, window, window.desk
        self.workspace, self.scene = window.workspace, window.workspace.scene
        self.timeline = self.scene.timeline

    def wait_until(self, holds):
        self.qtbot.waitUntil(lambda: bool(holds()), timeout=PATIENCE_MS)

    def wait(self):
        """Until the work is done, and its result has been painted."""
        self.wait_until(lambda: not self.workspace.busy)
        QApplication.processEvents()

    def press(self, keys):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))

    def type(self, field, text):
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)

    def enter(self, field, text):
        self.type(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.wait()

    def click(self, widget, point=None):
        assert widget.isVisible()
        QTest.mouseClick(widget, LEFT, pos=point.toPoint() if point else widget.rect().center())

    def drag(self, widget, start, by):
        QTest.mousePress(widget, LEFT, pos=start.toPoint())
        QTest.mouseMove(widget, (start + by).toPoint())
        QTest.mouseRelease(widget, LEFT, pos=(start + by).toPoint())

    def turn_wheel(self, widget, point, notches):
        plain = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
        turn = (QPoint(), QPoint(0, 120 * notches), *plain, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(widget, QWheelEvent(point, QPointF(), *turn))

    def pick(self, box, text):
        for _ in range(abs(steps := box.findText(text) - box.currentIndex())):
            QTest.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        assert box.currentText() == text

    def choose(self, text):
        """A command of the menus."""
        (action,) = (
            each
            for each in self.window.findChildren(QAction)
            if each.text().replace("&", "") == text
        )
        assert action.isEnabled()
        action.trigger()

    def dialog(self, kind):
        self.wait_until(lambda: any(map(QDialog.isVisible, self.window.findChildren(kind))))
        return next(filter(QDialog.isVisible, self.window.findChildren(kind)))

    def name_file(self, path, wait=True):
        field = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        if wait:
            self.wait()

    def open(self, path, wait=True):
        self.press("Ctrl+Shift+O" if path.is_dir() else "Ctrl+O")
        self.name_file(path, wait)

    def click_context(self, context):
        panel = self.desk.contexts
        item = panel.topLevelItem(self.scene.learnt.position(context))
        self.click(panel.viewport(), QPointF(panel.visualItemRect(item).center()))

    def rename(self, context, name):
        self.click_context(context)
        self.press("F2")
        self.enter(self.desk.contexts.findChildren(QLineEdit)[-1], name)

    def node(self, number):
        layout, onto = self.desk.graph.view()
        (node,) = (each for each in layout.nodes if each.id == number)
        return onto.map(QPointF(node.x, node.y))


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """The path of a small simulated data set in a format. "day.csv" is a single table."""
    folder = tmp_path_factory.mktemp("simulated")

    @cache
    def path_of(name):
        format = "sensewear" if name == "day.csv" else name
        return simulate(format, folder / name, HOURS[format])

    return path_of


@pytest.fixture
def start(qtbot, tmp_path):
    """Opens windows with one store of preferences, and fails if they leave anything running."""
    threads_before, windows = set(threading.enumerate()), []

    def start():
        store = QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat)
        windows.append(window := Window(Preferences(store, tmp_path / "examples")))
        window.resize(1366, 700)
        window.show()
        return User(qtbot, window)

    yield start
    for window in windows:
        for dialog in window.findChildren(QDialog):
            dialog.reject()
        window.close()
        assert not window.player.isActive()
        assert not [t for t in window.findChildren(QTimer) if t.isActive() and not t.isSingleShot()]
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for thread in set(threading.enumerate()) - threads_before:
        if not thread.name.startswith("wearmap-compute"):  # The library keeps its pool.
            thread.join(0.5 if thread.name.startswith("wearmap-update") else 0)
            assert not thread.is_alive(), thread.name


@pytest.fixture
def user(start):
    return start()


@pytest.fixture
def day(user, simulated):
    """A user with a simulated day open."""
    user.window.opener.open(simulated("day.csv"))
    user.wait()
    return user


@pytest.fixture
def hold(monkeypatch):
    """Makes the next fit wait in mid-work until it is cancelled, and tells when it has begun."""

    def hold():
        begun, analyse = threading.Event(), workspace.analyse

        def endless(request, loaded, progress):
            monkeypatch.setattr(workspace, "analyse", analyse)
            begun.set()
            while True:
                progress("Training the map", 0.5)
                threading.Event().wait(0.005)

        monkeypatch.setattr(workspace, "analyse", endless)
        return begun.is_set

    return hold
