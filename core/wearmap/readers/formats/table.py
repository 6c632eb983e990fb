"""Any table with a row for each sample: text, a workbook or Parquet."""

from dataclasses import replace

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions, matching
from wearmap.readers.tables import people
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.tables.reading import read_table
from wearmap.recording import Recording

SIMULATED_COLUMN = "simulated_label"


def claims(file: File) -> bool:
    """Whether the file is worth trying as a table."""
    return file.is_table


def by_name(files: list[File]) -> dict[str, File]:
    """The files by name. A table of one person gives its name to its recording."""
    return unique_names((file.stem, file) for file in files)


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files. Of a table of several people, only the ids are read."""
    return [each for name, file in by_name(files).items() for each in _names(name, file, options)]


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    named = by_name(files)
    if not options.recordings:
        return read_each(named, _read, options, progress)
    held = {name: _names(name, named[name], options) for name in _likely(list(named), options)}
    picked = set(options.pick_recordings(each for within in held.values() for each in within))
    needed = tuple(name for name, within in held.items() if not picked.isdisjoint(within))
    recordings = read_each(named, _read, replace(options, recordings=needed), progress)
    return [recording for recording in recordings if recording.name in picked]


def _likely(file_names: list[str], options: ReadOptions) -> list[str]:
    """The files that the wanted names point to, so that the rest of a large folder stays closed."""
    likely: set[str] = set()
    for wanted in options.recordings:
        holders = [name for name in file_names if wanted.startswith(f"{name}_")]
        likely.update(matching(wanted, file_names) or holders or file_names)
    return [name for name in file_names if name in likely]


def _names(name: str, file: File, options: ReadOptions) -> list[str]:
    try:
        grid = open_grid(file, options)
        column = people.person_column(grid, find_clock(grid, options), options)
        ids = people.rows_by_person(grid.read({column: "text"})[column]) if column else {}
    except ReadError:
        return [name]  # Reading it will say what is wrong.
    return [people.recording_name(name, person) for person in ids] or [name]


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> list[Recording]:
    grid = open_grid(file, options)
    recordings = read_table(name, file, grid, options, progress)
    return [replace(each, simulated=SIMULATED_COLUMN in grid.names) for each in recordings]
