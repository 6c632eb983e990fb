"""What a project file holds. These field names are part of the file format."""

import zlib
from dataclasses import dataclass
from datetime import datetime
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, blocks, run_starts
from wearmap.channels import ChannelKind
from wearmap.features import Rows
from wearmap.model.context_map import ContextMap, Placement
from wearmap.project.places import Place
from wearmap.recording import Annotations, Recording
from wearmap.settings import FeatureSettings
from wearmap.teaching.draft import Edits

KIND = "project"

_SAMPLES_PER_BLOCK = 1_000_000
_checksums: WeakKeyDictionary[Recording, int] = WeakKeyDictionary()


@dataclass(frozen=True)
class SavedSource:
    """How to read a recording again.

    Attributes:
        paths: What was read.
        diary: The file of annotations that was read with it.
        options: The other fields of `ReadOptions` that were set, as JSON.
    """

    paths: tuple[Place, ...]
    diary: Place | None
    options: str


@dataclass(frozen=True, eq=False)
class SavedTrack:
    """An annotation track, as the first sample and the code of each run."""

    firsts: Ints
    codes: Ints
    names: tuple[str, ...]
    unscored: tuple[str, ...]

    @classmethod
    def of(cls, track: Annotations) -> Self:
        firsts = run_starts(track.codes)
        return cls(firsts, track.codes[firsts], track.names, tuple(sorted(track.unscored)))

    def restored(self, n_samples: int) -> Annotations:
        codes = np.repeat(self.codes, np.diff(self.firsts, append=n_samples))
        return Annotations(codes, self.names, frozenset(self.unscored))


@dataclass(frozen=True, eq=False)
class SavedSamples:
    """A recording that has no file of its own. The fields are those of `Recording`."""

    samples: Floats
    time_s: Floats
    rate_hz: float
    channels: tuple[str, ...]
    breaks: Ints
    clips: bool
    start: str | None
    features: FeatureSettings
    file_rows: Ints | None
    format: str
    simulated: bool
    units: dict[str, str]
    kinds: dict[str, ChannelKind]
    unworn: Bools | None
    device: str | None
    label_rows: bool

    @classmethod
    def of(cls, recording: Recording) -> Self:
        values = {name: getattr(recording, name) for name in cls.__annotations__}
        values["start"] = recording.start and recording.start.isoformat()
        values.update(units=dict(recording.units), kinds=dict(recording.kinds))
        return cls(**values)

    def restored(self, name: str) -> Recording:
        values = dict(vars(self))
        values["start"] = self.start and datetime.fromisoformat(self.start)
        return Recording(name=name, **values)


@dataclass(frozen=True, eq=False)
class SavedRecording:
    """One recording, with the context of each of its rows.

    Attributes:
        source, samples: One of the two is given.
        checksum: Of its samples and their times, by which a change is noticed.
        thinned: Whether that covers only each row's first sample, as the rest had been let go.
        tracks: Its annotations, which may have been added after it was read.
        rows: Given only if they cannot be computed again, as for the online learner's.
    """

    name: str
    source: SavedSource | None
    samples: SavedSamples | None
    checksum: int
    thinned: bool
    tracks: dict[str, SavedTrack]
    rows: Rows | None
    placement: Placement

    @property
    def is_whole(self) -> bool:
        """Whether its arrays fit together, and any samples in it are those that were saved."""
        by_row = [each for each in vars(self.placement).values() if each is not None]
        if any(each.shape != (self.placement.labels.size,) for each in by_row):
            return False
        if self.samples is None:
            return self.source is not None
        time_s, samples, breaks = self.samples.time_s, self.samples.samples, self.samples.breaks
        return bool(
            (time_s.ndim, samples.ndim, breaks.ndim, breaks.dtype.kind) == (1, 2, 1, "i")
            and (np.diff(breaks, prepend=0, append=len(time_s)) >= 0).all()
            and _crc(time_s, samples) == self.checksum
        )


@dataclass(frozen=True, eq=False)
class SavedProject:
    """The whole file.

    Attributes:
        model: With the settings, the names and the edits.
        fitted: The model before any edit, if there was one.
        extra: What the program that saved it wants back, as JSON.
    """

    model: ContextMap
    fitted: ContextMap | None
    recordings: tuple[SavedRecording, ...]
    edits: Edits
    track: str | None
    online: bool
    fit_s: float
    extra: str


def checksum(recording: Recording, samples: Ints | None = None) -> int:
    """The CRC-32 of the given samples and their times, or of all. That of all is remembered."""
    if samples is not None:
        return _crc(recording.time_s[samples], recording.samples[samples])
    if recording not in _checksums:
        _checksums[recording] = _crc(recording.time_s, recording.samples)
    return _checksums[recording]


def _crc(time_s: Floats, samples: Floats) -> int:
    crc = 0
    for block in blocks(len(time_s), _SAMPLES_PER_BLOCK):
        # Machines write NaN in different ways, and may round the last bit of a time differently.
        values = np.ascontiguousarray(samples[block], dtype="<f4")
        crc = zlib.crc32(np.where(np.isnan(values), np.float32(np.inf), values).data, crc)
        crc = zlib.crc32(time_s[block].round(4).astype("<f8").data, crc)
    return crc
