"""The clock of a logger that writes its samples in blocks, and stamps only each block."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Floats, Ints, blocks
from wearmap.readers.clocks import clock_at
from wearmap.readers.signals import Sensor, Signal
from wearmap.readers.wording import counted
from wearmap.recording import Note

BLOCKS_AT_ONCE = 1024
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

    def flatten(self, table: NDArray[Any]) -> NDArray[Any]:
        """A value for each sample, from a table of (n_blocks, capacity) with unused places."""
        if (self.counts[:-1] == self.capacity).all():
            return table.reshape(-1)[: self.counts.sum()]
        used: NDArray[Any] = table[np.arange(self.capacity) < self.counts[:, None]]
        return used

    def repeat(self, values: NDArray[Any]) -> Floats:
        """A value for each sample, from one for each block."""
        return np.repeat(values.astype(np.float32), self.counts)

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

        times = np.empty((len(starts_s), self.capacity))
        places = np.arange(self.capacity, dtype=np.float64)
        for part in blocks(len(times), BLOCKS_AT_ONCE):
            np.multiply(steps_s[part, None], places, out=times[part])
            times[part] += starts_s[part, None]
        return Sensor(self.flatten(times), self.rate_hz, signals, np.cumsum(self.counts)[set_back])
