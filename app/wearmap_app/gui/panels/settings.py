"""The settings of the analysis. They are named as the command line names them."""

from dataclasses import replace
from typing import get_args

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLayout,
    QPushButton,
    QWidget,
)

from wearmap.errors import SettingError
from wearmap.methods import method_for
from wearmap.settings import FeatureKind, Scale
from wearmap_app.gui.fields import Checklist, ChoiceBox, NumberField
from wearmap_app.gui.state.errors import error_message
from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.request import Request
from wearmap_app.gui.state.workspace import Workspace
from wearmap_app.gui.widgets import ShortcutBlocker, hbox, label, plain_tooltip, scrolled, vbox


class SettingsPanel(QWidget):
    """Nothing is fitted until Apply. An empty field shows, in grey, the value chosen for it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._scene = workspace, workspace.scene
        self._shown: Request | None = None
        self.scale = ChoiceBox({None: "auto", **{each: each for each in get_args(Scale)}})
        self.kind = ChoiceBox({None: "auto", **{each: each for each in get_args(FeatureKind)}})
        self.window_s, self.step_s = NumberField(), NumberField()
        self.buffer_s, self.memory_s = NumberField(), NumberField()
        self.components, self.seed = NumberField(whole=True), NumberField(whole=True)
        self.columns, self.rows = NumberField(whole=True), NumberField(whole=True)
        self.min_k, self.max_k = NumberField(whole=True), NumberField(whole=True)
        self.time_of_day = QCheckBox("Time of day")
        self.channels = Checklist()
        self.problem = label(look="warning", wrap=True)
        self.apply, self.defaults = QPushButton("Apply"), QPushButton("Defaults")
        self._lay_out()
        ShortcutBlocker(self, Qt.Key.Key_Space)

        for number in self.findChildren(NumberField):
            number.textEdited.connect(self._check)
            number.returnPressed.connect(self.apply.click)
        for signal in (self.scale.activated, self.kind.activated, self.time_of_day.clicked):
            signal.connect(self._check)
        self.channels.changed.connect(self._check)
        self.apply.clicked.connect(lambda: workspace.run(self.wanted()))
        self.defaults.clicked.connect(self._show_defaults)
        watch(self._refresh, self._scene.analysis)

    def wanted(self) -> Request:
        """The request that the fields describe. Raises `SettingError`."""
        request = self._workspace.request
        assert request
        default = Request(request.source).settings
        columns = self.columns.count or default.map_shape[0]
        rows = self.rows.count or default.map_shape[1]
        least, most = self.min_k.count, self.max_k.count
        usual = method_for(request.settings).default_k_range(columns * rows)
        k_range = (least or min(usual[0], most or usual[0]), most or max(usual[1], least or 0))
        if not self.channels.ticked:
            raise SettingError("Tick at least one channel.")
        settings = replace(
            request.settings,
            n_components=self.components.count,
            map_shape=(columns, rows),
            k_range=k_range if least or most else None,
            random_state=self.seed.count or 0,
        )
        features = replace(
            request.features,
            kind=self.kind.chosen,
            scale=self.scale.chosen,
            window_s=self.window_s.amount,
            step_s=self.step_s.amount,
            time_of_day=self.time_of_day.isChecked(),
            channels=None
            if self.channels.ticked == self._usual_channels()
            else self.channels.ticked,
        )
        online = replace(
            request.online, buffer_s=self.buffer_s.amount, memory_s=self.memory_s.amount
        )
        return replace(request, settings=settings, features=features, online=online, model=None)

    def _lay_out(self) -> None:
        form = QGridLayout()
        form.setContentsMargins(10, 2, 10, 2)
        form.setVerticalSpacing(4)
        map_shape = hbox(self.columns, label("by"), self.rows, spacing=4)
        k_range = hbox(self.min_k, label("to"), self.max_k, spacing=4)
        lines: list[tuple[str, QWidget | QLayout, str, QWidget | None]] = [
            ("Scale", self.scale, "", None),
            ("Features", self.kind, "Components", self.components),
            ("Window (s)", self.window_s, "Step (s)", self.step_s),
            ("Clusters k", k_range, "Seed", self.seed),
            ("Map", map_shape, "", None),
            ("Buffer (s)", self.buffer_s, "Memory (s)", self.memory_s),
        ]
        for row, (name, first, other_name, other) in enumerate(lines):
            for column, part in enumerate((label(name), first, label(other_name), other)):
                if column < 2 or other:
                    form.addLayout(hbox(part), row, column)
        form.addWidget(self.time_of_day, 0, 2, 1, 2, Qt.AlignmentFlag.AlignLeft)
        form.addWidget(label("Channels"), len(lines), 0, Qt.AlignmentFlag.AlignTop)
        form.addWidget(self.channels, len(lines), 1, 1, 3)
        form.setRowStretch(len(lines), 1)
        form.setColumnStretch(1, 2)
        form.setColumnStretch(3, 1)
        for field, explanation in (
            (self.scale, "movement finds activities in seconds; day finds them in minutes"),
            (self.time_of_day, "Add the daily rhythm as a feature. It needs clock times"),
            (self.kind, "How samples become rows"),
            (self.components, "The number of principal components"),
            (self.window_s, "The span of samples behind one row"),
            (self.step_s, "The time over which a transition is counted"),
            (self.columns, "The map's columns"),
            (self.rows, "The map's rows"),
            (self.min_k, "The fewest clusters to try"),
            (self.max_k, "The most clusters to try"),
            (self.seed, "The seed of k-means"),
            (self.buffer_s, "Online: how much new data makes an update"),
            (self.memory_s, "Online: the size of the thinned older data"),
            (self.channels, "The channels that the model uses"),
        ):
            field.setToolTip(plain_tooltip(explanation))
            field.setAccessibleName(explanation)
        for each in (self.apply, self.defaults, self.time_of_day):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.apply.setObjectName("primary")
        self.defaults.setObjectName("secondary")
        fields = QWidget()
        fields.setLayout(form)
        buttons = hbox(self.problem, self.defaults, self.apply, margins=(10, 0, 10, 6))
        buttons.setStretch(0, 1)
        self.setLayout(vbox(scrolled(fields), buttons, spacing=4))

    def _refresh(self) -> None:
        """Show the request in force. What the user is typing survives a rename or an update."""
        analysis = self._scene.analysis.now
        if analysis is None:
            return
        request = analysis.request
        state = replace(request, settings=replace(request.settings, alpha=0, n_contexts=None))
        if state != self._shown:
            self._shown = state
            self._fill(request)
        if analysis.found:
            model = analysis.found.context_map
            self.kind.setItemText(
                0, "auto" if request.features.kind else f"auto: {model.plan.kind}"
            )
            self.window_s.suggest(model.plan.window_s)
            self.step_s.suggest(model.plan.step_s)
            self.components.suggest(model.projection.n_components)
        for each in (self.buffer_s, self.memory_s):
            each.suggest(analysis.buffer_schedule.buffer_s if analysis.buffer_schedule else None)
        self._check()

    def _fill(self, request: Request) -> None:
        assert self._scene.analysis.now
        settings, features = request.settings, request.features
        recording = self._scene.analysis.now.loaded.recordings[0]
        self.scale.choose(features.scale)
        self.kind.choose(features.kind)
        self.time_of_day.setChecked(features.time_of_day)
        self.time_of_day.setEnabled(recording.start is not None or features.time_of_day)
        self.channels.offer(recording.channels, features.channels or self._usual_channels())
        least, most = settings.k_range or (None, None)
        for field, value in (
            (self.window_s, features.window_s),
            (self.step_s, features.step_s),
            (self.components, settings.n_components),
            (self.columns, settings.map_shape[0]),
            (self.rows, settings.map_shape[1]),
            (self.min_k, least),
            (self.max_k, most),
            (self.seed, settings.random_state),
            (self.buffer_s, request.online.buffer_s),
            (self.memory_s, request.online.memory_s),
        ):
            field.show_number(value)

    def _usual_channels(self) -> tuple[str, ...]:
        assert self._scene.analysis.now
        recording = self._scene.analysis.now.loaded.recordings[0]
        usual = recording.features.channels or recording.channels
        return tuple(name for name in recording.channels if name in usual)

    def _show_defaults(self) -> None:
        if request := self._workspace.request:
            self._fill(Request(request.source))
            self._check()

    def _check(self) -> None:
        try:
            wanted = self.wanted()
        except SettingError as error:
            self.problem.setText(error_message(error))
            self.apply.setEnabled(False)
        else:
            least, most = method_for(wanted.settings).default_k_range(
                wanted.settings.map_shape[0] * wanted.settings.map_shape[1]
            )
            self.min_k.suggest(least)
            self.max_k.suggest(most)
            self.problem.setText("")
            self.apply.setEnabled(wanted != self._workspace.request)
