"""An ActiGraph wGT3X-BT at 30 Hz, which sleeps while its wearer lies."""

import zipfile
from pathlib import Path

import numpy as np

from wearmap.arrays import Ints, blocks
from wearmap.progress import Progress
from wearmap.readers.devices.actigraph import TICKS_AT_1970, TICKS_PER_S
from wearmap.readers.devices.actigraph_log import HEADER, SEPARATOR, SLEEP_BEGINS, Record
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START_S, Wearer

HOURS = 0.25
SUFFIXES = (".gt3x",)
RATE_HZ = 30
_SCALE = 256
_STILL_BEFORE_SLEEP_S = 10


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, RATE_HZ, rng)
    n_seconds = max(1, round(wearer.duration_s))
    is_asleep = np.zeros(n_seconds, dtype=bool)
    for start_s, end_s, activity in wearer.activities():
        if activity == "lying":
            is_asleep[int(start_s) + _STILL_BEFORE_SLEEP_S : int(end_s) - 1] = True
    with zipfile.ZipFile(path, "w") as archive:
        with archive.open("log.bin", "w", force_zip64=n_seconds > 10**7) as log:
            for part in blocks(n_seconds, 2**14):
                progress("Simulating", part.start / n_seconds)
                time_s = np.arange(part.start * RATE_HZ, part.stop * RATE_HZ) / RATE_HZ
                counts = np.round(wearer.acceleration(time_s)[:, [1, 0, 2]] * _SCALE).astype(int)
                payloads = np.frombuffer(pack(counts), np.uint8).reshape(-1, RATE_HZ * 9 // 2)
                for second, payload in enumerate(payloads, part.start):
                    if not is_asleep[second]:
                        log.write(record(Record.PACKED_YXZ, second, payload.tobytes()))
                    elif not is_asleep[second - 1]:
                        log.write(record(Record.EVENT, second, bytes([SLEEP_BEGINS])))
        archive.writestr(zipfile.ZipInfo("info.txt"), info())


def info(serial: str = "MOS0000000000") -> str:
    """The text of info.txt. The serial number implies the scale."""
    return (
        f"Serial Number: {serial}\r\nDevice Type: wGT3XBT\r\nSample Rate: {RATE_HZ}\r\n"
        f"Start Date: {TICKS_AT_1970 + START_S * TICKS_PER_S}\r\nSubject Name: {SIMULATED_MARK}\r\n"
    )


def pack(counts: Ints) -> bytes:
    """The numbers in 12 bits each, most significant bit first."""
    first, second = np.append(counts, [0] * (counts.size % 2)).astype(int).reshape(-1, 2).T & 4095
    triples = np.column_stack([first >> 4, (first & 15) << 4 | second >> 8, second & 255])
    return triples.astype(np.uint8).tobytes()[: (3 * counts.size + 1) // 2]


def record(kind: int, second: int, payload: bytes) -> bytes:
    """A record of the log, so many seconds after `START`."""
    content = HEADER.pack(SEPARATOR, kind, START_S + second, len(payload)) + payload
    return content + bytes([0xFF ^ np.bitwise_xor.reduce(np.frombuffer(content, np.uint8))])
