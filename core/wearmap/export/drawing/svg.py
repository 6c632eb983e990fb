"""Painting a drawing as SVG. Text stays text, so that it can be searched and edited."""

from html import escape

from wearmap.arrays import Floats
from wearmap.export.drawing.page import Drawing
from wearmap.export.drawing.shapes import Areas, Shape, Text
from wearmap.export.wording import one_line

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_SEAM_PT = 0.15
"""Polygons that touch are outlined this thinly, or the page would show between them."""


def to_svg(drawing: Drawing) -> str:
    """The text of an SVG file."""
    width, height = round(drawing.width, 1), round(drawing.height, 1)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
        'stroke-linejoin="round" stroke-linecap="round">',
        f"<desc>{_text(drawing.description)}</desc>",
        f'<rect width="{width}" height="{height}" fill="#FFFFFF"/>',
        *map(_element, drawing.on_page()),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _element(shape: Shape) -> str:
    if isinstance(shape, Text):
        weight = ' font-weight="bold"' * shape.bold
        return (
            f'<text x="{shape.x:.2f}" y="{shape.y + 0.35 * shape.size:.2f}" fill="{shape.colour}" '
            f'font-size="{shape.size:g}" text-anchor="{_ANCHORS[shape.align]}"{weight}>'
            f"{_text(shape.text)}</text>"
        )
    if isinstance(shape, Areas):
        look = f'stroke="{shape.colour}" stroke-width="{_SEAM_PT}"'
        look = look if shape.opacity == 1 else f'fill-opacity="{shape.opacity:g}"'
        return f'<path d="{_path(shape.corners, "Z")}" fill="{shape.colour}" {look}/>'
    dashes = ' stroke-dasharray="3 2"' * shape.dashed
    return (
        f'<path d="{_path(shape.points, "")}" fill="none" stroke="{shape.colour}" '
        f'stroke-width="{shape.width:.2f}"{dashes}/>'
    )


def _text(text: str) -> str:
    return escape(one_line(text), quote=False)


def _path(points: Floats, ending: str) -> str:
    one = "M" + " ".join(["%.2f,%.2f"] * points.shape[1]) + ending
    return (one * len(points)) % tuple(points.ravel().tolist())
