"""The data sets of daily life, each with one track of annotations to score."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import Ints
from wearmap.channels import sensor_axes
from wearmap.errors import ReadError
from wearmap.readers import read
from wearmap.readers.diary import read_diary
from wearmap.recording import Annotations, Recording
from wearmap_studies.excerpts import worn_h
from wearmap_studies.sources import Source

IN_BED, LYING_DOWN = "in bed", "lying down"

_LEAST_HOURS = 36
_MOST_MEAN_G = 4
_PHONE_CHANNELS = ("raw_acc:", "proc_gyro:")
_PHONE_LABELS = {
    "LYING_DOWN": LYING_DOWN,
    "SITTING": "sitting",
    "OR_standing": "standing",
    "FIX_walking": "walking",
    "FIX_running": "running",
    "BICYCLING": "cycling",
}


def read_actiware(source: Source) -> Recording:
    """The interval status, in any language: rest, with or without sleep, against active."""
    recording = _days_of(source)
    track = recording.track()
    # Sleep within a rest interval is written as that interval's name and "-S".
    if track is None or not (rests := [name[:-2] for name in track.names if name.endswith("-S")]):
        raise ReadError(f"{source.name} has no rest intervals.")
    codes = [
        -1 if name in track.unscored else int(name.removesuffix("-S") not in rests)
        for name in track.names
    ]
    return _scored(recording, np.array([*codes, -1])[track.codes], (IN_BED, "up"))


def sleep_diary(source: Source) -> Path | None:
    """The file NAME_sleepdiary.* beside a recording, if there is one."""
    return min(source.path.parent.glob(f"{source.path.stem}_sleepdiary.*"), default=None)


def read_with_sleep_diary(source: Source) -> Recording:
    """Nights and naps against the time between them. NOWEAR entries are not scored."""
    diary = sleep_diary(source)
    assert diary is not None
    (recording,) = read_diary(diary).annotate([_days_of(source)])
    track = recording.track()
    assert track is not None
    codes = np.array([-1 if name == "NOWEAR" else 0 for name in track.names] + [1])[track.codes]
    entries = np.flatnonzero(track.codes >= 0)
    codes[: entries[0]] = codes[entries[-1] + 1 :] = -1
    return _scored(recording, codes, (IN_BED, "up"))


def read_armband(source: Source) -> Recording:
    """The vendor's estimate of lying down against the rest."""
    recording = _days_of(source)
    for axes in sensor_axes(recording.channels, [*map(recording.kind, recording.channels)]):
        if np.nanmedian(np.linalg.norm(recording.samples[:, axes], axis=1)) > _MOST_MEAN_G:
            raise ReadError(
                f"The cells of {source.name} are shifted against its header: "
                f"its mean acceleration is over {_MOST_MEAN_G} g."
            )
    if (track := recording.track("Lying down")) is None:
        raise ReadError(f"{source.name} has no column 'Lying down'.")
    return replace(recording, annotations={"reference": track})


def read_extrasensory(file: Path) -> Recording:
    """The phone's motion features, against the first main label that is set."""
    table = pl.read_csv(file, infer_schema=False)
    (recording,) = read(file, channels=[c for c in table.columns if c.startswith(_PHONE_CHANNELS)])
    is_set = (
        table.select(f"label:{name}" for name in _PHONE_LABELS).cast(pl.Float32).to_numpy() == 1
    )
    assert recording.file_rows is not None
    codes, used = np.full(recording.n_samples, -1), is_set.any(axis=1) & (recording.file_rows >= 0)
    codes[recording.file_rows[used]] = is_set[used].argmax(axis=1)
    return _scored(recording, codes, tuple(_PHONE_LABELS.values()))


def _days_of(source: Source) -> Recording:
    recording = source.read()
    if worn_h(recording) < _LEAST_HOURS:
        raise ReadError(f"{source.name} is shorter than {_LEAST_HOURS} hours.")
    return recording


def _scored(recording: Recording, codes: Ints, names: tuple[str, ...]) -> Recording:
    return replace(recording, annotations={"reference": Annotations(codes, names)})
