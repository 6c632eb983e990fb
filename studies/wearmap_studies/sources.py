"""Finding the recordings under a path that may hold several data sets, zips and plain tables."""

import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

from wearmap.errors import ReadError, SettingError, WearmapError
from wearmap.progress import Progress, silent
from wearmap.readers import FORMATS, ReadOptions, list_recordings, read_with
from wearmap.readers.files import File, files_under
from wearmap.recording import Recording
from wearmap_studies.file_names import file_names

DEFAULT_OPTIONS = ReadOptions()

_DATA_SETS = {
    "table": "tables",
    "sensewear": "SenseWear",
    "bbdc2019": "BBDC 2019",
    "bbdc2024": "BBDC 2024",
}


@dataclass(frozen=True)
class Source:
    """One recording that has been found but not yet read.

    Attributes:
        name: What its reader calls it.
        key: Sets it apart from all the others that were found, and can name a file.
    """

    path: Path
    format: str
    name: str
    options: ReadOptions = DEFAULT_OPTIONS
    key: str = ""

    @property
    def data_set(self) -> str:
        return _DATA_SETS.get(self.format, self.format.upper())

    def read(self) -> Recording:
        return read_together([self])[0]


@dataclass(frozen=True)
class LeftOut:
    """A file or a recording that gave no result, and why."""

    name: str
    cause: str


@dataclass(frozen=True)
class Inventory:
    """What lies under a path."""

    sources: tuple[Source, ...]
    unreadable: tuple[LeftOut, ...] = ()

    def of(self, *formats: str) -> list[Source]:
        """The recordings in these formats, in that order."""
        return [each for name in formats for each in self.sources if each.format == name]


def read_together(sources: Sequence[Source]) -> list[Recording]:
    """Read sources of one path and format in a single pass."""
    first, names = sources[0], tuple(each.name for each in sources)
    options = replace(first.options, format=first.format, recordings=names)
    read = {recording.name: recording for recording in read_with(first.path, options)}
    if missing := [name for name in names if name not in read]:
        raise ReadError(f"{first.path} holds no samples of {missing[0]}.")
    return [read[name] for name in names]


def take_inventory(
    path: Path, options: ReadOptions = DEFAULT_OPTIONS, ignore: Sequence[Path] = ()
) -> Inventory:
    """List every recording under `path` without loading any, leaving the `ignore` folders out.

    `options.recordings` is left for the caller to apply, who may have several paths.
    """
    options = replace(options, recordings=())
    sources: list[Source] = []
    unreadable: list[LeftOut] = []
    for place, kind in _places(path, options.format, ignore):
        try:
            listing = list_recordings(place, replace(options, format=kind))
        except WearmapError as error:
            unreadable.append(LeftOut(place.name, str(error)))
            continue
        # A download often lies beside what was unpacked from it.
        is_download = place.suffix.lower() == ".zip" and listing.format != "table"
        unpacked = {(each.format, each.name) for each in sources if is_download}
        names = [name for name in listing.names if (listing.format, name) not in unpacked]
        sources += [Source(place, listing.format, name, options) for name in names]
    return Inventory(keyed(sources), tuple(unreadable))


def keyed(sources: Sequence[Source]) -> tuple[Source, ...]:
    """The sources, each with its key. Where names clash, their folders tell them apart."""
    places = [each.path.absolute() for each in sources]
    folders = [(place if place.is_dir() else place.parent).name for place in places]
    keys = file_names([each.name for each in sources], folders)
    return tuple(replace(each, key=key) for each, key in zip(sources, keys, strict=True))


def picked(sources: Sequence[Source], options: ReadOptions) -> tuple[Source, ...]:
    """The sources that `options.recordings` asks for."""
    names = set(options.pick_recordings(dict.fromkeys(each.name for each in sources)))
    return tuple(each for each in sources if each.name in names)


@contextmanager
def study_data(
    data: Path | None,
    simulated_hours: Mapping[str, float],
    options: ReadOptions = DEFAULT_OPTIONS,
    progress: Progress = silent,
    out: Path | None = None,
) -> Iterator[Inventory]:
    """Yield what is under `data` or, without it, simulated files: so many hours of each format.

    The tables that an earlier run wrote into `out` are not taken for recordings.
    """
    if data is not None:
        if out and out.resolve() == data.resolve():
            raise SettingError("--out must not be the folder of --data, though it may lie inside.")
        progress("Looking for recordings", 0.0)
        found = take_inventory(data.absolute(), options, ignore=[out] if out else [])
        if not found.sources:
            cause = f" {found.unreadable[0].cause}" if found.unreadable else ""
            raise ReadError(
                f"{data} holds no recording that wearmap can read.{cause} "
                "Leave out --data to run on simulated recordings."
            )
        yield replace(found, sources=picked(found.sources, options))
        return

    from wearmap.simulation import simulate

    with tempfile.TemporaryDirectory(prefix="wearmap-") as folder:
        for done, (name, hours) in enumerate(simulated_hours.items()):
            progress("Simulating recordings", done / len(simulated_hours))
            simulate(name, Path(folder, name), hours=hours, seed=0)
        found = take_inventory(Path(folder), options)
        yield replace(found, sources=picked(found.sources, options))


def _places(path: Path, wanted: str, ignore: Sequence[Path]) -> list[tuple[Path, str]]:
    """The paths to hand to a reader, each with its format: data sets, then zips, then tables."""
    files = files_under(path)
    if not path.is_dir():
        return [(path, wanted)]
    ignored = [
        each.resolve() for each in ignore if not path.resolve().is_relative_to(each.resolve())
    ]
    free = {
        path / file.path: file
        for file in files
        if not any(map((path.resolve() / file.path).is_relative_to, ignored))
    }

    def claimed(name: str) -> list[Path]:
        return [place for place, file in free.items() if _holds(_reader(name).claims, file)]

    places: list[tuple[Path, str]] = []
    for name in (each for each in FORMATS if each != "table" and wanted in ("auto", each)):
        if own := claimed(name):
            home = Path(os.path.commonpath([each.parent for each in own]))
            places.append((home, name))
            # HAPT keeps some of its side files a level above its recordings.
            reach = home.parent if name == "hapt" else home
            pattern = getattr(_reader(name), "SIDE_FILES", "")
            side = [place for place, file in free.items() if re.fullmatch(pattern, file.stem)]
            for each in (*own, *(place for place in side if place.is_relative_to(reach))):
                free.pop(each, None)
    places += [(place, wanted) for place in free if place.suffix.lower() == ".zip"]
    if wanted in ("auto", "table"):
        places += [(place, "table") for place in claimed("table")]
    return places


def _reader(name: str) -> ModuleType:
    return import_module(f"wearmap.readers.formats.{name}")


def _holds(claims: Callable[[File], bool], file: File) -> bool:
    try:
        return claims(file)
    except ReadError:
        return False
