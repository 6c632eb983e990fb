"""Channels as lines, each in a lane of its own."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from wearmap.arrays import Floats
from wearmap_app.gui.drawing.brushwork import image_of
from wearmap_app.gui.drawing.ribbons import TimeScale
from wearmap_app.gui.state.traces import Traces
from wearmap_app.gui.theme import faded

_RANGE_OPACITY = 0.3
_FAINT = 0.35


def paint_waves(
    painter: QPainter,
    plot: QRectF,
    scale: TimeScale,
    traces: Traces,
    channels: slice,
    used: list[bool],
    ink: str,
) -> None:
    """Where samples crowd, a line is their mean over a band that is their range.

    The channels that are not `used` are faint.
    """
    envelope = traces.envelope(scale.start_s, scale.end_s, scale.width, channels)
    lane, ratio = plot.height() / len(used), max(round(painter.deviceTransform().m11()), 1)

    def depths(values: Floats) -> Floats:
        """Pixels below the top of the plot."""
        heights = traces.heights(values, channels).clip(-0.1, 1.1)
        below: Floats = lane * (np.arange(len(used)) + 0.9 - 0.8 * heights)
        return below

    painter.save()
    painter.setClipRect(plot)
    if not np.may_share_memory(envelope.lows, envelope.highs):
        columns = (envelope.time_s // scale.pixel_s - round(scale.start_s / scale.pixel_s)).astype(
            int
        )
        inside = (columns >= 0) & (columns < scale.width)
        tops, bottoms = np.full((2, len(used), scale.width), np.nan, dtype=np.float32)
        tops[:, columns[inside]] = depths(envelope.highs[inside]).T
        bottoms[:, columns[inside]] = depths(envelope.lows[inside]).T
        # Each row of pixels lies in one lane, so all the bands are a single comparison.
        rows = np.arange(0.5, plot.height(), dtype=np.float32)
        lanes = (rows // lane).astype(int).clip(max=len(used) - 1)
        covered = (tops[lanes] <= rows[:, None]) & (rows[:, None] <= bottoms[lanes])
        inks = [faded(ink, _RANGE_OPACITY * (1 if each else _FAINT)).rgba() for each in used]
        painter.drawImage(plot, image_of(covered * np.array(inks, dtype=np.uint32)[lanes, None]))

    cuts = traces.cuts(envelope.time_s, 2 * scale.pixel_s)
    x = np.insert(scale.left + (envelope.time_s - scale.start_s) / scale.pixel_s, cuts, np.nan)
    y = np.insert(plot.top() + depths(envelope.means), cuts, np.nan, axis=0)
    # Qt strokes a hairline many times faster than a wider one, so several make up the width.
    offsets = [
        QPointF(0, 0),
        *(QPointF(*xy) for k in range(1, ratio) for xy in np.eye(2) * k / ratio),
    ]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for at, is_used in enumerate(used):
        line = pg.arrayToQPath(x, y[:, at], connect="finite")
        painter.setPen(pg.mkPen(faded(ink, 1 if is_used else _FAINT)))
        for offset in offsets:
            painter.drawPath(line.translated(offset))
    painter.restore()
