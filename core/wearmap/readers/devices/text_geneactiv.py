"""CSV exports of GENEActiv's software: a hundred lines of settings, then columns without names."""

import re

from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.delimited import open_text
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.reading import read_export
from wearmap.readers.tables.titles import stated_rate_hz
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

_AXIS, _LIGHT = Signal("acceleration", "g"), Signal("light", "lux")
_RAW = {2: _AXIS, 3: _AXIS, 4: _AXIS, 5: _LIGHT, 7: Signal("temperature", "°C")}
"""By position from 1. The first column is the time, and the sixth the button."""
_SIGNALS = _RAW | dict.fromkeys((8, 9, 10, 11), Signal("activity", "g")) | {12: _LIGHT}
"""Epochs add the sum of the vector magnitudes, each axis's standard deviation and peak light."""


def claims(file: File) -> bool:
    """Whether the first setting names the device. Its .bin file begins "Device Identity"."""
    top = "\n".join(opening_lines(file)[:4])
    return bool(re.search(r"(?m)^\W*Device Type\W+GENEActiv", top)) and "Identity" not in top


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the samples or the epochs. The channels are named by their position."""
    grid = open_text(file, options)
    columns = dict(enumerate(() if grid.header.named else grid.names, 1))
    export = Export(
        device="GENEActiv",
        signals={columns[at]: signal for at, signal in _SIGNALS.items() if at in columns},
        others={columns[6]: "an event button"} if 6 in columns else {},
        rate_hz=stated_rate_hz([x for x in grid.header.titles if "Measurement Freq" in x]),
    )
    return read_export(name, file, grid, options, progress, export)
