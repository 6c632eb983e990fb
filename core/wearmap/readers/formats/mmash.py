"""MMASH (Rossi et al. 2020): a day of actigraphy and heart rate at 1 Hz, with a diary."""

from dataclasses import replace

import numpy as np

from wearmap.arrays import Floats
from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, with_clock
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.grid import Kind
from wearmap.readers.tables.instants import parse_instants
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.text import has_columns
from wearmap.recording import Annotations, Note, Recording
from wearmap.settings import FeatureSettings
from wearmap.timeline import DAY_S

ACTIVITIES = (
    "sleeping", "lying", "sitting", "light movement", "medium movement", "heavy movement",
    "eating", "small screen", "large screen",
)  # fmt: skip
"""By code from 0, which is one below the published legend. Higher codes are events."""

SIMULATED_PREFIX = "simulated_"
SIDE_FILES = "Activity|RR|questionnaire|saliva|sleep|user_info"

_CHANNELS = {
    "axis1": "motion_x",
    "axis2": "motion_y",
    "axis3": "motion_z",
    "steps": "steps",
    "hr": "heart_rate",
    "inclinometer off": "posture_off",
    "inclinometer standing": "posture_standing",
    "inclinometer sitting": "posture_sitting",
    "inclinometer lying": "posture_lying",
    "vector magnitude": "motion_magnitude",
}
_UNITS = {name: "counts" for name in _CHANNELS.values() if name.startswith("motion")}
_UNITS |= {"steps": "steps", "heart_rate": "bpm"}
_HEART_RATES = (30, 220)
_LONGEST_ENTRY_S = 14 * 3600


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    return has_columns(file, "day", "time", *_CHANNELS)


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    return list(_by_name(files))


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    return read_each(_by_name(files), _read, options, progress)


def _by_name(files: list[File]) -> dict[str, File]:
    return unique_names(
        ((file.stem == "Actigraph" and file.folder_name) or file.stem, file) for file in files
    )


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    progress(f"Reading {name}", 0.0)
    grid = open_grid(file, options)
    columns = [grid.column(each) for each in _CHANNELS]
    day, time = grid.column("day"), grid.column("time")
    kinds: dict[str, Kind] = dict.fromkeys((*columns, day), "number")
    cells = grid.read({**kinds, time: "instant"})
    times = parse_instants(cells[time]).time_s + _day_s(cells[day].to_numpy())
    notes = grid.notes
    if n_untimed := (np.isnan(times) & cells[columns[0]].is_not_null().to_numpy()).sum():
        notes.append(Note(f"Left out {counted(n_untimed, 'row')} with no day or time.", True))

    values = matrix(cells, columns)
    heart_rate = values[:, list(_CHANNELS).index("hr")]
    low, high = _HEART_RATES
    if (artefacts := (heart_rate < low) | (heart_rate > high)).any():
        heart_rate[artefacts] = np.nan
        text = f"{counted(artefacts.sum(), 'heart rate')} outside {low} to {high}"
        notes.append(Note(f"Took {text} as missing.", alters_data=True))
    recording, _ = assemble(
        name,
        file,
        times,
        values,
        _CHANNELS.values(),
        rate_hz=1.0,
        tracks=_diary(file, times, options, notes),
        features=FeatureSettings(kind="mean", window_s=60),
        notes=notes,
        units=_UNITS,
    )
    return replace(with_clock(recording), simulated=file.folder_name.startswith(SIMULATED_PREFIX))


def _day_s(days: Floats) -> Floats:
    # Some second days are written -29: the month changed in the night.
    return (np.where(days < 1, 2, days).astype(np.float64) - 1) * DAY_S


def _diary(
    file: File, times: Floats, options: ReadOptions, notes: list[Note]
) -> dict[str, Annotations]:
    if not (diary := file.beside("Activity.csv")):
        notes.append(Note("No Activity.csv lies beside it, so there are no annotations."))
        return {}
    try:
        grid = open_grid(diary, options)
        activity, start, end, day = map(grid.column, ("activity", "start", "end", "day"))
        cells = grid.read({activity: "number", day: "number", start: "instant", end: "instant"})
    except ReadError as error:
        notes.append(Note(f"Left out the diary. {error}", alters_data=True))
        return {}
    activities, day_s = cells[activity].to_numpy(), _day_s(cells[day].to_numpy())
    starts = parse_instants(cells[start]).time_s + day_s
    lengths = (parse_instants(cells[end]).time_s + day_s - starts) % DAY_S
    is_context = np.isin(activities, range(len(ACTIVITIES))) & np.isfinite(starts)
    for entry in np.flatnonzero(is_context & np.isnan(lengths)):
        later = starts[is_context & (starts > starts[entry])]
        lengths[entry] = later.min(initial=np.nanmax(times) + 1) - starts[entry]
    usable = np.flatnonzero(is_context & (lengths <= _LONGEST_ENTRY_S))

    codes = np.full(len(times), -1, dtype=np.int32)
    for entry in usable[np.argsort(-lengths[usable], kind="stable")]:
        within = (times >= starts[entry]) & (times < starts[entry] + lengths[entry])
        codes[within] = activities[entry]
    notes += [note for note in grid.notes if note.alters_data]
    notes.append(Note(
        "Annotations come from the diary. Of overlapping entries the shorter holds, one with no "
        "end lasts until the next, and events (codes 9 to 12) are not used."
    ))  # fmt: skip
    if n_reversed := int(is_context.sum()) - len(usable):
        text = f"Left out {counted(n_reversed, 'diary line')} with the end before the start."
        notes.append(Note(text, alters_data=True))
    return {"activity": Annotations(codes, ACTIVITIES)}
