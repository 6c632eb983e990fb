"""Counts the separators on every line of a block at once, with a bit for each byte."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Ints, blocks

_CACHED_BYTES = 2**17


@dataclass(frozen=True, eq=False)
class LineCounts:
    """Where the lines of a text lie, and how they are divided.

    Attributes:
        starts: (n_lines,) the first byte of each line.
        ends: (n_lines,) its line feed.
        n_separators: (n_lines,) quoted or not.
        doubled: Whether two separators ever stand side by side.
    """

    starts: Ints
    ends: Ints
    n_separators: Ints
    doubled: bool

    @classmethod
    def of(cls, codes: Ints, separator: str) -> Self:
        """Count in (n_bytes,) uint8 that end in a line feed."""
        bits = np.zeros(len(codes) // 64 + 1, dtype="<u8")
        found = []
        for part in blocks(len(codes), _CACHED_BYTES):
            found.append(part.start + np.flatnonzero(codes[part] == ord("\n")))
            packed = np.packbits(codes[part] == ord(separator), bitorder="little")
            bits.view(np.uint8)[part.start // 8 :][: len(packed)] = packed
        ends = np.concatenate(found)
        word, place = ends >> 6, (ends & 63).astype(np.uint64)
        to_end_of_word = np.cumsum(np.bitwise_count(bits), dtype=np.int64)[word]
        before_end = to_end_of_word - np.bitwise_count(bits[word] >> place)
        doubled = (bits & (bits >> 1)).any() or ((bits[:-1] >> 63) & bits[1:]).any()
        return cls(np.r_[0, ends[:-1] + 1], ends, np.diff(before_end, prepend=0), bool(doubled))
