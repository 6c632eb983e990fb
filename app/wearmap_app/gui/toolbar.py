"""The toolbar: the recording, playback, online mode, and the level of abstraction."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from wearmap.export.wording import SIMULATED
from wearmap_app.gui.abstraction import AbstractionSlider
from wearmap_app.gui.fields import Choice
from wearmap_app.gui.icons import line_icon
from wearmap_app.gui.menus import Menus
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.timeline import SPEEDS
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import label


class Toolbar(QToolBar):
    def __init__(self, workspace: Workspace, menus: Menus, theme: Value[Theme]) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(18, 18))
        self._workspace, self._scene, self._theme = workspace, workspace.scene, theme
        self._icons: dict[QToolButton, str] = {}
        scene, timeline = self._scene, self._scene.timeline
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)

        self._button(menus.open, "open")
        export = self._button(menus.export.menuAction(), "export")
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addSeparator()
        self.recording = QComboBox(maxVisibleItems=20)
        self.recording.setToolTip("The recording in view")
        self.recording.setFixedWidth(170)
        self.recording.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.recording.textActivated.connect(workspace.go_to_recording)
        self.addWidget(self.recording)
        self._button(menus.recordings, "recordings")
        self._button(menus.columns, "columns")
        self.addSeparator()
        self._button(menus.previous, "previous")
        self.play = self._button(menus.play, "play")
        self._button(menus.next, "next")
        self.speed = Choice({each: f"{each:g}\N{MULTIPLICATION SIGN}" for each in SPEEDS})
        self.speed.setToolTip("The speed of playback ([ and ])")
        self.speed.activated.connect(lambda: timeline.speed.set(self.speed.chosen))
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
        self.abstraction = AbstractionSlider(workspace)
        self.addWidget(self.abstraction)
        slack = QWidget()
        slack.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(slack)
        badge = label(SIMULATED, "badge")
        badge.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        badge.setToolTip("It shows how wearmap works, not how accurate it is")
        self.badge = self.addWidget(badge)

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
            button.defaultAction().setIcon(line_icon(name, self._theme.now.ink))

    def _show_recordings(self) -> None:
        analysis, traces, box = self._scene.analysis.now, self._scene.traces.now, self.recording
        if analysis is None or traces is None:
            return
        names = list(analysis.loaded.on_offer)
        if names != [box.itemText(at) for at in range(box.count())]:
            box.clear()
            box.addItems(names)
            box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 600))
        if not self._workspace.fitting.busy or analysis.online:
            box.setCurrentText(traces.recording.name)
        self.badge.setVisible(self._scene.simulated)
        longest = Clock.of(traces.recording).spell(traces.recording.duration_s)
        self.time.setFixedWidth(self.fontMetrics().horizontalAdvance(longest) + 20)

    def _show_time(self) -> None:
        if traces := self._scene.traces.now:
            self.time.setText(Clock.of(traces.recording).spell(self._scene.timeline.cursor_s.now))
