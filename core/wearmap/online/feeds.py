"""Samples in chunks, from recordings or from the lines of a table that is still being written."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TYPE_CHECKING, Self

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.features import choose_plan, choose_scale
from wearmap.recording import EPOCH, Recording
from wearmap.settings import FeatureSettings

if TYPE_CHECKING:
    from wearmap.online.stream import ContextStream
    from wearmap.online.verdicts import Verdicts
    from wearmap.readers.lines import Layout, LineReader

_FAULTS_TOLD = 20


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive samples, ready for `ContextStream.push`.

    Attributes:
        like: An empty recording of their kind: channels, rate, and a `start` if there is a clock.
        time_s: On the wearer's clock where it is known; None if the input tells no time.
        breaks: The indices of samples that begin a stretch.
        header: The lines above the data, if they come from a text table.
        begins_file: Whether they are the first of a log's new file, after a rotation.
    """

    like: Recording
    samples: Floats
    time_s: Floats | None
    breaks: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    header: tuple[str, ...] = ()
    begins_file: bool = False

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def is_clock(self) -> bool:
        """Whether `time_s` counts from one of the wearer's midnights."""
        return self.time_s is not None and self.like.start is not None

    def pushed_to(self, stream: "ContextStream") -> "list[Verdicts]":
        """Give the samples to a stream, and return the rows that they complete."""
        return stream.push(
            self.samples,
            self.time_s,
            channels=self.like.channels,
            breaks=self.breaks,
            is_clock=self.is_clock,
        )

    def __getitem__(self, part: slice) -> Self:
        first, stop, _ = part.indices(len(self))
        return replace(
            self,
            samples=self.samples[part],
            time_s=None if self.time_s is None else self.time_s[part],
            breaks=self.breaks[(self.breaks >= first) & (self.breaks < stop)] - first,
            begins_file=self.begins_file and first == 0,
        )


def template_recording(
    recordings: Sequence[Recording], features: FeatureSettings | None = None
) -> Recording:
    """An empty recording with what all of these have in common, and the scale that suits them."""
    if len(recordings) != 1:
        choose_plan(recordings, features)  # Refuses recordings that cannot share a model.
    slowest = min(recordings, key=lambda each: each.rate_hz)
    channels = tuple(
        name for name in slowest.channels if all(name in each.channels for each in recordings)
    )
    return replace(
        Recording.empty(slowest.name, channels, slowest.rate_hz),
        clips=slowest.clips,
        start=slowest.start if all(each.start for each in recordings) else None,
        features=replace(recordings[0].features, scale=choose_scale(recordings, features)),
        units=slowest.units,
        kinds=slowest.kinds,
        simulated=any(each.simulated for each in recordings),
    )


def recording_chunks(
    recordings: Iterable[Recording], like: Recording, size: int = 20_000
) -> Iterator[Chunk]:
    """The recordings one after another, in the channels of `like`, and blank where not worn."""
    for recording in recordings:
        first_s = recording.origin.first_time_s if recording.origin else 0.0
        if recording.start is not None:
            first_s = (recording.start.replace(tzinfo=None) - EPOCH).total_seconds()
        columns = [recording.channels.index(name) for name in like.channels]
        starts = np.append(0, recording.breaks)
        whole = Chunk(like, recording.samples, first_s + recording.time_s, starts)
        for block in blocks(len(whole), size):
            samples = recording.samples[block][:, columns]
            if recording.unworn is not None:
                samples[recording.unworn[block]] = np.nan
            yield replace(whole[block], samples=samples)


def line_chunks(
    pieces: Iterable[bytes],
    reader: "LineReader",
    where: str,
    tell: Callable[[str], None],
    *,
    whole_lines_only: bool = False,
) -> Iterator[Chunk | None]:
    """A chunk for each piece of a text table, or None where a piece completes no sample.

    With `whole_lines_only`, a last line that has no line end is left out.
    """
    like, n_faults = None, 0
    for piece in chain(pieces, [None]):
        if piece is None and whole_lines_only and reader.drop_unfinished():
            tell(
                f"The last line of {where} has no line end. It may be half written, so it is "
                "left for the next run."
            )
        read = reader.finish() if piece is None else reader.feed(piece)
        if like is None and reader.layout is not None:
            like = layout_recording(where, reader.layout)
            for note in reader.layout.notes:
                if note.alters_data:
                    tell(note.text)
        for text in read.notes:
            tell(text)
        for fault in read.skipped:
            n_faults += 1
            if n_faults <= _FAULTS_TOLD or n_faults.bit_count() == 1:
                tell(f"Skipped line {fault.line} of {where}: {fault.cause} ({n_faults:,} so far).")
        if like is None or reader.layout is None or len(read) == 0:
            yield None
        else:
            time_s = read.time_s if reader.layout.has_times else None
            yield Chunk(like, read.values, time_s, header=reader.header)


def layout_recording(where: str, layout: "Layout") -> Recording:
    """An empty recording of the kind that lines in this layout make."""
    return replace(
        Recording.empty(where, layout.channels, layout.rate_hz),
        start=EPOCH if layout.is_clock else None,
        simulated=layout.simulated,
    )
