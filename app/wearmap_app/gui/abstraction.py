"""The slider that changes the contexts without retraining the map."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QSlider, QWidget

from wearmap.methods import method_for
from wearmap.settings import ModelSettings
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.theme import Theme
from wearmap_app.gui.widgets import ShortcutBlocker, hbox, label, plain_tooltip, small_button

_ALPHA = "A cluster is eliminated if the chance of staying in it for one step is below alpha"
_CONTEXTS = "Where the tree of contexts is cut: from a few broad ones to many fine ones"


class AbstractionSlider(QWidget):
    """Sets the method's level: alpha, or the number of contexts."""

    def __init__(self, workspace: Workspace, theme: Value[Theme]) -> None:
        super().__init__()
        self._workspace, self._cuts_tree = workspace, False
        self.name, self.reading = label(), label()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        ShortcutBlocker(
            self.slider, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End
        )
        self.slider.setFixedWidth(120)
        self.reading.setFixedWidth(self.fontMetrics().horizontalAdvance("0.00"))
        self.reset = small_button(
            "reset", "Back to the default", theme, lambda: self._request(None)
        )
        self.setLayout(
            hbox(self.name, self.slider, self.reading, self.reset, margins=(6, 0, 0, 0), spacing=6)
        )
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.slider.valueChanged.connect(self._change)
        self.slider.sliderMoved.connect(self._show_reading)
        self.slider.sliderReleased.connect(self._refresh)
        workers = (workspace.fitting.activity, workspace.editing.activity)
        watch(self._refresh, workspace.scene.analysis, workspace.scene.generation, *workers)

    def _change(self, position: int) -> None:
        self._show_reading(position)
        self._request(position)

    def _request(self, position: int | None) -> None:
        if self._cuts_tree:
            self._workspace.set_level(n_contexts=position)
        else:
            self._workspace.set_level(
                alpha=ModelSettings.alpha if position is None else position / 100
            )

    def _show_reading(self, position: int) -> None:
        self.reading.setText(str(position) if self._cuts_tree else f"{position / 100:.2f}")

    def _refresh(self) -> None:
        workspace, analysis = self._workspace, self._workspace.scene.analysis.now
        if analysis is None or self.slider.isSliderDown() or workspace.editing.busy:
            return
        settings, model = analysis.request.settings, workspace.scene.model
        self._cuts_tree = method_for(settings).level == "n_contexts"
        self.setEnabled(workspace.can_change_level)
        self.name.setText("Contexts" if self._cuts_tree else "Alpha")
        self.setToolTip(plain_tooltip(_CONTEXTS if self._cuts_tree else _ALPHA))
        self.slider.setAccessibleName(self.name.text())
        self.slider.blockSignals(True)
        # Online, a change means learning everything again, so it waits for the release.
        self.slider.setTracking(not analysis.online)
        if self._cuts_tree:
            count = len(model.contexts) if model else 1
            uncut = analysis.found.fitted_map if analysis.found and not analysis.online else model
            self.slider.setRange(1, max([count, *(uncut.cuts if uncut else ())]))
            self.slider.setValue(count)
        else:
            self.slider.setRange(0, 100)
            self.slider.setValue(round(100 * settings.alpha))
        self.slider.setPageStep(1 if self._cuts_tree else 10)
        self.slider.blockSignals(False)
        self._show_reading(self.slider.value())
        moved = settings.n_contexts if self._cuts_tree else settings.alpha != ModelSettings.alpha
        self.reset.setEnabled(bool(moved))
