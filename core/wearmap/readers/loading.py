"""Loads the recordings in a path's catalogue that are asked for."""

from dataclasses import replace
from pathlib import Path

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.catalogue import Catalogue, Entry, open_catalogue
from wearmap.readers.merging import read_session
from wearmap.readers.naming import left_out, try_each, with_notes
from wearmap.readers.options import ReadOptions
from wearmap.readers.registry import (
    FORMATS,
    SENSORS,
    TAKE_LABEL_COLUMN,
    FolderDevice,
    device_reader,
    format_reader,
)
from wearmap.recording import Note, Recording

_TABLE_OPTIONS = {
    "rate_hz": "--rate",
    "time_column": "--time-column",
    "time_unit": "--time-unit",
    "label_column": "--label-column",
}


def load(path: Path, options: ReadOptions, progress: Progress) -> list[Recording]:
    """Read a path. A recording that fails is left out with a note, unless it was asked for."""
    with open_catalogue(path, options) as catalogue:
        if catalogue.entries:
            recordings = _read_entries(catalogue, options, progress)
        else:
            recordings = _read_files(
                "", Entry(catalogue.format, catalogue.files), options, progress
            )
    if not recordings:
        raise ReadError(f"{path} holds no samples.")
    return with_notes(recordings, catalogue.notes)


def _read_entries(
    catalogue: Catalogue, options: ReadOptions, progress: Progress
) -> list[Recording]:
    """The devices' recordings and the sessions, and then any tables that lie among them."""
    on_offer = catalogue.single_files | catalogue.entries
    picked = options.pick_recordings(catalogue.names(options), catalogue.single_files)
    entries = {name: on_offer[name] for name in picked if name in on_offer}
    found, failures = try_each(entries, _read_entry, replace(options, recordings=()), progress)
    if tables := tuple(name for name in picked if name not in on_offer):
        asked = replace(options, recordings=tables if options.recordings else ())
        title = tables[0] if len(tables) == 1 else f"{tables[0]} and the other tables"
        rest = {title: Entry("table", catalogue.files)}
        more, more_failures = try_each(rest, _read_files, asked, progress)
        found, failures = found + more, failures | more_failures
    if failures and (options.recordings or not found):
        raise next(iter(failures.values()))
    return with_notes(found, left_out(failures))


def _read_entry(
    name: str, entry: Entry, options: ReadOptions, progress: Progress
) -> list[Recording]:
    if entry.format == SENSORS:
        return read_session(name, entry.files, options, progress)
    if entry.format == "table":
        return _read_files(name, entry, options, progress)
    reader = device_reader(entry.format)
    if isinstance(reader, FolderDevice):
        recording = reader.read_group(name, entry.files, options, progress)
    else:
        recording = reader.read(name, entry.files[0], options, progress)
    return [_in_format(recording, entry.format, options)]


def _read_files(
    name: str, entry: Entry, options: ReadOptions, progress: Progress
) -> list[Recording]:
    """The recordings of a data set, or of plain tables."""
    recordings = format_reader(entry.format).read(entry.files, options, progress)
    if entry.format == "table":
        return [replace(recording, format="table") for recording in recordings]
    return [_with_channels(_in_format(each, entry.format, options), options) for each in recordings]


def _in_format(recording: Recording, format: str, options: ReadOptions) -> Recording:
    """Name the format, and note the options for tables that it has not used."""
    unused = {flag for each, flag in _TABLE_OPTIONS.items() if getattr(options, each) is not None}
    if format in TAKE_LABEL_COLUMN:
        unused -= {"--label-column"}
    flags = " and ".join(sorted(unused))
    text = f"Not used: {flags}. The {format} format fixes the rate, the time and the labels."
    if format in FORMATS:
        text += " --format table reads a file as a plain table."
    notes = (Note(text, alters_data=True),) if unused else ()
    return replace(recording, format=format, notes=recording.notes + notes)


def _with_channels(recording: Recording, options: ReadOptions) -> Recording:
    """Keep the channels of a data set's recording that are asked for."""
    if options.channels is None:
        return recording
    kept = tuple(options.pick_channels(recording.channels))
    slow = recording.features.slow_channels
    return replace(
        recording,
        samples=recording.samples[:, [recording.channels.index(each) for each in kept]],
        channels=kept,
        units={name: unit for name, unit in recording.units.items() if name in kept},
        kinds={name: kind for name, kind in recording.kinds.items() if name in kept},
        features=replace(
            recording.features,
            channels=None,
            slow_channels=slow and tuple(each for each in slow if each in kept),
        ),
    )
