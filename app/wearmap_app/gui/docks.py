"""The panels in their docks, and the default way to lay them out."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QFrame, QMainWindow, QSizePolicy, QWidget

from wearmap.methods import method_for
from wearmap_app.gui.dialogs.channels import ChannelsDialog
from wearmap_app.gui.dialogs.messages import open_dialog
from wearmap_app.gui.panels.buffer import BufferPanel
from wearmap_app.gui.panels.clusters import ClustersPanel
from wearmap_app.gui.panels.contexts import ContextsPanel
from wearmap_app.gui.panels.correspondence import CorrespondencePanel, track_chooser
from wearmap_app.gui.panels.details import DetailsPanel
from wearmap_app.gui.panels.graph import GraphPanel
from wearmap_app.gui.panels.profile import ProfilePanel
from wearmap_app.gui.panels.sensors import SensorsPanel
from wearmap_app.gui.panels.settings import SettingsPanel
from wearmap_app.gui.panels.timelines import DaysPanel, PeoplePanel, has_days
from wearmap_app.gui.panels.umatrix import UMatrixPanel
from wearmap_app.gui.signals.label_bar import LabelBar
from wearmap_app.gui.signals.legend import AnnotationLegend
from wearmap_app.gui.signals.mouse import SignalsMouse
from wearmap_app.gui.signals.now import NowLine
from wearmap_app.gui.signals.overview import OverviewStrip
from wearmap_app.gui.signals.plot import SignalsPlot
from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import (
    bound_checkbox,
    hbox,
    label,
    scrolled,
    small_button,
    text_button,
    vbox,
)

_LAYOUT_VERSION = 2
_HORIZONTAL, _VERTICAL = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class DockArea(QMainWindow):
    """Holds the docks. It has no central widget, so that every panel can go anywhere."""

    def __init__(self, workspace: Workspace, theme: Value[Theme]) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setContentsMargins(6, 0, 6, 0)
        scene, graph = workspace.scene, workspace.graph
        self._scene, self._theme, self._was_online = scene, theme, False
        self._workspace = workspace
        self._before_enlarging: QByteArray | None = None
        self.docks: dict[str, QDockWidget] = {}

        self.signals = SignalsPlot(scene, theme)
        SignalsMouse(self.signals, workspace)
        self.overview = OverviewStrip(scene, theme, self.signals.left_margin)
        self.legend = AnnotationLegend(scene, theme)
        self.label_bar = LabelBar(workspace, self.signals)
        self.days, self.people = DaysPanel(scene, theme), PeoplePanel(scene, theme)
        self.sensors = SensorsPanel(scene, theme, workspace.derived.planes)
        self.profile = ProfilePanel(scene, theme, workspace.derived.profiles)
        self.now = NowLine(scene, theme)
        self.u_matrix = UMatrixPanel(scene, theme)
        self.clusters = ClustersPanel(scene, theme, graph.before)
        self.graph = GraphPanel(scene, theme, graph)
        self.correspondence = CorrespondencePanel(scene, theme, workspace.derived.scores)
        self.tracks = track_chooser(scene)
        self.buffer = BufferPanel(scene, theme)
        self.contexts = ContextsPanel(workspace, theme)
        self.settings = SettingsPanel(workspace)
        self.details = DetailsPanel(scene, theme)
        self.before = bound_checkbox(
            "Clusters", "Show the clusters before elimination, the transient ones too", graph.before
        )
        self.exits = bound_checkbox(
            "Exits", "Show where a state leads, given that it is left", graph.exits
        )

        editor = workspace.editor
        self.merge = text_button("Merge", "link", editor.merge_selected)
        self.split = text_button("Split", "link", editor.split_selected)
        self.question = text_button("Ask me", "link", editor.next_question)
        self.merge.setToolTip("Merge the contexts selected with Ctrl+click (M)")
        self.split.setToolTip("Split the selected context in two (S)")
        self.question.setToolTip("Go to the next stretch that is worth labelling (Q)")
        channels = small_button("channels", "Channels in view", theme, self.choose_channels)

        signals: list[QWidget] = [self.signals, self.overview, self.legend]
        self._add("Signals", signals, self.now, self.label_bar, channels)
        self._add("Days", [self.days])
        self._add("People", [self.people])
        self._add("U-matrix", [self.u_matrix])
        self._add("Clusters", [self.clusters])
        self._add("Sensors", [scrolled(self.sensors)])
        self._add("Graph", [self.graph], self.before, self.exits)
        self._add("Profile", [self.profile])
        self._add("Annotations", [self.correspondence], self.tracks)
        self._add("Buffer", [self.buffer])
        self._add("Contexts", [self.contexts], self.question, self.merge, self.split)
        self._add("Settings", [self.settings])
        self._add("Details", [self.details])
        watch(lambda: self.now.setVisible(scene.marked.now is None), scene.marked)
        self.label_bar.watch_mark()
        watch(self._match_mode, scene.analysis)
        watch(self._enable_edits, scene.analysis, scene.selection, workspace.fitting.activity)

    @property
    def arrangement(self) -> QByteArray:
        return self._before_enlarging or self.saveState(_LAYOUT_VERSION)

    def arrange(self, saved: QByteArray | None = None) -> None:
        """Lay the panels out as they were saved or, failing that, in the default way."""
        self._before_enlarging = None
        self._arrange_by_default()
        if saved:
            self.restoreState(saved, _LAYOUT_VERSION)
        self._match_mode(always=True)

    def raise_for(self, analysis: Analysis) -> None:
        """Bring forward what suits newly opened data: its people, its days, or the U-matrix."""
        first, *others = analysis.loaded.recordings
        self.docks["People" if others else "Days" if has_days(first) else "U-matrix"].raise_()

    def choose_channels(self) -> None:
        open_dialog(ChannelsDialog(self, self._scene.channels))

    def show_panel(self, title: str) -> None:
        if self._before_enlarging and self.docks[title].isHidden():
            self.enlarge(title)
        self.docks[title].show()
        self.docks[title].raise_()

    def enlarge(self, title: str) -> None:
        """Give one panel the whole window, or give the others their places back."""
        if saved := self._before_enlarging:
            self._before_enlarging = None
            self.restoreState(saved, _LAYOUT_VERSION)
            return
        self._before_enlarging = self.saveState(_LAYOUT_VERSION)
        self.docks[title].setFloating(False)
        for name, dock in self.docks.items():
            dock.setVisible(name == title)

    def _add(self, title: str, parts: list[QWidget], *controls: QWidget) -> None:
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        body, bar = QFrame(), QFrame()
        body.setObjectName("panel")
        body.setLayout(vbox(*parts, spacing=0))
        bar.setObjectName("title")
        enlarge = partial(self.enlarge, title)
        fills = any(
            each.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Expanding
            for each in controls
        )
        row = hbox(
            label(title, "heading"),
            *([] if fills else [None]),
            *controls,
            small_button("fit", "Fill the window, or go back", self._theme, enlarge),
            small_button("close", "Close (the View menu reopens it)", self._theme, dock.close),
            margins=(10, 3, 4, 3),
            spacing=4,
        )
        row.addStrut(self.fontMetrics().height() + 7)  # As high as the label bar, shown or not.
        bar.setLayout(row)
        dock.setTitleBarWidget(bar)
        dock.setWidget(body)

    def _arrange_by_default(self) -> None:
        docks = self.docks
        for dock in docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, docks["Signals"])
        for first, second, direction in (
            ("Signals", "Contexts", _HORIZONTAL),
            ("Signals", "U-matrix", _VERTICAL),
            ("U-matrix", "Clusters", _HORIZONTAL),
            ("Clusters", "Graph", _HORIZONTAL),
            ("Contexts", "Profile", _VERTICAL),
        ):
            self.splitDockWidget(docks[first], docks[second], direction)
            docks[first].show()
            docks[second].show()
        for first, second in (
            ("Contexts", "Settings"),
            ("Contexts", "Details"),
            ("Profile", "Annotations"),
            ("Profile", "Buffer"),
            ("U-matrix", "Days"),
            ("U-matrix", "People"),
            ("Clusters", "Sensors"),
        ):
            self.tabifyDockWidget(docks[first], docks[second])
            docks[second].show()
            docks[first].raise_()
        for direction, whole, shares in (
            (_HORIZONTAL, self.width(), {"Signals": 0.71, "Contexts": 0.29}),
            (_HORIZONTAL, self.width(), {"U-matrix": 0.24, "Clusters": 0.17, "Graph": 0.3}),
            (_VERTICAL, self.height(), {"Signals": 0.57, "Graph": 0.43}),
            (_VERTICAL, self.height(), {"Contexts": 0.57, "Profile": 0.43}),
        ):
            sizes = [round(share * whole) for share in shares.values()]
            self.resizeDocks([docks[title] for title in shares], sizes, direction)

    def _match_mode(self, *, always: bool = False) -> None:
        """Raise the buffer online, and offer the clusters only if the method eliminates some."""
        request = self._workspace.request
        eliminates = request is None or method_for(request.settings).eliminates
        self.before.setVisible(eliminates)
        self._workspace.graph.before.set(eliminates and self._workspace.graph.before.now)
        if always or self._scene.online != self._was_online:
            self._was_online = self._scene.online
            self.docks["Buffer" if self._scene.online else "Profile"].raise_()

    def _enable_edits(self) -> None:
        editor = self._workspace.editor
        self.question.setEnabled(editor.can_edit)
        self.merge.setEnabled(editor.can_merge)
        self.split.setEnabled(editor.can_split)
