"""Finds the format of a path from its content, and hands it to that format's reader."""

from __future__ import annotations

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
    """What each module of `wearmap.readers.formats` defines."""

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
    with _opened(Path(path), options) as (name, files):
        recordings = _format(name).read(files, options, progress)
    if not recordings:
        raise ReadError(f"{path} holds no samples.")
    if name != "table":
        recordings = [_as_asked(recording, name, options) for recording in recordings]
    return [replace(recording, format=name) for recording in recordings]


def list_recordings(path: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> Listing:
    """The format of a path and all its recordings, found without loading them."""
    with _opened(Path(path), options) as (name, files):
        return Listing(name, tuple(_format(name).names(files, options)))


def preview_table(path: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> TablePreview:
    """The first rows of a table, and the role that reading would give each column."""
    from wearmap.readers.formats import table
    from wearmap.readers.tables.opening import open_grid
    from wearmap.readers.tables.preview import preview

    with _opened(Path(path), replace(options, format="table")) as (_, files):
        named = table.by_name(files)
        return preview(open_grid(named[options.pick_recordings(named)[0]], options), options)


def _as_tuple(names: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    return (names,) if isinstance(names, str) else tuple(names)


def _format(name: str) -> Format:
    return cast(Format, import_module(f"wearmap.readers.formats.{name}"))


@contextmanager
def _opened(path: Path, options: ReadOptions) -> Iterator[tuple[str, list[File]]]:
    """Yield the format and its files. Zips are opened only while no data set has turned up."""
    with ExitStack() as cleanup:
        for files in unzipped(files_under(path), cleanup):
            if found := _data_sets(files, options.format):
                break
        if len(found) > 1:
            raise ReadError(
                f"{path} holds several data sets: {listed(found)}. "
                "Give the folder of one, or choose with --format."
            )
        yield found.popitem() if found else ("table", _tables(path, files, options.format))


def _data_sets(files: list[File], wanted: str) -> dict[str, list[File]]:
    names = [name for name in FORMATS if name != "table" and wanted in ("auto", name)]
    claimed = {name: list(filter(_format(name).claims, files)) for name in names}
    return {name: its_files for name, its_files in claimed.items() if its_files}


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
