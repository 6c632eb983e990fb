"""Telling, after a restart, whether the input starts over or goes on."""

from dataclasses import dataclass, field

import numpy as np

from wearmap.arrays import Floats

_HEAD_SAMPLES = 32


@dataclass(frozen=True, eq=False)
class Bookmark:
    """How an input began, and how many of its samples were taken.

    Attributes:
        head: Its first few samples, each with its time in front.
    """

    head: Floats = field(default_factory=lambda: np.empty((0, 0)))
    n_taken: int = 0

    def advanced(self, timed: Floats) -> "Bookmark":
        """The bookmark after these samples, given in the form of `head`."""
        head = np.concatenate([self.head.reshape(-1, timed.shape[1]), timed[:_HEAD_SAMPLES]])
        return Bookmark(head[:_HEAD_SAMPLES], self.n_taken + len(timed))

    def recognises(self, timed: Floats) -> bool | None:
        """Whether an input that begins so is the same one; None while it is too early to say."""
        shared = min(len(timed), len(self.head))
        if self.n_taken == 0 or not np.array_equal(
            timed[:shared], self.head[:shared], equal_nan=True
        ):
            return False
        return True if shared == len(self.head) else None
