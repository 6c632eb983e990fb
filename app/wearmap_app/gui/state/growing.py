"""A text table that is still being written, as a recording that grows."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.online.feeds import Chunk, layout_recording
from wearmap.readers.lines import LineReader, Samples
from wearmap.recording import Annotations, Note, Recording, longest_dropout_s
from wearmap_app.gui.state.request import Source


class GrowingTable:
    """`feed` it the file's bytes, and `take` the samples that have come since the last time."""

    def __init__(self, source: Source) -> None:
        self._name = source.path.stem
        self._reader = LineReader(source.path.name, source.options)
        self._new_samples: list[Samples] = []
        self._times: list[Floats] = []
        self._values: list[Floats] = []
        self._codes: list[Ints] = []
        self._labels: dict[str, int] = {}

    @property
    def has_new_samples(self) -> bool:
        return bool(self._new_samples)

    def feed(self, piece: bytes) -> None:
        if len(samples := self._reader.feed(piece)):
            self._new_samples.append(samples)

    def take(self) -> tuple[Chunk, Recording]:
        """The new samples as the learner takes them, and the whole recording so far."""
        layout, new_samples, self._new_samples = self._reader.layout, self._new_samples, []
        assert layout
        self._times = [np.concatenate([*self._times, *(each.time_s for each in new_samples)])]
        self._values = [np.concatenate([*self._values, *(each.values for each in new_samples)])]
        self._codes = [np.concatenate([*self._codes, *map(self._codes_of, new_samples)])]
        (times,), (values,), (codes,) = self._times, self._values, self._codes

        # The file's clock may jump backwards, but a recording's times must increase.
        steps = np.diff(times)
        breaks = np.flatnonzero((steps < 0) | (steps > longest_dropout_s(layout.rate_hz))) + 1
        time_s = np.append(0, np.cumsum(np.where(steps < 0, 1 / layout.rate_hz, steps)))
        track, skipped = Annotations(codes, tuple(self._labels)), self._reader.n_skipped
        notes = [Note(f"Malformed lines skipped: {skipped:,}.", alters_data=True)] * bool(skipped)
        like = layout_recording(self._name, layout)
        like = replace(
            like,
            start=like.start and like.start + timedelta(seconds=times[0]),
            format="table",
            notes=(*layout.notes, *notes),
        )
        new = slice(-sum(map(len, new_samples)), None)
        tracks = {layout.label_column: track} if layout.label_column else {}
        recording = replace(like, samples=values, time_s=time_s, breaks=breaks, annotations=tracks)
        return Chunk(like, values[new], times[new] if layout.has_times else None), recording

    def _codes_of(self, samples: Samples) -> Ints:
        known = self._labels
        codes = [known.setdefault(each, len(known)) if each else -1 for each in samples.labels]
        return np.array(codes, dtype=np.int32)
