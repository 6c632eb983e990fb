"""Plots as plain shapes, which can be painted as SVG, as PNG, or by matplotlib.

Importing matplotlib and drawing a report with it takes longer than reading and fitting a day of
data. So the report's pictures are painted directly, and matplotlib paints the same shapes for PDF
files and for a user's own axes.
"""

from wearmap.export.drawing.files import PICTURE_SUFFIXES, save_drawing
from wearmap.export.drawing.page import PAGE_WIDTH_PT, Axis, Drawing, Panel
from wearmap.export.drawing.shapes import INK, MUTED, PALE, Areas, Lines, Text, circle, rectangles
from wearmap.export.drawing.svg import to_svg
from wearmap.export.drawing.text import shortened, text_width_pt

__all__ = [
    "INK",
    "MUTED",
    "PAGE_WIDTH_PT",
    "PALE",
    "PICTURE_SUFFIXES",
    "Areas",
    "Axis",
    "Drawing",
    "Lines",
    "Panel",
    "Text",
    "circle",
    "rectangles",
    "save_drawing",
    "shortened",
    "text_width_pt",
    "to_svg",
]
