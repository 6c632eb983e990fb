"""The window's own drawing against the pyqtgraph item that could do the same job.

    python benchmarks/window_items.py

Each line is the CPU time to update and paint one frame of 1,300 by 450 pixels, the size of the
signals at 1920x1080. At 30 frames a second, a whole frame may take 33 ms. The data is simulated.
"""

import os
import time
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from wearmap.model.context import context_colour
from wearmap.model.grid import HexGrid, hexagons
from wearmap.recording import Recording
from wearmap_app.gui.application import start_qt
from wearmap_app.gui.drawing.hexagons import HexLayout, map_colours
from wearmap_app.gui.drawing.painting import LEFT
from wearmap_app.gui.plots.captions import Caption, Captions
from wearmap_app.gui.plots.images import CLEAR, Columns, PaletteImage
from wearmap_app.gui.screen import lacks_display
from wearmap_app.gui.state.traces import Traces

import pyqtgraph as pg  # isort: skip  (Only after wearmap_app.gui has chosen the Qt binding.)

WIDTH, HEIGHT, N_CHANNELS, N_STAYS, N_CAPTIONS = 1300, 450, 12, 2000, 100
RANDOM = np.random.default_rng(0)

Frame = Callable[[int], object]


def cpu_ms(build: Callable[[pg.ViewBox], Frame], n_frames: int = 5) -> float:
    """`build` adds items to a view, and returns what updates them for a frame."""
    widget, view = pg.GraphicsView(), pg.ViewBox(defaultPadding=0)
    widget.setCentralItem(view)
    widget.resize(WIDTH, HEIGHT)
    view.setRange(xRange=(0, WIDTH), yRange=(0, HEIGHT))
    update = build(view)
    for frame in range(n_frames + 1):
        if frame == 1:  # The first frame fills the caches.
            started = time.process_time()
        update(frame)
        widget.grab()
    return 1000 * (time.process_time() - started) / n_frames


def added(view: pg.ViewBox, item: object) -> object:
    view.addItem(item, ignoreBounds=True)
    return item


def decimation() -> tuple[float, float]:
    """Twelve hours of three channels at 100 Hz, all in view."""
    recording = Recording.from_array(RANDOM.standard_normal((4_320_000, 3), np.float32), 100)
    traces, end_s = Traces.of(recording), recording.duration_s

    def library(view: pg.ViewBox) -> Frame:
        for channel in recording.samples.T:
            curve = added(view, pg.PlotDataItem(skipFiniteCheck=True))
            curve.setData(recording.time_s, channel)
            curve.setDownsampling(auto=True, method="peak")
        return lambda frame: view.setXRange(0, end_s * (1 - 0.03 * frame))

    def own(view: pg.ViewBox) -> Frame:
        curves = [added(view, pg.PlotCurveItem()) for _ in range(3)]

        def update(frame: int) -> None:
            view.setXRange(0, end_s * (1 - 0.03 * frame))
            envelope = traces.envelope(0, end_s * (1 - 0.03 * frame), WIDTH, [0, 1, 2])
            for curve, means in zip(curves, envelope.means.T, strict=True):
                curve.setData(envelope.time_s, means)

        return update

    return cpu_ms(library), cpu_ms(own)


def bands() -> tuple[float, float]:
    middles = (np.arange(N_CHANNELS) + 0.5) * HEIGHT / N_CHANNELS
    halves = RANDOM.uniform(2, 16, (N_CHANNELS, WIDTH))

    def library(view: pg.ViewBox) -> Frame:
        pairs = [(pg.PlotCurveItem(), pg.PlotCurveItem()) for _ in middles]
        for pair in pairs:
            added(view, pg.FillBetweenItem(*pair, brush=(128, 128, 128, 80)))

        def update(frame: int) -> None:
            for (low, high), middle, half in zip(pairs, middles, halves, strict=True):
                low.setData(middle - np.roll(half, frame))
                high.setData(middle + np.roll(half, frame))

        return update

    def own(view: pg.ViewBox) -> Frame:
        image, y = added(view, PaletteImage()), np.arange(HEIGHT)
        rows, colours = y * N_CHANNELS // HEIGHT, [CLEAR, QColor(128, 128, 128, 80)]
        distances, rect = abs(y - middles[rows])[:, None], QRectF(0, 0, WIDTH, HEIGHT)
        return lambda frame: image.draw(distances < np.roll(halves, frame, 1)[rows], colours, rect)

    return cpu_ms(library), cpu_ms(own)


def ribbon() -> tuple[float, float]:
    labels, edges = RANDOM.integers(0, 12, N_STAYS), np.linspace(0, WIDTH, N_STAYS + 1)

    def library(view: pg.ViewBox) -> Frame:
        brushes = [pg.mkBrush(context_colour(each)) for each in labels.tolist()]
        bars = pg.BarGraphItem(x0=edges[:-1], x1=edges[1:], height=20, brushes=brushes, pen=None)
        added(view, bars)
        return lambda frame: view.setXRange(frame, WIDTH + frame)

    def own(view: pg.ViewBox) -> Frame:
        image, columns = added(view, PaletteImage()), Columns(0, WIDTH, WIDTH)
        shown = labels[np.searchsorted(edges, columns.edges_s[:-1], side="right") - 1]
        return lambda _: image.draw_labels(shown, context_colour, columns.rect(0, 20))

    return cpu_ms(library), cpu_ms(own)


def captions() -> tuple[float, float]:
    """The numbers on a ribbon of stays that are just wide enough for them."""
    lefts = np.linspace(0, WIDTH, N_CAPTIONS, endpoint=False).tolist()

    def library(view: pg.ViewBox) -> Frame:
        items = [added(view, pg.TextItem()) for _ in lefts]

        def update(frame: int) -> None:
            view.setXRange(frame, WIDTH + frame)
            for at, item in enumerate(items):
                item.setText(str((at + frame) % 10), "#000000")
                item.setPos(lefts[at], 20)

        return update

    def own(view: pg.ViewBox) -> Frame:
        item = added(view, Captions(view.font()))

        def update(frame: int) -> None:
            view.setXRange(frame, WIDTH + frame)
            boxes = (QRectF(left, 0, 12, 20) for left in lefts)
            texts = [Caption(b, LEFT, str((at + frame) % 10), "#000") for at, b in enumerate(boxes)]
            item.draw(texts, Columns(frame, WIDTH + frame, WIDTH), 20)

        return update

    return cpu_ms(library), cpu_ms(own)


def u_matrix() -> tuple[float, float]:
    """As many hexagons as the default map's U-matrix has."""
    grid = HexGrid(39, 45)
    values, image = RANDOM.random(grid.n_units), QImage(300, 300, QImage.Format.Format_RGB32)

    def library(view: pg.ViewBox) -> Frame:
        outline = pg.arrayToQPath(*hexagons(np.zeros((1, 2)), 1)[0].T)
        item = added(view, pg.ScatterPlotItem(symbol=outline, size=7, pen=None))
        colour_map = pg.colormap.get("viridis")
        return lambda frame: item.setData(
            pos=7 * grid.positions, brush=colour_map.map(np.roll(values, frame), "qcolor")
        )

    def own(view: pg.ViewBox) -> Frame:
        def update(frame: int) -> None:
            with QPainter(image) as painter:
                colours = map_colours(np.roll(values, frame), "viridis")
                HexLayout.fitted(grid, QRectF(image.rect())).fill(painter, colours)

        return update

    return cpu_ms(library), cpu_ms(own)


def main() -> None:
    if lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    start_qt()
    print(f"{'job':<34}{'pyqtgraph item':<20}{'it takes':>10}{'wearmap':>10}")
    for job, item, measure in (
        ("thinning 12 hours of samples", "PlotDataItem", decimation),
        (f"the range bands of {N_CHANNELS} channels", "FillBetweenItem", bands),
        (f"a ribbon of {N_STAYS:,} stays", "BarGraphItem", ribbon),
        (f"{N_CAPTIONS} captions on a ribbon", "TextItem", captions),
        ("the U-matrix", "ScatterPlotItem", u_matrix),
    ):
        library_ms, own_ms = measure()
        print(f"{job:<34}{item:<20}{library_ms:>7.1f} ms{own_ms:>7.1f} ms")


if __name__ == "__main__":
    main()
