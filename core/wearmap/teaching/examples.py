"""Stretches of time that the user has labelled."""

import math
import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from wearmap.errors import ReadError, SettingError
from wearmap.evaluation import require_track
from wearmap.labelling import find_stays
from wearmap.readers import ReadOptions
from wearmap.recording import Recording


@dataclass(frozen=True)
class Example:
    """A stretch of a recording that shows what a label means.

    Attributes:
        start_s, end_s: Seconds since the recording's first sample.
        label: The user's name for what the wearer was doing.
        recording: The recording's name. It can be left out where there is only one.

    Examples:
        >>> import wearmap
        >>> wearmap.Example(60, 65, "walking")
        Example(start_s=60.0, end_s=65.0, label='walking', recording=None)
    """

    start_s: float
    end_s: float
    label: str
    recording: str | None = None

    def __post_init__(self) -> None:
        require_stretch(self.start_s, self.end_s)
        if self.label is None or not str(self.label).strip():
            raise SettingError(f"The example at {self.start_s:g} s has no label.")
        object.__setattr__(self, "start_s", float(self.start_s))
        object.__setattr__(self, "end_s", float(self.end_s))
        object.__setattr__(self, "label", str(self.label).strip())


@dataclass(frozen=True)
class Correction:
    """A stretch that the user has put into a context. Unlike an example, it changes nothing else.

    Attributes:
        start_s, end_s: Seconds since the recording's first sample.
        context: The context's id.
        recording: The recording's name.
    """

    start_s: float
    end_s: float
    context: int
    recording: str

    def outside(self, example: Example) -> list["Correction"]:
        """The parts of this correction that the example does not cover."""
        if example.recording != self.recording:
            return [self]
        before = replace(self, end_s=min(self.end_s, example.start_s))
        after = replace(self, start_s=max(self.start_s, example.end_s))
        return [part for part in (before, after) if part.end_s > part.start_s]


def examples_from(recording: Recording, track: str | None = None) -> list[Example]:
    """Use a recording's annotations as examples.

    Args:
        recording: An annotated recording.
        track: The annotation track; by default the first.

    Returns:
        An example for each run of one annotation, in time order.

    Examples:
        >>> labels = ["rest", "rest", None, "walk"]
        >>> [each.label for each in examples_from(Recording.from_array([0] * 4, 1, labels=labels))]
        ['rest', 'walk']
    """
    require_track([recording], track)
    annotations = recording.track(track)
    if annotations is None:
        return []
    stays = find_stays(recording, annotations.codes)
    return [
        Example(start_s, end_s, annotations.names[code], recording.name)
        for start_s, end_s, code in zip(stays.start_s, stays.end_s, stays.labels, strict=True)
    ]


def read_examples(
    path: str | os.PathLike[str],
    recordings: Sequence[Recording],
    options: ReadOptions | None = None,
    tell: Callable[[str], None] | None = None,
) -> list[Example]:
    """Read a table of `start`, `end`, `label` and, for several recordings, `recording`.

    Args:
        path: The table, in any form that a diary may have.
        recordings: What its times and names refer to.
        options: Its encoding and order of dates, where those cannot be told.
        tell: Is given a note if some lines lie in no recording. Without it, they are an error.

    Returns:
        The examples, longest first, so that of two that overlap the shorter holds.

    Raises:
        ReadError: It is no such table, or its lines do not fit the recordings.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("examples.csv").write_text("start,end,label\\n0,3,sitting\\n")
        >>> read_examples("examples.csv", [Recording.from_array([0] * 9, 1, name="ann")])
        [Example(start_s=0.0, end_s=3.0, label='sitting', recording='ann')]
    """
    from wearmap.readers.diary import read_diary

    diary = read_diary(path, options)
    spans = diary.placed(recordings)
    places = Counter((each.line, each.track) for each in spans)
    if not diary.table.recordings and max(places.values(), default=0) > 1:
        raise ReadError(
            f"{path} does not say which recording each example is from. Add a column "
            f"'recording', with names such as {recordings[0].name!r}."
        )
    try:
        diary.placed(recordings, strict=True)
    except ReadError as error:
        if tell is None:
            raise
        tell(f"Not all examples are used. {error}")
    spans.sort(key=lambda each: each.start_s - each.end_s)
    return [Example(each.start_s, each.end_s, each.label, each.recording) for each in spans]


def require_stretch(start_s: float, end_s: float) -> None:
    """Refuse times that are not numbers in rising order."""
    if not -math.inf < start_s < end_s < math.inf:
        raise SettingError(
            f"A stretch must end after it starts, but this one runs from {start_s:g} s "
            f"to {end_s:g} s."
        )
