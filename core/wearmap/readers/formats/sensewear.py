"""Exports of BodyMedia's SenseWear armband: the workbook, and CSV in either dialect."""

import re
from dataclasses import replace

import numpy as np

from wearmap.arrays import Bools
from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.notes import Note
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.export import Export, Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.names import words
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.tables.reading import read_export
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

SIMULATED_COLUMN = "Simulated"
_SHEET = "Data"
_SENSORS = {
    r"(?=.*\b(transverse|longitudinal|forward)\b)(?=.*acc).*\b(average|mad|sad|peaks)\b.*": (
        r"\1_acc_\2"
    ),
    r"(?=.*acc).*\b(mad|sad)\b.*\b(transverse|longitudinal|forward)\b.*": r"\2_acc_\1",
    r"skin temp\w* (?:average|original).*": "skin_temperature",
    r"(?:near body|cover) temp\w* (?:average|original).*": "near_body_temperature",
    r"heat flux (?:average|original).*": "heat_flux",
    r"gsr (?:average|original).*": "skin_conductance",
    r"step counter.*|steps(?: per minute)?": "steps",
}
_KINDS: dict[str, tuple[ChannelKind, str]] = {
    "_acc": ("acceleration", "g"),
    "_mad": ("activity", ""),
    "_sad": ("activity", ""),
    "_peaks": ("activity", ""),
    "steps": ("activity", "steps"),
    "temperature": ("temperature", "°C"),
    "flux": ("temperature", "W/m²"),
    "conductance": ("conductance", "µS"),
}
"""By the end of a channel's name."""
_STATES = ("sleep", "lying down", "physical activity")
_INTENSITIES = ("sedentary", "light", "moderate", "vigorous", "very vigorous")
_NO_SIGNALS = {
    "a vendor's estimate": r"speed|distance|mets?\b.*|.*\b(?:energy|ee|calories)\b.*",
    "one sample of an axis that is read as its average": r".*accel\w* point",
    "a button": r"time ?stamps|annotations?",
}


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    if file.is_workbook:
        try:
            headers = [list(open_grid(file, ReadOptions(), _SHEET).names)]
        except ReadError:
            return False  # The table reader will say what is wrong with it.
    else:
        lines = [line for line in opening_lines(file)[:40] if re.search("(?i)average|mad", line)]
        headers = [re.split(r"[,;\t|]", line) for line in lines]
    return any(_has_vendors_names(header) for header in headers)


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    return list(_by_name(files))


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    return read_each(_by_name(files), _read, options, progress)


def sensor_columns(columns: tuple[str, ...]) -> dict[str, str]:
    """The column behind each channel."""
    sensors: dict[str, str] = {}
    for column in columns:
        if channel := _channel(column):
            sensors.setdefault(channel, column)
    return sensors


def on_wearers_clock(clock: Clock) -> Clock:
    """Times since 1970 are in UTC, and the name of their column gives the zone."""
    zone = re.search(r"GMT ?([-+])(\d\d?):?(\d\d)", clock.columns[0])
    if not zone or clock.zero_s != 0 or clock.unit == "d":
        return clock
    offset_s = int(f"{zone[1]}1") * (int(zone[2]) * 60 + int(zone[3])) * 60
    return replace(clock, zero_s=offset_s, in_utc=False)


def _by_name(files: list[File]) -> dict[str, File]:
    return unique_names((file.stem, file) for file in files)


def _has_vendors_names(header: list[str]) -> bool:
    """Whether sensors are spelt as the vendor does, and not as a user's own table would."""
    own = r"(?i)\w - (?:average|mad|peaks)|_original_rate|^\W*(?:gsr|skin_temp|heat_flux)_average"
    own += r"|(?:transverse|longitudinal)\W+accel\W+mad"
    return sum(bool(re.search(own, name) and _channel(name)) for name in header) >= 2


def _channel(column: str) -> str | None:
    for pattern, name in _SENSORS.items():
        if found := re.fullmatch(pattern, words(column)):
            return found.expand(name).removesuffix("_average")
    return None


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    grid = open_grid(file, options, _SHEET)
    timing = replace(options, rate_hz=None, time_column=None, time_unit=None, channels=None)
    if not (clock := find_clock(grid, timing)):
        raise ReadError(f"{file.where} has no time column. Try --format table with --rate.")
    export = _export(grid, on_wearers_clock(clock))
    if options.channels:
        # A sensor is asked for by its channel's name, and anything else by its column's.
        columns = {signal.name: column for column, signal in export.signals.items()}
        columns |= {each: each for each in grid.names if each not in export.signals}
        picked = tuple(columns[each] for each in options.pick_channels(columns))
        options = replace(options, channels=picked)
    recording = read_export(name, file, grid, options, progress, export)
    return replace(
        recording,
        file_rows=None,
        simulated=SIMULATED_COLUMN in grid.names,
        unworn=_off_body(recording),
        notes=(*recording.notes, *_implausible(recording)),
    )


def _export(grid: Grid, clock: Clock) -> Export:
    signals = {column: _signal(channel) for channel, column in sensor_columns(grid.names).items()}
    columns = {words(each): each for each in grid.names}
    flags = {state: columns[state] for state in _STATES if state in columns}
    levels = {level: columns[level] for level in _INTENSITIES if level in columns}
    scores = {column: {"1": state, "0": f"not {state}"} for state, column in flags.items()}
    scores |= {column: {} for name, column in columns.items() if "classification" in name}
    others = {SIMULATED_COLUMN: "a flag"} if SIMULATED_COLUMN in grid.names else {}
    for reason, pattern in _NO_SIGNALS.items():
        others |= {
            column: reason for name, column in columns.items() if re.fullmatch(pattern, name)
        }
    return Export(
        device="BodyMedia SenseWear",
        signals=signals,
        scores=scores,
        classes={"vendor's estimate": flags, "intensity": levels},
        others=others,
        clock=clock,
    )


def _signal(channel: str) -> Signal:
    kind, unit = next(each for ending, each in _KINDS.items() if channel.endswith(ending))
    return Signal(kind, unit, channel)


def _off_body(recording: Recording) -> Bools:
    """Off the body, one export leaves the armband's cells blank and another writes inf."""
    own = [at for at, each in enumerate(recording.channels) if each.endswith(tuple(_KINDS))]
    return np.asarray(np.isnan(recording.samples[:, own or slice(None)]).all(axis=1))


def _implausible(recording: Recording) -> list[Note]:
    """A skin temperature that no one has, in either scale, shows that the columns are shifted."""
    if "skin_temperature" not in recording.channels:
        return []
    readings = recording.samples[:, recording.channels.index("skin_temperature")]
    readings = readings[~np.isnan(readings)]
    if not len(readings) or 10 < (median := np.median(readings)) < 110:
        return []
    text = f"The skin temperature is about {median:.2g}, so the columns may not match their names."
    return [Note(f"{text} Check the header against the values.", alters_data=True)]
