"""Every command of the window, with its menu, its key and the times when it applies."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from wearmap_app.gui.dialogs.messages import show_about, show_shortcuts
from wearmap_app.gui.state import exports
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.opening import EXAMPLES
from wearmap_app.gui.theme import CHOICES

if TYPE_CHECKING:
    from wearmap_app.gui.window import Window

_Key = QKeySequence.StandardKey


class Menus:
    """Fills the menu bar. The actions that the toolbar shows too are attributes."""

    def __init__(self, window: "Window") -> None:
        self._window, self._workspace = window, window.workspace
        self._scene, self._timeline = window.workspace.scene, window.workspace.scene.timeline
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._actions: list[QAction] = []
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_play(bar.addMenu("&Play"))
        help_menu = bar.addMenu("&Help")
        self._add(help_menu, "&Keys and mouse", lambda: show_shortcuts(window, self._actions), "F1")
        self._add(help_menu, "&About wearmap", partial(show_about, window))
        lanes = (lane.activity for lane in self._workspace.long_lanes)
        watch(self._refresh, self._scene.analysis, self._timeline.playing, *lanes)

    def _fill_file(self, menu: QMenu) -> None:
        window, workspace = self._window, self._workspace
        opener, exporter = window.opener, window.exporter
        self.open = self._add(menu, "&Open a file…", opener.ask_for_file, _Key.Open)
        self._add(menu, "Open a fol&der…", opener.ask_for_folder, "Ctrl+Shift+O")
        recent = menu.addMenu("Open &recent")
        watch(partial(self._fill_recent, recent), window.preferences.recent)
        examples = menu.addMenu("Open a simulated e&xample")
        for example in EXAMPLES:
            self._add(examples, example.title, partial(window.open_example, example))
        self._add(menu, "&Follow a growing file…", opener.ask_for_growing_file)
        self._add(menu, "Read a&gain", workspace.reread, _Key.Refresh, self._has_data)
        menu.addSeparator()
        self.recordings = self._add(
            menu, "Choose recordi&ngs…", opener.choose_recordings, when=self._has_choice
        )
        self.columns = self._add(
            menu,
            "&Columns…",
            opener.correct_columns,
            when=self._is_table,
        )
        menu.addSeparator()
        self._add(menu, "Open a &model…", opener.ask_for_model, when=self._has_data)
        save = partial(exporter.ask, exports.MODEL)
        self._add(menu, "&Save the model…", save, _Key.Save, self._has_result)
        self.export = menu.addMenu("&Export")
        self._conditions[self.export.menuAction()] = self._has_data
        for text, export, key in (
            ("&Graph…", exports.GRAPH, "Ctrl+G"),
            ("&Labels…", exports.LABELS, ""),
            ("&Stays…", exports.SEGMENTS, ""),
            ("&Report…", exports.REPORT, ""),
            ("&Everything to a folder…", exports.EVERYTHING, "Ctrl+E"),
        ):
            action = self._add(
                self.export, text, partial(exporter.ask, export), key, self._has_result
            )
            action.setIconText(export.title)
        pictures = self.export.addMenu("A &picture of")
        for title, dock in {**window.desk.docks, "The whole window": None}.items():
            self._add(pictures, f"{title}…", partial(exporter.ask_for_picture, dock))
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_recent(self, menu: QMenu) -> None:
        recent = self._window.preferences.recent
        for action in menu.actions():
            menu.removeAction(action)
            action.deleteLater()  # It may be the one whose click has led here.
        for path in recent.now:
            menu.addAction(str(path).replace("&", "&&"), partial(self._window.opener.open, path))
        menu.addSeparator()
        menu.addAction("Clear the list", lambda: recent.set(()))
        menu.setEnabled(bool(recent.now))

    def _fill_edit(self, menu: QMenu) -> None:
        desk, copy = self._window.desk, self._window.exporter.copy_command_line

        def rename() -> None:
            desk.bring_up("Contexts")
            desk.contexts.rename()

        self._add(menu, "&Rename the context", rename, "F2", self._has_result)
        self._add(
            menu, "Select &nothing", lambda: self._scene.selection.set(None), "Esc", self._has_data
        )
        menu.addSeparator()
        self._add(menu, "&Settings", partial(desk.bring_up, "Settings"), "Ctrl+,", self._has_data)
        self._add(menu, "&Copy the command line", copy, "Ctrl+Shift+C", self._has_data)
        self._add(menu, "C&ancel the work", self._workspace.cancel, "Ctrl+.", self._is_working)

    def _fill_view(self, menu: QMenu) -> None:
        window, timeline = self._window, self._timeline
        add = partial(self._add, menu, when=self._has_data)
        self.zoom_in = add("Zoom &in", partial(timeline.zoom, 2), ["+", "=", _Key.ZoomIn])
        self.zoom_out = add("Zoom &out", partial(timeline.zoom, 0.5), ["-", _Key.ZoomOut])
        add("Show the &whole recording", lambda: timeline.show(0, timeline.duration_s.now), "0")
        menu.addSeparator()
        for dock in window.desk.docks.values():
            menu.addAction(dock.toggleViewAction())
            self._conditions[dock.toggleViewAction()] = self._has_data
        add("&Reset the layout", window.desk.arrange)
        menu.addSeparator()
        themes, group, chosen = menu.addMenu("&Theme"), QActionGroup(menu), window.preferences.theme
        for choice in CHOICES:
            action = self._add(themes, f"&{choice.capitalize()}", partial(chosen.set, choice))
            action.setCheckable(True)
            action.setChecked(choice == chosen.now)
            group.addAction(action)

    def _fill_play(self, menu: QMenu) -> None:
        scene, timeline = self._scene, self._timeline
        add = partial(self._add, menu, when=self._has_data)

        def step(share_of_span: float) -> None:
            timeline.seek(timeline.cursor_s.now + share_of_span * timeline.width_s)

        self.play = add("&Play", lambda: timeline.play(not timeline.playing.now), "Space")
        add("&Faster", partial(timeline.change_speed, 1), "]")
        add("&Slower", partial(timeline.change_speed, -1), "[")
        menu.addSeparator()
        self.next = add("&Next stay", partial(scene.jump, 1), "N")
        self.previous = add("Pre&vious stay", partial(scene.jump, -1), ["P", "Shift+N"])
        add("Step forward", partial(step, 0.02), "Right")
        add("Step back", partial(step, -0.02), "Left")
        add("Page forward", partial(step, 1), "Shift+Right")
        add("Page back", partial(step, -1), "Shift+Left")
        add("Go to the start", partial(timeline.seek, 0), "Home")
        add("Go to the end", lambda: timeline.seek(timeline.duration_s.now), "End")
        menu.addSeparator()
        self.online = add(
            "&Online", lambda: self._workspace.learn_online(not scene.online), "Ctrl+L"
        )
        self.online.setCheckable(True)
        self.online.setToolTip("Replay the recording through the online learner")
        add("Next &update", partial(scene.jump_to_update, 1), "U", when=lambda: scene.online)
        add(
            "Previous update",
            partial(scene.jump_to_update, -1),
            "Shift+U",
            when=lambda: scene.online,
        )

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | _Key | list[str | _Key] = "",
        when: Callable[[], object] | None = None,
    ) -> QAction:
        action = menu.addAction(text)
        action.triggered.connect(lambda: act())
        if keys:
            action.setShortcuts(
                [QKeySequence(each) for each in (keys if isinstance(keys, list) else [keys])]
            )
            spelt = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({spelt})")
        if when:
            self._conditions[action] = when
        self._actions.append(action)
        return action

    def _refresh(self) -> None:
        for action, holds in self._conditions.items():
            action.setEnabled(bool(holds()))
        self.play.setText("&Pause" if self._timeline.playing.now else "&Play")
        self.online.setChecked(self._scene.online)

    def _has_data(self) -> bool:
        return self._scene.analysis.now is not None

    def _has_result(self) -> bool:
        return bool(self._scene.analysis.now and self._scene.analysis.now.found)

    def _has_choice(self) -> bool:
        return bool(self._scene.analysis.now and self._scene.analysis.now.loaded.on_offer[1:])

    def _is_table(self) -> bool:
        return bool(self._scene.traces.now and self._scene.traces.now.recording.format == "table")

    def _is_working(self) -> bool:
        return any(lane.busy for lane in self._workspace.long_lanes)
