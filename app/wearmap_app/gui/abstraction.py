"""The slider that changes the contexts without retraining the map."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from wearmap.methods import method_for
from wearmap.settings import ModelSettings
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.widgets import KeyKeeper, across, label, text_button, tip

_ALPHA = "A cluster is eliminated if the chance of staying in it for one step is below alpha"
_CONTEXTS = "Where the tree of contexts is cut: from a few broad ones to many fine ones"


class AbstractionSlider(QWidget):
    """Alpha for the paper's method, and the number of contexts for the temporal one."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._cuts_tree = workspace, False
        self.name, self.reading = label(), label()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        KeyKeeper(self.slider, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)
        self.slider.setFixedWidth(150)
        self.reading.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000"))
        self.reset = text_button("Reset", "", lambda: self._ask(None))
        self.setLayout(
            across(self.name, self.slider, self.reading, self.reset, margins=(4, 0, 0, 0))
        )
        self.slider.valueChanged.connect(self._change)
        self.slider.sliderMoved.connect(self._show_reading)
        self.slider.sliderReleased.connect(self._refresh)
        lanes = (workspace.fitting.activity, workspace.abstracting.activity)
        watch(self._refresh, workspace.scene.analysis, workspace.scene.generation, *lanes)

    def _change(self, position: int) -> None:
        self._show_reading(position)
        self._ask(position)

    def _ask(self, position: int | None) -> None:
        if self._cuts_tree:
            self._workspace.abstract(n_contexts=position)
        else:
            self._workspace.abstract(
                alpha=ModelSettings.alpha if position is None else position / 100
            )

    def _show_reading(self, position: int) -> None:
        self.reading.setText(str(position) if self._cuts_tree else f"{position / 100:.2f}")

    def _refresh(self) -> None:
        workspace, analysis = self._workspace, self._workspace.scene.analysis.now
        if analysis is None or self.slider.isSliderDown() or workspace.abstracting.busy:
            return
        settings, learnt = analysis.request.settings, workspace.scene.learnt
        self._cuts_tree = method_for(settings).level == "n_contexts"
        self.setEnabled(workspace.can_abstract)
        self.name.setText("Contexts" if self._cuts_tree else "Alpha")
        self.setToolTip(tip(_CONTEXTS if self._cuts_tree else _ALPHA))
        self.slider.setAccessibleName(self.name.text())
        self.slider.blockSignals(True)
        # Online, a change means learning everything again, so it waits for the release.
        self.slider.setTracking(not analysis.online)
        if self._cuts_tree:
            count = len(learnt.contexts) if learnt else 1
            self.slider.setRange(1, max(learnt.cuts if learnt else (), default=count))
            self.slider.setValue(count)
        else:
            self.slider.setRange(0, 100)
            self.slider.setValue(round(100 * settings.alpha))
        self.slider.setPageStep(1 if self._cuts_tree else 10)
        self.slider.blockSignals(False)
        self._show_reading(self.slider.value())
        moved = settings.n_contexts if self._cuts_tree else settings.alpha != ModelSettings.alpha
        self.reset.setEnabled(bool(moved))
