"""A FIT activity, with a heart rate and a cadence each second."""

import struct
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from fitdecode.utils import compute_crc

from wearmap.progress import Progress
from wearmap.readers.devices.garmin import FIT_ZERO_S
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START_S, Wearer

HOURS = 1.0
SUFFIXES = (".fit",)
START_STAMP = START_S - FIT_ZERO_S
_FILE_ID, _RECORD = 0, 20
_BASE_TYPES = {"B": 0x02, "H": 0x84, "I": 0x86, "24s": 0x07}


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 1, rng)
    time_s = wearer.times(1)
    rows = np.column_stack(
        [START_STAMP + time_s, wearer.heart_rate(time_s), wearer.steps(time_s) / 2]
    )
    identity = messages(_FILE_ID, {0: "B", 8: "24s"}, [(4, SIMULATED_MARK.encode())])
    records = messages(_RECORD, {253: "I", 3: "B", 4: "B"}, rows.astype(int).tolist())
    path.write_bytes(document(identity + records))


def messages(number: int, fields: dict[int, str], rows: Iterable[Sequence[int | bytes]]) -> bytes:
    """The definition of a type of message, and a message for each row.

    Args:
        number: The type's number in the FIT profile.
        fields: The number of each field, and its code for `struct`.
        rows: The values of the fields.
    """
    definition = struct.pack("<BxxHB", 0x40, number, len(fields))
    for field, code in fields.items():
        definition += bytes([field, struct.calcsize(code), _BASE_TYPES[code]])
    return definition + b"".join(struct.pack("<x" + "".join(fields.values()), *row) for row in rows)


def document(body: bytes) -> bytes:
    """The messages, between a header and a checksum."""
    content = struct.pack("<BBHI4s", 12, 0x10, 2100, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))
