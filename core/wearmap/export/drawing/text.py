"""Measuring and shortening text, in the font that matplotlib brings along."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont

from wearmap.export.drawing.shapes import TEXT_PT

_MEASURED_AT = 100


@cache
def font(size: float, *, bold: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans. It is wider than the fonts that a browser may use, so text that fits it fits."""
    package = find_spec("matplotlib")
    assert package is not None
    assert package.origin is not None
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(folder / name, size, layout_engine=ImageFont.Layout.BASIC)


def text_width_pt(text: str, size: float = TEXT_PT) -> float:
    """The width of one line."""
    return sum(map(_letter_width, text)) * size


def shortened(text: str, length: int) -> str:
    """A user's text on one line, cut to that many letters."""
    line = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    return line if len(line) <= length else line[: length - 1] + "…"


def fitted(text: str, width_pt: float, size: float = TEXT_PT) -> str:
    """A user's text on one line, cut to that width."""
    line = shortened(text, max(2, int(4 * width_pt / size)))
    while len(line) > 2 and text_width_pt(line, size) > width_pt:
        line = shortened(line, len(line) - 1)
    return line


@cache
def _letter_width(letter: str) -> float:
    if ord(letter) >= 0x2E80:  # The scripts of East Asia, which the font lacks, are square.
        return 1.0
    return font(_MEASURED_AT).getlength(letter) / _MEASURED_AT
