"""Bremen Big Data Challenge 2019: short clips of one movement each, from a knee bandage."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from wearmap import limits
from wearmap.arrays import Floats
from wearmap.errors import ReadError
from wearmap.notes import counted, listed
from wearmap.progress import Progress
from wearmap.readers.assembly import matrix
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, with_notes
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.delimited import open_text
from wearmap.readers.text import has_columns, numbers_per_line
from wearmap.recording import Annotations, Note, Origin, Recording
from wearmap.settings import FeatureSettings

RATE_HZ = 1000.0
CHANNELS = (
    "emg_1", "emg_2", "emg_3", "emg_4", "microphone",
    "thigh_acc_x", "thigh_acc_y", "thigh_acc_z", "knee_angle_x",
    "shank_acc_x", "shank_acc_y", "shank_acc_z", "knee_angle_y",
    "thigh_gyro_x", "thigh_gyro_y", "thigh_gyro_z", "shank_gyro_x", "shank_gyro_y", "shank_gyro_z",
)  # fmt: skip
UNLABELLED = "X"
SIMULATED_PREFIX = "Simulated"
_CLIP_NAME = re.compile(r"(\w+)_Aufnahme\d+\.csv")
_LARGEST_CLIP_BYTES = 2**22


@dataclass(frozen=True)
class _Clip:
    """A line of train.csv or challenge.csv; or a clip that neither lists, as its own `source`."""

    source: File
    path: str
    label: str | None
    line: int = 0

    @cached_property
    def file(self) -> File | None:
        return self.source.below(self.path)


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    if _CLIP_NAME.fullmatch(file.path.name):
        # Opening each of 8,000 clips would only slow the listing down.
        return len(file.path.parts) > 1 or numbers_per_line(file) == len(CHANNELS)
    return has_columns(file, "subject", "datafile", "label")


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    return list(_clips_by_subject(files, options)[0])


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    clips, notes = _clips_by_subject(files, options)
    n_found = {
        name: sum(clip.file is not None for clip in clips[name])
        for name in options.pick_recordings(clips)
    }
    # People unpack the few subjects that they need, and keep the whole list.
    absent = [name for name, count in n_found.items() if not count]
    if not options.recordings and 0 < len(absent) < len(clips):
        notes.append(Note(f"Left out {listed(absent)}, whose clips are all missing.", True))
        clips = {name: its_clips for name, its_clips in clips.items() if name not in absent}
    return with_notes(read_each(clips, _read, options, progress), notes)


def _clips_by_subject(
    files: list[File], options: ReadOptions
) -> tuple[dict[str, list[_Clip]], list[Note]]:
    loose = [file for file in files if _CLIP_NAME.fullmatch(file.path.name)]
    lists = [file for file in files if not _CLIP_NAME.fullmatch(file.path.name)]
    clips: dict[str, list[_Clip]] = {}
    notes: list[Note] = []
    if not lists:
        index = loose[0].beside("../train.csv")
        known = _listed(index, options, notes) if index and claims(index) else []
        labels = {clip.path.rpartition("/")[2]: clip.label for _, clip in known}
        for file in loose:
            clip = _Clip(file, file.path.name, labels.get(file.path.name))
            clips.setdefault(file.stem.rpartition("_")[0], []).append(clip)
        return clips, notes

    seen: set[str] = set()
    for index in sorted(lists, key=lambda file: file.stem != "train"):
        for subject, clip in _listed(index, options, notes):
            if clip.path not in seen:
                seen.add(clip.path)
                clips.setdefault(subject, []).append(clip)
    listed_names = {path.replace("\\", "/").rpartition("/")[2] for path in seen}
    if unlisted := [file for file in loose if file.path.name not in listed_names]:
        text = f"Left out {counted(len(unlisted), 'clip')} in no list, such as {unlisted[0].path}."
        notes.append(Note(text, alters_data=True))
    return dict(sorted(clips.items())), notes


def _listed(index: File, options: ReadOptions, notes: list[Note]) -> list[tuple[str, _Clip]]:
    grid = open_text(index, options, ("Subject", "Datafile", "Label"))
    blocks = list(grid.blocks(dict.fromkeys(grid.names, "text")))
    notes += [note for note in grid.notes if not re.search("header row|text line", note.text)]
    return [
        (subject, _Clip(index, path, None if label == UNLABELLED else label, line))
        for block in blocks
        for line, (subject, path, label) in zip(block.lines, block.cells.rows(), strict=True)
        if subject and path and path.lower() != "datafile"
    ]


def _read(name: str, clips: list[_Clip], options: ReadOptions, progress: Progress) -> Recording:
    notes: list[Note] = []
    loaded: dict[_Clip, Floats] = {}
    failures: list[str] = []
    n_values = 0
    for done, clip in enumerate(clips):
        progress(f"Reading {name}", done / len(clips))
        if not (file := clip.file):
            listing = f"{clip.source.where}, line {clip.line}"
            failures.append(f"{listing} lists {clip.path}, which is missing.")
            continue
        try:
            loaded[clip] = _samples(file, options, notes)
        except ReadError as error:
            failures.append(str(error))
            continue
        n_values += loaded[clip].size
        limits.require_within(name, "values", n_values, limits.MAX_VALUES, "List fewer clips.")
    if not loaded:
        raise ReadError(f"No clip of {name} can be read. {failures[0]}")
    if failures:
        notes.append(Note(f"Left out {counted(len(failures), 'clip')}: {failures[0]}", True))
    notes += _blank_dead_channels(loaded.values())
    text = f"{counted(len(loaded), 'clip')}, a row each. They are not in the order of time"
    notes.append(Note(f"{text}, so there are no real transitions."))

    lengths = [len(samples) for samples in loaded.values()]
    movements = Annotations.from_labels(clip.label for clip in loaded)
    track = Annotations(np.repeat(movements.codes, lengths), movements.names)
    return Recording(
        name=name,
        samples=np.concatenate(list(loaded.values())),
        time_s=np.arange(sum(lengths)) / RATE_HZ,
        rate_hz=RATE_HZ,
        channels=CHANNELS,
        breaks=np.cumsum(lengths)[:-1],
        annotations={"movement": track} if track.names else {},
        clips=True,
        features=FeatureSettings(kind="clip"),
        simulated=name.startswith(SIMULATED_PREFIX),
        notes=tuple(notes),
        origin=Origin(clips[0].source.path.name, clips=tuple(clip.path for clip in loaded)),
    )


def _blank_dead_channels(clips: Iterable[Floats]) -> list[Note]:
    """A live sensor rests near 32,768, so a dead one's zeros would outweigh all else."""
    n_dead = np.zeros(len(CHANNELS), dtype=int)
    for samples in clips:
        dead = ~samples.any(axis=0)
        samples[:, dead] = np.nan
        n_dead += dead
    return [
        Note(f"Took {name!r} as missing in {counted(count, 'clip')}, where it is all zero.", True)
        for name, count in zip(CHANNELS, n_dead.tolist(), strict=True)
        if count
    ]


def _well_formed(file: File) -> Floats | None:
    """A clip that is as distributed. None for any other, which needs the slower reader."""
    if file.n_bytes > _LARGEST_CLIP_BYTES:
        return None
    try:
        text, schema = file.head(_LARGEST_CLIP_BYTES + 1), dict.fromkeys(CHANNELS, pl.Int32)
        cells = pl.read_csv(text, has_header=False, schema=schema, quote_char=None)
    except pl.exceptions.PolarsError:
        return None
    values: Floats = cells.to_numpy().astype(np.float32)
    whole = len(text) == file.n_bytes and len(values) > 1 and np.isfinite(values).all()
    return values if whole else None


def _samples(file: File, options: ReadOptions, notes: list[Note]) -> Floats:
    if (values := _well_formed(file)) is not None:
        return values
    grid = open_text(file, options, CHANNELS)
    values = matrix(grid.read(dict.fromkeys(CHANNELS, "number")), CHANNELS)
    whole = np.isfinite(values).all(axis=1)
    if whole.sum() < 2:
        raise ReadError(f"{file.where} holds no rows of {len(CHANNELS)} numbers.")
    notes += grid.notes
    if not whole.all() and not grid.notes:
        notes.append(
            Note(f"Left out {counted((~whole).sum(), 'incomplete row')} of {file.where}.", True)
        )
    return values[whole]
