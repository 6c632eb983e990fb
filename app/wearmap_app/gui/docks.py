"""The panels in their docks, and the default way to lay them out."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QFrame, QMainWindow, QSizePolicy, QWidget

from wearmap.methods import method_for
from wearmap_app.gui.panels.buffer import BufferPanel
from wearmap_app.gui.panels.clusters import ClustersPanel
from wearmap_app.gui.panels.contexts import ContextsPanel
from wearmap_app.gui.panels.correspondence import CorrespondencePanel, track_chooser
from wearmap_app.gui.panels.details import DetailsPanel
from wearmap_app.gui.panels.graph import GraphPanel
from wearmap_app.gui.panels.now import NowLine
from wearmap_app.gui.panels.overview import OverviewStrip
from wearmap_app.gui.panels.settings import SettingsPanel
from wearmap_app.gui.panels.signals import SignalsPanel
from wearmap_app.gui.panels.umatrix import UMatrixPanel
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import across, down, label, small_button, switch

_LAYOUT_VERSION = 1
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class Desk(QMainWindow):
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

        self.signals, self.overview = SignalsPanel(scene, theme), OverviewStrip(scene, theme)
        self.now = NowLine(scene, theme)
        self.u_matrix = UMatrixPanel(scene, theme)
        self.clusters = ClustersPanel(scene, theme, graph.before)
        self.graph = GraphPanel(scene, theme, graph)
        self.correspondence = CorrespondencePanel(scene, theme, workspace.agreement)
        self.tracks = track_chooser(scene)
        self.buffer = BufferPanel(scene, theme)
        self.contexts = ContextsPanel(workspace, theme)
        self.settings = SettingsPanel(workspace)
        self.details = DetailsPanel(scene, theme)
        self.before = switch(
            "Before elimination", "Show all the clusters, the transient ones too", graph.before
        )
        self.exits = switch("Exits", "Show where a state leads, given that it is left", graph.exits)

        self._add("Signals", [self.signals, self.overview], self.now)
        self._add("U-matrix", [self.u_matrix])
        self._add("Clusters", [self.clusters])
        self._add("Graph", [self.graph], self.before, self.exits)
        self._add("Annotations", [self.correspondence], self.tracks)
        self._add("Buffer", [self.buffer])
        self._add("Contexts", [self.contexts])
        self._add("Settings", [self.settings])
        self._add("Details", [self.details])
        watch(self._suit_mode, scene.analysis)

    @property
    def arrangement(self) -> QByteArray:
        return self._before_enlarging or self.saveState(_LAYOUT_VERSION)

    def arrange(self, saved: QByteArray | None = None) -> None:
        """Lay the panels out as they were saved or, failing that, in the default way."""
        self._before_enlarging = None
        self._arrange_by_default()
        if saved:
            self.restoreState(saved, _LAYOUT_VERSION)
        self._suit_mode(anew=True)

    def bring_up(self, title: str) -> None:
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
        body.setLayout(down(*parts, spacing=0))
        bar.setObjectName("title")
        enlarge = partial(self.enlarge, title)
        fills = any(
            each.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Expanding
            for each in controls
        )
        bar.setLayout(
            across(
                label(title, "heading"),
                *([] if fills else [None]),
                *controls,
                small_button("fit", "Fill the window, or go back", self._theme, enlarge),
                small_button("close", "Close (the View menu reopens it)", self._theme, dock.close),
                margins=(10, 4, 4, 3),
                spacing=4,
            )
        )
        dock.setTitleBarWidget(bar)
        dock.setWidget(body)

    def _arrange_by_default(self) -> None:
        docks = self.docks
        for dock in docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, docks["Signals"])
        for first, second, direction in (
            ("Signals", "Contexts", _ACROSS),
            ("Signals", "U-matrix", _DOWN),
            ("U-matrix", "Clusters", _ACROSS),
            ("Clusters", "Graph", _ACROSS),
            ("Contexts", "Annotations", _DOWN),
        ):
            self.splitDockWidget(docks[first], docks[second], direction)
            docks[first].show()
            docks[second].show()
        for first, second in (
            ("Contexts", "Settings"),
            ("Contexts", "Details"),
            ("Annotations", "Buffer"),
        ):
            self.tabifyDockWidget(docks[first], docks[second])
            docks[second].show()
            docks[first].raise_()
        for direction, whole, shares in (
            (_ACROSS, self.width(), {"Signals": 0.7, "Contexts": 0.3}),
            (_ACROSS, self.width(), {"U-matrix": 0.175, "Clusters": 0.175, "Graph": 0.35}),
            (_DOWN, self.height(), {"Signals": 0.52, "Graph": 0.48}),
            (_DOWN, self.height(), {"Contexts": 0.52, "Annotations": 0.48}),
        ):
            sizes = [round(share * whole) for share in shares.values()]
            self.resizeDocks([docks[title] for title in shares], sizes, direction)

    def _suit_mode(self, *, anew: bool = False) -> None:
        """The buffer comes to the front online, and only the paper's method eliminates."""
        request = self._workspace.request
        eliminates = request is None or method_for(request.settings).eliminates
        self.before.setVisible(eliminates)
        self._workspace.graph.before.set(eliminates and self._workspace.graph.before.now)
        if anew or self._scene.online != self._was_online:
            self._was_online = self._scene.online
            self.docks["Buffer" if self._scene.online else "Annotations"].raise_()
