"""The shapes of a graph that has been laid out, which the figures and the window both draw."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Floats

LABEL_PT = 9.0

_SPACING_PT = 3.0
_T = np.linspace(0, 1, 24)[:, None]
_BEZIER = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])
_BOX = np.array([(x, y) for x in (-0.5, -0.2, 0.2, 0.5) for y in (-0.5, 0.5)])


def label_size_pt(label: str) -> tuple[float, float]:
    """The width and the height of the label on an arrow."""
    return round(0.62 * LABEL_PT * len(label)), LABEL_PT + 1


@dataclass(frozen=True)
class PlacedNode:
    """A circle. `id` is a context, or a cluster in the graph before elimination."""

    id: int
    x: float
    y: float
    radius: float


@dataclass(frozen=True, eq=False)
class PlacedEdge:
    """An arrow.

    Attributes:
        curve: (1 + 3n, 2) a start point, then the three further points of n cubic Béziers.
        head: (3, 2) the corners of the arrowhead.
    """

    origin: int
    target: int
    curve: Floats
    head: Floats
    width: float
    label: str
    label_at: tuple[float, float]

    def line(self) -> Floats:
        """(n, 2) enough points along the curve for straight lines between them to look smooth."""
        starts = range(0, len(self.curve) - 1, 3)
        return np.concatenate([_BEZIER @ self.curve[at : at + 4] for at in starts])

    def points(self) -> Floats:
        """(n, 2) evenly spaced points along the curve, and points around the label."""
        line, box = self.line(), _BOX * label_size_pt(self.label)
        covered = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
        even = [np.interp(np.arange(0, covered[-1], _SPACING_PT), covered, each) for each in line.T]
        return np.concatenate([np.column_stack(even), self.head, self.label_at + box])

    def moved(self, move: Callable[[Floats], Floats]) -> "PlacedEdge":
        """With each of its points passed through `move`."""
        x, y = move(np.array(self.label_at)).tolist()
        return replace(self, curve=move(self.curve), head=move(self.head), label_at=(x, y))


@dataclass(frozen=True)
class GraphLayout:
    """All in points, from the lower left corner, with y rising."""

    width: float
    height: float
    nodes: tuple[PlacedNode, ...]
    edges: tuple[PlacedEdge, ...]
