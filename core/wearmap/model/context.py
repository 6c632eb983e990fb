"""A context as a person meets it: its number, name, colour and habits."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats

# Okabe and Ito's colours, then Paul Tol's muted and light ones: all made for colour-blind eyes.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"),
    *("#332288", "#999933", "#882255", "#44AA99", "#FFAABB", "#117733", "#AA4499"),
    *("#BBCC33", "#664422", "#99DDFF", "#EE8866", "#225555", "#EEDD88", "#7766CC", "#CC6677"),
)


@dataclass(frozen=True)
class Context:
    """One context.

    Attributes:
        id: Its label. Offline, contexts are numbered from 0 by falling share of time.
        description: What sets it apart, such as "high heart rate, much ankle motion".
        share: Its share of the rows that the model was trained on.
        stay_s: The mean length of a stay in it, or None where rows have no order.
        name: What the user has called it, if anything.

    Example:
        >>> from wearmap import Context
        >>> Context(id=0, description="still", share=0.3, stay_s=7200, name="asleep").title
        '0: asleep'
    """

    id: int
    description: str
    share: float
    stay_s: float | None
    name: str = ""

    @property
    def colour(self) -> str:
        """The colour that it has in every picture."""
        return context_colour(self.id)

    @property
    def title(self) -> str:
        """Its number, with its name or else its description."""
        return f"{self.id}: {self.name or self.description}"


def coinciding(overlap: Floats) -> dict[int, int]:
    """The pairs (row, column) of a table of shared time that have two thirds of each in common."""
    larger = np.maximum(overlap.sum(axis=1, keepdims=True), overlap.sum(axis=0))
    rows, columns = np.nonzero((3 * overlap >= 2 * larger) & (overlap > 0))
    return dict(zip(rows.tolist(), columns.tolist(), strict=True))


def context_colour(context: int) -> str:
    """The colour of a context id, as "#RRGGBB"."""
    return PALETTE[context % len(PALETTE)]


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on a "#RRGGBB" colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#FFFFFF"
