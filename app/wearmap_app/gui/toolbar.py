"""The toolbar: files, undo, the recording, playback, the method and its level of abstraction."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QFrame, QToolBar, QToolButton

from wearmap.methods import all_methods
from wearmap_app.gui.abstraction import AbstractionSlider
from wearmap_app.gui.fields import ChoiceBox
from wearmap_app.gui.icons import line_icon
from wearmap_app.gui.menus import Menus
from wearmap_app.gui.opener import Opener
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.timeline import SPEEDS
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import hbox, label, text_button


class MethodSwitch(QFrame):
    """A button for each method. The one chosen is also used for the files opened later."""

    def __init__(self, workspace: Workspace, preferences: Preferences) -> None:
        super().__init__()
        self._workspace, self._preferences = workspace, preferences
        self.setObjectName("switch")
        self.buttons: dict[str, QToolButton] = {}
        for method in all_methods():
            button = text_button(method.name.capitalize(), "", partial(self._choose, method.name))
            button.setCheckable(True)
            button.setToolTip(f"The {method.name} method {method.summary}")
            self.buttons[method.name] = button
        self.setLayout(hbox(*self.buttons.values(), margins=(2, 2, 2, 2), spacing=0))
        watch(self._refresh, workspace.scene.analysis, workspace.fitting.activity)

    def _choose(self, method: str) -> None:
        self._preferences.method.set(method)
        self._workspace.use_method(method)
        self._check(method)

    def _refresh(self) -> None:
        workspace = self._workspace
        if workspace.request and (workspace.scene.online or not workspace.fitting.busy):
            self._check(workspace.request.settings.method)

    def _check(self, method: str) -> None:
        for name, button in self.buttons.items():
            button.setChecked(name == method)


class Toolbar(QToolBar):
    def __init__(
        self,
        workspace: Workspace,
        menus: Menus,
        opener: Opener,
        preferences: Preferences,
        theme: Value[Theme],
    ) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(18, 18))
        self._workspace, self._scene, self._theme = workspace, workspace.scene, theme
        self._icons: dict[QToolButton, str] = {}
        scene, timeline = self._scene, self._scene.timeline
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)

        self._button(menus.open, "open")
        self._button(menus.save, "save")
        export = self._button(menus.export.menuAction(), "export")
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addSeparator()
        self._button(menus.undo, "undo")
        self._button(menus.redo, "redo")
        self.addSeparator()
        self.recording = QComboBox(maxVisibleItems=20)
        self.recording.setToolTip("The recording in view")
        self.recording.setFixedWidth(150)
        self.recording.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.recording.textActivated.connect(
            lambda name: opener.go_to_recording(name, self._show_recordings)
        )
        self.addWidget(self.recording)
        self._button(menus.recordings, "recordings")
        self.addSeparator()
        self._button(menus.previous, "previous")
        self.play = self._button(menus.play, "play")
        self._button(menus.next, "next")
        self.speed = ChoiceBox({each: f"{each:g}\N{MULTIPLICATION SIGN}" for each in SPEEDS})
        self.speed.setToolTip("The speed of playback ([ and ])")
        self.speed.activated.connect(lambda: timeline.speed.set(self.speed.chosen))
        self.speed.setFixedWidth(self.fontMetrics().horizontalAdvance("10800") + 36)
        self.addWidget(self.speed)
        self.time = label()
        self.time.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self.time)
        self._button(menus.zoom_out, "zoom out")
        self._button(menus.zoom_in, "zoom in")
        self.addSeparator()
        self.online = self._button(menus.online, "online")
        self.online.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addSeparator()
        self.method = MethodSwitch(workspace, preferences)
        self.addWidget(self.method)
        self.abstraction = AbstractionSlider(workspace, theme)
        self.addWidget(self.abstraction)

        watch(self._show_icons, theme, timeline.playing)
        watch(self._show_recordings, scene.analysis, scene.traces, workspace.fitting.activity)
        watch(self._show_time, timeline.cursor_s, scene.traces)
        watch(lambda: self.speed.choose(timeline.speed.now), timeline.speed)

    def _button(self, action: QAction, icon: str) -> QToolButton:
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        action.setIconVisibleInMenu(False)
        self._icons[button] = icon
        return button

    def _show_icons(self) -> None:
        self._icons[self.play] = "pause" if self._scene.timeline.playing.now else "play"
        for button, name in self._icons.items():
            button.defaultAction().setIcon(line_icon(name, self._theme.now.text))

    def _show_recordings(self) -> None:
        analysis, traces, box = self._scene.analysis.now, self._scene.traces.now, self.recording
        if analysis is None or traces is None:
            return
        names = list(analysis.loaded.available)
        if names != [box.itemText(at) for at in range(box.count())]:
            box.clear()
            box.addItems(names)
            box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 600))
        if not self._workspace.fitting.busy or analysis.online:
            box.setCurrentText(traces.recording.name)
        longest = Clock.of(traces.recording).format_time(traces.recording.duration_s)
        self.time.setFixedWidth(self.fontMetrics().horizontalAdvance(longest) + 10)

    def _show_time(self) -> None:
        if traces := self._scene.traces.now:
            self.time.setText(
                Clock.of(traces.recording).format_time(self._scene.timeline.cursor_s.now)
            )
