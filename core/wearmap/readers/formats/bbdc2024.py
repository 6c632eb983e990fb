"""Bremen Big Data Challenge 2024: smartwatches at job fairs, with one event on each row."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from wearmap.arrays import Floats, run_starts
from wearmap.errors import ReadError
from wearmap.notes import counted, duration, listed
from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix
from wearmap.readers.files import File
from wearmap.readers.naming import with_notes
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.grid import Fault, Grid, Kind
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.text import has_columns, name_key
from wearmap.recording import Annotations, Note, Recording, longest_dropout_s
from wearmap.settings import FeatureSettings

RATE_HZ = 25.0
COUNTS_PER_G = 4096
FIRST_SIMULATED_ID = 9_900_001
"""Simulated sessions count from here, far above any real id."""
SIDE_FILES = "session_info|SessionData-all|.*skeleton.*"

_MOTION = {"x": "wrist_acc_x", "y": "wrist_acc_y", "z": "wrist_acc_z"}
_NUMBERS = (*_MOTION, "ppgvalue", "hr", "hrstatus")
_TRACKS = ("context", "affect")
_KINDS: dict[str, Kind] = {
    "sessionid": "exact",
    "timestamp": "exact",
    **dict.fromkeys(_NUMBERS, "number"),
    **dict.fromkeys(_TRACKS, "text"),
}
_CHANNELS = (*_MOTION.values(), "ppg", "heart_rate")
_FEATURES = FeatureSettings(
    kind="mean-sad",
    window_s=10,
    channels=(*_MOTION.values(), "heart_rate"),
    slow_channels=("heart_rate",),
)
_LONGEST_HEART_DROPOUT_S = 60.0
_SESSION_LISTS = ("session_info.csv", "SessionData-all.csv")


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    return has_columns(file, "sessionid", "timestamp", "ppgvalue", "hrstatus")


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    found = []
    for file in files:
        side = next(filter(None, map(file.beside, _SESSION_LISTS)), None)
        grid = open_grid(side if side and len(files) == 1 else file, options)
        column = grid.column("sessionid", "id")
        ids = grid.read({column: "exact"})[column].unique().drop_nulls().drop_nans().sort()
        found += [_name(_prefix(file, files), each) for each in ids]
    return found


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    picked = set(options.pick_recordings(names(files, options))) if options.recordings else None
    recordings = []
    for file in files:
        grid = open_grid(file, options)
        sessions = _sessions(grid, _prefix(file, files), picked, progress)
        notes, motionless = grid.notes, []
        for done, number in enumerate(numbers := sorted(sessions)):
            progress("Merging the events", done / len(numbers))
            name, events = _name(_prefix(file, files), number), pl.concat(sessions.pop(number))
            if events["x"].is_finite().any():
                recording = _merged(name, file, events, options, notes)
                recordings.append(replace(recording, simulated=number >= FIRST_SIMULATED_ID))
            else:
                motionless.append(name)
        if motionless:
            note = Note(f"Left out {listed(motionless)}, with no motion rows.", alters_data=True)
            recordings = with_notes(recordings, [note])
    if picked and (absent := picked - {recording.name for recording in recordings}):
        raise ReadError(f"{files[0].where} holds no motion rows of {listed(sorted(absent))}.")
    return recordings


def _prefix(file: File, files: list[File]) -> str:
    return f"{file.path.with_suffix('')}/" if len(files) > 1 else ""


def _name(prefix: str, number: float) -> str:
    return f"{prefix}session_{number:.15g}"


def _sessions(
    grid: Grid, prefix: str, picked: set[str] | None, progress: Progress
) -> dict[float, list[pl.DataFrame]]:
    """The events of each wanted session, under the names of `_KINDS`. The rest is never kept."""
    present = set(map(name_key, grid.names))
    columns = {grid.column(key): key for key in _KINDS if key in present or key not in _TRACKS}
    sessions: dict[float, list[pl.DataFrame]] = {}
    for block in grid.blocks({name: _KINDS[key] for name, key in columns.items()}, progress):
        events = block.cells.rename(columns)
        placed = (events["sessionid"] + events["timestamp"]).is_finite().fill_null(False)
        for line in block.lines[~placed.to_numpy() & ~block.malformed & ~block.blank].tolist():
            grid.report(Fault(line, "has no session or no time", noun="untimed row"))
        for number, part in _by_session(events if placed.all() else events.filter(placed)):
            if picked is None or _name(prefix, number) in picked:
                sessions.setdefault(number, []).append(part)
    return sessions


def _by_session(events: pl.DataFrame) -> Iterator[tuple[float, pl.DataFrame]]:
    """A session's rows lie together and need no copy, unless someone has sorted the file."""
    if len(firsts := run_starts(events["sessionid"].to_numpy())) > 100:
        events = events.sort("sessionid", maintain_order=True)
        firsts = run_starts(events["sessionid"].to_numpy())
    rest = events.drop("sessionid")
    for first, stop in pairwise([*firsts.tolist(), events.height]):
        yield events["sessionid"][first], rest[first:stop]


def _merged(
    name: str, file: File, events: pl.DataFrame, options: ReadOptions, notes: list[Note]
) -> Recording:
    if not events["timestamp"].is_sorted():
        events = events.sort("timestamp", maintain_order=True)
    all_times = events["timestamp"].to_numpy() / 1000
    *axes, ppg, heart_rate, status = matrix(events, _NUMBERS).T
    has_motion, has_ppg = np.isfinite(axes[0]), np.isfinite(ppg)
    good = (status == 1) & (heart_rate > 0)
    times = all_times[has_motion]
    values = np.empty((len(times), len(_CHANNELS)), dtype=np.float32, order="F")
    for index, axis in enumerate(axes):
        values[:, index] = axis[has_motion] / COUNTS_PER_G
    values[:, 3] = _onto(times, all_times[has_ppg], ppg[has_ppg], longest_dropout_s(RATE_HZ))
    values[:, 4] = _onto(times, all_times[good], heart_rate[good], _LONGEST_HEART_DROPOUT_S)

    span_s = options.label_span_s
    notes = [
        *notes,
        Note("Events are merged onto the clock of the motion rows, which are in g."),
        Note("PPG is used only if --channels names it, and the beat intervals are not read."),
        Note(f"Each label covers the {duration(span_s)} before its instant (--label-span)."),
    ]
    n_heart_rates = int(np.count_nonzero(np.isfinite(status)))
    if n_bad := n_heart_rates - np.count_nonzero(good):
        text = f"Left out {n_bad:,} of {counted(n_heart_rates, 'heart rate')} for a bad status."
        bridged = f"Up to {duration(_LONGEST_HEART_DROPOUT_S)} between good ones is interpolated."
        notes.append(Note(f"{text} {bridged}", alters_data=True))
    labelled = (events[track] for track in _TRACKS if track in events)
    tracks = {labels.name: _spans(labels, all_times, times, span_s) for labels in labelled}
    return assemble(
        name,
        file,
        times,
        values,
        _CHANNELS,
        rate_hz=RATE_HZ,
        tracks=tracks,
        features=_FEATURES,
        notes=notes,
        units=dict.fromkeys(_MOTION.values(), "g") | {"heart_rate": "bpm"},
    )[0]


def _onto(times: Floats, own_times: Floats, readings: Floats, longest_s: float) -> Floats:
    """Readings interpolated at `times`, and NaN in any dropout longer than `longest_s`."""
    if not len(own_times):
        return np.full(len(times), np.nan)
    values: Floats = np.interp(times, own_times, readings)
    edges = np.r_[min(times[0], own_times[0]) - 1, own_times, max(times[-1], own_times[-1]) + 1]
    for gap in np.flatnonzero(np.diff(edges) > longest_s):
        first = np.searchsorted(times, edges[gap], side="right")
        values[first : np.searchsorted(times, edges[gap + 1])] = np.nan
    return values


def _spans(labels: pl.Series, own_times: Floats, times: Floats, span_s: float) -> Annotations:
    """Each sample takes the next label, if that comes within the span."""
    given = labels.is_not_null().arg_true().to_numpy()
    track, instants = Annotations.from_labels(labels.gather(given)), own_times[given]
    firsts, stops = np.searchsorted(times, (instants - span_s, instants), side="right")
    codes = np.full(len(times), -1, dtype=np.int32)
    for first, stop, code in zip(firsts[::-1], stops[::-1], track.codes[::-1], strict=True):
        codes[first:stop] = code
    return Annotations(codes, track.names)
