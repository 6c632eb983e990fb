"""Painting a drawing as PNG."""

from pathlib import Path

from PIL import Image, ImageDraw

from wearmap.export.drawing.page import Drawing
from wearmap.export.drawing.shapes import Areas, Lines, Text
from wearmap.export.drawing.text import font
from wearmap.export.wording import one_line

_ANCHORS = {"left": "ls", "center": "ms", "right": "rs"}
_SMOOTH_DPI = 400
"""Pillow does not smooth edges, so below this it paints at twice the size and then halves it."""


def write_png(drawing: Drawing, path: Path, dpi: int) -> None:
    """Paint at that many pixels to the inch."""
    enlarged = 2 if dpi < _SMOOTH_DPI else 1
    scale = enlarged * dpi / 72
    size = [enlarged * round(each * dpi / 72) for each in (drawing.width, drawing.height)]
    image = Image.new("RGB", (size[0], size[1]), "white")
    pen = ImageDraw.Draw(image, "RGBA")
    for shape in drawing.on_page():
        if isinstance(shape, Text):
            at = scale * shape.x, scale * (shape.y + 0.35 * shape.size)
            letters = font(scale * shape.size, bold=shape.bold)
            pen.text(at, one_line(shape.text), shape.colour, letters, _ANCHORS[shape.align])
        elif isinstance(shape, Areas):
            colour = f"{shape.colour}{round(255 * shape.opacity):02X}"
            for corners in scale * shape.corners:
                pen.polygon(corners.ravel().tolist(), colour)
        else:
            _paint_lines(pen, shape, scale)
    image.reduce(enlarged).save(path, "PNG", dpi=(dpi, dpi), compress_level=2)


def _paint_lines(pen: ImageDraw.ImageDraw, lines: Lines, scale: float) -> None:
    width = max(1, round(scale * lines.width))
    for points in scale * lines.points:
        # Only circles are dashed, and their points are evenly spaced.
        dashes = (points[at : at + 3] for at in range(0, len(points) - 1, 4))
        for part in dashes if lines.dashed else [points]:
            pen.line(part.ravel().tolist(), lines.colour, width, joint="curve")
