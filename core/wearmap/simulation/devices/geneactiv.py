"""A GENEActiv at 100 Hz."""

from pathlib import Path

import numpy as np

from wearmap.arrays import Floats, blocks
from wearmap.progress import Progress
from wearmap.readers.clocks import clock_at
from wearmap.readers.devices.geneactiv import PER_PAGE
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START, START_S, Wearer

HOURS = 0.25
SUFFIXES = (".bin",)
_RATE_HZ = 100
_GAIN, _OFFSET, _VOLTS, _LUX = 25000, 400, 300, 800


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, _RATE_HZ, rng)
    n_pages = max(1, round(wearer.duration_s * _RATE_HZ / PER_PAGE))
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        file.write(header(n_pages))
        for part in blocks(n_pages * PER_PAGE, 1024 * PER_PAGE):
            progress("Simulating", part.start / PER_PAGE / n_pages)
            time_s = np.arange(part.start, part.stop) / _RATE_HZ
            starts_s = time_s[::PER_PAGE]
            data = pack(wearer.acceleration(time_s), wearer.light(time_s))
            pages = zip(starts_s, wearer.temperature(starts_s), data, strict=True)
            file.writelines(page(*each) for each in pages)


def header(n_pages: int) -> str:
    """All that comes before the first page."""
    gains = "".join(f"{axis} gain:{_GAIN}\n{axis} offset:{_OFFSET}\n" for axis in "xyz")
    top = (
        "Device Identity\nDevice Unique Serial Code:000000\nDevice Type:GENEActiv\n\n"
        f"Configuration Info\nMeasurement Frequency:{_RATE_HZ} Hz\nStart Time:{START}:000\n\n"
        f"Trial Info\nConfig Notes:{SIMULATED_MARK}\n\n"
    )
    # Other programs expect the calibration on line 47, after fields that are left out here.
    return (
        top
        + "\n" * (46 - top.count("\n"))
        + f"Calibration Data\n{gains}Volts:{_VOLTS}\nLux:{_LUX}\n\n"
        + f"Memory Status\nNumber of Pages:{n_pages}\n\n"
    )


def pack(acceleration: Floats, lux: Floats) -> list[str]:
    """The hexadecimal samples of each page, from (n_samples, 3) in g and the light."""
    x, y, z = np.round((acceleration * _GAIN + _OFFSET) / 100).astype(np.int64).T & 4095
    light = np.round(lux * _VOLTS / _LUX).astype(np.int64)
    bits = (x << 36 | y << 24 | z << 12 | light << 2).astype(">u8")
    pages = bits.view(np.uint8).reshape(-1, PER_PAGE, 8)[..., 2:]
    return [each.tobytes().hex().upper() for each in pages]


def page(start_s: float, celsius: float, data: str) -> str:
    """The page that begins `start_s` after `START`."""
    stamp = f"{clock_at(START_S + start_s):%Y-%m-%d %H:%M:%S:%f}"[:-3]
    number = round(start_s * _RATE_HZ / PER_PAGE)
    return (
        f"Recorded Data\nDevice Unique Serial Code:000000\nSequence Number:{number}\n"
        f"Page Time:{stamp}\nUnassigned:\nTemperature:{celsius:.1f}\nBattery voltage:4.1\n"
        f"Device Status:Recording\nMeasurement Frequency:{_RATE_HZ}.0\n{data}\n"
    )
