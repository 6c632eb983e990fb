"""Painting a drawing with matplotlib: as a figure of its own, or onto a user's axes."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wearmap.export.drawing.page import Drawing
from wearmap.export.drawing.shapes import MUTED, Areas, Lines, Shape
from wearmap.export.wording import SIMULATED, one_line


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
    _paint(panel.shapes, axes, 1.0)
    axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    axes.set_xticks(list(panel.x.ticks), list(panel.x.ticks.values()), parse_math=False)
    axes.set_yticks(list(panel.y.ticks), list(panel.y.ticks.values()), parse_math=False)
    axes.set_xlabel(panel.x.label)
    axes.set_title(panel.title, loc="left", parse_math=False)
    if drawing.simulated:
        axes.set_title(SIMULATED, loc="right", size="small", color=MUTED)
    if drawing.key:
        swatches = [Patch(color=colour) for _, colour in drawing.key]
        # matplotlib hides a label that begins with an underscore.
        names = [f" {one_line(words)}" for words, _ in drawing.key]
        legend = axes.legend(
            swatches, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    return axes


def _paint_page(drawing: Drawing, axes: Axes) -> None:
    box, dpi = axes.get_window_extent(), axes.figure.dpi
    scale = 72 / dpi * min(box.width / drawing.width, box.height / drawing.height)
    _paint(drawing.on_page(), axes, scale)
    axes.set(xlim=(0, drawing.width), ylim=(drawing.height, 0), aspect="equal")
    axes.set_axis_off()


def _paint(shapes: Iterable[Shape], axes: Axes, scale: float) -> None:
    """`scale` multiplies the sizes of text and the widths of lines."""
    for shape in shapes:
        if isinstance(shape, Areas):
            areas = PolyCollection(list(shape.corners), color=shape.colour, alpha=shape.opacity)
            areas.set(linewidth=0.15 * (shape.opacity == 1), zorder=1)
            axes.add_collection(areas, autolim=False)
        elif isinstance(shape, Lines):
            lines = LineCollection(list(shape.points), color=shape.colour, zorder=1)
            lines.set(linewidth=scale * shape.width, capstyle="round", joinstyle="round")
            lines.set_linestyle("--" if shape.dashed else "-")
            axes.add_collection(lines, autolim=False)
        else:
            text = axes.text(shape.x, shape.y, one_line(shape.text), parse_math=False)
            text.set(ha=shape.align, va="center_baseline", size=scale * shape.size)
            text.set(color=shape.colour, weight="bold" if shape.bold else "normal")
