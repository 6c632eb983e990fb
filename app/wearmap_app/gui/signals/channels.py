"""The channels of the signals plot, each in a row with a y-axis of its own."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from wearmap.arrays import Floats
from wearmap.export.wording import one_line
from wearmap_app.gui.plots.images import CLEAR, Columns, PaletteImage
from wearmap_app.gui.plots.time_plot import TimePlot
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.traces import Envelope
from wearmap_app.gui.theme import faded

MIN_ROW_HEIGHT, MAX_NAME_WIDTH = 34, 130

_BAND_OPACITY = 0.3
_UNUSED_OPACITY = 0.35
_PADDING_PX = 5
_PIXELS_PER_TICK, _MIN_TICK_GAP = 26, 10


class ChannelRows:
    """Where a column holds many samples, the curve is their mean and the band is their range."""

    def __init__(self, plot: TimePlot, scene: Scene) -> None:
        self._plot, self._scene = plot, scene
        self._bands: PaletteImage = plot.add(PaletteImage(), z=1)
        self._curves: list[pg.PlotCurveItem] = []
        self.names: tuple[str, ...] = ()
        self.top, self.row_height = 0.0, 1.0
        self._indices: list[int] = []
        self._unused: list[bool] = []
        self._low, self._high = np.empty(0), np.empty(0)

    def arrange(self, names: tuple[str, ...], top: float, height: float) -> None:
        """Share out a height among these channels."""
        traces, model = self._scene.traces.now, self._scene.model
        assert traces
        self.names, self.top, self.row_height = names, top, height / len(names)
        self._indices = [traces.recording.channels.index(name) for name in names]
        self._unused = [bool(model and name not in model.plan.channels) for name in names]
        gains = [self._scene.channels.now.gain(name) for name in names]
        self._low, self._high = np.transpose(list(map(traces.y_range, self._indices, gains)))
        while len(self._curves) < len(names):
            self._curves.append(self._plot.add(_Curve(antialias=True), z=2))
        for curve in self._curves[len(names) :]:
            curve.clear()
        for curve, unused in zip(self._curves, self._unused, strict=False):
            curve.setPen(faded(self._plot.theme.now.trace, _UNUSED_OPACITY if unused else 1))

    def name_at(self, y: float) -> str | None:
        row = math.floor((y - self.top) / self.row_height)
        return self.names[row] if 0 <= row < len(self.names) else None

    def name_labels(self) -> list[tuple[float, str, bool]]:
        """For each row: its middle, its name above its unit, and whether the model ignores it."""
        assert self._scene.traces.now
        units, metrics = self._scene.traces.now.recording.units, QFontMetrics(self._plot.small_font)
        labels = []
        for row, name in enumerate(self.names):
            text = metrics.elidedText(one_line(name), Qt.TextElideMode.ElideMiddle, MAX_NAME_WIDTH)
            if (unit := units.get(name)) and unit != text and f"({unit})" not in text:
                text += f"\n({unit})"
            labels.append((self.top + (row + 0.5) * self.row_height, text, self._unused[row]))
        return labels

    @property
    def spines(self) -> list[tuple[float, float]]:
        """The top and the bottom of each row's y-axis."""
        tops = (self.top + row * self.row_height for row in range(len(self.names)))
        return [(top + _PADDING_PX, top + self.row_height - _PADDING_PX) for top in tops]

    def value_labels(self) -> list[tuple[float, str]]:
        """Round values in each channel's own unit, with their heights."""
        labels: list[tuple[float, str]] = []
        for (top, bottom), low, high in zip(self.spines, self._low, self._high, strict=True):
            per_pixel = (high - low) / (bottom - top)
            for value in _round_values(low - per_pixel / 2, high + per_pixel / 2, per_pixel):
                labels.append((bottom - (value - low) / per_pixel, _short_number(value)))
        return labels

    def draw(self, columns: Columns) -> None:
        traces = self._scene.traces.now
        assert traces
        envelope = traces.envelope(columns.start_s, columns.end_s, columns.count, self._indices)
        if envelope.is_summary:
            self._draw_bands(envelope, columns)
        else:
            self._bands.hide()
        gaps = traces.gaps(envelope.time_s, 2 * columns.width_s)
        x = np.insert(envelope.time_s, gaps, np.nan)
        y = np.insert(self.top + self._pixels(envelope.means), gaps, np.nan, axis=0)
        for curve, own in zip(self._curves, y.T, strict=False):
            curve.setData(x, own, connect="finite")

    def _pixels(self, values: Floats) -> Floats:
        """(n, n_rows) readings as pixels below `top`. Each is clipped to its own row."""
        shares = (values - self._low) / (self._high - self._low)
        height = self.row_height
        depths = (height - _PADDING_PX - (height - 2 * _PADDING_PX) * shares).clip(1, height - 1)
        pixels: Floats = height * np.arange(len(self.names)) + depths
        return pixels

    def _draw_bands(self, envelope: Envelope, columns: Columns) -> None:
        first = round(columns.start_s / columns.width_s)
        at = (envelope.time_s // columns.width_s - first).astype(int)
        inside, n_rows = (at >= 0) & (at < columns.count), len(self.names)
        tops, bottoms = np.full((2, n_rows, columns.count), np.nan, dtype=np.float32)
        tops[:, at[inside]] = self._pixels(envelope.highs[inside]).T
        bottoms[:, at[inside]] = self._pixels(envelope.lows[inside]).T
        # Each line of pixels lies in one row, so one comparison fills all the bands.
        y = np.arange(0.5, n_rows * self.row_height, dtype=np.float32)
        rows = (y // self.row_height).astype(int).clip(max=n_rows - 1)
        covered = (tops[rows] <= y[:, None]) & (y[:, None] <= bottoms[rows])
        indices = covered * (1 + np.array(self._unused, dtype=np.uint8))[rows, None]
        trace = self._plot.theme.now.trace
        colours = [CLEAR, *(faded(trace, _BAND_OPACITY * each) for each in (1, _UNUSED_OPACITY))]
        self._bands.draw(indices, colours, columns.rect(self.top, len(y)))


class _Curve(pg.PlotCurveItem):  # type: ignore[misc]
    def boundingRect(self) -> QRectF:
        """The whole view. Working out the data's own bounds would take a quarter of each frame."""
        view = self.getViewBox()
        return view.viewRect() if view else QRectF()

    def paint(self, painter: QPainter, *arguments: Any) -> None:
        """On a dense screen or in an export, several hairlines make up the width.

        Qt draws a hairline many times faster than a wider line.
        """
        transform = painter.deviceTransform()
        super().paint(painter, *arguments)
        for step in range(1, round(abs(transform.m22()))):
            for dx, dy in ((step / transform.m11(), 0.0), (0.0, step / transform.m22())):
                painter.save()
                painter.translate(dx, dy)
                super().paint(painter, *arguments)
                painter.restore()


def _round_values(low: float, high: float, per_pixel: float) -> list[float]:
    """Round values between two bounds, far enough apart to read; at least two if possible."""
    power = 10.0 ** math.floor(math.log10(_MIN_TICK_GAP * per_pixel))
    values: list[float] = []
    for step in (power * each for each in (0.5, 1, 2, 5, 10, 20, 50)):
        multiples = np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
        if step < _MIN_TICK_GAP * per_pixel:
            values = [multiples[0], multiples[-1]] if len(multiples) > 1 else values
        elif len(multiples) > 1:
            values = multiples.tolist()
            if step >= _PIXELS_PER_TICK * per_pixel:
                break
    return values


def _short_number(value: float) -> str:
    for factor, prefix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= 10 * factor:
            return f"{value / factor:.6g}{prefix}"
    return f"{value + 0:.6g}"
