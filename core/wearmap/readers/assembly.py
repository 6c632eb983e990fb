"""The last step of every reader: rows of a file become a Recording."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta

import numpy as np
import polars as pl

from wearmap.arrays import Bools, Floats, Ints, blocks, run_starts
from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.readers.files import File
from wearmap.readers.tables.cells import as_labels
from wearmap.recording import EPOCH, HIGH_RATE_HZ, Annotations, Note, Origin, Recording
from wearmap.settings import FeatureSettings
from wearmap.timeline.arranging import Timeline, arrange
from wearmap.timeline.dropouts import fill_dropouts

_ROWS_AT_ONCE = 2**21
_STRAY_S = 10 * 365 * 86400
_CALENDAR_S = (-2.21e9, 1e10)
"""The years 1900 to 2286, in seconds since 1970."""


def assemble(
    name: str,
    file: File,
    times: Floats,
    values: Floats,
    channels: Iterable[str],
    *,
    rate_hz: float | None = None,
    tracks: Mapping[str, Annotations] | None = None,
    groups: Ints | None = None,
    features: FeatureSettings | None = None,
    notes: Iterable[Note] = (),
    units: Mapping[str, str] | None = None,
    unworn: Bools | None = None,
    no_reading: Mapping[str, Bools] | None = None,
    longest_step_s: float = 0.0,
) -> tuple[Recording, Ints]:
    """Make a Recording from the rows of a file.

    Args:
        name: The name of the recording.
        file: Where the rows come from.
        times: (n_rows,) seconds on the file's clock, in any order; NaN leaves the row out.
            May be overwritten.
        values: (n_rows, n_channels) float32, NaN where missing. May be filled in place.
        channels: The name of each column of `values`.
        rate_hz: The nominal rate, if it is not to be found from the times.
        tracks: Annotations, one per row.
        groups: (n_rows,) rows of different groups are kept apart by a break.
        features: The settings that suit the format.
        notes: The decisions made so far.
        units: The unit of each channel that has one.
        unworn: (n_rows,) whether the device was off the body. Those rows become missing.
        no_reading: By channel, (n_rows,) the missing values that are not to be filled.
        longest_step_s: For rows that come unevenly, the longest step that is not a gap.

    Returns:
        The recording, and (n_rows,) the sample that each row became, or -1 for none.
    """
    channels, notes, features = tuple(channels), list(notes), features or FeatureSettings()
    timed = np.isfinite(times)
    if not timed.any():
        raise ReadError(f"{file.where} holds no samples" + (" with a time." if len(times) else "."))
    _drop_stray_times(file, times, timed, notes)
    rows = slice(None) if timed.all() else timed
    if n_infinite := sum(int(np.count_nonzero(np.isinf(channel))) for channel in values.T):
        values[np.isinf(values)] = np.nan
        notes.append(Note(f"Took {counted(n_infinite, 'infinite value')} as missing.", True))
    if unworn is not None and unworn.any():
        values[unworn] = np.nan
        text = f"The device was not worn in {counted(unworn.sum(), 'row')}: taken as missing."
        notes.append(Note(text, alters_data=True))
    groups = None if groups is None else groups[rows]
    timeline = arrange(file.where, times[rows], values[rows], rate_hz, groups, longest_step_s)
    unworn = None if unworn is None else _flags_of_samples(unworn[rows], timeline)
    unfilled = {
        channel: _flags_of_samples(flags[rows], timeline)
        for channel, flags in (no_reading or {}).items()
    }
    slow, fill_notes = fill_dropouts(timeline, channels, unworn, unfilled)
    if slow and features.slow_channels is None and timeline.rate_hz >= HIGH_RATE_HZ:
        features = replace(features, slow_channels=tuple(slow))

    annotations = {
        title: replace(track, codes=timeline.codes_of_samples(track.codes[rows]))
        for title, track in (tracks or {}).items()
        if track.codes[rows].max() >= 0
    }
    sample_of_row = timeline.sample_of_row
    if rows is timed:
        sample_of_row = np.full(len(times), -1, dtype=np.int32)
        sample_of_row[timed] = timeline.sample_of_row
    recording = Recording(
        name=name,
        samples=timeline.samples,
        time_s=timeline.time_s,
        rate_hz=timeline.rate_hz,
        channels=channels,
        breaks=timeline.breaks,
        annotations=annotations,
        features=features,
        notes=(*notes, *timeline.notes, *fill_notes),
        origin=Origin(file.path.name, timeline.first_time_s),
        units=units or {},
        unworn=unworn,
    )
    return recording, sample_of_row


def _flags_of_samples(of_rows: Bools, timeline: Timeline) -> Bools:
    """A sample is flagged if all the rows that were merged into it are."""
    flags = np.ones(len(timeline.time_s), dtype=bool)
    flags[timeline.sample_of_row[~of_rows]] = False
    return flags


def _drop_stray_times(file: File, times: Floats, timed: Bools, notes: list[Note]) -> None:
    """A clock that is not set yet, or a time that is cut short, lies decades from the rest."""
    if np.nanmax(times) - np.nanmin(times) > _STRAY_S:
        stray = np.abs(times - np.quantile(times[timed], 0.5, method="lower")) > _STRAY_S
        if 0 < stray.sum() < timed.sum() / 5:
            timed &= ~stray
            text = f"Left out {counted(stray.sum(), 'row')} with a time years from the rest"
            notes.append(Note(f"{text}: {file.where}, data row {stray.argmax() + 1}.", True))


def with_clock(recording: Recording, offset_s: float = 0.0) -> Recording:
    """Set the start of a recording whose file counts seconds since 1970, or since midnight."""
    assert recording.origin is not None
    seconds = round(recording.origin.first_time_s + offset_s, 3)
    if not _CALENDAR_S[0] <= seconds < _CALENDAR_S[1]:
        return recording
    return replace(recording, start=EPOCH + timedelta(seconds=seconds))


def matrix(cells: pl.DataFrame, columns: Iterable[str]) -> Floats:
    """Numeric columns as one float32 array, copied part by part so that there is no other."""
    columns = list(columns)
    values = np.empty((cells.height, len(columns)), dtype=np.float32, order="F")
    for index, column in enumerate(columns):
        for part in blocks(cells.height, _ROWS_AT_ONCE):
            values[part, index] = cells[column][part].cast(pl.Float32).to_numpy()
    return values


def track_of(labels: pl.Series) -> Annotations:
    """A column as a track, with the names in order of appearance and null for none."""
    index: dict[str, int] = {}
    codes = np.empty(len(labels), dtype=np.int32)
    for part in blocks(len(labels), _ROWS_AT_ONCE):
        # Labels come in runs, so only the first of each needs to be spelt out.
        some = labels[part].cast(pl.Categorical) if labels.dtype == pl.String else labels[part]
        firsts = run_starts(some.to_physical().cast(pl.Float64).fill_null(np.inf).to_numpy())
        spelt = as_labels(some.gather(firsts))
        for name in spelt.drop_nulls().unique(maintain_order=True):
            index.setdefault(name, len(index))
        of_runs = spelt.replace_strict(index, default=-1, return_dtype=pl.Int32).to_numpy()
        codes[part] = np.repeat(of_runs, np.diff(firsts, append=len(some)))
    return Annotations(codes, tuple(index))


def track_of_codes(codes: Floats, names: Mapping[int, str]) -> Annotations:
    """A column of numbers as a track, with 0 for none. A code without a name stands for itself."""
    found, index = np.unique(np.nan_to_num(codes, posinf=0, neginf=0), return_inverse=True)
    renumbered = np.where(found != 0, np.cumsum(found != 0) - 1, -1).astype(np.int32)
    titles = (names.get(code, f"{code:.10g}") for code in found[found != 0].tolist())
    return Annotations(renumbered[index], tuple(titles))
