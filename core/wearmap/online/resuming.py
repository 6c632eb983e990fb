"""Telling, after a restart, whether the input starts over or goes on."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from wearmap.arrays import Floats
from wearmap.errors import ReadError
from wearmap.online.feeds import Chunk

_HEAD_SAMPLES = 32


@dataclass(frozen=True, eq=False)
class Bookmark:
    """How an input began, and how much of it was taken.

    Attributes:
        head: The values of its first few samples, each sample's after its time.
        checksum: The CRC-32 of all the samples taken, in that same form.
    """

    head: Floats = field(default_factory=lambda: np.empty(0))
    n_taken: int = 0
    checksum: int = 0

    def advanced(self, chunk: Chunk) -> "Bookmark":
        """The bookmark once the chunk is taken too."""
        time_s = np.zeros(len(chunk)) if chunk.time_s is None else chunk.time_s
        timed = np.nan_to_num(np.column_stack([time_s, chunk.samples]), nan=-np.inf)
        head = np.append(self.head, timed[: max(0, _HEAD_SAMPLES - self.n_taken)])
        return Bookmark(head, self.n_taken + len(chunk), zlib.crc32(timed.tobytes(), self.checksum))

    def begins_like(self, other: "Bookmark") -> bool:
        """Whether the two heads agree as far as both go."""
        shared = min(len(self.head), len(other.head))
        return np.array_equal(self.head[:shared], other.head[:shared])


def untaken(
    chunks: Iterable[Chunk | None], taken: Bookmark, tell: Callable[[str], None]
) -> Iterator[Chunk | Bookmark | None]:
    """The chunks, less what `taken` shows was taken before. Ahead of the first comes the bookmark
    to go on from: `taken` itself if the input is the same, else a blank one."""
    chunks, seen = iter(chunks), Bookmark()
    held: list[Chunk] = []
    while seen.n_taken < taken.n_taken and seen.begins_like(taken):
        try:
            chunk = next(chunks)
        except StopIteration:
            if seen.n_taken:
                tell("The input ends within what the state has taken already. See --replay.")
            return
        if chunk is not None:
            wanted = taken.n_taken - seen.n_taken
            held = [*held, chunk] if seen.n_taken < _HEAD_SAMPLES else []
            seen, rest = seen.advanced(chunk[:wanted]), chunk[wanted:]
        yield None

    if not seen.begins_like(taken):
        seen = Bookmark()
    elif seen.checksum != taken.checksum:
        raise ReadError(
            "The input begins like the one that the state has taken, but then differs. "
            "Add --replay to take all of it as new."
        )
    elif seen.n_taken:
        tell(f"Passed over {seen.n_taken:,} samples that the state has taken already.")
        held = [rest]
    yield seen
    yield from chain(held, chunks)
