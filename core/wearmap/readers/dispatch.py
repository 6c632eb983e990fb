"""Finds the format of a path from its content, and hands it to that format's reader."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, cast

from wearmap.errors import ReadError
from wearmap.progress import Progress, silent
from wearmap.readers.files import File, files_under, unzipped
from wearmap.readers.options import FORMATS, ReadOptions
from wearmap.readers.wording import listed

if TYPE_CHECKING:
    from wearmap.readers.tables.preview import TablePreview
    from wearmap.recording import Recording

_DEFAULTS = ReadOptions()
_TABLE_OPTIONS = ("rate_hz", "time_column", "label_column", "time_unit")


class Format(Protocol):
    """What each module of `wearmap.readers.formats` defines.

    It may also have `SIDE_FILES`, a pattern for the stems of the other tables in its data set.
    """

    def claims(self, file: File) -> bool:
        """Whether this file, by its opening, is one that the format starts reading from."""

    def names(self, files: list[File], options: ReadOptions) -> list[str]:
        """The recordings in the claimed files, found without loading them."""

    def read(self, files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
        """Load the recordings that `options` asks for."""


@dataclass(frozen=True)
class Listing:
    """The format of a path, and the names of its recordings."""

    format: str
    names: tuple[str, ...]


def read(
    path: str | PathLike[str],
    *,
    progress: Progress = silent,
    recording: str | Sequence[str] | None = None,
    channels: str | Sequence[str] | None = None,
    **options: Any,
) -> list[Recording]:
    """Read the recordings in a file, a data set's folder or its zip.

    Args:
        path: What to read. Its format is found from the content.
        progress: Told how far the reading is.
        recording: The recordings to load, by name, number or pattern; by default all.
        channels: The channels to keep, by name or pattern.
        **options: Any other field of `ReadOptions`, such as `format`, `rate_hz`,
            `time_column` or `label_column`.

    Raises:
        ReadError: The path is missing, damaged or ambiguous. The message says what settles it.
    """
    chosen = ReadOptions(
        recordings=_as_tuple(recording) or (), channels=_as_tuple(channels), **options
    )
    return read_with(path, chosen, progress)


def read_with(
    path: str | PathLike[str], options: ReadOptions = _DEFAULTS, progress: Progress = silent
) -> list[Recording]:
    """Like `read`, with the options in one object."""
    with _opened(Path(path), options) as (name, files, others):
        recordings = _format(name).read(files, options, progress)
        if not recordings:
            raise ReadError(f"{path} holds no samples.")
        if name != "table":
            recordings = [_as_asked(recording, name, options) for recording in recordings]
            recordings = _telling_of(others, name, recordings)
    return [replace(recording, format=name) for recording in recordings]


def list_recordings(path: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> Listing:
    """The format of a path and all its recordings, found without loading them."""
    with _opened(Path(path), options) as (name, files, _):
        return Listing(name, tuple(_format(name).names(files, options)))


def preview_table(path: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> TablePreview:
    """The first rows of a table, and the role that reading would give each column."""
    from wearmap.readers.formats import table
    from wearmap.readers.tables.opening import open_grid
    from wearmap.readers.tables.preview import preview

    with _opened(Path(path), replace(options, format="table")) as (_, files, _):
        named = table.by_name(files)
        return preview(open_grid(named[options.pick_recordings(named)[0]], options), options)


def format_of(file: File, options: ReadOptions) -> str:
    """The format that the options name, or else that the file's opening shows."""
    if options.format != "auto":
        return options.format
    return next(iter(_data_sets([file], "auto")), "table")


def _as_tuple(names: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    return (names,) if isinstance(names, str) else tuple(names)


def _format(name: str) -> Format:
    return cast(Format, import_module(f"wearmap.readers.formats.{name}"))


@contextmanager
def _opened(path: Path, options: ReadOptions) -> Iterator[tuple[str, list[File], list[File]]]:
    """Yield the format, its files and the others. Zips are opened until a data set turns up."""
    with ExitStack() as cleanup:
        for files in unzipped(files_under(path), cleanup):
            if found := _data_sets(files, options.format):
                break
        if len(found) > 1:
            raise ReadError(
                f"{path} holds several data sets: {listed(found)}. "
                "Give the folder of one, or choose with --format."
            )
        name, own = found.popitem() if found else ("table", _tables(path, files, options.format))
        yield name, own, sorted(set(files) - set(own), key=lambda file: file.where)


def _data_sets(files: list[File], wanted: str) -> dict[str, list[File]]:
    found = {}
    # BBDC 2019 knows its 8,000 clips by name, which spares the others opening them.
    for name in sorted(FORMATS, key=lambda each: each != "bbdc2019"):
        if files and name != "table" and wanted in ("auto", name):
            found[name] = list(filter(_format(name).claims, files))
            taken = set(found[name])
            files = [file for file in files if file not in taken]
    return {name: its_files for name, its_files in found.items() if its_files}


def _tables(path: Path, files: list[File], wanted: str) -> list[File]:
    if wanted not in ("auto", "table"):
        raise ReadError(
            f"Nothing in {path} has the layout of {wanted}. Leave out --format to have it found."
        )
    # A lone file is tried whatever it is called, so that the error can say what is wrong with it.
    tables = files if len(files) == 1 else list(filter(_format("table").claims, files))
    if not tables:
        raise ReadError(f"{path} holds no table and no known data set.")
    return tables


def _telling_of(others: list[File], name: str, recordings: list[Recording]) -> list[Recording]:
    """Tables and zips that lie among a data set's files are not passed over in silence."""
    from wearmap.readers.naming import with_notes
    from wearmap.recording import Note

    side_files = getattr(_format(name), "SIDE_FILES", "")
    strangers = [
        str(file.path)
        for file in others
        if not re.fullmatch(side_files, file.stem) and (file.is_table or file.is_zip)
    ]
    text = f"Not read, as they are not {name} files: {listed(strangers, 4)}. Give each by name."
    return with_notes(recordings, [Note(text, alters_data=True)] if strangers else [])


def _as_asked(recording: Recording, name: str, options: ReadOptions) -> Recording:
    """Apply the options that mean the same for every data set."""
    from wearmap.recording import Note

    if any(getattr(options, each) is not None for each in _TABLE_OPTIONS):
        text = (
            f"The {name} format fixes the rate, the time and the labels, so the options for them "
            "are not used. --format table reads a file as a plain table."
        )
        recording = replace(recording, notes=(*recording.notes, Note(text, alters_data=True)))
    if options.channels is None:
        return recording
    kept = tuple(options.pick_channels(recording.channels))
    slow = recording.features.slow_channels
    return replace(
        recording,
        samples=recording.samples[:, [recording.channels.index(each) for each in kept]],
        channels=kept,
        features=replace(
            recording.features,
            channels=None,
            slow_channels=slow and tuple(each for each in slow if each in kept),
        ),
    )
