"""The array types that pass between modules, and two ways to cut an array up."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]


def blocks(length: int, size: int) -> list[slice]:
    """Cut `range(length)` into slices of at most `size`."""
    return [slice(first, min(first + size, length)) for first in range(0, length, size)]


def run_starts(values: NDArray[Any], breaks: Ints | None = None) -> Ints:
    """The index at which each run of equal values begins. One also begins at each of `breaks`."""
    changes = np.ones(len(values), dtype=bool)
    changes[1:] = values[1:] != values[:-1]
    starts = np.flatnonzero(changes)
    return starts if breaks is None else np.union1d(starts, breaks).astype(np.int64)


def spaced(length: int, count: int) -> Ints:
    """`count` indices at equal spacing in `range(length)`, with repeats if there are too few."""
    return (2 * np.arange(count) + 1) * length // max(2 * count, 1)
