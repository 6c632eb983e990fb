"""Replaying at a chosen speed."""

import time
from collections.abc import Iterator

import numpy as np

from wearmap.online.feeds import Chunk
from wearmap.online.following import POLL_S

_SHORTEST_WAIT_S = 0.005


class Pacer:
    """Lets samples through at `speed` times their rate. A gap in the recording takes no time."""

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._next_due_s: float | None = None

    def parts(self, chunk: Chunk) -> Iterator[Chunk | None]:
        """The chunk in parts as they fall due, and None after each wait."""
        period_s = 1 / (chunk.like.rate_hz * self._speed)
        if self._next_due_s is None:
            self._next_due_s = time.monotonic()
        while len(chunk):
            late_s = time.monotonic() - self._next_due_s
            if late_s < 0:
                time.sleep(np.clip(-late_s, _SHORTEST_WAIT_S, POLL_S))
                yield None
                continue
            n_due = min(len(chunk), 1 + int(late_s / period_s))
            self._next_due_s += n_due * period_s
            yield chunk[:n_due]
            chunk = chunk[n_due:]
