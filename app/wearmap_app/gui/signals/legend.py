"""The legend of the annotation ribbon."""

import html

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from wearmap.export.wording import one_line
from wearmap_app.gui.drawing.painting import scaled_font
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.theme import Theme, annotation_colour

_MAX_ENTRIES, _MAX_CHARACTERS = 24, 28


class AnnotationLegend(QLabel):
    """The annotations of the recording in view, the longest first. A click selects one."""

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._scene, self._theme = scene, theme
        self.setFont(scaled_font(self.font(), 0.85))
        self.setContentsMargins(10, 2, 10, 3)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.linkActivated.connect(self._select)
        watch(self._refresh, scene.traces, scene.track, theme)

    def resizeEvent(self, event: object) -> None:
        self._fit_height()

    def _fit_height(self) -> None:
        self.setMinimumHeight(0)  # heightForWidth never answers less than the minimum.
        self.setFixedHeight(self.heightForWidth(max(self.width(), 300)) if self.text() else 0)

    def _refresh(self) -> None:
        stays, names, theme = self._scene.annotations, self._scene.annotation_names, self._theme.now
        seconds = np.bincount(stays.labels, stays.duration_s) if stays else np.empty(0)
        codes = np.argsort(-seconds, kind="stable")[: np.count_nonzero(seconds)].tolist()
        entries = []
        for code in codes[:_MAX_ENTRIES]:
            name = one_line(names[code])
            name = name if len(name) <= _MAX_CHARACTERS else name[: _MAX_CHARACTERS - 1] + "…"
            entries.append(
                f"<a href='{code}' style='color: {theme.muted}; text-decoration: none; "
                "white-space: pre'>"
                f"<span style='background: {annotation_colour(code, theme)}'>{'&nbsp;' * 3}</span>"
                f"&nbsp;{html.escape(name)}</a>"
            )
        if more := len(codes[_MAX_ENTRIES:]):
            entries.append(f"and {more} more")
        self.setText("&nbsp;&nbsp; ".join(entries))
        self._fit_height()

    def _select(self, link: str) -> None:
        self._scene.toggle(Selection(annotation=self._scene.annotation_names[int(link)]))
