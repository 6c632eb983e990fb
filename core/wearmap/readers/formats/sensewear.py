"""Exports of BodyMedia's SenseWear armband: the workbook, and CSV in either dialect."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, with_clock
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.grid import Kind
from wearmap.readers.tables.names import words
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.tables.timing import read_timed
from wearmap.readers.text import opening_lines
from wearmap.readers.wording import listed
from wearmap.recording import Annotations, Note, Recording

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
_VENDOR_STATES = ("sleep", "lying down", "physical activity")


def claims(file: File) -> bool:
    if file.is_workbook:
        try:
            headers = [list(open_grid(file, ReadOptions(), _SHEET).names)]
        except ReadError:
            return False  # The table reader will say what is wrong with it.
    else:
        lines = [line for line in opening_lines(file)[:40] if re.search("(?i)average|mad", line)]
        headers = [re.split(r"[,;\t|]", line) for line in lines]
    return any(_is_vendors(header) for header in headers)


def names(files: list[File], options: ReadOptions) -> list[str]:
    return list(_by_name(files))


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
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
    return replace(clock, zero_s=int(f"{zone[1]}1") * (int(zone[2]) * 60 + int(zone[3])) * 60)


def _by_name(files: list[File]) -> dict[str, File]:
    return unique_names((file.stem, file) for file in files)


def _is_vendors(header: list[str]) -> bool:
    """The vendor's own spellings, which a table of one's own with like sensors does not have."""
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
    options = replace(options, rate_hz=None, time_column=None, time_unit=None)
    if not (clock := find_clock(grid, options)):
        raise ReadError(f"{file.where} has no time column. Try --format table with --rate.")
    sensors = sensor_columns(grid.names)
    states = {words(each): each for each in grid.names if words(each) in _VENDOR_STATES}
    kinds: dict[str, Kind] = dict.fromkeys((*sensors.values(), *states.values()), "number")
    rows = read_timed(grid, on_wearers_clock(clock), clock.kinds | kinds, options, progress)
    notes = [*grid.notes, *rows.notes]

    used = (*clock.columns, *sensors.values(), SIMULATED_COLUMN)
    if unused := [column for column in grid.names if column not in used]:
        notes.append(Note(f"The vendor's own outputs are never channels: {listed(unused, 40)}."))
    if empty := [each for each, column in sensors.items() if not _any(rows.cells[column])]:
        notes.append(Note(f"Not used: {listed(empty)} (empty).", alters_data=True))
        sensors = {each: column for each, column in sensors.items() if each not in empty}
    if not sensors:
        raise ReadError(f"{file.where} holds no readings: the armband was never worn.")
    if states:
        notes.append(Note("The annotations are the vendor's estimates, not the wearer's labels."))

    values = matrix(rows.cells, sensors.values())
    # Off the body, one export leaves cells blank and another writes inf.
    values[np.isinf(values)] = np.nan
    recording, _ = assemble(
        name,
        file,
        rows.times,
        values,
        sensors,
        tracks={"vendor's estimate": _vendor_track(rows.cells, states)} if states else {},
        notes=notes,
    )
    recording = replace(recording, simulated=SIMULATED_COLUMN in grid.names)
    return recording if rows.offset_s is None else with_clock(recording, rows.offset_s)


def _any(column: pl.Series) -> bool:
    return bool(column.is_finite().any())


def _vendor_track(cells: pl.DataFrame, states: dict[str, str]) -> Annotations:
    found = [state for state in _VENDOR_STATES if state in states]
    flags = matrix(cells, (states[state] for state in found))
    codes = np.where((flags == 1).any(axis=1), (flags == 1).argmax(axis=1), len(found))
    return Annotations(np.where(np.isfinite(flags).any(axis=1), codes, -1), (*found, "other"))
