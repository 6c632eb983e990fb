"""Saving a drawing in the format that a suffix names."""

from pathlib import Path

from wearmap.export.drawing.page import Drawing
from wearmap.export.drawing.png import write_png
from wearmap.export.drawing.svg import to_svg

PICTURE_SUFFIXES = (".svg", ".png", ".pdf")


def save_drawing(drawing: Drawing, path: Path, dpi: int = 300) -> None:
    """Write a file with one of `PICTURE_SUFFIXES`. `dpi` is for PNG."""
    suffix = path.suffix.lower()
    if suffix == ".svg":
        path.write_text(to_svg(drawing), "utf-8")
    elif suffix == ".png":
        write_png(drawing, path, dpi)
    else:
        from wearmap.export.figures import save_figure, to_figure

        save_figure(to_figure(drawing), path)
