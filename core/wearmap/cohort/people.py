"""The people of a cohort as files, each of which is read when it is needed and then let go."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from wearmap.errors import ReadError
from wearmap.readers import ReadOptions, list_recordings, read_with
from wearmap.readers.diary import Diary, read_diary
from wearmap.readers.dispatch import list_all
from wearmap.readers.registry import DEVICE_FORMATS
from wearmap.recording import Recording


@dataclass(frozen=True)
class StoredRecording:
    """A recording that has been found but not read.

    Attributes:
        name: Unique in its cohort.
        path: The file, folder or zip that holds it.
        options: How to read it. They pick this recording alone.
        diary: The cohort's annotations, if they are in a file of their own.
        cohort: The names of all the recordings, to which the diary's lines refer.
    """

    name: str
    path: Path
    options: ReadOptions
    diary: Diary | None = field(default=None, repr=False)
    cohort: tuple[str, ...] = field(default=(), repr=False)

    def read(self) -> Recording:
        """Load its samples."""
        found = read_with(self.path, self.options)
        if len(found) > 1:
            raise ReadError(
                f"{self.name} in {self.path} turns out to be {len(found)} recordings, such as "
                f"{found[0].name}. Give each person's files as a path of their own."
            )
        recording = replace(found[0], name=self.name)
        return self.diary.annotate_one(recording, self.cohort) if self.diary else recording


def find_recordings(
    paths: Iterable[str | os.PathLike[str]], options: ReadOptions, ignore: Iterable[Path] = ()
) -> list[StoredRecording]:
    """The recordings that reading these paths would give, under the same names.

    The diary and the tables in `ignore` are not recordings, even if they lie among them.
    """
    diary = None if options.annotations is None else read_diary(options.annotations, options)
    # Workers may start in another folder.
    places = dict.fromkeys(Path(each).absolute() for each in paths)
    tables = [Path(each).resolve() for each in (*ignore, options.annotations) if each]
    left_out = {(path, _name_within(path.resolve(), table)) for path in places for table in tables}
    found = [
        (name, path, own)
        for name, path, own in list_all(places, replace(options, annotations=None))
        if (path, own.recordings[0]) not in left_out
    ]
    names = tuple(name for name, _, _ in found)
    own_files = {path: _own_files(path, replace(options, recordings=())) for path in places}
    stored: list[StoredRecording] = []
    for name, path, own in found:
        # Each reading of a folder looks at all its files. The first does, to note any it skips.
        if any(e.path == path for e in stored) and (file := own_files[path].get(own.recordings[0])):
            path, own = file, replace(own, recordings=())
        stored.append(StoredRecording(name, path, own, diary, names))
    return stored


def _name_within(place: Path, table: Path) -> str | None:
    """The name that a table is listed under at a place, unless a recording may have it too."""
    if not table.is_relative_to(place):
        return None
    if any(each.stem == table.stem and each != table for each in place.rglob("*")):
        return f"{table.parent.name}/{table.stem}"
    return table.stem


def _own_files(folder: Path, options: ReadOptions) -> dict[str, Path]:
    """By name, the files in a folder that are each one whole recording."""
    if not folder.is_dir() or (listing := list_recordings(folder, options)).files:
        return {}
    files = [each for each in folder.iterdir() if each.is_file()]
    stems = Counter(each.stem for each in files)
    formats = dict(zip(listing.names, listing.formats, strict=True))
    return {
        each.stem: each
        for each in files
        if stems[each.stem] == 1 and formats.get(each.stem) in ("table", *DEVICE_FORMATS)
    }
