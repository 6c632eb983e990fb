"""HAPT (Reyes-Ortiz et al. 2015): a phone at the waist, 50 Hz, a file for each sensor."""

import re
from dataclasses import replace

import numpy as np

from wearmap.arrays import Floats
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.delimited import open_text
from wearmap.readers.text import numbers_per_line
from wearmap.recording import Annotations, Note, Recording

RATE_HZ = 50.0
ACTIVITIES = (
    "walking", "walking upstairs", "walking downstairs", "sitting", "standing", "lying",
    "stand to sit", "sit to stand", "sit to lie", "lie to sit", "stand to lie", "lie to stand",
)  # fmt: skip
FIRST_SIMULATED_ID = 9_900_001
"""Simulated users count from here, far above any real id."""

SIDE_FILES = r"(?:activity_)?labels|features.*|(?:X|y|subject_id)_(?:train|test)"
_UNITS = {"acc": "g", "gyro": "rad/s"}
_FILE_NAME = re.compile(r"(?:acc|gyro)_exp\d{1,4}_user\d{1,9}\.txt")


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    # Three bare numbers could be anything, so here the name counts too.
    return bool(_FILE_NAME.fullmatch(file.path.name)) and numbers_per_line(file) == 3


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    return list(_by_name(files))


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    return read_each(_by_name(files), _read, options, progress)


def _by_name(files: list[File]) -> dict[str, File]:
    one_each = {(file.path.parent, _experiment(file)): file for file in reversed(files)}
    ordered = sorted(one_each.items(), key=lambda item: item[0])
    return unique_names((name, file) for (_, name), file in ordered)


def _experiment(file: File) -> str:
    return file.stem.partition("_")[2]


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    progress(f"Reading {name}", 0.0)
    notes: list[Note] = []
    sensors: dict[str, Floats] = {}
    for sensor in _UNITS:
        if part := file.beside(f"{sensor}_{_experiment(file)}.txt"):
            sensors[sensor] = _numbers(part, 3, options, notes)
        else:
            notes.append(Note(f"{sensor}_{_experiment(file)}.txt is missing.", alters_data=True))
    lengths = [len(values) for values in sensors.values()]
    if n_extra := max(lengths) - min(lengths):
        notes.append(Note(f"Left out {counted(n_extra, 'sample')} that one sensor lacks.", True))
    values = np.hstack([values[: min(lengths)] for values in sensors.values()])
    units = {f"waist_{sensor}_{axis}": _UNITS[sensor] for sensor in sensors for axis in "xyz"}
    tracks = {"activity": _activities(file, len(values), options, notes)}
    times = np.arange(len(values)) / RATE_HZ
    recording, _ = assemble(
        name, file, times, values, units, rate_hz=RATE_HZ, tracks=tracks, notes=notes, units=units
    )
    return replace(recording, simulated=int(file.stem.partition("user")[2]) >= FIRST_SIMULATED_ID)


def _numbers(file: File, width: int, options: ReadOptions, notes: list[Note]) -> Floats:
    grid = open_text(file, options, tuple(f"column_{at + 1}" for at in range(width)))
    values = matrix(grid.read(dict.fromkeys(grid.names, "number")), grid.names)
    notes += grid.notes
    return values


def _activities(file: File, n_samples: int, options: ReadOptions, notes: list[Note]) -> Annotations:
    codes = np.full(n_samples, -1, dtype=np.int32)
    if labels := file.beside("labels.txt"):
        spans = _numbers(labels, 5, options, notes)
        spans = spans[(np.abs(spans) < 2**24).all(axis=1)].astype(int)
        experiment = int(_experiment(file)[3:].partition("_")[0])
        for _, _, activity, first, last in spans[spans[:, 0] == experiment]:
            if 1 <= activity <= len(ACTIVITIES) and 1 <= first <= last:
                codes[first - 1 : last] = activity - 1
        notes.append(Note("Changes of posture are shown, and left out of scores."))
    else:
        notes.append(Note("No labels.txt lies beside it, so there are no annotations."))
    return Annotations(codes, ACTIVITIES, unscored=frozenset(ACTIVITIES[6:]))
