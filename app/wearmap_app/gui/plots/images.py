"""Stays as images with a column per pixel, so that many stays draw as fast as a few."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from wearmap.arrays import Bools, Floats, Ints
from wearmap.labelling import Labelling, Stays

CLEAR = QColor(0, 0, 0, 0)


@dataclass(frozen=True)
class Columns:
    """A span of time, divided into `count` columns of one pixel each."""

    start_s: float
    end_s: float
    count: int

    @property
    def width_s(self) -> float:
        return (self.end_s - self.start_s) / self.count

    @cached_property
    def edges_s(self) -> Floats:
        """(count + 1,) fixed in time, not on the screen, so that scrolling does not flicker."""
        return (round(self.start_s / self.width_s) + np.arange(self.count + 1.0)) * self.width_s

    def rect(self, top: float, height: float) -> QRectF:
        """The whole span between two heights, in the plot's coordinates."""
        return QRectF(self.start_s, top, self.end_s - self.start_s, height)

    def labels(self, stays: Stays) -> Ints:
        """(count,) the label in the middle of each column, or -1."""
        return stays.labels_at(self.edges_s[:-1] + self.width_s / 2)

    def contexts(self, labelling: Labelling | None) -> Ints:
        """(count,) the context in the middle of each column, `UNWORN`, or -1."""
        return self.labels(labelling.stays_and_unworn) if labelling else np.full(self.count, -1)


class PaletteImage(pg.ImageItem):  # type: ignore[misc]
    """An image whose pixels are indices into a few colours."""

    def __init__(self) -> None:
        super().__init__(axisOrder="row-major")

    def draw(self, indices: Ints | Bools, colours: Sequence[QColor], rect: QRectF) -> None:
        """Stretch (height, width) or (width,) indices over `rect`."""
        table = np.array([each.getRgb() for each in colours], dtype=np.uint8)
        pixels = table.view(np.uint32).ravel().take(np.atleast_2d(indices))
        self.setImage(pixels[..., None].view(np.uint8), autoLevels=False)
        self.setRect(rect)
        self.show()

    def draw_labels(
        self, labels: Ints, colour_of: Callable[[int], str | QColor], rect: QRectF
    ) -> None:
        present, indices = np.unique(labels, return_inverse=True)
        colours = [QColor(colour_of(each)) for each in present.tolist()]
        self.draw(indices.reshape(labels.shape), colours, rect)
