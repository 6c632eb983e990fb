"""The log.bin in a GT3X file, as ActiGraph's "GT3X File Format" describes it."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wearmap.arrays import Bools, Floats, Ints, blocks

SEPARATOR = 0x1E
HEADER = struct.Struct("<BBIH")
"""A record's separator, type, time in seconds since 1970, and the size of its payload."""

SLEEP_BEGINS = 8
"""The payload of the event that begins idle sleep."""
FEATURES, RATE, SCALE = (1, 2), (1, 10), (0, 55)
"""The keys of parameters."""
SLEEP_FEATURE = 4

_RECORDS_AT_ONCE = 4096


class Record(IntEnum):
    """The types of record that are read."""

    PACKED_YXZ = 0
    BATTERY = 2
    EVENT = 3
    HEART_RATE = 4
    LUX = 5
    WEAR_SENSOR = 13
    PARAMETERS = 21
    IMU = 25
    PLAIN_XYZ = 26
    PACKED_XYZ = 27


ACCELERATION = (Record.PACKED_YXZ, Record.PLAIN_XYZ, Record.PACKED_XYZ)


@dataclass(frozen=True, eq=False)
class Log:
    """The records whose checksums are right.

    Attributes:
        data: The bytes of the log.
        types, seconds, offsets, sizes: (n_records,) each record's type and time, and the place
            and size of its payload.
        follows_damage: (n_records,) whether unreadable bytes come before it.
        is_cut: Whether the log ends in the middle of a record.
    """

    data: NDArray[np.uint8]
    types: Ints
    seconds: Ints
    offsets: Ints
    sizes: Ints
    follows_damage: Bools
    is_cut: bool

    @classmethod
    def parse(cls, content: bytearray, report: Callable[[float], None]) -> Self:
        """Find the records. After damage, go on at the next separator with a right checksum."""
        data = np.frombuffer(content, np.uint8)
        # The exclusive or of any range of bytes is that of two of these.
        running = np.bitwise_xor.accumulate(data).data
        found, at, is_damaged = [], 0, False
        while 0 <= (first := content.find(SEPARATOR, at)) < len(content) - HEADER.size:
            # Zeros between records are padding.
            is_damaged = is_damaged or content.count(0, at, first) < first - at
            _, kind, second, size = HEADER.unpack_from(content, first)
            last = first + HEADER.size + size
            is_sound = last < len(content) and running[first] ^ running[last] ^ SEPARATOR == 0xFF
            # One in 256 false starts has a right checksum, so those must end at a record too.
            if not is_sound or (is_damaged and bytes(content[last + 1 : last + 2]).strip(b"\x1e")):
                at, is_damaged = first + 1, True
                continue
            found.append((kind, second, first + HEADER.size, size, is_damaged))
            at, is_damaged = last + 1, False
            if len(found) % _RECORDS_AT_ONCE == 0:
                report(at / len(content))
        types, seconds, offsets, sizes, damage = np.array(found, np.int64).reshape(-1, 5).T
        is_cut = is_damaged or bool(content[at:].strip(b"\0\xff"))
        return cls(data, types, seconds, offsets, sizes, damage.astype(bool), is_cut)

    def parameters(self) -> dict[tuple[int, int], int]:
        """The settings with which the device was started, by key."""
        pairs: dict[tuple[int, int], int] = {}
        for at in np.flatnonzero(self.types == Record.PARAMETERS)[:1]:
            payload = self.data[self.offsets[at] :][: self.sizes[at] // 8 * 8].tobytes()
            pairs.update(((a, b), value) for a, b, value in struct.iter_unpack("<HHI", payload))
        return pairs

    def readings(self, kind: Record, dtype: str, offset: int = 0) -> tuple[Floats, Floats]:
        """The rising times of one type of record, and the number at `offset` in each."""
        width = np.dtype(dtype).itemsize
        own = np.flatnonzero((self.types == kind) & (self.sizes >= offset + width))
        seconds, firsts = np.unique(self.seconds[own], return_index=True)
        payloads = self.data[self.offsets[own[firsts], None] + offset + np.arange(width)]
        return seconds.astype(np.float64), payloads.view(dtype).ravel().astype(np.float32)

    def samples_per_record(self) -> Ints:
        """(n_records,) the whole samples of acceleration in each."""
        counts = np.where(self.types == Record.PLAIN_XYZ, self.sizes // 6, self.sizes * 2 // 9)
        return np.where(np.isin(self.types, ACCELERATION), counts, 0)

    def acceleration(self, records: Ints, rate_hz: int) -> NDArray[np.int16]:
        """(3, n_records, rate_hz) the x, y and z of records that hold a whole second each."""
        counts = np.empty((3, len(records), rate_hz), dtype=np.int16)
        for kind in np.unique(self.types[records]):
            own = np.flatnonzero(self.types[records] == kind)
            size = 6 * rate_hz if kind == Record.PLAIN_XYZ else (9 * rate_hz + 1) // 2
            for part in blocks(len(own), _RECORDS_AT_ONCE):
                payloads = sliding_window_view(self.data, size)[self.offsets[records[own[part]]]]
                numbers = payloads.view("<i2") if kind == Record.PLAIN_XYZ else unpack(payloads)
                by_axis = np.moveaxis(numbers[:, : 3 * rate_hz].reshape(-1, rate_hz, 3), -1, 0)
                counts[:, own[part]] = by_axis[[1, 0, 2]] if kind == Record.PACKED_YXZ else by_axis
        return counts


def unpack(payloads: NDArray[np.uint8]) -> NDArray[np.int16]:
    """The signed numbers of 12 bits in each row of bytes, most significant bit first."""
    padded = np.pad(payloads, ((0, 0), (0, -payloads.shape[1] % 3))).astype(np.int16)
    first, second, third = padded[:, 0::3], padded[:, 1::3], padded[:, 2::3]
    pairs = np.stack([first << 8 | second, second << 12 | third << 4], axis=-1) >> 4
    return pairs.reshape(len(payloads), -1)


def as_float(parameter: int) -> float:
    """The value of a parameter that has a signed fraction of 24 bits, and an exponent of 8."""
    packed = parameter.to_bytes(4, "little")
    fraction, exponent = (
        int.from_bytes(x, "little", signed=True) for x in (packed[:3], packed[3:])
    )
    return fraction * 2.0 ** (exponent - 23)
