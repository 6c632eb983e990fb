"""The ribbons above the channels: contexts, confidence, annotations and the user's examples."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF

from wearmap.arrays import Ints, run_starts
from wearmap.export.wording import one_line
from wearmap.labelling import UNWORN, Stays
from wearmap.model.context import ink_on
from wearmap_app.gui.drawing.painting import CENTRE, LEFT
from wearmap_app.gui.plots.captions import Caption, Captions
from wearmap_app.gui.plots.images import Columns, PaletteImage
from wearmap_app.gui.plots.time_plot import TimePlot
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.selection import touched
from wearmap_app.gui.state.summary import NOT_WORN
from wearmap_app.gui.theme import annotation_colour, faded, label_colour

_HEIGHTS = {"context": 20, "confidence": 13, "examples": 13, "annotation": 18}
_GAP = 2
_MIN_ELIDED_WIDTH = 80


class RibbonRows:
    """`rows` holds the top and the height of each ribbon that has something to show."""

    def __init__(self, plot: TimePlot, scene: Scene) -> None:
        self._plot, self._scene = plot, scene
        self._images: dict[str, PaletteImage] = {
            name: plot.add(PaletteImage()) for name in _HEIGHTS
        }
        self._captions: Captions = plot.add(Captions(plot.small_font), z=1)
        self.rows: dict[str, tuple[int, int]] = {}
        self.bottom = 0

    def arrange(self) -> None:
        scene, labelling = self._scene, self._scene.labelling.now
        wanted = {
            "context": True,
            "confidence": labelling and labelling.placement.confidence is not None,
            "examples": scene.examples,
            "annotation": scene.annotations is not None,
        }
        self.rows, top = {}, _GAP
        for name, height in _HEIGHTS.items():
            self._images[name].setVisible(bool(wanted[name]))
            if wanted[name]:
                self.rows[name] = (top, height)
                top += height + _GAP
        self.bottom = top + _GAP

    def name_at(self, y: float) -> str | None:
        rows = self.rows.items()
        return next((name for name, (top, height) in rows if top <= y < top + height + _GAP), None)

    def draw(self, columns: Columns) -> None:
        scene, theme, labelling = self._scene, self._plot.theme.now, self._scene.labelling.now
        contexts = columns.contexts(labelling)
        if scene.online:  # The learner has not yet seen what lies after the cursor.
            contexts[columns.edges_s[:-1] > scene.timeline.cursor_s.now] = -1
        colour_of = partial(label_colour, theme=theme)
        captions = self._draw("context", columns, contexts, colour_of, self._context_texts)
        if "confidence" in self.rows:
            self._draw_confidence(columns, contexts)
        if "examples" in self.rows:
            start_s, end_s = np.transpose([(each.start_s, each.end_s) for each in scene.examples])
            covered = touched(Stays(start_s, end_s, np.zeros(len(end_s), int)), columns.edges_s)
            colours = [QColor(theme.window), QColor(theme.text)]
            self._images["examples"].draw(covered, colours, columns.rect(*self.rows["examples"]))
        if scene.annotations is not None:
            names, codes = scene.annotation_names, columns.labels(scene.annotations)
            colour_of = partial(annotation_colour, theme=theme)
            captions += self._draw(
                "annotation", columns, codes, colour_of, lambda i: (names[i], "")
            )
        self._captions.draw(captions, columns, self.bottom)

    def _draw(
        self,
        name: str,
        columns: Columns,
        labels: Ints,
        colour_of: Callable[[int], str],
        texts_of: Callable[[int], tuple[str, str]],
    ) -> list[Caption]:
        """Draw a ribbon, and return its captions: the long text where it fits, else the short."""
        top, height = self.rows[name]
        self._images[name].draw_labels(labels, colour_of, columns.rect(top, height))
        metrics, firsts = QFontMetricsF(self._plot.small_font), run_starts(labels)
        widths = np.diff(firsts, append=len(labels)) - 4
        wide = (widths > metrics.horizontalAdvance("0")) & (labels[firsts] != -1)
        captions: list[Caption] = []
        for label in np.unique(labels[firsts[wide]]).tolist():
            (long, short), own = map(one_line, texts_of(label)), wide & (labels[firsts] == label)
            needed = min(metrics.horizontalAdvance(long), _MIN_ELIDED_WIDTH)
            colour = ink_on(colour_of(label))
            for first, width in zip(firsts[own].tolist(), widths[own].tolist(), strict=True):
                box = QRectF(first + 3, top, width, height)
                if width >= needed:
                    text = metrics.elidedText(long, Qt.TextElideMode.ElideRight, width + 0.5)
                    captions.append(Caption(box, LEFT, text, colour))
                elif short and width >= metrics.horizontalAdvance(short):
                    captions.append(Caption(box.translated(-1, 0), CENTRE, short, colour))
        return captions

    def _draw_confidence(self, columns: Columns, contexts: Ints) -> None:
        """Each column is filled up to the lowest confidence of its rows."""
        labelling, theme = self._scene.labelling.now, self._plot.theme.now
        assert labelling
        confidence, (top, height) = labelling.placement.confidence, self.rows["confidence"]
        if confidence is not None and len(confidence):
            rows = np.searchsorted(labelling.rows.time_s[:-1], columns.edges_s)
            levels = np.linspace(1, 0, height, endpoint=False)[:, None] - 0.03
            filled = (levels < np.minimum.reduceat(confidence, rows)[:-1]) & (contexts >= 0)
            colours = [QColor(theme.window), faded(theme.accent, 0.4)]
            self._images["confidence"].draw(filled, colours, columns.rect(top, height))

    def _context_texts(self, context: int) -> tuple[str, str]:
        if context == UNWORN:
            return NOT_WORN, ""
        known = self._scene.context(context)
        return (known.name if known and known.name else self._scene.title(context)), str(context)
