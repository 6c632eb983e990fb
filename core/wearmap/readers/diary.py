"""Diaries: tables of start, end and label that annotate a recording, or teach its contexts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path, PureWindowsPath

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.errors import ReadError
from wearmap.notes import counted, listed, quoted
from wearmap.readers.diary_columns import TRACK, DiaryTable, diary_table
from wearmap.readers.diary_times import Reading, readings_of
from wearmap.readers.files import files_under
from wearmap.readers.options import ReadOptions, matching
from wearmap.recording import EPOCH, Annotations, Note, Recording

_SLACK_S = 1e-6
"""Sample times are kept to the microsecond."""


@dataclass(frozen=True)
class Span:
    """One entry of a diary, placed in a recording.

    Attributes:
        recording: The name of the recording.
        start_s: Its start, on the recording's `time_s`. It may lie before the first sample.
        end_s: Its end, which is not part of it.
        label: The label, as the diary has it.
        line: The line of the diary, from 1.
        track: "diary", or the tier of an ELAN export.
    """

    recording: str
    start_s: float
    end_s: float
    label: str
    line: int
    track: str = TRACK


@dataclass(frozen=True)
class _Placing:
    """The reading that was chosen, its spans, and by line why other entries have none."""

    reading: Reading
    spans: list[Span]
    faults: dict[int, str]

    @property
    def first_fault(self) -> str:
        return f"line {min(self.faults)} {self.faults[min(self.faults)]}"


@dataclass(frozen=True, eq=False)
class Diary:
    """A diary that has been read. What its times mean is settled by the recordings it is put on.

    Attributes:
        where: What messages call it.
        table: Its cells.
        readings: The ways to read its times, the likeliest first.
    """

    where: str
    table: DiaryTable
    readings: tuple[Reading, ...]

    def placed(self, recordings: Sequence[Recording], *, strict: bool = False) -> list[Span]:
        """Place the entries in the recordings.

        Args:
            recordings: The recordings. An entry that names none is for all of them.
            strict: Whether an entry that cannot be placed is an error, rather than left out.

        Returns:
            The entries that cover a sample, by recording and then by track and line.

        Raises:
            ReadError: There are entries, but none can be placed; or the dates are ambiguous.
        """
        placing = self._placing(recordings)
        self._require_spans(placing)
        if strict and placing.faults:
            raise ReadError(f"{self.where}, {placing.first_fault}.")
        return placing.spans

    def annotate(self, recordings: Sequence[Recording]) -> list[Recording]:
        """Give the recordings the diary as their first track. Of two entries, the shorter holds.

        Args:
            recordings: The recordings.

        Returns:
            The same recordings, each with the entries that fall in it and a note.

        Raises:
            ReadError: No entry falls in any of them, or the dates are ambiguous.
        """
        placing = self._placing(recordings)
        self._require_spans(placing)
        if not placing.spans:
            raise ReadError(f"{self.where} has no entry with a label.")
        # What concerns the whole diary is said once, by the first recording.
        rest = replace(placing, faults={})
        return [self._annotated(x, rest if at else placing) for at, x in enumerate(recordings)]

    def annotate_one(self, recording: Recording, names: Sequence[str]) -> Recording:
        """Like `annotate`, for one of several recordings that are read one at a time.

        Args:
            recording: The recording. If no entry falls in it, it only gets a note.
            names: Those of all the recordings that the diary is for.

        Returns:
            The recording, with its entries.
        """
        return self._annotated(recording, self._placing([recording], names))

    def _annotated(self, recording: Recording, placing: _Placing) -> Recording:
        own = [span for span in placing.spans if span.recording == recording.name]
        tracks = {
            name: _track(recording, [span for span in own if span.track == name])
            for name in dict.fromkeys(span.track for span in own)
        }
        text = f"Annotations come from {counted(len(own), 'line')} of {self.where}"
        is_guess = placing.reading.axis == "time of day" and len(self.readings) > 1
        notes = [Note(f"{text}, read as {placing.reading.description}.", is_guess or not own)]
        if placing.faults:
            text = f"Left out {counted(len(placing.faults), 'diary line')}"
            notes.append(Note(f"{text}: {self.where}, {placing.first_fault}.", alters_data=True))
        others = {name: x for name, x in recording.annotations.items() if name not in tracks}
        return replace(recording, annotations=tracks | others, notes=(*recording.notes, *notes))

    def _require_spans(self, placing: _Placing) -> None:
        if placing.faults and not placing.spans:
            raise ReadError(
                f"No entry of {self.where} falls in a recording: {placing.first_fault}."
            )

    def _placing(self, recordings: Sequence[Recording], names: Sequence[str] = ()) -> _Placing:
        """Place the entries. Those that are for others of `names` are not faults."""
        rows = self._rows_by_name([*names, *(recording.name for recording in recordings)])
        own = [rows[recording.name] for recording in recordings]
        reading, spans = self._best([self._spans(x, recordings, own) for x in self.readings])
        placed, owned = {span.line for span in spans}, set().union(*own)
        elsewhere = set().union(*rows.values()) - owned
        faults = {
            line: self._fault(row, reading, recordings, is_owned=row in owned)
            for row, line in enumerate(self.table.lines)
            if line not in placed and row not in elsewhere
            if any(labels[row] for labels in self.table.labels.values())
        }
        return _Placing(reading, spans, faults)

    def _best(self, spans: list[list[Span]]) -> tuple[Reading, list[Span]]:
        """Given the spans under each reading, the likeliest reading that places most."""
        rivals = [at for at, each in enumerate(spans) if len(each) == max(map(len, spans))]
        if all(each.axis == "dated" for each in self.readings):
            # In the wrong order, a night from 03/04 to 04/04 lasts for a month.
            lengths = {at: round(sum(x.end_s - x.start_s for x in spans[at])) for at in rivals}
            rivals = [at for at in rivals if lengths[at] == min(lengths.values())]
            if spans[rivals[0]] != spans[rivals[-1]]:
                raise ReadError(
                    f"{self.where}: the dates may have the day or the month first. "
                    "Say which with --date-order dmy or --date-order mdy."
                )
        return self.readings[rivals[0]], spans[rivals[0]]

    def _rows_by_name(self, names: list[str]) -> dict[str, list[int]]:
        """An entry may name its recording as `--recording` would, or by its file."""
        rows: dict[str, list[int]] = {name: [] for name in names}
        owners = self.table.recordings or [""] * len(self.table.lines)
        meant = {"": list(rows)}
        for row, owner in enumerate(owners):
            if owner not in meant:
                stem = PureWindowsPath(owner).stem
                meant[owner] = matching(owner, list(rows)) or matching(stem, list(rows))
            for name in meant[owner]:
                rows[name].append(row)
        return rows

    def _spans(
        self, reading: Reading, recordings: Sequence[Recording], rows: list[list[int]]
    ) -> list[Span]:
        spans = []
        for recording, own in zip(recordings, rows, strict=True):
            lines = [self.table.lines[row] for row in own]
            for track, column in self.table.labels.items():
                labels = [column[row] for row in own]  # A row without one may end the row above.
                starts, ends = reading.within(recording, np.array(own, dtype=np.int64), labels)
                firsts, stops = _samples_at(recording, starts), _samples_at(recording, ends)
                spans += [
                    Span(
                        recording.name, starts.item(at), ends.item(at), labels[at], lines[at], track
                    )
                    for at in np.flatnonzero((stops > firsts) & (ends > starts))
                    if labels[at]
                ]
        return spans

    def _fault(
        self, row: int, reading: Reading, recordings: Sequence[Recording], *, is_owned: bool
    ) -> str:
        start, end = self.table.starts[row], (self.table.durations or self.table.ends)[row]
        if not is_owned and self.table.recordings:
            known = listed(recording.name for recording in recordings)
            return f"is for {quoted(self.table.recordings[row])}, which is not one of {known}"
        if np.isnan(reading.starts[row]) or np.isnan(reading.ends[row]):
            return f"has the time {quoted(start if np.isnan(reading.starts[row]) else end)}"
        if reading.ends[row] <= reading.starts[row]:
            return f"does not end after it starts ({start} to {end})"
        extent = f"; {_extent(recordings[0], reading)}" if len(recordings) == 1 else ""
        return f"covers no sample ({start} to {end or 'the next'}{extent})"


def read_diary(path: str | PathLike[str], options: ReadOptions | None = None) -> Diary:
    """Read a table of start, end and label, and perhaps recording.

    Args:
        path: A text table, a workbook, or ELAN's tab-separated export.
        options: The user's choices. The encoding, decimal mark and order of dates count.

    Returns:
        The diary, ready to be put on recordings.

    Raises:
        ReadError: The file is missing, or is not such a table.

    Examples:
        >>> from pathlib import Path
        >>> from wearmap import Recording
        >>> path = Path("diary.csv")
        >>> _ = path.write_text("start,end,label\\n0,3,sit\\n3,5,walk\\n")
        >>> recording = Recording.from_array([0.0] * 6, rate_hz=1)
        >>> read_diary(path).annotate([recording])[0].track().counts()
        {'sit': 3, 'walk': 2}
    """
    if Path(path).is_dir():
        raise ReadError(f"{path} is a folder. A diary is one file, of start, end and label.")
    (file,) = files_under(Path(path))
    table = diary_table(file, options := options or ReadOptions())
    return Diary(file.where, table, tuple(readings_of(file.where, table, options)))


def _samples_at(recording: Recording, times_s: Floats) -> Ints:
    """The first sample at or after each time."""
    return np.searchsorted(recording.time_s, times_s - _SLACK_S)


def _track(recording: Recording, spans: list[Span]) -> Annotations:
    names = {label: code for code, label in enumerate(dict.fromkeys(each.label for each in spans))}
    codes = np.full(recording.n_samples, -1, dtype=np.int32)
    for span in sorted(spans, key=lambda each: each.start_s - each.end_s):
        first, stop = _samples_at(recording, np.array([span.start_s, span.end_s]))
        codes[first:stop] = names[span.label]
    return Annotations(codes, tuple(names))


def _extent(recording: Recording, reading: Reading) -> str:
    """When the recording runs, in the terms of the diary."""
    length = f"lasts {recording.duration_s:,.0f} s"
    if reading.axis in ("elapsed", "file"):
        return f"the recording {length}"
    if recording.start is None:
        return "the recording has no clock, so give seconds from its first sample"
    if reading.axis == "dated" and recording.start.date() == EPOCH.date():
        return "the recording has no date, so give times of day, or --date-order"
    return f"the recording starts at {recording.start:%Y-%m-%d %H:%M:%S} and {length}"
