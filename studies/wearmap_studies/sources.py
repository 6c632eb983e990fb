"""Finding the recordings under a path that may hold several data sets, zips and plain tables."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from wearmap.errors import ReadError, SettingError
from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions, list_recordings, read_with
from wearmap.readers.registry import SENSORS
from wearmap.recording import Recording
from wearmap_studies.file_names import file_names
from wearmap_studies.places import find_places
from wearmap_studies.runner import Failure, run_each

DEFAULT_OPTIONS = ReadOptions()

_DATA_SETS = {
    "table": "tables",
    "sensewear": "SenseWear",
    "bbdc2019": "BBDC 2019",
    "bbdc2024": "BBDC 2024",
    "sensors": "sessions of several sensors",
    "cwa": "Axivity",
    "geneactiv": "GENEActiv",
    "gt3x": "ActiGraph GT3X",
    "agd": "ActiGraph AGD",
    "fitbit": "Fitbit",
    "apple": "Apple Health",
    "mtn": "MotionWatch",
    "e4": "Empatica E4",
    "actilife": "ActiLife",
    "actiware": "Actiware",
    "actiwatch": "Actiwatch",
    "actical": "Actical",
    "biobank": "UK Biobank",
    "condor": "Condor",
    "withings": "Withings",
    "polar": "Polar",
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
    # A zip may hold several formats, and its names are those that it has among them all.
    format = first.options.format if first.path.suffix.lower() == ".zip" else first.format
    options = replace(first.options, format=format, recordings=names)
    read = {recording.name: recording for recording in read_with(first.path, options)}
    if missing := [name for name in names if name not in read]:
        cause = "as one recording" if first.format == SENSORS else "with any samples"
        raise ReadError(f"{first.path} does not hold {missing[0]} {cause}. See wearmap inspect.")
    return [read[name] for name in names]


def take_inventory(
    path: Path, options: ReadOptions = DEFAULT_OPTIONS, ignore: Sequence[Path] = ()
) -> Inventory:
    """List every recording under `path` without loading any, other than those in `ignore`.

    `options.recordings` is left for the caller to apply, who may have several paths.
    """
    places = find_places(path, options.format, ignore)
    # In the workers, where there are any, since a reader may crash on a bad file.
    listed = run_each(lambda place: list_place(*place, options), places)
    found = [each for each in listed if not isinstance(each, Failure)]
    unreadable = [
        LeftOut(place.name, each.cause)
        for (place, _), each in zip(places, listed, strict=True)
        if isinstance(each, Failure)
    ]
    return Inventory(join_places(found), tuple(unreadable))


def list_place(place: Path, format: str, options: ReadOptions = DEFAULT_OPTIONS) -> list[Source]:
    """The recordings at one of `find_places`, with no keys yet. Raises `WearmapError`."""
    options = replace(options, recordings=())
    listing = list_recordings(place, replace(options, format=format))
    named = zip(listing.formats, listing.names, strict=True)
    return [Source(place, own_format, name, options) for own_format, name in named]


def join_places(found: Iterable[Sequence[Source]]) -> tuple[Source, ...]:
    """The sources of each place in turn, with keys. A zip that lies unpacked too counts once."""
    sources: list[Source] = []
    unpacked: set[tuple[str, str]] = set()
    for source in (each for of_place in found for each in of_place):
        if source.path.suffix.lower() != ".zip":
            unpacked.add((source.format, source.name))
        elif source.format != "table" and (source.format, source.name) in unpacked:
            continue
        sources.append(source)
    return keyed(sources)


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
