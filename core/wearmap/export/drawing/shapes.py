"""The three kinds of shape. Colours are "#RRGGBB", and widths and sizes are in points."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wearmap.arrays import Floats

INK, MUTED, PALE = "#222222", "#666666", "#DDDDDD"
TEXT_PT = 7.0

Move: TypeAlias = Callable[[Floats], Floats]
"""Takes points, with x and y along the last axis, to other coordinates."""


@dataclass(frozen=True, eq=False)
class Areas:
    """Filled polygons. `corners` is (n_polygons, n_corners, 2)."""

    corners: Floats
    colour: str
    opacity: float = 1.0

    def moved(self, move: Move) -> Self:
        return replace(self, corners=move(self.corners))


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines through points. `points` is (n_lines, n_points, 2)."""

    points: Floats
    colour: str = INK
    width: float = 0.6
    dashed: bool = False

    def moved(self, move: Move) -> Self:
        return replace(self, points=move(self.points))


@dataclass(frozen=True)
class Text:
    """One line of text, centred on `y`."""

    x: float
    y: float
    text: str
    align: Literal["left", "center", "right"] = "center"
    size: float = TEXT_PT
    colour: str = INK
    bold: bool = False

    def moved(self, move: Move) -> Self:
        x, y = move(np.array([self.x, self.y])).tolist()
        return replace(self, x=x, y=y)


Shape: TypeAlias = Areas | Lines | Text


def rectangles(left: ArrayLike, right: ArrayLike, low: ArrayLike, high: ArrayLike) -> Floats:
    """(n, 4, 2) the corners of rectangles. A single number stands for all of them."""
    x0, x1, y0, y1 = np.broadcast_arrays(*np.atleast_1d(left, right, low, high))
    return np.stack([x0, y0, x1, y0, x1, y1, x0, y1], axis=1, dtype=np.float64).reshape(-1, 4, 2)


def segments(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> Floats:
    """(n, 2, 2) the ends of straight lines. A single number stands for all of them."""
    ends = np.broadcast_arrays(*np.atleast_1d(x0, y0, x1, y1))
    return np.stack(ends, axis=1, dtype=np.float64).reshape(-1, 2, 2)


def circle(x: float, y: float, radius: float) -> Floats:
    """(1, n, 2) points around a circle, the last on the first."""
    angles = np.linspace(0, 2 * np.pi, 25 if radius < 6 else 73)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])[None]


@lru_cache(maxsize=512)
def blend(colours: tuple[str, ...], share: float) -> str:
    """The colour that lies that share of the way along evenly spaced colours."""
    parts = np.array([list(bytes.fromhex(each[1:])) for each in colours]).T
    stops = np.linspace(0, 1, len(colours))
    return "#" + bytes(round(np.interp(share, stops, part)) for part in parts).hex().upper()
