"""What was read and fitted, and every note on it."""

import html

from PySide6.QtWidgets import QFrame, QTextBrowser

from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.summary import facts, reading_notes, warnings
from wearmap_app.gui.theme import Theme


class DetailsPanel(QTextBrowser):
    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(openLinks=False)
        self._scene, self._theme, self._page = scene, theme, ""
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(8)
        watch(self._refresh, scene.analysis, scene.traces, scene.generation, theme)

    def _refresh(self) -> None:
        theme, scene = self._theme.now, self._scene
        rows = [
            *(("Note", theme.warning, text) for text in warnings(scene)),
            *((name, theme.muted, text) for name, text in facts(scene).items()),
            *(("Reading", theme.muted, text) for text in reading_notes(scene)),
        ]
        cells = "".join(
            f"<tr><td style='color: {ink}'>{name}&nbsp;&nbsp;</td><td>{html.escape(text)}</td></tr>"
            for name, ink, text in rows
        )
        if cells != self._page:
            self._page, place = cells, self.verticalScrollBar().value()
            self.setHtml(f"<table cellspacing='3'>{cells}</table>")
            self.verticalScrollBar().setValue(place)
