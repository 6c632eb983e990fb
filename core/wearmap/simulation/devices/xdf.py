"""XDF with a stream of acceleration at 50 Hz, and one of markers."""

import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wearmap.arrays import Floats, blocks
from wearmap.progress import Progress
from wearmap.readers.devices.xdf import FILE_HEADER, MARK, SAMPLES, STREAM_HEADER
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START, Wearer

HOURS = 0.1
SUFFIXES = (".xdf",)
_RATE_HZ = 50
_UPTIME_S = 5000


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, _RATE_HZ, rng)
    time_s = wearer.times(_RATE_HZ)
    about = f"<datetime>{START:%FT%T}+0000</datetime><note>{SIMULATED_MARK}</note>"
    with path.open("wb") as file:
        file.write(
            MARK + chunk(FILE_HEADER, f"<info><version>1.0</version>{about}</info>".encode())
        )
        file.write(stream(1, "wrist", _RATE_HZ, ["acc_x", "acc_y", "acc_z"], "g"))
        file.write(stream(2, "activity", 0, []))
        file.write(
            markers(2, [(_UPTIME_S + start, name) for start, _, name in wearer.activities()])
        )
        for part in blocks(len(time_s), 10 * _RATE_HZ):
            file.write(samples(1, _UPTIME_S + time_s[part], wearer.acceleration(time_s[part])))


def chunk(tag: int, content: bytes) -> bytes:
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def stream(number: int, name: str, rate_hz: float, labels: Sequence[str], unit: str = "") -> bytes:
    """The header of a stream. One with no labels holds markers."""
    channels = "".join(
        f"<channel><label>{each}</label><unit>{unit}</unit></channel>" for each in labels
    )
    xml = (
        f"<info><name>{name}</name><channel_count>{len(labels) or 1}</channel_count>"
        f"<channel_format>{'float32' if labels else 'string'}</channel_format>"
        f"<nominal_srate>{rate_hz}</nominal_srate><desc><channels>{channels}</channels></desc></info>"
    )
    return chunk(STREAM_HEADER, struct.pack("<I", number) + xml.encode())


def samples(number: int, time_s: Floats, values: Floats) -> bytes:
    """A chunk of (n_samples, n_channels) values, each with its time."""
    rows = np.empty(
        len(time_s), [("size", "u1"), ("time", "<f8"), ("values", "<f4", values.shape[1:])]
    )
    rows["size"], rows["time"], rows["values"] = 8, time_s, values
    return chunk(SAMPLES, struct.pack("<IBI", number, 4, len(rows)) + rows.tobytes())


def markers(number: int, events: Sequence[tuple[float, str]]) -> bytes:
    """A chunk of texts, each with its time."""
    rows = [
        struct.pack("<BdBI", 8, at, 4, len(text.encode())) + text.encode() for at, text in events
    ]
    return chunk(SAMPLES, struct.pack("<IBI", number, 4, len(rows)) + b"".join(rows))
