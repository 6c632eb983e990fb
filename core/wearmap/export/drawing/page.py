"""A page of panels with axes. On the page, x and y are points from the top left corner."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from wearmap.arrays import Floats
from wearmap.export.drawing.shapes import (
    MUTED,
    TEXT_PT,
    Areas,
    Lines,
    Shape,
    Text,
    rectangles,
    segments,
)
from wearmap.export.drawing.text import fitted, text_width_pt
from wearmap.export.wording import SIMULATED

PAGE_WIDTH_PT = 510.0
"""180 mm, the width of two columns in most journals."""

_TICK_PT, _KEY_LINE_PT = 2.5, 11.0


@dataclass(frozen=True)
class Axis:
    """A scale from `low` (left, or bottom) to `high`, with the words at each tick.

    `ruled` says whether its line and tick marks are drawn as well as the words.
    """

    low: float
    high: float
    ticks: Mapping[float, str] = field(default_factory=dict)
    label: str = ""
    ruled: bool = True

    @classmethod
    def around(cls, least: float, most: float, n_ticks: int = 4, label: str = "") -> Self:
        """An axis that holds these values, with at most about `n_ticks` round numbers."""
        margin = 0.05 * (most - least) or 0.1 * abs(least) or 1.0
        low, high = (0.0 if least == 0 else least - margin), most + margin
        return cls(low, high, round_ticks(low, high, n_ticks), label)


@dataclass(eq=False)
class Panel:
    """A box on the page, and shapes in the units of its axes."""

    left: float
    top: float
    width: float
    height: float
    x: Axis
    y: Axis
    title: str = ""
    shapes: list[Shape] = field(default_factory=list)

    def to_page(self, points: Floats) -> Floats:
        """Points in the units of the axes, as points on the page."""
        shares = (points - [self.x.low, self.y.high]) / [
            self.x.high - self.x.low,
            self.y.low - self.y.high,
        ]
        placed: Floats = shares * [self.width, self.height] + [self.left, self.top]
        return placed

    def on_page(self) -> Iterator[Shape]:
        """Its shapes, axes and title."""
        yield from (each.moved(self.to_page) for each in self.shapes)
        left, bottom = self.left, self.top + self.height
        xs = [self.to_page(np.array([at, 0]))[0] for at in self.x.ticks]
        ys = [self.to_page(np.array([0, at]))[1] for at in self.y.ticks]
        if self.x.ruled:
            yield Lines(segments(left, bottom, left + self.width, bottom), MUTED)
            yield Lines(segments(xs, bottom, xs, bottom + _TICK_PT), MUTED)
        if self.y.ruled:
            yield Lines(segments(left, self.top, left, bottom), MUTED)
            yield Lines(segments(left - _TICK_PT, ys, left, ys), MUTED)
        for x, words in zip(xs, self.x.ticks.values(), strict=True):
            yield Text(x, bottom + 8, words)
        for y, words in zip(ys, self.y.ticks.values(), strict=True):
            yield Text(left - 4.5, y, words, "right")
        yield Text(left + self.width / 2, bottom + 19, self.x.label, colour=MUTED)
        yield Text(left, self.top - 6.5, fitted(self.title, self.width + 12), "left")


@dataclass(eq=False)
class Drawing:
    """A whole picture.

    Attributes:
        shapes: Those outside any panel, in page coordinates.
        key: The words and the colour of each entry of the legend.
        simulated: Whether it is marked as showing simulated data.
        description: What it shows, for a screen reader or a search.
    """

    height: float
    width: float = PAGE_WIDTH_PT
    panels: list[Panel] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    key: Sequence[tuple[str, str]] = ()
    simulated: bool = False
    description: str = ""

    def add_key(self, key: Sequence[tuple[str, str]], left: float = 6.0) -> None:
        """Lengthen the page by a legend of (words, colour), in as many columns as fit."""
        widest = max((text_width_pt(words) for words, _ in key), default=0) + 17
        if self.width - left < 2 * widest <= self.width:
            left = int(self.width - 2 * widest)
        room = self.width - left
        widest = min(widest, room)
        n_lines = math.ceil(len(key) / (room // widest))
        for at, (words, colour) in enumerate(key):
            x, y = (
                left + widest * (at // n_lines),
                self.height + _KEY_LINE_PT * (at % n_lines + 0.5),
            )
            self.shapes.append(Areas(rectangles(x, x + 8, y - 3.5, y + 3.5), colour))
            self.shapes.append(Text(x + 11, y, fitted(words, widest - 12), "left"))
        self.height += _KEY_LINE_PT * n_lines + 3
        self.key = (*self.key, *key)

    def on_page(self) -> list[Shape]:
        """Everything that is to be painted, in order, in page coordinates."""
        shapes = [*(shape for panel in self.panels for shape in panel.on_page()), *self.shapes]
        if self.simulated:
            shapes.append(Text(self.width - 3, 5, SIMULATED, "right", TEXT_PT - 1, MUTED))
        return [each for each in shapes if not isinstance(each, Text) or each.text]


def round_ticks(low: float, high: float, most: int) -> dict[float, str]:
    """Multiples of 1, 2 or 5 times a power of ten between two values, with their words.

    >>> round_ticks(0, 1.1, most=3)
    {0.0: '0', 0.5: '0.5', 1.0: '1'}
    """
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    for step in (power, 2 * power, 5 * power, 10 * power):
        multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
        if len(multiples) <= most:
            break
    if len(multiples) < 2:  # One number does not give a scale.
        return round_ticks(low, high, most + 1)
    return {at * step: f"{at * step:.7g}" for at in multiples}
