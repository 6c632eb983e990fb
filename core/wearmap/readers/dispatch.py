"""Reads a path: finds what it holds, and hands each recording to its reader."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import count
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wearmap.progress import Progress, silent
from wearmap.readers.options import ReadOptions

if TYPE_CHECKING:
    from wearmap.readers.files import File
    from wearmap.readers.tables.preview import TablePreview
    from wearmap.recording import Recording

_DEFAULTS = ReadOptions()


@dataclass(frozen=True)
class Listing:
    """What a path holds.

    Attributes:
        format: Its format; among files of several devices, that of the first.
        names: Its recordings.
        files: The single files of those recordings that have several. Each can be picked alone.
        formats: The format of each of `names`.
    """

    format: str
    names: tuple[str, ...]
    files: tuple[str, ...] = ()
    formats: tuple[str, ...] = ()


def read(
    path: str | PathLike[str],
    *,
    progress: Progress = silent,
    recording: str | Sequence[str] | None = None,
    channels: str | Sequence[str] | None = None,
    annotations: str | PathLike[str] | None = None,
    **options: Any,
) -> list[Recording]:
    """Read the recordings in a device's file, a table, a folder or a zip.

    Args:
        path: What to read. Its format is found from the content.
        progress: Told how far the reading is.
        recording: The recordings to load, by name, number or pattern; by default all.
        channels: The channels to keep, by name or pattern.
        annotations: A diary: a table of start, end and label.
        **options: Any other field of `ReadOptions`, such as `format`, `rate_hz`,
            `time_column` or `label_column`.

    Returns:
        The recordings, at least one.

    Raises:
        ReadError: The path is missing, damaged or ambiguous. The message says what settles it.

    Example:
        >>> import wearmap
        >>> from wearmap.simulation import simulate
        >>> path = simulate("cwa", "wrist.cwa", hours=0.01)
        >>> (recording,) = wearmap.read(path, channels="acc_*")
        >>> recording.name, recording.samples.shape, recording.units["acc_x"]
        ('wrist', (3600, 3), 'g')
    """
    chosen = ReadOptions(
        recordings=_as_tuple(recording) or (),
        channels=_as_tuple(channels),
        annotations=None if annotations is None else fspath(annotations),
        **options,
    )
    return read_with(path, chosen, progress)


def read_with(
    path: str | PathLike[str], options: ReadOptions = _DEFAULTS, progress: Progress = silent
) -> list[Recording]:
    """Like `read`, with the options in one object.

    Args:
        path: What to read.
        options: How to read it.
        progress: Told how far the reading is.

    Returns:
        The recordings, at least one.

    Example:
        >>> from wearmap.simulation import simulate
        >>> from wearmap.readers import ReadOptions, read_with
        >>> path = simulate("e4", "session", hours=0.01)
        >>> read_with(path, ReadOptions(recordings=("EDA",)))[0].channels
        ('eda',)
    """
    return read_all([path], options, progress)


def read_all(
    paths: Iterable[str | PathLike[str]],
    options: ReadOptions = _DEFAULTS,
    progress: Progress = silent,
) -> list[Recording]:
    """Like `read_with`, for several paths. Recordings that share a name get their folder's too.

    Args:
        paths: What to read. A recording that `options` asks for need be in only one of them.
        options: How to read them.
        progress: Told how far the reading is.

    Returns:
        The recordings, in the order of the paths.

    Example:
        >>> from wearmap.simulation import simulate
        >>> from wearmap.readers import read_all
        >>> paths = [simulate("agd", name, hours=1) for name in ("ann", "bob")]
        >>> [recording.name for recording in read_all(paths)]
        ['ann/simulated', 'bob/simulated']
    """
    from wearmap.readers.diary import read_diary
    from wearmap.readers.loading import load

    # A fault in the diary shows before the wait for the recordings.
    diary = None if options.annotations is None else read_diary(options.annotations, options)
    found = [
        (path, _with_source(recording, path, own))
        for path, own in _options_by_path([Path(each) for each in paths], options)
        for recording in load(path, own, progress)
    ]
    names = _unique_names([(path, recording.name) for path, recording in found])
    recordings = [replace(each, name=name) for name, (_, each) in zip(names, found, strict=True)]
    return diary.annotate(recordings) if diary else recordings


def list_recordings(path: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> Listing:
    """Find what a path holds, without loading it.

    Args:
        path: A file, folder or zip.
        options: How it would be read. All its recordings are listed, whichever these pick.

    Returns:
        Its format and the names of its recordings.

    Example:
        >>> from wearmap.simulation import simulate
        >>> from wearmap.readers import list_recordings
        >>> listing = list_recordings(simulate("e4", "monday", hours=0.01))
        >>> listing.format, listing.names, listing.files
        ('e4', ('monday',), ('ACC', 'BVP', 'EDA', 'HR', 'TEMP'))
    """
    from wearmap.readers.catalogue import open_catalogue

    with open_catalogue(Path(path), options) as catalogue:
        names, entries = tuple(catalogue.names(options)), catalogue.entries
        formats = tuple(entries[n].format if n in entries else catalogue.format for n in names)
        format = next(iter(formats), catalogue.format)
        return Listing(format, names, tuple(catalogue.single_files), formats)


def list_all(
    paths: Iterable[str | PathLike[str]], options: ReadOptions = _DEFAULTS
) -> list[tuple[str, Path, ReadOptions]]:
    """Find the recordings that `read_all` would give, so that they can be read one at a time.

    Args:
        paths: What to look in.
        options: How to read them, and which recordings are asked for.

    Returns:
        For each recording its name among them all, its path, and options that pick it alone.
    """
    found = []
    for path, own in _options_by_path([Path(each) for each in paths], options):
        listing = list_recordings(path, own)
        found += [(path, name) for name in own.pick_recordings(listing.names, listing.files)]
    return [
        (unique, path, replace(options, recordings=(name,)))
        for unique, (path, name) in zip(_unique_names(found), found, strict=True)
    ]


def preview_table(path: str | PathLike[str], options: ReadOptions = _DEFAULTS) -> TablePreview:
    """Show the top of a table.

    Args:
        path: A table, or a folder or zip of them.
        options: How it would be read, and which table of several.

    Returns:
        The first rows, and the role that reading would give each column.

    Example:
        >>> from wearmap.simulation import simulate
        >>> from wearmap.readers import preview_table
        >>> preview_table(simulate("table", "day.csv", hours=0.01)).names[:2]
        ('time_s', 'acc_x')
    """
    from wearmap.readers.catalogue import open_catalogue
    from wearmap.readers.formats import table
    from wearmap.readers.tables.opening import open_grid
    from wearmap.readers.tables.preview import preview

    with open_catalogue(Path(path), replace(options, format="table")) as catalogue:
        named = table.by_name(catalogue.files)
        # A table of several people gives recordings with other names than its own.
        name = next(iter(named)) if len(named) == 1 else options.pick_recordings(named)[0]
        return preview(open_grid(named[name], options), options)


def format_of(file: File, options: ReadOptions) -> str:
    """The format that the options name, or else that the file's opening shows."""
    from wearmap.readers.catalogue import data_sets, devices

    if options.format != "auto":
        return options.format
    return next(iter(data_sets([file], "auto") or devices([file], "auto")), "table")


def _as_tuple(names: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    return (names,) if isinstance(names, str) else tuple(names)


def _options_by_path(paths: list[Path], options: ReadOptions) -> list[tuple[Path, ReadOptions]]:
    if len(paths) == 1 or not options.recordings:
        return [(path, options) for path in paths]
    listings = {path: list_recordings(path, options) for path in paths}
    picked = options.pick_recordings(
        [name for each in listings.values() for name in each.names],
        [name for each in listings.values() for name in each.files],
    )
    held = {
        path: tuple(name for name in picked if name in (*each.names, *each.files))
        for path, each in listings.items()
    }
    return [(path, replace(options, recordings=held[path])) for path in paths if held[path]]


def _with_source(recording: Recording, path: Path, options: ReadOptions) -> Recording:
    from wearmap.recording import Source

    if options.annotations is not None:
        options = replace(options, annotations=str(Path(options.annotations).absolute()))
    values = {each.name: getattr(options, each.name) for each in fields(options)}
    given = {name: value for name, value in values.items() if value != getattr(_DEFAULTS, name)}
    return replace(recording, source=Source((str(path.absolute()),), given))


def _unique_names(found: list[tuple[Path, str]]) -> list[str]:
    """Names that clash get their folder's in front, and then a number."""
    uses = Counter(name for _, name in found)
    names: dict[str, None] = {}
    for path, stem in found:
        if uses[stem] > 1:
            folder = path.resolve() if path.is_dir() else path.resolve().parent
            stem = f"{folder.name}/{stem}"
        spellings = (f"{stem} ({copy})" if copy > 1 else stem for copy in count(1))
        names[next(name for name in spellings if name not in names)] = None
    return list(names)
