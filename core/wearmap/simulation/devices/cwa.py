"""An Axivity AX3 at 100 Hz, with its samples packed."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Floats, Ints, blocks
from wearmap.progress import Progress
from wearmap.readers.devices.axivity import PACKED, PACKET, STAMP_FIELDS
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START_S, Wearer

HOURS = 0.25
SUFFIXES = (".cwa",)
_RATE_HZ, _RATE_CODE = 100, 0x4A
_PER_PACKET = 120


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, _RATE_HZ, rng)
    n_samples = round(wearer.duration_s * _RATE_HZ)
    with path.open("wb") as file:
        file.write(header())
        for part in blocks(n_samples, 4096 * _PER_PACKET):
            progress("Simulating", part.start / n_samples)
            time_s = np.arange(part.start, part.stop) / _RATE_HZ
            starts_s = time_s[::_PER_PACKET]
            data = np.zeros(len(starts_s) * _PER_PACKET, dtype="<u4")
            data[: len(time_s)] = pack(wearer.acceleration(time_s))
            written = packets(START_S + starts_s, data.view("<i2"), PACKED, _PER_PACKET)
            written["number"] += part.start // _PER_PACKET
            written["count"][-1] -= len(data) - len(time_s)
            written["temperature"] = (wearer.temperature(starts_s) + 50) * 256 / 75
            written["light_and_scales"] = 341 * np.log10(1 + wearer.light(starts_s)).clip(max=3)
            file.write(with_checksums(written))


def header(hardware: int = 0x17) -> bytes:
    """The first 1,024 bytes of a file."""
    start = b"MD\xfc\x03" + bytes([hardware])
    settings = start.ljust(36, b"\0") + bytes([_RATE_CODE])
    return (settings.ljust(64, b"\0") + f"_n={SIMULATED_MARK}".encode()).ljust(1024)


def pack(acceleration: Floats) -> Ints:
    """(n_samples,) words of 32 bits, from (n_samples, 3) in g."""
    counts = np.round(acceleration * 256).astype(np.int64).clip(-4095, 4095)
    exponents = np.searchsorted([512, 1024, 2048], np.abs(counts).max(axis=1), side="right")
    x, y, z = (counts >> exponents[:, None] & 1023).T
    words: Ints = x | y << 10 | z << 20 | exponents << 30
    return words


def packets(starts_s: Floats, data: Ints, layout: int, count: int) -> NDArray[Any]:
    """Packets that begin at those times since 1970, with 240 numbers of `data` each."""
    written = np.zeros(len(starts_s), dtype=PACKET)
    written["mark"], written["length"], written["number"] = b"AX", 508, np.arange(len(written))
    written["rate_code"], written["layout"], written["count"] = _RATE_CODE, layout, count
    written["battery"], written["data"] = 190, data.reshape(-1, 240)
    whole_s = np.ceil(starts_s.round(4))
    written["stamped_sample"] = np.round((whole_s - starts_s) * _RATE_HZ)
    seconds = whole_s.astype(np.int64).astype("datetime64[s]")
    months, days = seconds.astype("datetime64[M]"), seconds.astype("datetime64[D]")
    year, month = np.divmod(months.astype(np.int64) - 360, 12)
    day, of_day = (days - months).astype(np.int64), (seconds - days).astype(np.int64)
    fields = year, month + 1, day + 1, of_day // 3600, of_day // 60 % 60, of_day % 60
    written["stamp"] = sum(each << by for each, (by, _) in zip(fields, STAMP_FIELDS, strict=True))
    return written


def with_checksums(written: NDArray[Any]) -> bytes:
    """The bytes of the packets, with the sum of each one's words made 0."""
    words = written.view("<u2").reshape(len(written), -1)
    written["checksum"] = -words[:, :-1].sum(axis=1, dtype=np.uint16)
    return written.tobytes()
