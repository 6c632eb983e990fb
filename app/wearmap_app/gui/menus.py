"""The menu bar."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from wearmap_app.gui.commands import Commands
from wearmap_app.gui.dialogs.messages import open_dialog, show_about, show_shortcuts
from wearmap_app.gui.dialogs.study import StudyDialog
from wearmap_app.gui.docks import DockArea
from wearmap_app.gui.exporter import Exporter
from wearmap_app.gui.opener import Opener
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.projects import ProjectFiles
from wearmap_app.gui.state import exports
from wearmap_app.gui.state.channels import GAIN_STEP
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.opening import EXAMPLES
from wearmap_app.gui.state.studies import STUDIES, Study
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import CHOICES

_Key = QKeySequence.StandardKey


class Menus:
    """Fills a window's menu bar. The actions that the toolbar shows too are attributes."""

    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        panels: DockArea,
        opener: Opener,
        exporter: Exporter,
        projects: ProjectFiles,
        preferences: Preferences,
    ) -> None:
        self._window, self._workspace, self._panels = window, workspace, panels
        self._opener, self._exporter, self._projects = opener, exporter, projects
        self._preferences, self._scene = preferences, workspace.scene
        self._commands = Commands()
        self._add = self._commands.add
        bar, scene, history = window.menuBar(), workspace.scene, workspace.editor.history
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_play(bar.addMenu("&Play"))
        self._fill_studies(bar.addMenu("&Studies"))
        help_menu, show_keys = bar.addMenu("&Help"), partial(show_shortcuts, window)
        self._add(help_menu, "&Keys and mouse", lambda: show_keys(self._commands.actions), "F1")
        self._add(help_menu, "&About wearmap", partial(show_about, window))
        watch(
            self._refresh,
            *(scene.analysis, scene.generation, scene.selection, scene.timeline.playing),
            *(history.undo_title, history.redo_title, workspace.editing.activity),
            *(worker.activity for worker in workspace.cancellable_workers),
        )

    def _fill_file(self, menu: QMenu) -> None:
        opener, projects, add = self._opener, self._projects, partial(self._add, menu)
        self.open = add("&Open a file…", opener.ask_for_file, _Key.Open)
        add("Open a fol&der…", opener.ask_for_folder, "Ctrl+Shift+O")
        recent = menu.addMenu("Open &recent")
        watch(partial(self._fill_recent, recent), self._preferences.recent)
        examples = menu.addMenu("Open a simulated e&xample")
        for example in EXAMPLES:
            self._add(examples, example.title, partial(opener.open_example, example))
        add("&Follow a growing file…", opener.ask_for_growing_file)
        menu.addSeparator()
        self.save = add("&Save the project", projects.save, _Key.Save, self._can_save)
        add("Save the project &as…", projects.save_as, "Ctrl+Shift+S", self._can_save)
        menu.addSeparator()
        self.recordings = add("Choose recordi&ngs…", opener.choose_recordings, "", self._has_choice)
        add("Attach a diar&y…", opener.ask_for_diary, when=self._can_reread)
        add("&Columns…", opener.correct_columns, when=self._is_table)
        add("Reading op&tions…", opener.correct_reading, when=self._can_reread)
        add("Read a&gain", self._workspace.reread, _Key.Refresh, self._can_reread)
        menu.addSeparator()
        add("Open a &model…", opener.ask_for_model, when=self._has_data)
        add("Sa&ve the model…", partial(self._exporter.ask, exports.MODEL), when=self._has_result)
        self.export = menu.addMenu("&Export")
        self._fill_export(self.export)
        menu.addSeparator()
        add("&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_export(self, menu: QMenu) -> None:
        self._commands.enable_when(menu.menuAction(), self._has_data)
        for text, export, key in (
            ("&Graph…", exports.GRAPH, "Ctrl+G"),
            ("&Labels…", exports.LABELS, ""),
            ("&Stays…", exports.SEGMENTS, ""),
            ("Ep&isodes…", exports.EPISODES, ""),
            ("&Days…", exports.DAYS, ""),
            ("&Report…", exports.REPORT, ""),
            ("&Everything to a folder…", exports.EVERYTHING, "Ctrl+E"),
        ):
            ask = partial(self._exporter.ask, export)
            self._add(menu, text, ask, key, self._has_result).setIconText(export.title)
        pictures = menu.addMenu("A &picture of")
        for title, dock in {**self._panels.docks, "The whole window": None}.items():
            self._add(pictures, f"{title}…", partial(self._exporter.ask_for_picture, dock))

    def _fill_recent(self, menu: QMenu) -> None:
        recent = self._preferences.recent
        for action in menu.actions():
            menu.removeAction(action)
            action.deleteLater()  # Not at once, as its own click may be what is being handled.
        for path in recent.now:
            menu.addAction(str(path).replace("&", "&&"), partial(self._opener.open, path))
        menu.addSeparator()
        menu.addAction("Clear the list", lambda: recent.set(()))
        menu.setEnabled(bool(recent.now))

    def _fill_edit(self, menu: QMenu) -> None:
        panels, scene, editor = self._panels, self._scene, self._workspace.editor
        add, history = partial(self._add, menu), editor.history

        def rename() -> None:
            panels.show_panel("Contexts")
            panels.contexts.rename()

        def ask() -> None:
            panels.show_panel("Signals")
            editor.next_question()

        def can_undo() -> object:
            return editor.can_edit and (history.undo_title.now or self._workspace.editing.busy)

        def can_redo() -> object:
            return editor.can_edit and history.redo_title.now

        self.undo = add("&Undo", editor.undo, "Ctrl+Z", can_undo)
        self.redo = add("Re&do", editor.redo, ["Ctrl+Shift+Z", "Ctrl+Y"], can_redo)
        menu.addSeparator()
        add("&Rename the context", rename, "F2", lambda: editor.can_rename)
        add("&Merge the selected contexts", editor.merge_selected, "M", lambda: editor.can_merge)
        add("S&plit the selected context", editor.split_selected, "S", lambda: editor.can_split)
        menu.addSeparator()
        add("Next &question", ask, "Q", lambda: editor.can_edit)
        add("&Label the stay at the cursor…", scene.mark_stay, "L", lambda: editor.can_edit)
        add("&Give every stretch a label", editor.label_everything, when=self._has_examples)
        menu.addSeparator()
        add("Select &nothing", scene.deselect, "Esc", self._has_data)
        add("&Settings", partial(panels.show_panel, "Settings"), "Ctrl+,", self._has_data)
        copy = self._exporter.copy_command_line
        add("&Copy the command line", copy, "Ctrl+Shift+C", self._can_reread)
        add("C&ancel the work", self._workspace.cancel, "Ctrl+.", self._is_working)

    def _fill_view(self, menu: QMenu) -> None:
        timeline, channels = self._scene.timeline, self._scene.channels
        add = partial(self._add, menu, when=self._has_data)
        self.zoom_in = add("Zoom &in", partial(timeline.zoom, 2), ["+", "=", _Key.ZoomIn])
        self.zoom_out = add("Zoom &out", partial(timeline.zoom, 0.5), ["-", _Key.ZoomOut])
        add("Show the &whole recording", lambda: timeline.show(0, timeline.duration_s.now), "0")
        add("&More gain", partial(channels.amplify, GAIN_STEP), "Ctrl+Up")
        add("&Less gain", partial(channels.amplify, 1 / GAIN_STEP), "Ctrl+Down")
        add("&Channels in view…", self._panels.choose_channels)
        menu.addSeparator()
        for dock in self._panels.docks.values():
            menu.addAction(dock.toggleViewAction())
            self._commands.enable_when(dock.toggleViewAction(), self._has_data)
        add("&Reset the layout", self._panels.arrange)
        menu.addSeparator()
        themes, group, chosen = menu.addMenu("&Theme"), QActionGroup(menu), self._preferences.theme
        for choice in CHOICES:
            action = self._add(themes, f"&{choice.capitalize()}", partial(chosen.set, choice))
            action.setCheckable(True)
            action.setChecked(choice == chosen.now)
            group.addAction(action)

    def _fill_play(self, menu: QMenu) -> None:
        scene, timeline = self._scene, self._scene.timeline
        add = partial(self._add, menu, when=self._has_data)

        def step(share_of_span: float) -> None:
            timeline.seek(timeline.cursor_s.now + share_of_span * timeline.width_s)

        def switch_mode() -> None:
            self._workspace.learn_online(not scene.online)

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
        self.online = add("&Online", switch_mode, "Ctrl+L")
        self.online.setCheckable(True)
        self.online.setToolTip("Replay the recording through the online learner")
        add = partial(self._add, menu, when=lambda: scene.online)
        add("Next &update", partial(scene.jump_to_update, 1), "U")
        add("Previous update", partial(scene.jump_to_update, -1), "Shift+U")

    def _fill_studies(self, menu: QMenu) -> None:
        def ask(study: Study) -> None:
            open_dialog(StudyDialog(self._window, study, self._workspace, self._preferences))

        def is_idle() -> bool:
            return not self._workspace.studying.busy

        for study in STUDIES:
            self._add(menu, f"{study.title}…", partial(ask, study), when=is_idle)

    def _refresh(self) -> None:
        history = self._workspace.editor.history
        self._commands.refresh()
        self.play.setText("&Pause" if self._scene.timeline.playing.now else "&Play")
        self.online.setChecked(self._scene.online)
        self.undo.setText(f"&Undo {history.undo_title.now or ''}".rstrip())
        self.redo.setText(f"Re&do {history.redo_title.now or ''}".rstrip())

    def _has_data(self) -> bool:
        return self._scene.analysis.now is not None

    def _has_result(self) -> bool:
        return bool(self._scene.analysis.now and self._scene.analysis.now.found)

    def _has_examples(self) -> bool:
        found = self._scene.analysis.now.found if self._scene.analysis.now else None
        return bool(found and found.examples and self._workspace.editor.can_edit)

    def _has_choice(self) -> bool:
        return bool(self._scene.analysis.now and self._scene.analysis.now.loaded.available[1:])

    def _can_save(self) -> bool:
        return self._projects.project.can_save

    def _can_reread(self) -> bool:
        return bool(self._scene.analysis.now and self._scene.analysis.now.loaded.can_reread)

    def _is_table(self) -> bool:
        traces = self._scene.traces.now
        return bool(traces and traces.recording.format == "table" and self._can_reread())

    def _is_working(self) -> bool:
        return any(worker.busy for worker in self._workspace.cancellable_workers)
