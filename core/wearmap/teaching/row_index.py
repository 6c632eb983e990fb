"""From stretches of time to the rows that label them, and back."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from wearmap.arrays import Ints
from wearmap.errors import SettingError
from wearmap.labelling import Labelling, Stays, timed_stays
from wearmap.teaching.examples import Correction, Example

_ROUNDING_S = 1e-5
"""Tables give times to a microsecond, so an overlap shorter than this is none."""


class RowIndex:
    """The rows of all the labellings, numbered through one recording after another."""

    def __init__(self, labellings: Sequence[Labelling]) -> None:
        self.recordings = [each.recording for each in labellings]
        self._labellings = labellings
        self._names = [each.name for each in self.recordings]
        self._firsts = np.cumsum([0, *(len(each.rows) for each in labellings)]).tolist()

    @cached_property
    def spans(self) -> list[Stays]:
        """For each recording, the time that each row labels, with the row's number as its label."""
        return list(map(_spans, self._labellings, self._firsts))

    def number(self, recording: str | None) -> int:
        """Where the recording of that name stands. None means the only one."""
        if recording is None and len(self._names) == 1:
            return 0
        if recording is None or recording not in self._names:
            cause = f"There is no recording {recording!r}" if recording else "Name the recording"
            raise SettingError(f"{cause}. Choose from {', '.join(self._names)}.")
        if self._names.count(recording) > 1:
            raise SettingError(f"Several recordings are called {recording!r}. Give each a name.")
        return self._names.index(recording)

    def name(self, recording: str | None) -> str:
        """The name itself, or that of the only recording."""
        return self._names[self.number(recording)]

    def by_recording(self, values: Ints) -> list[Ints]:
        """A value for each row, cut into the part of each recording."""
        return np.split(values, self._firsts[1:-1])

    def touching(self, stretch: Example | Correction) -> Ints:
        """The rows that label any part of the stretch."""
        return self._touching(stretch).labels

    def covering(self, stretch: Example | Correction) -> Ints:
        """The rows that lie mostly in the stretch, or else the row that holds most of it.

        There are none if the stretch has no usable signal.
        """
        near = self._touching(stretch)
        shared_s = np.minimum(near.end_s, stretch.end_s) - np.maximum(near.start_s, stretch.start_s)
        inside = 2 * shared_s >= near.duration_s
        if len(near) and not inside.any():
            inside[shared_s.argmax()] = True
        rows: Ints = near.labels[inside]
        return rows

    def require_inside(self, stretch: Example | Correction) -> None:
        """Refuse a stretch that lies wholly outside its recording."""
        recording = self.recordings[self.number(stretch.recording)]
        if stretch.end_s <= 0 or stretch.start_s >= recording.duration_s:
            raise SettingError(
                f"The stretch from {stretch.start_s:.10g} s to {stretch.end_s:.10g} s lies outside "
                f"{recording.name}, which runs from 0 s to {recording.duration_s:.10g} s."
            )

    def span_of(self, rows: slice) -> tuple[str, float, float]:
        """The recording, start and end of consecutive rows of one recording."""
        number = int(np.searchsorted(self._firsts, rows.start, side="right")) - 1
        first = self._firsts[number]
        own = self.spans[number][rows.start - first : rows.stop - first]
        return self._names[number], float(own.start_s[0]), float(own.end_s[-1])

    def _touching(self, stretch: Example | Correction) -> Stays:
        spans = self.spans[self.number(stretch.recording)]
        first = np.searchsorted(spans.end_s, stretch.start_s + _ROUNDING_S, side="right")
        return spans[int(first) : int(spans.start_s.searchsorted(stretch.end_s - _ROUNDING_S))]


def _spans(labelling: Labelling, first_number: int) -> Stays:
    rows = labelling.rows
    numbers = first_number + np.arange(len(rows))
    return timed_stays(labelling.recording, rows.first_sample, rows.stop_sample, numbers)
