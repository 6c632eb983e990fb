"""Samples in chunks, from recordings or from the lines of a table that is still being written."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.errors import ReadError
from wearmap.features import choose_plan
from wearmap.recording import EPOCH, Recording
from wearmap.settings import FeatureSettings

if TYPE_CHECKING:
    from wearmap.readers.lines import Layout, LineReader

BYTES_PER_READ = 2**18
POLL_S = 0.1

_FAULTS_TOLD = 20


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive samples, ready for `ContextStream.push`.

    Attributes:
        like: An empty recording of their kind: channels, rate, and a `start` if there is a clock.
        time_s: On the wearer's clock where it is known; None if the input tells no time.
        breaks: The indices of samples that begin a stretch.
    """

    like: Recording
    samples: Floats
    time_s: Floats | None
    breaks: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, part: slice) -> Self:
        first, stop, _ = part.indices(len(self))
        return replace(
            self,
            samples=self.samples[part],
            time_s=None if self.time_s is None else self.time_s[part],
            breaks=self.breaks[(self.breaks >= first) & (self.breaks < stop)] - first,
        )


def likeness(recordings: Sequence[Recording], features: FeatureSettings | None = None) -> Recording:
    """An empty recording with what all of these have in common."""
    choose_plan(recordings, features)  # Refuses recordings that cannot share a model.
    slowest = min(recordings, key=lambda each: each.rate_hz)
    channels = tuple(
        name for name in slowest.channels if all(name in each.channels for each in recordings)
    )
    return replace(
        Recording.empty(slowest.name, channels, slowest.rate_hz),
        clips=slowest.clips,
        start=slowest.start if all(each.start for each in recordings) else None,
        features=recordings[0].features,
        simulated=any(each.simulated for each in recordings),
    )


def recording_chunks(
    recordings: Iterable[Recording], like: Recording, size: int = 20_000
) -> Iterator[Chunk]:
    """The recordings one after another, in the channels of their `likeness`."""
    for recording in recordings:
        first_s = recording.origin.first_time_s if recording.origin else 0.0
        if recording.start is not None:
            first_s = (recording.start.replace(tzinfo=None) - EPOCH).total_seconds()
        columns = [recording.channels.index(name) for name in like.channels]
        starts = np.append(0, recording.breaks)
        whole = Chunk(like, recording.samples, first_s + recording.time_s, starts)
        for block in blocks(len(whole), size):
            yield replace(whole[block], samples=recording.samples[block][:, columns])


def line_chunks(
    pieces: Iterable[bytes], reader: "LineReader", where: str, tell: Callable[[str], None]
) -> Iterator[Chunk | None]:
    """A chunk for each piece of a text table, or None where a piece completes no sample."""
    like, n_faults = None, 0
    for piece in chain(pieces, [None]):
        read = reader.finish() if piece is None else reader.feed(piece)
        if like is None and reader.layout is not None:
            like = like_layout(where, reader.layout)
            for note in reader.layout.notes:
                if note.alters_data:
                    tell(note.text)
        for fault in read.skipped:
            n_faults += 1
            if n_faults <= _FAULTS_TOLD or n_faults.bit_count() == 1:
                tell(f"Skipped line {fault.line} of {where}: {fault.cause} ({n_faults:,} so far).")
        if like is None or reader.layout is None or len(read) == 0:
            yield None
        else:
            yield Chunk(like, read.values, read.time_s if reader.layout.has_times else None)


def file_pieces(path: Path, *, follow: bool = False) -> Iterator[bytes]:
    """The bytes of a file. With `follow`, also those to come, and b"" while there are none,
    until the file is replaced or cut short, as a rotated log is."""
    try:
        with path.open("rb", buffering=0) as file:
            while True:
                gone = follow and _replaced(path, os.fstat(file.fileno()), file.tell())
                piece = file.read(BYTES_PER_READ)
                if not piece:
                    if gone or not follow:
                        return
                    time.sleep(POLL_S)
                yield piece
    except OSError as error:
        raise ReadError(f"Cannot read {path}: {error.strerror}.") from error


def _replaced(path: Path, opened: os.stat_result, position: int) -> bool:
    try:
        now = path.stat()
    except FileNotFoundError:  # Between a rotation's two steps.
        return False
    return not os.path.samestat(now, opened) or now.st_size < position


def like_layout(where: str, layout: "Layout") -> Recording:
    """An empty recording of the kind that lines in this layout make."""
    return replace(
        Recording.empty(where, layout.channels, layout.rate_hz),
        start=EPOCH if layout.is_clock else None,
        simulated=layout.simulated,
    )
