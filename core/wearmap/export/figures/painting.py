"""Painting a drawing with matplotlib: as a figure of its own, or onto a user's axes."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wearmap.export.drawing.page import Drawing
from wearmap.export.drawing.shapes import MUTED, Areas, Lines, Shape
from wearmap.export.wording import SIMULATED, one_line

_Sizes: TypeAlias = list[tuple[Callable[[float], None], float]]


def to_figure(drawing: Drawing) -> Figure:
    """A figure of the drawing's own size."""
    figure = Figure(figsize=(drawing.width / 72, drawing.height / 72))
    _paint_page(drawing, figure.add_axes((0, 0, 1, 1)))
    return figure


def draw_on(drawing: Drawing, axes: Axes | None = None) -> Axes:
    """Paint onto axes, or onto those of a new pyplot figure.

    A drawing of one panel takes the axes for its own, in the units of its data, so that more can
    be plotted over it. Any other is scaled to fit them.
    """
    if axes is None:
        from matplotlib import pyplot

        size = 1.4 * drawing.width / 72, 1.4 * drawing.height / 72
        _, axes = pyplot.subplots(figsize=size, layout="constrained")
    if len(drawing.panels) != 1:
        _paint_page(drawing, axes)
        return axes

    (panel,) = drawing.panels
    _paint(panel.shapes, axes)
    axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    axes.set_xticks(list(panel.x.ticks), list(panel.x.ticks.values()), parse_math=False)
    axes.set_yticks(list(panel.y.ticks), list(panel.y.ticks.values()), parse_math=False)
    axes.tick_params(labelsize="small")
    axes.set_xlabel(panel.x.label)
    axes.set_title(panel.title, loc="left", parse_math=False)
    if drawing.simulated:
        axes.set_title(SIMULATED, loc="right", size="small", color=MUTED)
    if drawing.key:
        swatches = [Patch(color=colour) for _, colour in drawing.key]
        # matplotlib hides a label that begins with an underscore.
        names = [f" {one_line(words)}" for words, _ in drawing.key]
        below: dict[str, Any] = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, 0),
            "borderaxespad": 4.5,
        }
        legend = axes.legend(swatches, names, ncols=2, frameon=False, fontsize="small", **below)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return axes


class _Rescaler(Artist):
    """Keeps text and lines in proportion to a page that fills axes, whatever size they are given.

    It draws nothing, and comes first so that the others are drawn at their new sizes.
    """

    zorder = -1.0

    def __init__(self, page_width: float, sized: _Sizes):
        super().__init__()
        self._page_width, self._sized = page_width, sized

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        scale = 72 * self.axes.bbox.width / self.axes.figure.dpi / self._page_width
        for set_size, size in self._sized:
            set_size(scale * size)


def _paint_page(drawing: Drawing, axes: Axes) -> None:
    axes.add_artist(_Rescaler(drawing.width, _paint(drawing.on_page(), axes)))
    axes.set(xlim=(0, drawing.width), ylim=(drawing.height, 0), aspect="equal")
    axes.set_axis_off()


def _paint(shapes: Iterable[Shape], axes: Axes) -> _Sizes:
    """Add the shapes. Gives the size of each line and text, and the function that sets it."""
    sized: _Sizes = []
    for shape in shapes:
        if isinstance(shape, Areas):
            areas = PolyCollection(list(shape.corners), color=shape.colour, alpha=shape.opacity)
            areas.set(linewidth=0.3 * (shape.opacity == 1), zorder=1)
            axes.add_collection(areas, autolim=False)
        elif isinstance(shape, Lines):
            lines = LineCollection(list(shape.points), color=shape.colour, zorder=1)
            lines.set(linewidth=shape.width, capstyle="round", joinstyle="round")
            lines.set_linestyle("--" if shape.dashed else "-")
            axes.add_collection(lines, autolim=False)
            sized.append((lines.set_linewidth, shape.width))
        else:
            text = axes.text(shape.x, shape.y, one_line(shape.text), parse_math=False)
            text.set(ha=shape.align, va="center_baseline", size=shape.size, in_layout=False)
            text.set(color=shape.colour, weight="bold" if shape.bold else "normal")
            sized.append((text.set_fontsize, shape.size))
    return sized
