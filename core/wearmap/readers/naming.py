"""For formats with a file to each recording: which file has which name, and reading them all."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.recording import Note, Recording

Source = TypeVar("Source")


def unique_names(named: Iterable[tuple[str, File]]) -> dict[str, File]:
    """Files by the name of their recording. Where names clash, their paths tell them apart."""
    by_name: dict[str, list[File]] = {}
    for name, file in named:
        by_name.setdefault(name, []).append(file)
    files: dict[str, File] = {}
    for name, holders in by_name.items():
        for file in holders:
            spellings = [name] if len(holders) == 1 else []
            spellings += [str(file.path.parent / name), str(file.path), file.where]
            files[next(each for each in spellings if each not in files)] = file
    return files


def read_each(
    named: Mapping[str, Source],
    read_one: Callable[[str, Source, ReadOptions, Progress], Recording | list[Recording]],
    options: ReadOptions,
    progress: Progress,
) -> list[Recording]:
    """Read those asked for. One that fails is left out with a note, unless it was asked for."""
    picked = {name: named[name] for name in options.pick_recordings(named)}
    recordings, failures = try_each(picked, read_one, options, progress)
    # Where most fail, the cause is likelier a missing flag than a stray file.
    if failures and (options.recordings or 2 * len(failures) > len(picked)):
        raise next(iter(failures.values()))
    return with_notes(recordings, left_out(failures))


def try_each(
    named: Mapping[str, Source],
    read_one: Callable[[str, Source, ReadOptions, Progress], Recording | list[Recording]],
    options: ReadOptions,
    progress: Progress,
) -> tuple[list[Recording], dict[str, ReadError]]:
    """Read them all. Gives what was read, and the error of each that failed."""
    recordings: list[Recording] = []
    failures = {}
    for done, (name, source) in enumerate(named.items()):

        def overall(stage: str, share: float, done: int = done) -> None:
            progress(stage, (done + share) / len(named))

        try:
            found = read_one(name, source, options, overall)
            recordings += found if isinstance(found, list) else [found]
        except ReadError as error:
            failures[name] = error
    return recordings, failures


def left_out(failures: Mapping[str, ReadError]) -> list[Note]:
    """A note for each recording that could not be read."""
    return [Note(f"Left out {name!r}. {error}", True) for name, error in failures.items()]


def with_notes(recordings: list[Recording], notes: Iterable[Note]) -> list[Recording]:
    """Add notes on the whole data set to its first recording only, so that they show once."""
    return [replace(each, notes=(*each.notes, *notes)) for each in recordings[:1]] + recordings[1:]
