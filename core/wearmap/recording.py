"""A recording: what every reader gives, and what features are computed from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.channels import ChannelKind, guess_kind
from wearmap.errors import WearmapError
from wearmap.notes import Note
from wearmap.settings import FeatureSettings
from wearmap.timeline.arranging import arrange
from wearmap.timeline.dropouts import fill_dropouts
from wearmap.timeline.frames import FrameParts
from wearmap.timeline.rates import HIGH_RATE_HZ, longest_dropout_s

__all__ = [
    "EPOCH",
    "HIGH_RATE_HZ",
    "Annotations",
    "Note",
    "Origin",
    "Recording",
    "Source",
    "longest_dropout_s",
]

EPOCH = datetime(1970, 1, 1)
"""What clock times count from, and the date of a recording that tells only the time of day."""


@dataclass(frozen=True, eq=False)
class Annotations:
    """One track of the wearer's labels. They score and name contexts, and never reach a fit.

    Attributes:
        codes: (n_samples,) index into `names`, or -1 where there is no annotation.
        names: The annotations, as the user wrote them.
        unscored: Names that are shown but left out of scores, such as changes of posture.

    Example:
        >>> from wearmap import Annotations
        >>> Annotations.from_labels(["sit", "sit", None, "walk"]).counts()
        {'sit': 2, 'walk': 1}
    """

    codes: Ints
    names: tuple[str, ...]
    unscored: frozenset[str] = frozenset()

    @classmethod
    def from_labels(cls, labels: Iterable[object]) -> Self:
        """Build a track from labels.

        Args:
            labels: One for each sample, with None or "" for no annotation.

        Returns:
            The track, with its names in the order in which they first occur.
        """
        index: dict[str, int] = {}
        codes = [
            -1 if label is None or label == "" else index.setdefault(str(label), len(index))
            for label in labels
        ]
        return cls(np.array(codes, dtype=np.int32), tuple(index))

    def counts(self) -> dict[str, int]:
        """The number of samples under each annotation that occurs."""
        totals = np.bincount(self.codes[self.codes >= 0], minlength=len(self.names))
        return {name: int(total) for name, total in zip(self.names, totals, strict=True) if total}


@dataclass(frozen=True, eq=False)
class Origin:
    """Where the samples lie in their data set, for answering in the set's own form.

    Attributes:
        file: The name of the file that holds or lists them.
        first_time_s: The time of the first sample on that file's own clock.
        clips: For clips, the path of each stretch as that file gives it.
        rows: For PDMC, (n_samples,) the data row of the file, from 0, behind each sample.
    """

    file: str
    first_time_s: float = 0.0
    clips: tuple[str, ...] = ()
    rows: Ints | None = None


@dataclass(frozen=True)
class Source:
    """What to read to get a recording again.

    Attributes:
        paths: The absolute paths that were read together.
        options: The fields of `ReadOptions` that differ from their defaults.
    """

    paths: tuple[str, ...]
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Recording:
    """The samples of one wearer, in time order.

    Attributes:
        name: Unique within its data set.
        samples: (n_samples, n_channels), NaN where a channel has no usable reading.
        time_s: (n_samples,) rising seconds since the first sample. Steps may be uneven.
        rate_hz: The nominal sampling rate.
        channels: The name of each column of `samples`.
        breaks: The indices of the samples, other than the first, that begin a new stretch.
            No window and no transition crosses from one stretch to the next.
        annotations: The tracks by name. The first is scored unless another is asked for.
        clips: Whether the stretches are separate clips in no real order, one row each.
        start: The wearer's clock at the first sample, where known. Where only the time of
            day is known, the date is 1 January 1970.
        features: The feature settings that suit this format. A user's own take precedence.
        file_rows: For a plain table, the sample that each data row of the file became, in
            file order, or -1 for a row that was left out.
        format: The name of the reader.
        simulated: Whether the samples are simulated rather than measured.
        notes: The reader's decisions.
        origin: Where the samples lie in their data set, if they were read from one.
        units: The unit of each channel for which the file states one, such as "g" or "lux".
        kinds: What each channel measures, where the reader knows. See `kind`.
        unworn: (n_samples,) whether the device reported itself off the body, if it reports that.
        device: The device that wrote the file, such as "Axivity AX3", if the file says.
        label_rows: Whether `labels.csv` has a line for each feature row by default, as suits a
            binary file of millions of samples, rather than one for each sample.
        source: Where it was read from, and how; None if it was made in memory.
        in_utc: Whether `start` is in UTC because the file names no time zone. It is then not
            known to be the wearer's time of day.

    Example:
        >>> from wearmap import Recording
        >>> recording = Recording.from_array([60, 62, 90, 95], rate_hz=1, channels=["heart_rate"])
        >>> recording.n_samples, recording.duration_s, recording.kind("heart_rate")
        (4, 4.0, 'heart')
    """

    name: str
    samples: Floats
    time_s: Floats
    rate_hz: float
    channels: tuple[str, ...]
    breaks: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    annotations: Mapping[str, Annotations] = field(default_factory=dict)
    clips: bool = False
    start: datetime | None = None
    features: FeatureSettings = field(default_factory=FeatureSettings)
    file_rows: Ints | None = None
    format: str = "array"
    simulated: bool = False
    notes: tuple[Note, ...] = ()
    origin: Origin | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[str, ChannelKind] = field(default_factory=dict)
    unworn: Bools | None = None
    device: str | None = None
    label_rows: bool = False
    source: Source | None = None
    in_utc: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate_hz", np.asarray(self.rate_hz).item())
        expected = (len(self.time_s), len(self.channels))
        if self.samples.shape != expected:
            raise WearmapError(
                f"{self.name}: samples must have the shape {expected} (times, channels), "
                f"not {self.samples.shape}."
            )
        if not 0 < self.rate_hz < np.inf:
            raise WearmapError(f"{self.name}: rate_hz must be positive, not {self.rate_hz}.")
        for track, annotations in self.annotations.items():
            if len(annotations.codes) != self.n_samples:
                raise WearmapError(
                    f"{self.name}: the track {track!r} has {len(annotations.codes)} labels "
                    f"for {self.n_samples} samples."
                )

    @classmethod
    def from_array(
        cls,
        samples: Floats,
        rate_hz: float,
        *,
        channels: Iterable[str] | None = None,
        labels: Iterable[object] | None = None,
        name: str = "array",
    ) -> Self:
        """Make a recording of evenly spaced samples.

        Args:
            samples: (n_samples, n_channels), or (n_samples,). NaN marks a missing reading.
            rate_hz: Samples per second.
            channels: The name of each column; by default "channel_1" and so on.
            labels: An annotation for each sample, or None for none. They never reach a fit.
            name: What tables and reports call the recording.

        Returns:
            The recording, which has no clock time.
        """
        if not rate_hz > 0:
            raise WearmapError(f"{name}: rate_hz must be positive, not {rate_hz}.")
        values = np.asarray(samples, dtype=np.float32).reshape(len(samples), -1)
        if channels is None:
            channels = (f"channel_{number + 1}" for number in range(values.shape[1]))
        return cls(
            name=name,
            samples=np.where(np.isfinite(values), values, np.nan),
            time_s=np.arange(len(values)) / rate_hz,
            rate_hz=rate_hz,
            channels=tuple(channels),
            annotations={} if labels is None else {"label": Annotations.from_labels(labels)},
        )

    @classmethod
    def from_dataframe(
        cls,
        frame: Any,
        rate_hz: float | None = None,
        *,
        time_column: str | None = None,
        channels: Iterable[str] | None = None,
        label_column: str | None = None,
        name: str = "data frame",
    ) -> Self:
        """Make a recording of a pandas or polars DataFrame.

        As when a file is read, rows are put in time order, short dropouts are filled, and a gap
        becomes a break. `notes` tells of each.

        Args:
            frame: A row for each sample.
            rate_hz: Samples per second. It is needed only if there are no times.
            time_column: Holds datetimes, durations or seconds. By default it is the index or the
                column that has such a type, or that is named "time", "time_s" or "timestamp".
            channels: The columns to use; by default all the others that hold numbers.
            label_column: Holds annotations, which never reach a fit.
            name: What tables and reports call the recording.

        Returns:
            The recording. Datetimes give its `start`, on the clock of their own time zone.

        Example:
            >>> import pandas as pd
            >>> from wearmap import Recording
            >>> minutes = pd.date_range("2024-03-14 08:00", periods=3, freq="min")
            >>> recording = Recording.from_dataframe(pd.DataFrame({"steps": [0, 9, 80]}, minutes))
            >>> print(recording.start, recording.channels, recording.time_s)
            2024-03-14 08:00:00 ('steps',) [  0.  60. 120.]
        """
        parts = FrameParts.of(frame, time_column, channels, label_column)
        times_s, values = parts.times_s, np.where(np.isinf(parts.values), np.nan, parts.values)
        if rate_hz is not None and not 0 < rate_hz < np.inf:
            raise WearmapError(f"{name}: rate_hz must be positive, not {rate_hz}.")
        if times_s is None:
            if rate_hz is None:
                raise WearmapError(f"{name} has no times. Give its time_column, or its rate_hz.")
            times_s = np.arange(len(values)) / rate_hz
        if not len(values) or not np.isfinite(times_s).all():
            raise WearmapError(f"{name} needs at least one row, and a time in every row.")

        timeline = arrange(name, times_s, values, rate_hz)
        slow, notes = fill_dropouts(timeline, parts.channels)
        if parts.unused:
            notes.append(Note(f"Not channels, as they hold no numbers: {', '.join(parts.unused)}."))
        annotations = {}
        if label_column is not None:
            track = Annotations.from_labels(parts.labels or ())
            annotations[label_column] = replace(track, codes=timeline.codes_of_samples(track.codes))
        is_mixed = slow and timeline.rate_hz >= HIGH_RATE_HZ
        return cls(
            name=name,
            samples=timeline.samples,
            time_s=timeline.time_s,
            rate_hz=timeline.rate_hz,
            channels=parts.channels,
            breaks=timeline.breaks,
            annotations=annotations,
            start=parts.zero and parts.zero + timedelta(seconds=timeline.first_time_s),
            features=FeatureSettings(slow_channels=tuple(slow) if is_mixed else None),
            notes=(*timeline.notes, *notes),
            in_utc=parts.zero == EPOCH,
        )

    @classmethod
    def empty(cls, name: str, channels: Iterable[str], rate_hz: float) -> Self:
        """Make a recording with no samples, which stands for those that a stream will bring.

        Args:
            name: What messages call it.
            channels: The names of the channels.
            rate_hz: Samples per second.

        Returns:
            The recording.
        """
        names = tuple(channels)
        return cls(name, np.empty((0, len(names)), dtype=np.float32), np.empty(0), rate_hz, names)

    @property
    def n_samples(self) -> int:
        return len(self.time_s)

    @property
    def duration_s(self) -> float:
        """From the first sample to the end of the last, gaps included."""
        if self.n_samples == 0:
            return 0.0
        return float(self.time_s[-1] - self.time_s[0]) + 1 / self.rate_hz

    @property
    def stretches(self) -> list[slice]:
        """The unbroken runs of samples."""
        edges = [0, *self.breaks.tolist(), self.n_samples]
        return [slice(first, stop) for first, stop in pairwise(edges) if stop > first]

    def kind(self, channel: str) -> ChannelKind:
        """What a channel measures.

        Args:
            channel: Its name.

        Returns:
            The kind that its reader gave, or else the one that the name suggests.
        """
        return self.kinds.get(channel) or guess_kind(channel)

    def track(self, name: str | None = None) -> Annotations | None:
        """Look up an annotation track.

        Args:
            name: Its name; by default the first track is taken.

        Returns:
            The track, or None if there is none such.
        """
        if name is None:
            return next(iter(self.annotations.values()), None)
        return self.annotations.get(name)
