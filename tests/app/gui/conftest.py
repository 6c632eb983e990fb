import threading
from functools import cache

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QSettings, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
)

from wearmap.simulation import simulate
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state import workspace
from wearmap_app.gui.window import Window

HOURS = {"pdmc": 48, "pamap2": 0.05, "bbdc2019": 0.14, "bbdc2024": 1, "sensewear": 16}
LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier
PATIENCE_MS = 120_000


def surface(widget):
    """What gets a widget's mouse events."""
    return widget.viewport() if isinstance(widget, QAbstractScrollArea) else widget


class User:
    """Works a window with the mouse and the keyboard."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.panels = qtbot, window, window.panels
        self.workspace, self.scene = window.workspace, window.workspace.scene
        self.timeline = self.scene.timeline

    def wait_until(self, holds):
        self.qtbot.waitUntil(lambda: bool(holds()), timeout=PATIENCE_MS)

    def wait(self):
        """Until the work is done, and its result has been painted."""
        QApplication.processEvents()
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

    def click(self, widget, point=None, keys=NO_KEYS, button=LEFT):
        assert widget.isVisible()
        at = point.toPoint() if point else widget.rect().center()
        QTest.mouseClick(surface(widget), button, keys, at)

    def drag(self, widget, start, by, keys=NO_KEYS):
        widget = surface(widget)
        QTest.mousePress(widget, LEFT, keys, start.toPoint())
        for point in (start + by / 2, start + by):
            where = (point, widget.mapToGlobal(point))
            move = QMouseEvent(QEvent.Type.MouseMove, *where, Qt.MouseButton.NoButton, LEFT, keys)
            QApplication.sendEvent(widget, move)
        QTest.mouseRelease(widget, LEFT, keys, (start + by).toPoint())

    def turn_wheel(self, widget, point, notches, keys=NO_KEYS):
        widget, held = surface(widget), (Qt.MouseButton.NoButton, keys)
        turn = (QPoint(), QPoint(0, 120 * notches), *held, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(widget, QWheelEvent(point, widget.mapToGlobal(point), *turn))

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

    def choose_in_popup(self, text):
        menu = next(filter(QMenu.isVisible, self.window.findChildren(QMenu)))
        (action,) = (each for each in menu.actions() if each.text() == text)
        self.click(menu, QPointF(menu.actionGeometry(action).center()))

    def dialog(self, kind):
        self.wait_until(lambda: any(map(QDialog.isVisible, self.window.findChildren(kind))))
        return next(filter(QDialog.isVisible, self.window.findChildren(kind)))

    def answer(self, text):
        """Click a button of the message box."""
        box = self.dialog(QMessageBox)
        self.click(next(each for each in box.buttons() if each.text() == text))

    def name_file(self, path, wait=True):
        field = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        if wait:
            self.wait()

    def open(self, path, wait=True):
        self.press("Ctrl+Shift+O" if path.is_dir() else "Ctrl+O")
        self.name_file(path, wait)

    def click_context(self, context, keys=NO_KEYS):
        panel = self.panels.contexts
        item = panel.topLevelItem(self.scene.model.position(context))
        panel.scrollToItem(item)
        self.click(panel, QPointF(panel.visualItemRect(item).center()), keys)

    def on_ribbon(self, ribbon, time_s):
        signals = self.panels.signals
        top, height = signals.ribbons.rows[ribbon]
        return QPointF(signals.x_of(time_s), top + height / 2)

    def on_channel(self, row):
        signals = self.panels.signals
        y = signals.channels.top + (row + 0.5) * signals.channels.row_height
        return QPointF(signals.area.center().x(), y)

    def mark(self, start_s, end_s):
        start, end = (self.on_ribbon("context", each) for each in (start_s, end_s))
        self.drag(self.panels.signals, start, end - start)

    def label(self, text, keys="Return"):
        """Type into whatever has the focus, which should be the field for labels."""
        QTest.keyClicks(QApplication.focusWidget(), text)
        self.press(keys)
        self.wait()

    def use_method(self, name):
        self.click(self.window.toolbar.method.buttons[name])
        self.wait()

    @property
    def found(self):
        return self.scene.analysis.now.found

    @property
    def names(self):
        return {each.name for each in self.scene.model.contexts if each.name}

    def rename(self, context, name):
        self.click_context(context)
        self.press("F2")
        self.enter(self.panels.contexts.findChildren(QLineEdit)[-1], name)

    def node(self, number):
        layout, transform = self.panels.graph.view()
        (node,) = (each for each in layout.nodes if each.id == number)
        return transform.map(QPointF(node.x, node.y))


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
        windows.append(
            window := Window(Preferences(store, tmp_path / "examples", tmp_path / "recovery"))
        )
        window.resize(1366, 700)
        window.show()
        window.activateWindow()
        return User(qtbot, window)

    yield start
    for window in windows:
        for dialog in window.findChildren(QDialog):
            dialog.reject()
        window.shut_down(keep_unsaved=False)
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
