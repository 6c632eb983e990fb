"""CSV exports of ActiGraph's ActiLife: raw acceleration, or counts per epoch.

Ten lines of title give the start, the rate or the epoch, the order of dates and a "mode". The
names of the columns and a time in each row are both optional.
"""

import re
from dataclasses import replace

import numpy as np

from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import names, titles
from wearmap.readers.tables.delimited import TextGrid, first_lines
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.header import unique
from wearmap.readers.tables.reading import read_export
from wearmap.readers.text import opening_lines
from wearmap.recording import Note, Recording

_TITLE = r"(?i)Data (?:Table )?File Created By (?:ActiGraph ?)?"
_MODEL = _TITLE + r"(.*?) ?(?:ActiLife|Firmware|date format|--)"
_INSTANT = r"\d:\d|\d[-/.]\w+[-/.]\d"
_COUNTS = Signal("activity", "counts")
_SIGNALS = {
    r"(?:accelerometer )?[xyz]": Signal("acceleration", "g"),
    r"gyroscope [xyz]": Signal("rotation", "°/s"),
    r"magnetometer [xyz]": Signal("other", "µT"),
    r"axis ?[123]|activity(?: horizontal)?|3rd axis|vm|vector magnitude": _COUNTS,
    r"steps": Signal("activity", "steps"),
    r"hr|heart rate": Signal("heart", "bpm"),
    r"lux": Signal("light", "lux"),
    r"temperature": Signal("temperature", "°C"),
    r"inclinometer(?: \w+)?": Signal("posture"),
}
_MODE_BITS = {4: "axis2", 8: "axis3", 1: "steps", 2: "hr", 16: "lux"}
"""The columns that follow axis1 in this order, each if its bit of the mode is set."""
_INCLINOMETER_BIT = 32
_POSTURES = [f"inclinometer_{each}" for each in ("off", "standing", "sitting", "lying")]


def claims(file: File) -> bool:
    """Whether the file has ActiLife's title."""
    return any(re.search(_TITLE, line) for line in opening_lines(file)[:5])


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    """Read the rows, timed by their own clock or else from the start in the title."""
    lines, encoding = first_lines(file, options)
    rules = [at for at, line in enumerate(lines[:40]) if "-" * 8 in line or "Mode =" in line]
    n_titles = rules[-1] + 1 if rules else 0
    title = "\n".join(lines[:n_titles])
    rate_hz, is_raw = _rate_hz(title)
    grid = TextGrid(file.where, lines[n_titles:], options, file, encoding, n_skipped=n_titles)
    if not grid.header.named:
        header = replace(grid.header, names=_names(grid, title, is_raw), named=True)
        header = replace(header, n_rows=header.n_rows - n_titles)
        grid = TextGrid(file.where, lines[n_titles:], options, file, encoding, header, n_titles)
    if not rate_hz and not any(map(names.mentions_time, grid.names)):
        raise ReadError(
            f"{file.where} is an ActiLife export whose title gives no rate and no epoch. "
            "Export it again with timestamps."
        )
    order = options.date_order or _date_order(title)
    options = replace(options, date_order="ymd") if order == "ymd" else options
    date, time = titles.stated_start(lines[:n_titles])
    start_s, notes = titles.start_of(date, time, order)
    model = re.search(_MODEL, title)
    export = Export(
        device=f"ActiGraph {model[1] if model else ''}".strip(),
        signals={
            column: signal
            for column in grid.names
            for pattern, signal in _SIGNALS.items()
            if re.fullmatch(pattern, names.words(column))
        },
        others={each: "a vendor's estimate" for each in grid.names if "kcal" in each.lower()},
        date_order=order,
        start_s=start_s,
        rate_hz=rate_hz,
    )
    recording = read_export(name, file, grid, options, progress, export)
    notes += _hold_idle_samples(recording)
    return replace(recording, notes=(*recording.notes, *notes))


def _hold_idle_samples(recording: Recording) -> list[Note]:
    """While the device saves power as it lies still, ActiLife may write 0 g on every axis."""
    kinds = map(recording.kind, recording.channels)
    axes = [recording.samples[:, at] for at, kind in enumerate(kinds) if kind == "acceleration"]
    if len(axes) != 3 or not (idle := (axes[0] == 0) & (axes[1] == 0) & (axes[2] == 0)).any():
        return []
    before = np.maximum.accumulate(np.where(idle, idle.argmin(), np.arange(len(idle))))[idle]
    for axis in axes:
        axis[idle] = axis[before]
    text = f"Took {counted(idle.sum(), 'sample')} of 0 g on every axis as stillness."
    return [Note(text, alters_data=True)]


def _rate_hz(title: str) -> tuple[float | None, bool]:
    """The rate, and whether the samples are raw. Raw files have an epoch of 00:00:00."""
    epoch = re.search(r"\(hh:mm:ss\)\W+(\d\d?):(\d\d):(\d\d)", title)
    if epoch and (epoch_s := int(epoch[1]) * 3600 + int(epoch[2]) * 60 + int(epoch[3])):
        return 1 / epoch_s, False
    return titles.stated_rate_hz([title]), True


def _date_order(title: str) -> str | None:
    """The stated order, unless the title's own dates show that they do not follow it."""
    stated = re.search(r"date format ([dMy])", title)
    shown = titles.date_order_of(re.findall(r"Date\W+([-\d/.]+)", title))
    return shown or (stated and {"d": "dmy", "M": "mdy", "y": "ymd"}[stated[1]])


def _names(grid: Grid, title: str, is_raw: bool) -> tuple[str, ...]:
    """The columns of a file without their names. The mode says which were recorded."""
    n_timed = sum(x.str.contains(_INSTANT).sum() > len(x) / 2 for x in grid.head[:, :2])
    found = [[], ["Timestamp"], ["Date", "Time"]][n_timed]
    n_filled = max((at for at, x in enumerate(grid.head, 1) if x.count()), default=0)
    mode = re.search(r"Mode = (\d{1,3})", title)
    if is_raw:
        found += ["x", "y", "z"]
    elif mode:
        found += ["axis1", *(name for bit, name in _MODE_BITS.items() if int(mode[1]) & bit)]
        if int(mode[1]) & _INCLINOMETER_BIT:
            is_split = n_filled - len(found) >= len(_POSTURES)
            found += _POSTURES if is_split else ["inclinometer"]
        found += ["vm"] if n_filled == len(found) + 1 else []
    else:
        found += ["axis1"]
    return unique([*found, *[""] * len(grid.names)][: len(grid.names)])
