"""Time on the screen, and stays as coloured ribbons along it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.export.wording import one_line
from wearmap.labelling import Stays
from wearmap.model.context import ink_on
from wearmap_app.gui.drawing.brushwork import CENTRE, LEFT, Pixels, image_of, pixels_of
from wearmap_app.gui.state.selection import labels_at, touched
from wearmap_app.gui.theme import DARK, Theme

_LEAST_WIDTH_FOR_WORDS = 34
_GOLDEN_TURN = 0.381966


@dataclass(frozen=True)
class TimeScale:
    """A span of time laid along the pixels from `left`."""

    start_s: float
    end_s: float
    left: int
    width: int

    @property
    def pixel_s(self) -> float:
        return (self.end_s - self.start_s) / self.width

    @cached_property
    def edges_s(self) -> Floats:
        """(width + 1,) fixed in time, not on the screen, so that scrolling does not shimmer."""
        return (round(self.start_s / self.pixel_s) + np.arange(self.width + 1.0)) * self.pixel_s

    def x(self, time_s: float) -> float:
        return self.left + (time_s - self.start_s) / self.pixel_s

    def time_s(self, x: float) -> float:
        return self.start_s + (x - self.left) * self.pixel_s

    def band(self, top: float, height: float) -> QRectF:
        return QRectF(self.left, top, self.width, height)

    def labels(self, stays: Stays) -> Ints:
        """(width,) the label under each pixel, or -1."""
        return labels_at(stays, self.edges_s[:-1] + self.pixel_s / 2)

    def shade(
        self, painter: QPainter, band: QRectF, stays: Stays, within: QColor, outside: QColor
    ) -> None:
        """Colour the pixels that any stay touches, however short it is, and the others."""
        row = np.where(touched(stays, self.edges_s), within.rgba(), outside.rgba())
        painter.drawImage(band, image_of(row.astype(np.uint32)[None]))


def paint_ribbon(
    painter: QPainter, band: QRectF, labels: Ints, colour_of: Callable[[int], str]
) -> None:
    """Fill a band with the colour of each pixel's label. -1 stays clear."""
    present, positions = np.unique(labels, return_inverse=True)
    colours: Pixels = pixels_of([colour_of(each) for each in present.clip(min=0).tolist()])
    colours[present < 0] = 0
    painter.drawImage(band, image_of(colours[positions][None]))


def caption_ribbon(
    painter: QPainter,
    band: QRectF,
    labels: Ints,
    colour_of: Callable[[int], str],
    words_for: Callable[[int], tuple[str, str]],
) -> None:
    """Write on each run its full words if there is room for some, or else its short ones."""
    metrics, firsts = QFontMetricsF(painter.font()), run_starts(labels)
    widths = np.diff(firsts, append=len(labels))
    roomy = (widths > metrics.horizontalAdvance("0") + 4) & (labels[firsts] >= 0)
    for label in np.unique(labels[firsts[roomy]]).tolist():
        (full, short), own = map(one_line, words_for(label)), roomy & (labels[firsts] == label)
        least_for_full = min(
            metrics.horizontalAdvance(full), _LEAST_WIDTH_FOR_WORDS * (3 if short else 1)
        )
        least_for_short = metrics.horizontalAdvance(short) if short else np.inf
        painter.setPen(QColor(ink_on(colour_of(label))))
        for first, room in zip(firsts[own].tolist(), (widths[own] - 4).tolist(), strict=True):
            box = QRectF(band.left() + first + 2, band.top(), room, band.height())
            if room >= least_for_full:
                painter.drawText(
                    box, LEFT, metrics.elidedText(full, Qt.TextElideMode.ElideRight, room + 0.5)
                )
            elif room >= least_for_short:
                painter.drawText(box, CENTRE, short)


def annotation_colour(code: int, theme: Theme) -> str:
    """Greyish, so that an annotation is never taken for a context."""
    lightness = (0.30 if theme is DARK else 0.86) + (0.06 if theme is DARK else -0.07) * (code % 2)
    return QColor.fromHslF(
        (0.6 + code * _GOLDEN_TURN) % 1, 0.2 if theme is DARK else 0.32, lightness
    ).name()
