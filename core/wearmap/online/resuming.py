"""Telling, after a restart, whether the input starts over or goes on."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from wearmap.arrays import Floats
from wearmap.errors import ReadError
from wearmap.online.feeds import Chunk

_HEAD_SAMPLES = 32
_REMEDY = "Add --replay to take all of it as new, or give another --state."


@dataclass(frozen=True, eq=False)
class Bookmark:
    """How an input began, and how much of it was taken.

    Attributes:
        head: The values of its first few samples, each sample's after its time.
        checksum: The CRC-32 of all the samples taken, in that same form.
        checksum_before_last: The same without the last sample, whose line may have been cut short.
        header: The lines above the data of a text table, for a later part that lacks them.
        undelivered: The output that a closed pipe may have lost.
    """

    head: Floats = field(default_factory=lambda: np.empty(0))
    n_taken: int = 0
    checksum: int = 0
    checksum_before_last: int | None = None
    header: tuple[str, ...] = ()
    undelivered: str = ""

    def advanced(self, chunk: Chunk) -> "Bookmark":
        """The bookmark once the chunk is taken too. A chunk that begins a file starts it anew."""
        old = Bookmark() if chunk.begins_file else self
        time_s = np.zeros(len(chunk)) if chunk.time_s is None else chunk.time_s
        timed = np.nan_to_num(np.column_stack([time_s, chunk.samples]), nan=-np.inf)
        before_last = zlib.crc32(timed[:-1].tobytes(), old.checksum)
        return replace(
            self,
            head=np.append(old.head, timed[: max(0, _HEAD_SAMPLES - old.n_taken)]),
            n_taken=old.n_taken + len(chunk),
            checksum=zlib.crc32(timed[-1:].tobytes(), before_last),
            checksum_before_last=before_last,
            header=chunk.header or self.header,
        )

    def begins_like(self, other: "Bookmark") -> bool:
        """Whether the two heads agree as far as both go."""
        shared = min(len(self.head), len(other.head))
        return np.array_equal(self.head[:shared], other.head[:shared])


def untaken(
    chunks: Iterable[Chunk | None], taken: Bookmark, tell: Callable[[str], None]
) -> Iterator[Chunk | Bookmark | None]:
    """The chunks, less what `taken` shows was taken before.

    Ahead of the first comes the bookmark to go on from: at the end of `taken` if the input is the
    same, and otherwise at the start.
    """
    chunks, start = iter(chunks), Bookmark(header=taken.header)
    seen, held = start, list[Chunk]()
    while seen.n_taken < taken.n_taken and seen.begins_like(taken):
        chunk = next(chunks, start)
        if isinstance(chunk, Bookmark) or (chunk and chunk.begins_file):
            raise ReadError(
                f"The input begins like the one that the state has taken, but ends after "
                f"{seen.n_taken:,} of its {taken.n_taken:,} samples. {_REMEDY}"
            )
        if chunk:
            wanted = taken.n_taken - seen.n_taken
            held = [*held, chunk] if seen.n_taken < _HEAD_SAMPLES else []
            seen, rest = seen.advanced(chunk[:wanted]), chunk[wanted:]
        yield None

    if not seen.begins_like(taken):
        seen = start
    elif (
        seen.checksum != taken.checksum and seen.checksum_before_last != taken.checksum_before_last
    ):
        raise ReadError(
            f"The input begins like the one that the state has taken, but then differs. {_REMEDY}"
        )
    elif seen.n_taken:
        tell(f"Passed over {seen.n_taken:,} samples that the state has taken already.")
        held = [rest]
    yield seen
    yield from chain(held, chunks)
