"""The clock of a logger that writes its samples in blocks, and stamps only each block."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Floats, Ints, blocks
from wearmap.notes import counted
from wearmap.readers.clocks import clock_at
from wearmap.readers.signals import Parts, Sensor, Signal
from wearmap.recording import Note

_BLOCKS_AT_ONCE = 1024
"""Few enough that the steps of decoding them work within the processor's cache."""

_RATE_TOLERANCE = 0.15
"""A sensor has its own oscillator, which may be several per cent off its nominal rate."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """The sound blocks of a file, in the file's order.

    Attributes:
        starts_s: (n_blocks,) the time of each one's first sample, in seconds since 1970.
        counts: (n_blocks,) the number of samples in each.
        capacity: The number of samples in a full block.
        rate_hz: The nominal rate.
    """

    starts_s: Floats
    counts: Ints
    capacity: int
    rate_hz: float

    @property
    def zero(self) -> datetime:
        """The device's clock at the first sample."""
        return clock_at(self.starts_s[0])

    def decode(self, table_of: Callable[[slice], NDArray[Any]]) -> Parts:
        """The samples, part by part. `table_of` gives (n_blocks, capacity) for some blocks."""
        for part in blocks(len(self.counts), _BLOCKS_AT_ONCE):
            table, counts = table_of(part), self.counts[part]
            is_full = (counts == self.capacity).all()
            yield table.ravel() if is_full else table[np.arange(self.capacity) < counts[:, None]]

    def repeat(self, values: NDArray[Any]) -> Parts:
        """A value for each sample, part by part, from one for each block."""
        for part in blocks(len(self.counts), _BLOCKS_AT_ONCE):
            yield np.repeat(values[part].astype(np.float32), self.counts[part])

    def sensor(self, signals: list[Signal], notes: list[Note]) -> Sensor:
        """Spread each block's samples evenly up to the next block, unless a gap comes between."""
        starts_s = self.starts_s - self.starts_s[0]
        nominal_s = self.counts / self.rate_hz
        lengths_s = np.diff(starts_s, append=np.inf)
        set_back = np.flatnonzero(lengths_s < nominal_s / 2)
        if len(set_back):
            text = f"The clock is set back {counted(len(set_back), 'time')}"
            notes.append(Note(f"{text}: the order of the file is kept, with a break.", True))
            shifts_s = np.zeros(len(starts_s))
            shifts_s[set_back + 1] = nominal_s[set_back] - lengths_s[set_back]
            starts_s += np.cumsum(shifts_s)
            lengths_s[set_back] = nominal_s[set_back]
        is_even = lengths_s <= nominal_s * (1 + _RATE_TOLERANCE)
        steps_s = np.where(is_even, lengths_s, nominal_s) / self.counts

        time_s, stop, places = np.empty(self.counts.sum()), 0, np.arange(float(self.capacity))
        for part in self.decode(lambda some: starts_s[some, None] + steps_s[some, None] * places):
            time_s[stop : stop + len(part)] = part
            stop += len(part)
        return Sensor(time_s, self.rate_hz, signals, np.cumsum(self.counts)[set_back])
