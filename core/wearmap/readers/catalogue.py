"""Finds which recordings a path holds, and which reader reads each, without loading any."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from re import fullmatch

from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.readers.files import File, files_under, unzipped
from wearmap.readers.options import ReadOptions
from wearmap.readers.refusals import refusal
from wearmap.readers.registry import (
    DEVICE_FORMATS,
    FORMATS,
    SENSORS,
    FolderDevice,
    device_reader,
    format_reader,
)
from wearmap.readers.sessions import find_sessions
from wearmap.recording import Note

_SHOWN_REFUSALS = 3
_CLUTTER = (
    ".pdf", ".png", ".jpg", ".jpeg", ".gif", ".svg", ".html", ".doc", ".docx", ".odt", ".pptx",
    ".json", ".xml", ".graphml", ".npz", ".wearmap", ".db",
)  # fmt: skip
"""Pictures, documents, settings and results, which get no note if they lie among recordings."""


@dataclass(frozen=True)
class Entry:
    """The files of one recording, from a device or from several tables of sensors."""

    format: str
    files: list[File]


@dataclass(frozen=True)
class Catalogue:
    """What a path holds.

    Attributes:
        format: The data set that it holds, or else "table".
        files: The files of that format. Its reader knows which recordings are in them.
        entries: The other recordings, by name.
        notes: What is not read, and why.
        refused: The files of recordings in a format that is not read, each with its error.
    """

    format: str
    files: list[File]
    entries: dict[str, Entry] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    refused: dict[File, ReadError] = field(default_factory=dict)

    def names(self, options: ReadOptions) -> list[str]:
        """The names of all the recordings."""
        in_files = format_reader(self.format).names(self.files, options) if self.files else []
        return [*self.entries, *in_files]

    @cached_property
    def single_files(self) -> dict[str, Entry]:
        """Each file of a recording that has several, by the name that picks it alone."""
        return _by_name([
            (file.stem, Entry("table" if entry.format == SENSORS else entry.format, [file]))
            for entry in self.entries.values()
            for file in entry.files
            if len(entry.files) > 1
        ])  # fmt: skip


@contextmanager
def open_catalogue(path: Path, options: ReadOptions) -> Iterator[Catalogue]:
    """The catalogue of a path, whose files are readable within the block."""
    wanted = options.format
    failures: list[ReadError] = []
    diary = options.annotations and Path(options.annotations).resolve()
    given = [
        file for file in files_under(path) if not diary or (path / file.path).resolve() != diary
    ]
    with ExitStack() as cleanup:
        # Zips are opened until a data set turns up.
        for files in unzipped(given, cleanup, _is_device_file, failures):
            if found := data_sets(files, wanted):
                break
        if len(found) > 1:
            raise ReadError(
                f"{path} holds several data sets: {listed(sorted(found, key=FORMATS.index))}. "
                "Give the folder of one, or choose with --format."
            )
        if found:
            ((name, own),) = found.items()
            yield Catalogue(name, own, notes=_skipped_notes(name, set(files) - set(own), failures))
        else:
            catalogue = sort_files(files, options, is_alone=len(files) == 1)
            failures += catalogue.refused.values()
            if not catalogue.entries and not catalogue.files:
                raise _nothing_to_read(path, files, wanted, failures)
            yield replace(catalogue, notes=_failure_notes(failures))


def data_sets(files: list[File], wanted: str) -> dict[str, list[File]]:
    """The files that each data set claims, of all data sets or only the wanted one."""
    # BBDC 2019 knows its 8,000 clips by name, which spares the others opening them.
    names = sorted(set(FORMATS) - {"table"}, key=lambda n: (n != "bbdc2019", FORMATS.index(n)))
    return _claimed(files, {n: format_reader(n).claims for n in names if wanted in ("auto", n)})


def devices(files: list[File], wanted: str) -> dict[str, list[File]]:
    """The files that each device's reader claims, of all devices or only the wanted one."""
    names = [name for name in DEVICE_FORMATS if wanted in ("auto", name)]
    return _claimed(files, {name: device_reader(name).claims for name in names})


def _claimed(files: list[File], claims: dict[str, Callable[[File], bool]]) -> dict[str, list[File]]:
    found: dict[str, list[File]] = {}
    for file in files:
        if name := next((name for name, claim in claims.items() if claim(file)), None):
            found.setdefault(name, []).append(file)
    return found


def _is_device_file(file: File) -> bool:
    return bool(devices([file], "auto"))


def sort_files(files: list[File], options: ReadOptions, is_alone: bool = False) -> Catalogue:
    """Sort files that are of no data set into devices' recordings, sessions and other tables.

    Args:
        files: The files. Zips among them are not opened.
        options: Which format is wanted, and how to open tables.
        is_alone: Whether there is just one. It is then tried whatever it is called, so that an
            error can say what is wrong with it.
    """
    wanted = options.format
    named: list[tuple[str, Entry]] = []
    for format, own in devices(files, "auto" if wanted == SENSORS else wanted).items():
        reader = device_reader(format)
        groups = (
            reader.group(own) if isinstance(reader, FolderDevice) else [(f.stem, [f]) for f in own]
        )
        named += [(name, Entry(format, members)) for name, members in groups]
        files = _without(files, own, getattr(reader, "is_side_file", None), groups)

    tables, refused = [], {}
    for file in files if wanted in ("auto", "table", SENSORS) else ():
        if wanted != "table" and (error := refusal(file, is_alone)):
            if file.path.suffix.lower() not in _CLUTTER:
                refused[file] = error
        elif is_alone or format_reader("table").claims(file):
            tables.append(file)
    if wanted in ("auto", SENSORS):
        sessions, tables = find_sessions(tables, options)
        named += [(name, Entry(SENSORS, members)) for name, members in sessions]
    if wanted == SENSORS:
        named, tables = [pair for pair in named if pair[1].format == SENSORS], []
    entries = _by_name(named, taken={file.stem for file in tables})
    return Catalogue("table", tables, entries, refused=refused)


def _nothing_to_read(
    path: Path, files: list[File], wanted: str, failures: list[ReadError]
) -> ReadError:
    if wanted not in ("auto", "table") and not failures:
        advice = "Leave out --format to have it found."
        return ReadError(f"Nothing in {path} has the layout of {wanted}. {advice}")
    errors = chain(failures, filter(None, map(refusal, files)))
    return next(errors, ReadError(f"{path} holds no table and no known data set."))


def _without(
    files: list[File],
    claimed: list[File],
    is_side_file: Callable[[File, File], bool] | None,
    groups: list[tuple[str, list[File]]],
) -> list[File]:
    """The files that are neither claimed nor part of the same export."""
    taken = set(claimed)
    others = [file for file in files if file not in taken]
    if is_side_file is None:
        return others
    return [file for file in others if not any(is_side_file(file, own[0]) for _, own in groups)]


def _by_name(named: list[tuple[str, Entry]], taken: set[str] | None = None) -> dict[str, Entry]:
    """Where names clash, the files' suffixes, folders or whole paths tell them apart."""
    uses = Counter([*(name for name, _ in named), *(taken or ())])
    spellings = [_spellings(name, entry.files[0]) for name, entry in named]
    uses.update(each for name, *longer in spellings for each in set(longer) - {name})
    return {
        next((each for each in own if uses[each] == 1), own[-1]): entry
        for own, (_, entry) in zip(spellings, named, strict=True)
    }


def _spellings(name: str, file: File) -> tuple[str, ...]:
    folder = file.container_name
    return name, file.path.name, f"{folder}/{name}", f"{folder}/{file.path.name}", file.where


def _failure_notes(failures: list[ReadError]) -> list[Note]:
    notes = [Note(f"Left out a file. {error}", True) for error in failures[:_SHOWN_REFUSALS]]
    if n_more := len(failures) - len(notes):
        notes.append(Note(f"Left out {n_more:,} more that cannot be read.", alters_data=True))
    return notes


def _skipped_notes(name: str, others: set[File], failures: list[ReadError]) -> list[Note]:
    """Name the tables and zips that lie among a data set's files, and are not read."""
    side_files = getattr(format_reader(name), "SIDE_FILES", "")
    skipped = [
        str(file.path)
        for file in sorted(others, key=lambda file: file.where)
        if not fullmatch(side_files, file.stem) and (file.is_table or file.is_zip)
    ]
    text = f"Not read, as they are not {name} files: {listed(skipped, 4)}. Give each by name."
    return ([Note(text, alters_data=True)] if skipped else []) + _failure_notes(failures)
