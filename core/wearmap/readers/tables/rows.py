"""The rows of a table once its columns have their roles, and how they become a recording."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.channels import guess_kind, is_slow
from wearmap.notes import counted, listed
from wearmap.readers.assembly import assemble, with_clock
from wearmap.readers.files import File
from wearmap.readers.tables import codes, spacing
from wearmap.readers.tables.export import Signal
from wearmap.readers.tables.signals import is_total
from wearmap.recording import HIGH_RATE_HZ, Annotations, Note, Recording
from wearmap.timeline.arranging import LATE


@dataclass(frozen=True, eq=False)
class Rows:
    """The data rows of a table, in file order.

    Attributes:
        times: (n_rows,) seconds on the file's clock, NaN for a row that is left out.
        values: (n_rows, n_channels) float32.
        signals: The name, kind and unit of each channel.
        tracks: The annotations, one per row.
        groups: (n_rows,) the session of each row, if there are several.
        unworn: (n_rows,) whether the device was off the body, if the table says.
        rate_hz: The rate, if it is not to be found from the times.
        offset_s: What turns `times` into the wearer's clock, if that is known.
        in_utc: Whether that clock is UTC.
        device: The device that recorded them.
        notes: The decisions made so far.
        are_file_rows: Whether each row is one line of the file.
        as_written: Whether a running total of steps stays one, as the user named it.
    """

    times: Floats
    values: Floats
    signals: list[Signal]
    tracks: Mapping[str, Annotations] = field(default_factory=dict)
    groups: Ints | None = None
    unworn: Bools | None = None
    rate_hz: float | None = None
    offset_s: float | None = None
    in_utc: bool = False
    device: str | None = None
    notes: tuple[Note, ...] = ()
    are_file_rows: bool = True
    as_written: bool = False

    @property
    def channels(self) -> list[str]:
        """The name of each column of `values`."""
        return [signal.name for signal in self.signals]

    def subset(self, rows: Ints) -> Self:
        """Take some rows, in any order."""
        return replace(
            self,
            times=self.times[rows],
            values=self.values[rows],
            tracks={name: replace(x, codes=x.codes[rows]) for name, x in self.tracks.items()},
            groups=None if self.groups is None else self.groups[rows],
            unworn=None if self.unworn is None else self.unworn[rows],
        )

    def as_recording(self, name: str, file: File) -> Recording:
        """Make the recording of these rows, whose arrays it takes over."""
        rows, places = self._with_steps_per_row()._with_omitted_zeros()
        rate_hz, longest_step_s = self.rate_hz, 0.0
        kinds = {signal.name: signal.kind for signal in self.signals}
        no_reading, notes = codes.blank_codes(rows.values, kinds)
        if not rate_hz and (events := spacing.sensor_events(rows.times, rows.values)):
            rate_hz, longest_step_s = events.rate_hz, LATE * events.sensor_step_s
            text = "Each row brings a reading of one sensor. The fastest reads at"
            notes.append(Note(f"{text} {1 / events.sensor_step_s:.3g} Hz."))
        recording, sample_of_row = assemble(
            name,
            file,
            rows.times,
            rows.values,
            self.channels,
            rate_hz=rate_hz,
            tracks=rows.tracks,
            groups=rows.groups,
            notes=[*rows.notes, *notes],
            units={signal.name: signal.unit for signal in self.signals if signal.unit},
            unworn=rows.unworn,
            no_reading=no_reading,
            longest_step_s=longest_step_s,
        )
        recording = replace(
            recording,
            file_rows=sample_of_row[places] if self.are_file_rows else None,
            kinds=kinds if self.device else {x: k for x, k in kinds.items() if k != guess_kind(x)},
            device=self.device,
            in_utc=self.in_utc,
        )
        if self.offset_s is not None:
            recording = with_clock(recording, self.offset_s)
        return _with_held_channels(recording)

    def _with_steps_per_row(self) -> Self:
        """Where a running total of steps is all that a sensor gives, its rise is the signal."""
        notes = []
        for name, channel in zip(self.channels, self.values.T, strict=True):
            if self.as_written or not spacing.counts_steps(name):
                continue
            known = np.isfinite(channel)
            if is_total(name, totals := channel[known]):
                rises = np.diff(totals, prepend=totals[0])
                channel[known] = np.where(rises < 0, totals, rises)
                text = f"{name!r} is a running total, so its rise in each row is used."
                notes.append(Note(text, alters_data=True))
        return replace(self, notes=(*self.notes, *notes))

    def _with_omitted_zeros(self) -> tuple[Self, Ints | slice]:
        """The rows with those that a table of steps leaves out, and where its own lie in them."""
        absent = spacing.omitted_zero_times(self.times, self.values, self.channels)
        if not len(absent) or self.groups is not None:
            return self, slice(None)
        times = np.r_[self.times, absent]
        order = np.argsort(times, kind="stable")
        is_added = order >= len(self.times)
        # An added row has the labels of the row before it.
        before = np.maximum.accumulate(np.where(is_added, 0, np.arange(len(order))))
        rows = replace(self.subset(order[before]), times=times[order])
        rows.values[is_added] = 0
        text = f"No row has 0 steps, so 0 is taken for {counted(len(absent), 'absent epoch')}."
        rows = replace(rows, notes=(*rows.notes, Note(text, alters_data=True)))
        return rows, np.argsort(order)[: len(self.times)]


def _with_held_channels(recording: Recording) -> Recording:
    """In a fast table, a slow sensor's value is often repeated until its next reading."""
    if recording.rate_hz < HIGH_RATE_HZ:
        return recording
    part = recording.samples[:1_000_000]
    changes = (np.abs(part[1:] - part[:-1]) > 0).sum(axis=0) / max(len(part) - 1, 1)
    known = recording.features.slow_channels or ()
    held = (changes * recording.rate_hz < HIGH_RATE_HZ / 2) & (changes < changes.max() / 4)
    if not known and not held.any():
        return recording
    flagged = zip(recording.channels, held, strict=True)
    slow = tuple(name for name, is_held in flagged if is_held or name in known or is_slow(name))
    return replace(
        recording,
        features=replace(recording.features, slow_channels=slow),
        notes=(
            *recording.notes,
            Note(f"Slow channels, which count by their mean: {listed(slow)}."),
        ),
    )
