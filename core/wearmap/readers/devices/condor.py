"""Reports of Condor Instruments' ActTrust and ActLumus."""

import re

from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.delimited import TextGrid, first_lines
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.reading import read_export
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

_SIGNALS = {
    "PIM": Signal("activity", "counts"),
    "TAT": Signal("activity", "counts"),
    "ZCM": Signal("activity", "counts"),
    "TEMPERATURE": Signal("temperature", "°C"),
    "LIGHT": Signal("light", "lux"),
    "MELANOPIC_LUX": Signal("light", "lux"),
    **dict.fromkeys(("CLEAR", *(f"F{band}" for band in range(1, 9))), Signal("light")),
}
"""Other sensors are left to the guesser, which drops those that a model lacks and writes as 0."""
_OTHERS = {
    r"(?:PIM|TAT|ZCM)n": "the same activity, per second",
    r"MS": "a time",
    r"EVENT": "an event button",
    r"ORIENTATION": "a code for the side that faces up",
    r"CAP_SENS_\d": "a sensor of skin contact",
}
_STATES = {"0": "awake", "1": "sleeping", "2": "resting", "4": "off wrist"}


def claims(file: File) -> bool:
    """Whether the file has the title of a Condor report."""
    return any("Condor Instruments" in line for line in opening_lines(file)[:5])


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read activity, temperature and light as channels, and the vendor's state as a track."""
    lines, encoding = first_lines(file, options)
    top = max((at + 1 for at, line in enumerate(lines) if "+-----" in line), default=0)
    grid = TextGrid(file.where, lines[top:], options, file, encoding, n_skipped=top)
    model = re.search(r"DEVICE_MODEL ?: ?([\w ]+)", "\n".join(lines[:top]))
    columns = {name.upper(): name for name in grid.names}
    states = [columns[name] for name in columns if name == "STATE"]
    export = Export(
        device=f"Condor {model[1] if model else ''}".strip(),
        signals={columns[name]: signal for name, signal in _SIGNALS.items() if name in columns},
        scores=dict.fromkeys(states, _STATES),
        others={
            column: reason
            for column in grid.names
            for pattern, reason in _OTHERS.items()
            if re.fullmatch(pattern, column, re.IGNORECASE)
        },
        off_body=dict.fromkeys(states, ("4", _STATES["4"])),
        date_order="dmy",
    )
    return read_export(name, file, grid, options, progress, export)
